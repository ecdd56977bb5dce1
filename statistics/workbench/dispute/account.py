"""A dispute in words and charts, the same on its page and in its statement."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.numbers import format_value
from ptstats.conformity import AcceptanceLimit, Decision, Judgement
from workbench import conformity_wording as wording
from workbench.dispute.chart import Bound, Mark, acceptance_chart, dispute_chart
from workbench.dispute.judging import judge_case, next_step
from workbench.models.cases import Case, CaseEntry

TONES = {None: "info", Decision.CONFORMS: "success", Decision.FAILS: "error"}


class LimitRow(NamedTuple):
    name: str
    limit: Decimal
    reproducibility: str
    acceptance: str


@dataclass(frozen=True)
class Account:
    case: Case
    judgement: Judgement

    @classmethod
    def of(cls, case: Case) -> "Account":
        return cls(case, judge_case(case))

    @property
    def status(self) -> str:
        return wording.verdict_name(self.judgement.verdict)

    @property
    def tone(self) -> str:
        return TONES.get(self.judgement.verdict, "warning")

    @property
    def due(self) -> CaseEntry.Step | None:
        return next_step(self.judgement)

    @property
    def specification(self) -> str:
        return f"{wording.specification(self.judgement.terms)} {self.case.unit}".strip()

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The parties and their terms, leaving out what is blank."""
        case = self.case
        counts = (case.supplier_replicates, case.receiver_replicates)
        replicates = _("supplier %(supplier)s, receiver %(receiver)s")
        replicates %= {"supplier": counts[0], "receiver": counts[1]}
        facts = [
            (_("Supplier"), case.supplier),
            (_("Receiver"), case.receiver),
            (_("Property"), case.parameter),
            (_("Specification"), self.specification),
            (_("Method"), case.method),
            (_("Reproducibility R"), case.reproducibility),
            (_("Repeatability r"), case.repeatability),
            (_("Source"), case.source),
            (_("Probability P"), format_value(case.probability)),
            (_("Replicates"), replicates if max(counts) > 1 else ""),
        ]
        return [(label, text) for label, text in facts if text]

    @property
    def adequacy(self) -> str:
        return wording.adequacy(self.judgement)

    @property
    def decision_rule(self) -> str:
        return wording.decision_rule(self.judgement)

    @property
    def risks(self) -> list[str]:
        return wording.risks(self.judgement.terms)

    @property
    def verdict(self) -> str:
        return wording.verdict(self.judgement)

    @property
    def next_action(self) -> str:
        return wording.next_action(self.judgement)

    @property
    def limits(self) -> list[LimitRow]:
        return [
            LimitRow(
                _("Maximum") if limit.is_maximum else _("Minimum"),
                limit.limit,
                wording.figure(limit.reproducibility),
                wording.al_figure(self.judgement, limit),
            )
            for limit in self.judgement.limits
        ]

    @property
    def steps(self) -> list[tuple[CaseEntry, str]]:
        """Each entry that counts, with what followed from it."""
        findings = map(wording.step, self.judgement.steps)
        return list(zip(self.case.standing_entries, findings, strict=True))

    @property
    def withdrawn(self) -> list[CaseEntry]:
        return [entry for entry in self.case.entries.all() if entry.withdrawn_at]

    @property
    def acceptance_chart(self) -> SafeString:
        found = self.judgement
        return acceptance_chart(
            self._bound(found.lower),
            self._bound(found.upper),
            found.acceptance_probability,
            reach=self._reach,
            unit=self.case.unit,
        )

    @property
    def results_chart(self) -> SafeString:
        found, assigned = self.judgement, None
        if found.atv is not None:
            assigned = Mark(_("Assigned test value"), float(found.atv), wording.atv_figure(found))
        return dispute_chart(
            self._bound(found.lower),
            self._bound(found.upper),
            self._marks(),
            assigned,
            reach=self._reach,
            unit=self.case.unit,
        )

    def _marks(self) -> list[Mark]:
        """First results that disagreed are discarded; a retest's wait for the referee."""
        parties = {"supplier": _("Supplier"), "receiver": _("Receiver"), "referee": _("Referee")}
        entries, last = self.case.standing_entries, self.judgement.steps[-1]
        marks = []
        for entry in entries:
            is_first = entry.step == CaseEntry.Step.FIRST
            is_discarded = is_first and self.judgement.steps[0].atv is None
            for party, value in entry.results.items():
                label = parties[party]
                if entry.step == CaseEntry.Step.RETEST:
                    label = _("%(party)s, retest") % {"party": label}
                is_used = not is_discarded and (last.atv is None or value in last.used)
                marks.append(Mark(label, float(value), format_value(value), is_used))
        return marks

    def _bound(self, limit: AcceptanceLimit | None) -> Bound | None:
        if limit is None:
            return None
        name = _("Maximum") if limit.is_maximum else _("Minimum")
        return Bound(
            float(limit.limit),
            f"{name} {format_value(limit.limit)}",
            float(limit.value),
            f"AL {wording.al_figure(self.judgement, limit)}",
        )

    @property
    def _reach(self) -> float:
        """One R, or enough for floats to tell the chart's ends apart."""
        return max(
            float(max(limit.reproducibility, abs(limit.limit).scaleb(-9)))
            for limit in self.judgement.limits
        )
