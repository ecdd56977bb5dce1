"""A frozen evaluation as one flat table, with the RdP's digits and nothing that it leaves out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.models.base import localised
from core.numbers import MINUS, format_fixed, format_statistic
from evaluation.runs.frozen import ParameterInput, ResultInput, RoundInputs, RoundOutcomes, entries
from evaluation.scorecard.levels import Level, studies
from evaluation.scorecard.wording import why_not
from ptstats import Outcome, ResultOutcome
from reports.rdp import wording

Line = dict[str, object]
"""One result's cells, by heading."""


@dataclass
class Export:
    """Lines of one round or of many. The columns depend only on the kinds of round."""

    lines: list[Line] = field(default_factory=list)

    def add_round(
        self,
        inputs: RoundInputs,
        outcomes: RoundOutcomes,
        *,
        source: Mapping[str, object],
        only: str | None = None,
    ) -> None:
        """Add every laboratory's results under its code, or those of code `only` without it."""
        found = _replicates if inputs.collaborative else _scored
        for code, line in found(inputs, outcomes, only):
            self.lines.append({**source, **({} if only else {_("Code"): code}), **line})

    @property
    def header(self) -> list[str]:
        return list({heading: None for line in self.lines for heading in line})

    @property
    def rows(self) -> list[list[object]]:
        header = self.header
        return [[line.get(heading) for heading in header] for line in self.lines]


def _scored(
    inputs: RoundInputs, outcomes: RoundOutcomes, only: str | None
) -> Iterator[tuple[str, Line]]:
    is_certified = inputs.settings.traits.is_certified
    for parameter, outcome in entries(inputs, outcomes):
        by_code = parameter.by_lab()
        for row in outcome.results:
            if only not in (None, row.lab):
                continue
            (given,) = by_code[row.lab]
            figures = (
                _against_certificate(parameter, given, row)
                if is_certified
                else _against_consensus(parameter, outcome, row)
            )
            reason = why_not(outcome.reason or row.reason)
            notes = {
                pgettext("on a result", "Mark"): wording.mark(row),
                _("Explanation"): given.keep_reason if row.kept else reason,
                _("Remarks"): given.remark,
            }
            yield row.lab, _result(parameter, given, row.method) | figures | notes


def _result(parameter: ParameterInput, given: ResultInput, method: str) -> Line:
    """A censored result has its own column, so that the results are all numbers."""
    return {
        _("Material"): localised(parameter, "material"),
        _("Parameter"): localised(parameter, "name"),
        _("Unit"): parameter.unit,
        _("Method"): method,
        _("Result"): given.value,
        _("Censored result"): (given.censored_text or _("censored")) if given.value is None else "",
    }


def _against_consensus(parameter: ParameterInput, outcome: Outcome, row: ResultOutcome) -> Line:
    x_pt, u = (outcome.assigned_value, outcome.u) if outcome.evaluated else (None, None)
    return {
        "x_pt": _statistic(x_pt, parameter),
        "u(x_pt)": _spread(u, parameter),
        "σ_pt": None if row.score is None else _spread(row.sigma_pt, parameter),
        **_verdict(row),
    }


def _against_certificate(parameter: ParameterInput, given: ResultInput, row: ResultOutcome) -> Line:
    certificate = given.certificate
    return {
        "U(x_i)": given.uncertainty,
        "x_pt": certificate and certificate.value,
        "U(x_pt)": certificate and certificate.uncertainty,
        "k": certificate and certificate.k,
        "σ_pt": _spread(row.sigma_pt or None, parameter),
        **_verdict(row),
        "En": _score(row.en),
        f"{_('Signal')} (En)": row.en_signal,
    }


def _verdict(row: ResultOutcome) -> Line:
    return {
        _("Score type"): None if row.score is None else row.score_type,
        _("Score"): _score(row.score),
        _("Signal"): row.signal,
    }


def _replicates(
    inputs: RoundInputs, outcomes: RoundOutcomes, only: str | None
) -> Iterator[tuple[str, Line]]:
    for level in (level for study in studies(inputs, outcomes) for level in study.levels):
        parameter, precision = level.parameter, _precision(level)
        for cell in level.cells:
            found = cell.outcome
            if only not in (None, found.lab):
                continue
            figures = {
                _("Laboratory's mean"): _statistic(found.mean, parameter),
                "s": _spread(found.sd, parameter),
                "Mandel h": _score(found.h),
                "Mandel k": _score(found.k),
                **precision,
                _("Explanation"): ": ".join(filter(None, [cell.note, cell.exclusion_reason])),
                _("Remarks"): cell.remark,
            }
            for number, given in enumerate(cell.results, 1):
                place = {_("Level"): level.number, _("Replicate"): number}
                yield found.lab, _result(parameter, given, cell.method) | place | figures


def _precision(level: Level) -> Line:
    found = level.outcome
    spreads = {"s_r": found.s_r, "s_R": found.s_R, "r": found.r, "R": found.R}
    return {
        _("General mean"): _statistic(found.mean, level.parameter),
        **{heading: _spread(x, level.parameter) for heading, x in spreads.items()},
    }


def _spread(x: float | None, parameter: ParameterInput) -> Decimal | None:
    return None if x is None else _as_printed(format_statistic(x, parameter.digits.of_spread))


def _statistic(x: float | None, parameter: ParameterInput) -> Decimal | None:
    return None if x is None else _as_printed(format_statistic(x, parameter.digits))


def _score(x: float | Decimal | None) -> Decimal | None:
    return None if x is None else _as_printed(format_fixed(x, 2))


def _as_printed(text: str) -> Decimal:
    return Decimal(text.replace(MINUS, "-").replace(",", "."))
