"""Results as text, which is how the grid, a file and the API all hand them in.

`Rows` maps a parameter's full key to its cells:

    {"diesel.density": {"value": "835,2", "method": "EN ISO 12185", "remark": "…"}}

The other columns are `value_2` and so on for replicates, `technique`, `condition_<id>`,
`uncertainty` and `coverage_factor`. `confirmed_value` repeats an implausible value to confirm it.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Model, Prefetch
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.models import Bilingual
from core.numbers import describe_digits, format_value, is_censored
from results.models import Result
from schemes.models import Method, Round, RoundParameter

Row = dict[str, str]
Rows = dict[str, Row]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]+")


@dataclass(frozen=True)
class Option:
    """One entry of a drop-down. Its `text` is the same in every language."""

    pk: int
    text: str
    label: str

    @classmethod
    def of(cls, source: Method | Bilingual) -> "Option":
        text = source.designation if isinstance(source, Method) else source.name
        return cls(source.pk, _clean(text), str(source))


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    options: tuple[Option, ...] = ()

    @property
    def confirmation(self) -> str:
        """The cell that confirms this one."""
        return f"confirmed_{self.key}"

    def option(self, text: str) -> Option | None:
        exact = (option for option in self.options if option.text == text)
        loose = (
            o for o in self.options if text.casefold() in (o.text.casefold(), o.label.casefold())
        )
        return next(exact, None) or next(loose, None)

    def show(self, text: str) -> str:
        option = self.option(text)
        return option.label if option else text


class Line:
    """What the grid asks about one parameter."""

    def __init__(self, parameter: RoundParameter, round_: Round) -> None:
        self.parameter = parameter
        self.key = parameter.full_key
        self.values = [
            Column(
                "value" if n == 1 else f"value_{n}",
                _("Result") if round_.replicates == 1 else _("Replicate %(n)s") % {"n": n},
            )
            for n in range(1, round_.replicates + 1)
        ]
        self.uncertainty = (
            [
                Column("uncertainty", _("Expanded uncertainty")),
                Column("coverage_factor", _("Coverage factor")),
            ]
            if round_.asks_uncertainty
            else []
        )
        methods = dict.fromkeys([parameter.reference_method, *_offered(parameter, "methods")])
        self.method = Column("method", _("Method"), _options(methods))
        techniques = _options(_offered(parameter, "techniques"))
        self.technique = Column("technique", _("Technique"), techniques)
        self.conditions = [
            Column(f"condition_{condition.pk}", str(condition), options)
            for condition in _offered(parameter, "conditions")
            if (options := _options(_offered(condition, "options")))
        ]
        self.remark = Column("remark", _("Remarks"))

    def __str__(self) -> str:
        return f"{self.parameter} ({self.parameter.item})"

    @property
    def digits(self) -> str:
        return describe_digits(self.parameter.digits)

    @cached_property
    def details(self) -> list[Column]:
        """The drop-downs other than the method."""
        return [column for column in (self.technique, *self.conditions) if column.options]

    @cached_property
    def columns(self) -> list[Column]:
        return [*self.values, *self.uncertainty, self.method, *self.details, self.remark]

    @cached_property
    def cell_keys(self) -> list[str]:
        return [column.key for column in self.columns] + [c.confirmation for c in self.values]

    def is_answered(self, row: Row) -> bool:
        """Drop-downs alone say nothing: a laboratory may skip a parameter."""
        return any(c.key in row for c in (*self.values, *self.uncertainty, self.remark))

    def choices_in(self, result: Result) -> Row:
        """The drop-downs as a stored result has them, so far as this line offers the same."""
        chosen = [(self.method, [result.method_id]), (self.technique, [result.technique_id])]
        chosen += [(column, result.conditions) for column in self.conditions]
        return {c.key: o.text for c, ids in chosen for o in c.options if o.pk in ids}


def _options(sources: Iterable[Method | Bilingual]) -> tuple[Option, ...]:
    return tuple(Option.of(source) for source in sources)


def _offered(owner: Model, relation: str) -> Iterable[Any]:
    """The list that `lines_of` has fetched, or else a query."""
    listed = getattr(owner, f"offered_{relation}", None)
    return getattr(owner, relation).all() if listed is None else listed


def lines_of(round_: Round) -> list[Line]:
    # Into plain lists: a queryset for each relation of each row costs more than the queries.
    parameters = round_.parameters.select_related("item", "reference_method").prefetch_related(
        Prefetch("methods", to_attr="offered_methods"),
        Prefetch("techniques", to_attr="offered_techniques"),
        Prefetch("conditions", to_attr="offered_conditions"),
        Prefetch("offered_conditions__options", to_attr="offered_options"),
    )
    return [Line(parameter, round_) for parameter in parameters]


def _clean(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


def tidy(lines: Iterable[Line], rows: Mapping[str, Mapping[str, str]]) -> Rows:
    """The rows without their empty cells. Text for which the grid has no place is an error."""
    known = {line.key: line for line in lines}
    tidied, problems = {}, []
    for key, row in rows.items():
        cells = {column: text for column in row if (text := _clean(row[column]))}
        if key not in known:
            problems.append(_("This round has no parameter “%(key)s”.") % {"key": key})
        elif cells:
            tidied[key] = cells
            problems += [
                _("%(parameter)s has no column “%(column)s”.")
                % {"parameter": known[key], "column": column}
                for column in cells
                if column not in known[key].cell_keys
            ]
    if problems:
        raise BadInput("\n".join(problems))
    return tidied


def rows_of(lines: Iterable[Line], results: Iterable[Result]) -> Rows:
    """Submitted results as text again."""
    known = {line.parameter.pk: line for line in lines}
    rows: Rows = {}
    for result in results:
        line = known[result.parameter_id]
        column = line.values[result.replicate - 1]
        figures = {
            column.key: result.value,
            column.confirmation: result.value,
            "uncertainty": result.uncertainty,
            "coverage_factor": result.coverage_factor,
        }
        row = rows.setdefault(line.key, line.choices_in(result))
        row |= {key: format_value(value) for key, value in figures.items() if value is not None}
        if result.remark:
            row["remark"] = result.remark
    return rows


def move_to_remark(row: Row, column: str) -> Row:
    """Put a "<0.5" at the head of the remarks, where it marks the row as censored."""
    text = row.get(column, "")
    if not is_censored(text):
        return row
    kept = {key: cell for key, cell in row.items() if key != column}
    return kept | {"remark": "; ".join(filter(None, [text, row.get("remark")]))}
