"""Recording the evidence on a test item. The audit trail gets no figure and no free text."""

from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput
from core.verdicts import require
from enrolment.material.holds import review_hold
from ptstats.homogeneity import assess_homogeneity, general_mean
from schemes.material import permissions
from schemes.material.status import ItemStatus, stated_sigma, status_of
from schemes.material.tables import Series
from schemes.models import HomogeneityCheck, MaterialDecision, StabilityCheck, TestItem
from schemes.services.round_rows import reread


@transaction.atomic
def record_homogeneity(
    *, item: TestItem, actor: User, series: Sequence[Series]
) -> list[HomogeneityCheck]:
    """A new attempt for each parameter given. Its earlier checks stay, and no longer count."""
    status, now = _locked(item), timezone.now()
    require(permissions.can_measure_homogeneity(actor, status))
    checks, problems = [], []
    for one in _own(status, series):
        try:
            sigma_pt = _sigma_for(status, one)
        except BadInput as error:
            problems.append(f"{one.parameter}: {error}")
            continue
        checks.append(
            HomogeneityCheck.objects.create(
                parameter=one.parameter,
                unit=one.parameter.unit,
                sigma_pt=sigma_pt,
                readings=_readings(one),
                recorded_by=actor,
                recorded_at=now,
            )
        )
    if problems:
        raise BadInput("\n".join(problems))
    status = status_of(status.round, item)
    details = {"checks": [check.pk for check in checks], "finding": status.homogeneity.value}
    audit.record("material.homogeneity_recorded", actor=actor, subject=item, **details)
    failed = any(one.homogeneity.is_failure for one in status.attempts if one.check in checks)
    review_hold(status.round, actor, now, just_failed=failed)
    return checks


@transaction.atomic
def record_stability(
    *, item: TestItem, actor: User, series: Sequence[Series]
) -> list[StabilityCheck]:
    """Later measurements, to compare with each parameter's latest homogeneity check."""
    status, now = _locked(item), timezone.now()
    require(permissions.can_measure_stability(actor, status))
    series = _own(status, series)
    before = {attempt.check.parameter: attempt.check for attempt in status.attempts}
    if missing := [one.parameter for one in series if one.parameter not in before]:
        cause = _("There are no homogeneity measurements to compare these with.")
        raise BadInput("\n".join(f"{parameter}: {cause}" for parameter in missing))
    checks = [
        StabilityCheck.objects.create(
            before=before[one.parameter],
            readings=_readings(one),
            recorded_by=actor,
            recorded_at=now,
        )
        for one in series
    ]
    status = status_of(status.round, item)
    details = {"checks": [check.pk for check in checks], "finding": status.stability.value}
    audit.record("material.stability_recorded", actor=actor, subject=item, **details)
    compared = [check.before for check in checks]
    failed = any(one.stability.is_failure for one in status.attempts if one.check in compared)
    review_hold(status.round, actor, now, just_failed=failed)
    return checks


@transaction.atomic
def declare_stability(*, item: TestItem, actor: User, text: str, text_it: str = "") -> None:
    """Note the producer's declaration, in place of measurements."""
    require(permissions.can_declare_stability(actor, _locked(item)))
    _decide(item, actor, MaterialDecision.Kind.DECLARED_STABLE, text, text_it)


@transaction.atomic
def accept_on_extended_criterion(
    *, check: HomogeneityCheck, actor: User, text: str, text_it: str = ""
) -> None:
    item = check.parameter.item
    status = _locked(item)
    require(permissions.can_accept(actor, status, status.attempt(check.pk)))
    _decide(item, actor, MaterialDecision.Kind.ACCEPTED, text, text_it, accepts=check)


@transaction.atomic
def defer_homogeneity(*, item: TestItem, actor: User, text: str, text_it: str = "") -> None:
    """For a gas scored against the round's own spread, which may be dispatched unchecked."""
    require(permissions.can_defer(actor, _locked(item)))
    _decide(item, actor, MaterialDecision.Kind.DEFERRED, text, text_it)


@transaction.atomic
def judge_homogeneity(
    *, item: TestItem, actor: User, sufficient: bool, text: str, text_it: str = ""
) -> None:
    require(permissions.can_judge(actor, _locked(item)))
    _decide(
        item,
        actor,
        MaterialDecision.Kind.HOMOGENEOUS if sufficient else MaterialDecision.Kind.INHOMOGENEOUS,
        text,
        text_it,
    )


def _locked(item: TestItem) -> ItemStatus:
    return status_of(reread(item), item)


def _own(status: ItemStatus, series: Sequence[Series]) -> list[Series]:
    """The series, each with its parameter as it is now."""
    if not series or not all(any(one.portions.values()) for one in series):
        raise BadInput(_("There are no measurements."))
    current = {parameter.pk: parameter for parameter in status.item.parameters.all()}
    if strays := [one.parameter for one in series if one.parameter.pk not in current]:
        raise BadInput(_("“%(name)s” is not a parameter of this material.") % {"name": strays[0]})
    return [Series(current[one.parameter.pk], one.portions, one.sigma_pt) for one in series]


def _sigma_for(status: ItemStatus, one: Series) -> Decimal:
    """The σ_pt by which the series is judged, or BadInput saying why it cannot be."""
    try:
        assess_homogeneity(one.portions, None)
    except ValueError as error:
        message = _("At least 2 portions must be measured equally often, and at least twice.")
        raise BadInput(message) from error
    stated = stated_sigma(status.round, one.parameter, general_mean(one.portions))
    if stated and one.sigma_pt is not None:
        raise BadInput(_("σ_pt comes from the round's statement. Leave it empty here."))
    if stated:
        return Decimal(str(stated))
    if one.sigma_pt is None or one.sigma_pt <= 0:
        raise BadInput(_("No statement gives σ_pt at the measured level. Enter a positive σ_pt."))
    return one.sigma_pt


def _readings(one: Series) -> list[tuple[str, list[str]]]:
    return [(label, [str(value) for value in values]) for label, values in one.portions.items()]


def _decide(
    item: TestItem,
    actor: User,
    kind: MaterialDecision.Kind,
    text: str,
    text_it: str,
    accepts: HomogeneityCheck | None = None,
) -> None:
    text, text_it = text.strip(), text_it.strip()
    if not (text or text_it):
        raise BadInput(_("Write the text in at least one language."))
    decision = MaterialDecision.objects.create(
        item=item,
        kind=kind,
        accepts=accepts,
        text=text or text_it,
        text_it=text_it,
        recorded_by=actor,
    )
    audit.record(f"material.{kind.value}", actor=actor, subject=item, decision=decision.pk)
    review_hold(item.round, actor, decision.recorded_at)
