"""Where each test item stands, from the latest evidence about it."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from core.numbers import Digits
from core.verdicts import ALLOWED, Verdict, refusal
from ptstats import homogeneity as engine
from schemes.models import (
    HomogeneityCheck,
    MaterialDecision,
    Round,
    RoundParameter,
    StabilityCheck,
    TestItem,
)
from schemes.services.trials import try_statement


class Finding(models.TextChoices):
    """A verdict. It holds no figure, so the secretariat may see it."""

    PENDING = "pending", pgettext_lazy("material", "Not recorded")
    PASSED = "passed", pgettext_lazy("material", "Passed")
    ACCEPTED = "accepted", pgettext_lazy("material", "Accepted on the extended criterion")
    FAILED = "failed", pgettext_lazy("material", "Failed")
    DECLARED = "declared", pgettext_lazy("material", "Declared by the producer")
    NOT_APPLICABLE = "not_applicable", pgettext_lazy("material", "Does not apply")
    DEFERRED = "deferred", pgettext_lazy("material", "To be judged afterwards")
    JUDGED_FIT = "judged_fit", pgettext_lazy("material", "Judged sufficient afterwards")
    JUDGED_UNFIT = "judged_unfit", pgettext_lazy("material", "Judged insufficient afterwards")

    @property
    def is_failure(self) -> bool:
        return self in (Finding.FAILED, Finding.JUDGED_UNFIT)

    @property
    def tone(self) -> str:
        if self.is_failure:
            return "error"
        tones = {"pending": "warning", "deferred": "info", "not_applicable": ""}
        return tones.get(self.value, "success")


_AFTERWARDS: dict[str, Finding] = {
    MaterialDecision.Kind.DEFERRED: Finding.DEFERRED,
    MaterialDecision.Kind.HOMOGENEOUS: Finding.JUDGED_FIT,
    MaterialDecision.Kind.INHOMOGENEOUS: Finding.JUDGED_UNFIT,
}


def stated_sigma(round_: Round, parameter: RoundParameter, level: float) -> float | None:
    """σ_pt by the parameter's default statement or, failing that, its reference method's."""
    by_method = {statement.method_id: statement for statement in parameter.statements.all()}
    statement = by_method.get(None) or by_method.get(parameter.reference_method_id)
    if statement is None:
        return None
    return try_statement(statement, [Decimal(level)], round_.r_factor)[0].sigma_pt


def digits_for(portions: engine.Portions) -> Digits:
    """Digits that print a statistic with two decimals more than the measurements have."""
    exponents = (int(x.as_tuple().exponent) for values in portions.values() for x in values)
    return Digits(decimals=1 - min(0, *exponents))


def cautions(figures: engine.Homogeneity) -> list[str]:
    """What weakens a check, whatever its verdict."""
    found = []
    if figures.sigma_pt is None:
        found.append(_("There is no positive σ_pt at the general mean, so there is no verdict."))
    elif figures.s_w > figures.sigma_pt / 2:
        found.append(_("s_w is over half of σ_pt: the method may be too imprecise for this check."))
    if figures.portions < engine.ADVISED_PORTIONS:
        found.append(_("Fewer than the advised 10 portions were measured."))
    if figures.cochran_suspect is not None:
        message = _("By Cochran's test, the measurements of portion “%(label)s” differ unusually.")
        found.append(message % {"label": figures.cochran_suspect})
    return found


@dataclass(frozen=True)
class Attempt:
    """A homogeneity check and the stability checks that followed it, judged against one σ_pt."""

    check: HomogeneityCheck
    sigma_pt: float

    @cached_property
    def figures(self) -> engine.Homogeneity:
        return engine.assess_homogeneity(self.check.portions, self.sigma_pt)

    @property
    def digits(self) -> Digits:
        return digits_for(self.check.portions)

    @property
    def acceptance(self) -> MaterialDecision | None:
        return getattr(self.check, "acceptance", None)

    @property
    def homogeneity(self) -> Finding:
        if self.figures.passed:
            return Finding.PASSED
        is_accepted = self.figures.passed_extended and self.acceptance
        return Finding.ACCEPTED if is_accepted else Finding.FAILED

    @property
    def is_acceptable(self) -> bool:
        """Whether the coordinator may still accept it on the extended criterion."""
        return self.homogeneity == Finding.FAILED and bool(self.figures.passed_extended)

    @cached_property
    def shifts(self) -> list[tuple[StabilityCheck, engine.Stability]]:
        """The stability checks, latest first."""
        return [
            (later, engine.assess_stability(self.check.portions, later.portions, self.sigma_pt))
            for later in self.check.stability_checks.all()
        ]

    @property
    def shift(self) -> engine.Stability | None:
        return self.shifts[0][1] if self.shifts else None

    @property
    def stability(self) -> Finding:
        if self.shift is None:
            return Finding.PENDING
        return Finding.PASSED if self.shift.stable else Finding.FAILED


@dataclass(frozen=True)
class ItemStatus:
    """Measurements outrank words: no declaration or deferral can hide a failed check."""

    round: Round
    item: TestItem
    attempts: list[Attempt]
    """The one that counts for each measured parameter."""
    superseded: list[Attempt]
    decisions: list[MaterialDecision]

    def attempt(self, check_id: int) -> Attempt | None:
        return next((attempt for attempt in self.attempts if attempt.check.pk == check_id), None)

    @property
    def declaration(self) -> MaterialDecision | None:
        return next(
            (d for d in self.decisions if d.kind == MaterialDecision.Kind.DECLARED_STABLE), None
        )

    @property
    def judgement(self) -> MaterialDecision | None:
        """The decision to judge homogeneity afterwards or, once it is made, that judgement."""
        if self.attempts or not self.round.traits.sigma_from_spread:
            return None
        return next((d for d in self.decisions if d.kind in _AFTERWARDS), None)

    @property
    def homogeneity(self) -> Finding:
        if self.round.traits.is_certified:
            return Finding.NOT_APPLICABLE
        if self.judgement:
            return _AFTERWARDS[self.judgement.kind]
        return _worst({attempt.homogeneity for attempt in self.attempts}, Finding.PENDING)

    @property
    def stability(self) -> Finding:
        unmeasured = Finding.DECLARED if self.declaration else Finding.PENDING
        return _worst({attempt.stability for attempt in self.attempts}, unmeasured)

    @property
    def obstacles(self) -> list[str]:
        """Why the item may not be dispatched, without figures."""
        reasons = [
            (self.homogeneity == Finding.PENDING, _("%(item)s: homogeneity is not recorded.")),
            (self.homogeneity.is_failure, _("%(item)s: the homogeneity check failed.")),
            (self.stability == Finding.PENDING, _("%(item)s: stability is not recorded.")),
            (self.stability.is_failure, _("%(item)s: the stability check failed.")),
        ]
        return [reason % {"item": self.item} for holds, reason in reasons if holds]


def _worst(findings: set[Finding], default: Finding) -> Finding:
    ranking = (Finding.FAILED, Finding.ACCEPTED, Finding.PASSED)
    return next((finding for finding in ranking if finding in findings), default)


def statuses(round_: Round) -> list[ItemStatus]:
    items = round_.items.prefetch_related(
        "decisions__recorded_by",
        "parameters__statements",
        "parameters__homogeneity_checks__recorded_by",
        "parameters__homogeneity_checks__acceptance",
        "parameters__homogeneity_checks__stability_checks",
    )
    return [_status(round_, item) for item in items]


def status_of(round_: Round, item: TestItem) -> ItemStatus:
    return next(status for status in statuses(round_) if status.item == item)


def _status(round_: Round, item: TestItem) -> ItemStatus:
    """The latest check follows a corrected statement. It lapses if the unit has changed."""
    attempts, superseded = [], []
    for parameter in item.parameters.all():
        for age, check in enumerate(parameter.homogeneity_checks.all()):
            if age or check.unit != parameter.unit or round_.traits.is_certified:
                superseded.append(Attempt(check, float(check.sigma_pt)))
            else:
                stated = stated_sigma(round_, parameter, engine.general_mean(check.portions))
                attempts.append(Attempt(check, stated or float(check.sigma_pt)))
    return ItemStatus(round_, item, attempts, superseded, list(item.decisions.all()))


def clearance(round_: Round) -> Verdict:
    """Whether the material is fit for dispatch. A refusal has a line for each obstacle."""
    obstacles = [obstacle for status in statuses(round_) for obstacle in status.obstacles]
    return refusal("\n".join(obstacles)) if obstacles else ALLOWED


def has_failed(round_: Round) -> bool:
    """Whether some item has been found not homogeneous or not stable."""
    return any(s.homogeneity.is_failure or s.stability.is_failure for s in statuses(round_))
