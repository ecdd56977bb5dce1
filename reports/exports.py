"""Scorecards as one flat table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.numbers import format_bound
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard import CellCard, ResultCard, Scorecard
from evaluation.scorecard.measurand import Measurand

Record = dict[str, object]
"""One result's cells, by heading."""


@dataclass
class Export:
    """The results of one round or of many. The columns depend only on the kinds of round."""

    records: list[Record] = field(default_factory=list)

    def add_round(self, scorecard: Scorecard, source: Mapping[str, object]) -> None:
        """Every laboratory's results under its code. `source` has the cells that come first."""
        is_certified = scorecard.settings.traits.is_certified
        for result in (one for card in scorecard.parameters for one in card.results):
            self.add_results([result], {**source, _("Code"): result.lab}, is_certified=is_certified)
        for level in (level for study in scorecard.studies for level in study.levels):
            for cell in level.cells:
                self.add_cells([cell], {**source, _("Code"): cell.outcome.lab})

    def add_results(
        self, results: Iterable[ResultCard], source: Mapping[str, object], *, is_certified: bool
    ) -> None:
        figures = _against_certificate if is_certified else _against_consensus
        for card in results:
            notes = {
                pgettext("on a result", "Mark"): card.mark,
                _("Explanation"): card.explanation,
                _("Remarks"): card.given.remark,
            }
            result = _result(card, card.given, card.outcome.method)
            self.records.append({**source, **result, **figures(card), **notes})

    def add_cells(self, cells: Iterable[CellCard], source: Mapping[str, object]) -> None:
        self.records += ({**source, **record} for cell in cells for record in _replicates(cell))

    @property
    def header(self) -> list[str]:
        return list({heading: None for record in self.records for heading in record})

    @property
    def rows(self) -> list[list[object]]:
        header = self.header
        return [[record.get(heading) for heading in header] for record in self.records]


def _result(measurand: Measurand, given: ResultInput, method: str) -> Record:
    """A censored result has its own column, so that the results are all numbers."""
    is_censored = given.value is None
    return {
        _("Material"): measurand.material,
        _("Parameter"): measurand.name,
        _("Unit"): measurand.unit,
        _("Method"): method,
        _("Result"): given.value,
        _("Censored result"): (
            (format_bound(given.censored_text) or _("censored")) if is_censored else ""
        ),
    }


def _against_consensus(card: ResultCard) -> Record:
    return {
        "x_pt": card.assigned_value,
        "u(x_pt)": card.u,
        "σ_pt": None if card.outcome.score is None else card.sigma_pt,
        **_verdict(card),
    }


def _against_certificate(card: ResultCard) -> Record:
    certificate = card.given.certificate
    return {
        "U(x_i)": card.given.uncertainty,
        "x_pt": card.assigned_value,
        "U(x_pt)": certificate and certificate.uncertainty,
        "k": certificate and certificate.k,
        "σ_pt": card.sigma_pt,
        **_verdict(card),
        "En": card.outcome.en,
        f"{_('Signal')} (En)": card.outcome.en_signal,
    }


def _verdict(card: ResultCard) -> Record:
    row = card.outcome
    return {
        _("Score type"): None if row.score is None else row.score_type,
        _("Score"): row.score,
        _("Signal"): row.signal,
    }


def _replicates(cell: CellCard) -> Iterator[Record]:
    level = cell.level
    figures = {
        _("Laboratory's mean"): cell.mean,
        "s": cell.sd,
        "Mandel h": cell.h,
        "Mandel k": cell.k,
        _("General mean"): level.figures["mean"],
        **{name: level.figures[name] for name in ("s_r", "s_R", "r", "R")},
        _("Explanation"): ": ".join(filter(None, [cell.note, cell.exclusion_reason])),
        _("Remarks"): cell.remark,
    }
    for number, given in enumerate(cell.results, 1):
        place = {_("Level"): level.number, _("Replicate"): number}
        yield _result(level, given, cell.method) | place | figures
