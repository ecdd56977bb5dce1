"""The results, parameters and certificates tables, read into a round's frozen inputs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from core import numbers
from core.errors import BadInput
from core.tables import (
    Problem,
    Row,
    Table,
    TableError,
    fold,
    read_table_file,
    read_yes_no,
    same_unit,
)
from evaluation.runs.frozen import ParameterInput, ResultInput, RoundInputs, StatementInput
from ptstats import Certificate, Consensus, Settings, StatementKind
from results.censoring import states_a_limit

RESULT_COLUMNS: dict[str, Any] = {
    "required": ["lab", "parameter", "value"],
    "optional": ["method", "technique", "uncertainty", "blunder", "remark", "unit"],
}


def read_round(
    *, results: Path, parameters: Path, certificates: Path | None, settings: Settings
) -> tuple[RoundInputs, list[Problem]]:
    """The round that the files describe, and warnings about them."""
    round_ = RoundReader()
    tables = [
        each_row(
            parameters,
            round_.add_parameter,
            required=["parameter"],
            optional=[*_PROPERTIES, *StatementKind, "method", "consensus"],
        )
    ]
    if certificates:
        columns = ["lab", "parameter", "value", "uncertainty", "k"]
        tables.append(
            each_row(certificates, round_.add_certificate, required=columns, optional=["unit"])
        )
    table = read_table_file(results, **RESULT_COLUMNS, is_whole=round_.is_whole)
    tables.append(read_rows(table, round_.add_result))
    frozen = tuple(draft.freeze() for draft in round_.drafts.values())
    warnings = [warning for table in tables for warning in table.warnings]
    return RoundInputs(settings=settings, parameters=frozen), warnings


def each_row(
    path: Path, add: Callable[[Row], None], *, required: list[str], optional: list[str]
) -> Table:
    return read_rows(read_table_file(path, required=required, optional=optional), add)


def read_rows(table: Table, add: Callable[[Row], None]) -> Table:
    """Give every row to `add`, and then raise one error for all the bad ones."""
    for row in table.rows:
        add(row)
    table.check()
    if not table.rows:
        raise TableError([Problem(table.file, _("There are no rows below the header."))])
    return table


def check_unit(row: Row, units: dict[str, Any], key: str) -> None:
    """Reject a unit other than `units[key]`, which the first row to give one sets."""
    if row["unit"] and not same_unit(row["unit"], unit := units.setdefault(key, row["unit"])):
        cause = _("The unit is “%(given)s”, but must be “%(unit)s”. Convert the value.")
        row.reject("unit", cause % {"given": row["unit"], "unit": unit})


def _count(text: str, *, least: int) -> int:
    value = numbers.read_decimal(text)
    if value % 1 or not least <= value <= numbers.MAX_MAGNITUDE:
        limits = {"least": least, "most": numbers.MAX_MAGNITUDE}
        raise BadInput(_("Give a whole number from %(least)s to %(most)s.") % limits)
    return int(value)


def _uncertainty(text: str) -> Decimal:
    if (value := numbers.read_decimal(text)) < 0:
        raise BadInput(_("An uncertainty cannot be negative."))
    return value


def _coverage_factor(text: str) -> Decimal:
    if (value := numbers.read_decimal(text)) <= 0:
        raise BadInput(_("A coverage factor must be greater than zero."))
    return value


_PROPERTIES: dict[str, Callable[[str], object]] = {
    "unit": str,
    "decimals": partial(_count, least=0),
    "significant_figures": partial(_count, least=1),
    "compositional": read_yes_no,
}


@dataclass
class Draft:
    """A parameter, as its rows in the three tables build it up."""

    name: str
    properties: dict[str, Any] = field(default_factory=dict)
    statements: list[StatementInput] = field(default_factory=list)
    certificates: dict[str, Certificate] = field(default_factory=dict)
    results: list[ResultInput] = field(default_factory=list)
    methods: dict[str, str] = field(default_factory=dict)
    techniques: dict[str, str] = field(default_factory=dict)
    first_rows: dict[tuple[str, str], int] = field(default_factory=dict)

    def method(self, text: str) -> str:
        """One spelling for each method: the first that was met."""
        return self.methods.setdefault(fold(text), " ".join(text.split()))

    def technique(self, text: str) -> str:
        return self.techniques.setdefault(fold(text), " ".join(text.split()))

    def claim(self, row: Row, table: str, column: str, key: str) -> None:
        """Reject a second row of a table for the same laboratory or method."""
        first = self.first_rows.setdefault((table, key), row.number)
        if first != row.number:
            cause = _("Row %(row)s already gives “%(parameter)s” for “%(key)s”.")
            details = {"row": first, "parameter": self.name, "key": key or _("any method")}
            row.reject(column, cause % details)

    def consensus(self, text: str) -> Consensus:
        if fold(text) in ("all", "tutti"):
            return Consensus()
        if fold(text) in ("per-method", "per method", "per_method", "per metodo", "per-metodo"):
            return Consensus(per_method=True)
        methods = {self.method(name) for name in text.split("|")}
        if "" in methods:
            raise BadInput(_("Write all, per-method, or the names of methods joined by |."))
        return Consensus(methods=tuple(sorted(methods)))

    def value(self, text: str) -> Decimal:
        """A value by the grid's rules, except that it may have any number of digits."""
        digits = numbers.Digits(decimals=0 if self.properties.get("decimals") == 0 else None)
        compositional = self.properties.get("compositional", False)
        try:
            return numbers.read_value(text, digits=digits, compositional=compositional)
        except numbers.NumberError as error:
            if error.code not in ("too_many_digits", "censored"):
                raise
        return numbers.read_decimal(text)

    def freeze(self) -> ParameterInput:
        given = self.properties
        return ParameterInput(
            key=fold(self.name),
            name=self.name,
            unit=given.get("unit", ""),
            digits=numbers.Digits(given.get("decimals"), given.get("significant_figures")),
            statements=tuple(self.statements),
            consensus=given.get("consensus", Consensus()),
            results=tuple(self.results),
        )


class RoundReader:
    def __init__(self) -> None:
        self.drafts: dict[str, Draft] = {}

    def is_whole(self, row: Row) -> bool | None:
        draft = self.drafts.get(fold(row["parameter"]))
        decimals = draft.properties.get("decimals") if draft else None
        return None if decimals is None else decimals == 0

    def add_parameter(self, row: Row) -> None:
        """A parameter has one row, and may have another for each method's statement."""
        if not (name := row.read("parameter", str, required=True)):
            return
        draft = self.drafts.setdefault(fold(name), Draft(name))
        method = draft.method(row["method"])
        draft.claim(row, "parameters", "method" if method else "parameter", method)
        for column, reader in {**_PROPERTIES, "consensus": draft.consensus}.items():
            value = row.read(column, reader)
            if value is not None and draft.properties.setdefault(column, value) != value:
                row.reject(column, _("This differs from an earlier row of the same parameter."))
        if row["significant_figures"] and "decimals" in draft.properties:
            row.reject("significant_figures", _("Give decimals or significant figures, not both."))
        if row["sigma"] and row["reproducibility"]:
            row.reject("sigma", _("Give reproducibility or sigma, not both."))
        for kind in StatementKind:
            if statement := row.read(kind.value, _statement):
                draft.statements.append(StatementInput(text=statement, kind=kind, method=method))

    def add_certificate(self, row: Row) -> None:
        if not (draft := self._draft_for(row, "certificates")):
            return
        value = row.read("value", draft.value, required=True)
        uncertainty = row.read("uncertainty", _uncertainty, required=True)
        k = row.read("k", _coverage_factor, required=True)
        if value is not None and uncertainty is not None and k is not None:
            draft.certificates[row["lab"]] = Certificate(value, uncertainty, k)

    def add_result(self, row: Row) -> None:
        if not (draft := self._draft_for(row, "results")):
            return
        said = row["value"] or row["remark"]
        censored = states_a_limit(said, draft.properties.get("unit", ""))
        # "Under repair" begins like a bound, and is no result in either column.
        if not censored and (not row["value"] or numbers.is_censored(said)):
            row.warn("value", _("There is no value, so the row is left out."))
            return
        blunder = row.read("blunder", read_yes_no)
        bound = row["value"] or numbers.censored_bound(row["remark"])
        result = ResultInput(
            lab=row["lab"],
            value=None if censored else row.read("value", draft.value),
            censored_text=bound if censored else "",
            method=draft.method(row["method"]),
            technique=draft.technique(row["technique"]),
            uncertainty=row.read("uncertainty", _uncertainty),
            blunder_reason=_("Marked as a blunder in the results file.") if blunder else "",
            certificate=draft.certificates.get(row["lab"]),
        )
        draft.results.append(result)

    def _draft_for(self, row: Row, table: str) -> Draft | None:
        lab = row.read("lab", str, required=True)
        draft = row.read("parameter", self.known, required=True)
        if lab and draft:
            draft.claim(row, table, "lab", lab)
            check_unit(row, draft.properties, "unit")
        return draft

    def known(self, name: str) -> Draft:
        if fold(name) not in self.drafts:
            raise BadInput(_("“%(name)s” is not in the parameters table.") % {"name": name})
        return self.drafts[fold(name)]


def _statement(text: str) -> str:
    """A statement. A cell that is one number or percentage may have a decimal comma."""
    figure = text.removesuffix("%").strip()
    if figure.replace(",", "", 1).isdecimal():
        text = text.replace(",", ".")
    return numbers.read_statement(text).text
