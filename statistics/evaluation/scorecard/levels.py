"""A collaborative round's properties, their levels, and each laboratory's cell of replicates."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.numbers import round_fixed, round_statistic
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard.mandel import MandelSeries, mandel_chart
from evaluation.scorecard.measurand import Measurand
from evaluation.scorecard.results import printed_value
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
class CellCard:
    outcome: CellOutcome
    results: list[ResultInput]
    level: "LevelCard"

    @property
    def values(self) -> list[str]:
        return [
            printed_value(one) if one.value is not None or one.censored_text else _("censored")
            for one in self.results
        ]

    @property
    def mean(self) -> Decimal | None:
        return self.level.round_level(self.outcome.mean)

    @property
    def sd(self) -> Decimal | None:
        return self.level.round_spread(self.outcome.sd)

    @property
    def h(self) -> Decimal | None:
        return round_fixed(self.outcome.h, 2)

    @property
    def k(self) -> Decimal | None:
        return round_fixed(self.outcome.k, 2)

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
class LevelCard(Measurand):
    """One property of one material."""

    number: int
    outcome: LevelPrecision

    @property
    def title(self) -> str:
        names = {"number": self.number, "material": self.material}
        return _("Level %(number)s: %(material)s") % names

    @cached_property
    def figures(self) -> dict[str, Decimal | None]:
        """The general mean, s_r, s_L, s_R, r and R, by those names."""
        digits = self.parameter.digits
        return {
            name: round_statistic(getattr(self.outcome, name), digits.of_statistic(name))
            for name in ("mean", "s_r", "s_L", "s_R", "r", "R")
        }

    @cached_property
    def cells(self) -> list[CellCard]:
        results = self.parameter.by_lab()
        return [CellCard(cell, results[cell.lab], self) for cell in self.outcome.cells]

    @property
    def marked(self) -> list[CellCard]:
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
    def method_repeatability(self) -> Decimal | None:
        statement = self.parameter.default_statement
        return self._at_mean(statement.repeatability) if statement else None

    @property
    def method_reproducibility(self) -> Decimal | None:
        """None where the statement gives a σ_pt, which is no claim of the method's."""
        statement = self.parameter.default_statement
        if statement is None or statement.kind != StatementKind.REPRODUCIBILITY:
            return None
        return self._at_mean(statement.text)

    def _at_mean(self, text: str) -> Decimal | None:
        try:
            statement = parse_statement(text)
        except StatementError:  # an empty one among them
            return None
        mean = self.outcome.mean
        return None if mean is None else self.round_spread(statement.at(mean))


@dataclass(frozen=True)
class Study:
    """One property, at each level where it was measured."""

    levels: list[LevelCard]

    @property
    def key(self) -> str:
        return self.levels[0].key

    @property
    def name(self) -> str:
        return self.levels[0].name

    @property
    def unit(self) -> str:
        return self.levels[0].unit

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
