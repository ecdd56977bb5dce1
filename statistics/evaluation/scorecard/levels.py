"""A collaborative round's evaluation, arranged for its pages and its report. It makes no query."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.models.base import localised
from core.numbers import format_value
from evaluation.runs.frozen import ParameterInput, ResultInput, RoundInputs, RoundOutcomes
from evaluation.scorecard.mandel import MandelSeries, mandel_chart
from ptstats import StatementError, StatementKind, parse_statement
from ptstats.precision import CellOutcome, CellStatus, ExtremeTest, LevelPrecision, Limits, Mark

ADVISED_LABS = 8
MARKS = {
    Mark.CORRECT: gettext_lazy("passed"),
    Mark.STRAGGLER: gettext_lazy("straggler"),
    Mark.OUTLIER: gettext_lazy("outlier"),
}


def named_tests(level: LevelPrecision) -> list[tuple[str, ExtremeTest, object]]:
    """The tests that could be made: name, figures and verdict."""
    named = (
        ("Cochran", level.cochran),
        (_("Grubbs, lowest mean"), level.grubbs_low),
        (_("Grubbs, highest mean"), level.grubbs_high),
    )
    return [(name, test, MARKS[test.mark]) for name, test in named if test]


def caution(level: LevelPrecision) -> str:
    if not level.labs:
        return _("Not evaluated: no cell with two results or more remains.")
    if level.labs == 1:
        return _("Reproducibility cannot be estimated from one laboratory.")
    if level.labs < ADVISED_LABS:
        return _("With fewer than 8 laboratories, these estimates are very uncertain.")
    return ""


@dataclass(frozen=True)
class CellLine:
    outcome: CellOutcome
    results: list[ResultInput]
    level: "Level"

    @property
    def values(self) -> list[str]:
        return [
            (result.censored_text or _("censored"))
            if result.value is None
            else format_value(result.value)
            for result in self.results
        ]

    @property
    def method(self) -> str:
        return next((result.method for result in self.results if result.method), "")

    @property
    def remark(self) -> str:
        """Only one that the coordinator has released."""
        return next((result.remark for result in self.results if result.remark), "")

    @property
    def exclusion_reason(self) -> str:
        return self.results[0].blunder_reason

    @property
    def is_used(self) -> bool:
        return self.outcome.status == CellStatus.USED

    @cached_property
    def marks(self) -> list[tuple[str, Mark]]:
        """Each statistic that points at this cell."""
        found = [("Mandel h", self.outcome.h_mark), ("Mandel k", self.outcome.k_mark)]
        found += [(name, t.mark) for name, t, _m in self.level.tests if self.outcome.lab in t.labs]
        return [(name, mark) for name, mark in found if mark and mark != Mark.CORRECT]

    @property
    def is_outlier(self) -> bool:
        return any(mark == Mark.OUTLIER for _name, mark in self.marks)

    @property
    def note(self) -> str:
        if self.outcome.status == CellStatus.EXCLUDED:
            return _("Excluded by the coordinator")
        if not self.is_used:
            return _("Left out: fewer than two results")
        return "; ".join(f"{name}: {MARKS[mark]}" for name, mark in self.marks)


@dataclass(frozen=True)
class Level:
    """One property of one material."""

    number: int
    parameter: ParameterInput
    outcome: LevelPrecision

    @property
    def title(self) -> str:
        names = {"number": self.number, "material": localised(self.parameter, "material")}
        return _("Level %(number)s: %(material)s") % names

    @cached_property
    def cells(self) -> list[CellLine]:
        results = self.parameter.by_lab()
        return [CellLine(cell, results[cell.lab], self) for cell in self.outcome.cells]

    @property
    def marked(self) -> list[CellLine]:
        return [cell for cell in self.cells if cell.marks]

    @cached_property
    def tests(self) -> list[tuple[str, ExtremeTest, object]]:
        return named_tests(self.outcome)

    @property
    def indicators(self) -> list[tuple[str, Limits]]:
        named = (("Mandel |h|", self.outcome.h_limits), ("Mandel k", self.outcome.k_limits))
        return [(name, limits) for name, limits in named if limits]

    @property
    def caution(self) -> str:
        return caution(self.outcome)

    @property
    def method_repeatability(self) -> float | None:
        statement = self.parameter.default_statement
        return self._at_mean(statement.repeatability) if statement else None

    @property
    def method_reproducibility(self) -> float | None:
        """None where the statement gives a σ_pt, which is no claim of the method's."""
        statement = self.parameter.default_statement
        if statement is None or statement.kind != StatementKind.REPRODUCIBILITY:
            return None
        return self._at_mean(statement.text)

    def _at_mean(self, text: str) -> float | None:
        try:
            statement = parse_statement(text)
        except StatementError:  # an empty one among them
            return None
        return None if self.outcome.mean is None else statement.at(self.outcome.mean)


@dataclass(frozen=True)
class Study:
    """One property, at each level where it was measured."""

    levels: list[Level]

    @property
    def key(self) -> str:
        return self.levels[0].parameter.key

    @property
    def name(self) -> str:
        return localised(self.levels[0].parameter, "name")

    @property
    def unit(self) -> str:
        return self.levels[0].parameter.unit

    @property
    def h_chart(self) -> SafeString:
        return self._chart("h")

    @property
    def k_chart(self) -> SafeString:
        return self._chart("k")

    def _chart(self, statistic: str) -> SafeString:
        series = [
            MandelSeries(
                {c.lab: x for c in level.outcome.cells if (x := getattr(c, statistic)) is not None},
                getattr(level.outcome, f"{statistic}_limits"),
            )
            for level in self.levels
        ]
        name = f"{self.name}: Mandel {statistic}"
        return mandel_chart(series, signed=statistic == "h", name=name)


def studies(inputs: RoundInputs, outcomes: RoundOutcomes) -> list[Study]:
    """A level is a material, and a property is a parameter's key and unit across materials."""
    found = {parameter.key: parameter.precision for parameter in outcomes.parameters}
    numbers: dict[str, int] = {}
    levels = defaultdict(list)
    for parameter in inputs.parameters:
        item, _dot, key = parameter.key.partition(".")
        number = numbers.setdefault(item, len(numbers) + 1)
        if outcome := found[parameter.key]:
            levels[key, parameter.unit].append(Level(number, parameter, outcome))
    return [Study(listed) for listed in levels.values()]


def cells_of(
    code: str, inputs: RoundInputs, outcomes: RoundOutcomes
) -> list[tuple[Study, CellLine]]:
    """One laboratory's cell at each level, beside the property that it measures."""
    return [
        (study, cell)
        for study in studies(inputs, outcomes)
        for level in study.levels
        for cell in level.cells
        if cell.outcome.lab == code
    ]
