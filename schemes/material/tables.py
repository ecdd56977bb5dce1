"""The subcontractor's measurements, a row for each, read for the portal and the command."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext as _

from core import numbers
from core.errors import BadInput
from core.tables import Problem, Row, Table, fold
from ptstats.homogeneity import Portions
from schemes.models import RoundParameter

COLUMNS = ("item", "value")


@dataclass(frozen=True)
class Series:
    """One parameter's measurements. `sigma_pt` is for a parameter that has no statement."""

    parameter: RoundParameter
    portions: Portions
    sigma_pt: Decimal | None = None


def read_portions(table: Table, *, balanced: bool) -> Portions:
    """A table of one parameter. A homogeneity check must be `balanced`."""
    portions = _portions(table.rows, balanced=balanced)
    _finish(table)
    return portions


def read_series(
    table: Table,
    parameters: Sequence[RoundParameter],
    *,
    default: RoundParameter | None,
    balanced: bool,
) -> list[Series]:
    """A table whose rows name their parameter, or else belong to `default`."""
    rows: dict[RoundParameter | None, list[Row]] = defaultdict(list)
    for row in table.rows:
        named = row.read("parameter", partial(_named, parameters), required=default is None)
        rows[named if row["parameter"] else default].append(row)
    # With rows of unknown parameter about, a portion may only seem short of a measurement.
    balanced = balanced and None not in rows
    series = []
    for parameter, own in rows.items():
        whole = parameter is not None and parameter.decimals == 0
        portions = _portions(own, balanced=balanced, whole=whole)
        if parameter:
            series.append(Series(parameter, portions, _sigma(own)))
    _finish(table)
    return series


def _finish(table: Table) -> None:
    if not table.rows and not table.problems:
        table.problems.append(Problem(table.file, _("There are no rows below the header.")))
    table.check()


def _named(parameters: Sequence[RoundParameter], text: str) -> RoundParameter:
    found = [p for p in parameters if fold(text) == fold(p.key)] or [
        p for p in parameters if fold(text) in (fold(p.name), fold(p.name_it))
    ]
    if not found:
        raise BadInput(_("“%(name)s” is not a parameter of this material.") % {"name": text})
    if len(found) > 1:
        message = _("Several parameters have this name. Write one of: %(keys)s.")
        raise BadInput(message % {"keys": ", ".join(p.key for p in found)})
    return found[0]


def _portions(rows: list[Row], *, balanced: bool, whole: bool = False) -> Portions:
    by_label: dict[str, list[Row]] = defaultdict(list)
    portions: dict[str, list[Decimal]] = defaultdict(list)
    for row in rows:
        label = row.read("item", str, required=True)
        value = row.read("value", partial(_value, whole=whole), required=True)
        if label:
            by_label[label].append(row)
            portions[label] += [] if value is None else [value]
    if balanced and rows and all(row["item"] for row in rows):
        _check_design(by_label)
    return dict(portions)


def _check_design(by_label: dict[str, list[Row]]) -> None:
    counts = Counter(len(rows) for rows in by_label.values())
    usual = max(counts, key=lambda count: (count > 1, counts[count], count))
    for label, rows in by_label.items():
        if len(by_label) < 2:
            cause = _("“%(label)s” is the only portion. At least 2 are needed, and 10 are advised.")
        elif len(rows) < 2:
            cause = _("Portion “%(label)s” has one measurement. At least 2 are needed.")
        elif len(rows) != usual:
            cause = _("Portion “%(label)s” has %(count)s measurements, and others have %(usual)s.")
        else:
            continue
        rows[-1].reject("item", cause % {"label": label, "count": len(rows), "usual": usual})


def _value(text: str, *, whole: bool) -> Decimal:
    """Any digits are taken, but not 6.550 for a parameter reported in whole numbers."""
    try:
        digits = numbers.Digits(decimals=0 if whole else None)
        return numbers.read_value(text, digits=digits, compositional=False)
    except numbers.NumberError as error:
        if error.code == "ambiguous":
            raise
    return numbers.read_decimal(text)


def _sigma(rows: list[Row]) -> Decimal | None:
    first = None
    for row in rows:
        if (value := row.read("sigma", numbers.read_decimal)) is None:
            continue
        if first is None:
            first = value
        if value <= 0:
            row.reject("sigma", _("σ_pt must be greater than zero."))
        elif value != first:
            row.reject("sigma", _("This differs from an earlier row of the same parameter."))
    return first
