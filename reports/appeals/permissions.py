"""Who may handle a complaint or an appeal, and how much of it each may read."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import acts_for
from core.models import AuditEntry
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from enrolment.models.exclusions import Exclusion
from reports.appeals.models import Appeal, AppealEvent
from schemes.permissions import coordinates


@dataclass(frozen=True)
class Sight:
    """What one user is to one appeal. A user may be several things at once."""

    is_party: bool
    is_secretariat: bool
    is_decider: bool
    is_instructed: bool

    @property
    def knows_name(self) -> bool:
        return self.is_party or self.is_secretariat

    @property
    def follows(self) -> bool:
        """Whether the user sees the timeline. A round's coordinator does not."""
        return self.knows_name or self.is_decider

    def reads(self, appeal: Appeal) -> bool:
        """Whether the user may read what others wrote on the timeline."""
        return self.is_party or self.is_decider or (self.is_secretariat and not appeal.is_sealed)


def sight_of(user: User, appeal: Appeal) -> Sight:
    this = Appeal.objects.filter(pk=appeal.pk)
    return Sight(
        is_party=acts_for(user, appeal.laboratory_id),
        is_secretariat=user.is_secretariat,
        is_decider=this.entrusted_to(user).exists(),
        is_instructed=this.upheld_against(user).exists(),
    )


def active_staff() -> QuerySet[User]:
    return User.objects.staff().filter(is_active=True)


def uninvolved_staff(appeal: Appeal) -> QuerySet[User]:
    """Those who are not complained of, and act neither for the laboratory nor for the round."""
    involved = Q(pk__in=appeal.complained_of.values("pk")) | Q(laboratories=appeal.laboratory_id)
    if appeal.round_id:
        # Leaving a round's staff does not undo having evaluated it or signed its report.
        judged = AuditEntry.objects.filter(
            Q(subject_type__startswith="evaluation.")
            | Q(subject_type__in=["reports.report", "reports.correction"]),
            round_id=appeal.round_id,
            actor_id__isnull=False,
        )
        exclusions = Exclusion.objects.filter(enrolment__round=appeal.round_id)
        involved |= (
            Q(coordinated_rounds=appeal.round_id)
            | Q(advised_rounds=appeal.round_id)
            | Q(pk__in=judged.values("actor_id"))
            | Q(pk__in=exclusions.values("excluded_by"))
        )
    return active_staff().exclude(pk__in=User.objects.filter(involved).values("pk"))


def possible_deciders(appeal: Appeal) -> QuerySet[User]:
    stood_down = appeal.events.filter(step=AppealEvent.Step.STOOD_DOWN)
    staff = uninvolved_staff(appeal).exclude(pk__in=stood_down.values("actor_id"))
    return staff.filter(is_secretariat=False) if appeal.is_sealed else staff


def _while_open(appeal: Appeal, has_role: bool) -> Verdict:
    if not has_role:
        return DENIED
    if not appeal.is_open:
        return refusal(_("%(reference)s is closed.") % {"reference": appeal.reference})
    return ALLOWED


def can_lodge(user: User, laboratory_id: int) -> bool:
    """Membership is not asked: a lapsed laboratory may still dispute what was done to it."""
    return user.is_secretariat or acts_for(user, laboratory_id)


def can_assign(user: User, appeal: Appeal) -> Verdict:
    """An involved member of the secretariat chooses the decider only if no colleague can."""
    if not (verdict := _while_open(appeal, user.is_secretariat)):
        return verdict
    colleagues = list(uninvolved_staff(appeal).filter(is_secretariat=True))
    if colleagues and user not in colleagues:
        return refusal(_("You are involved, so a colleague in the secretariat must assign this."))
    return ALLOWED


def can_decide(user: User, appeal: Appeal) -> Verdict:
    return _while_open(appeal, sight_of(user, appeal).is_decider)


def can_write(user: User, appeal: Appeal) -> Verdict:
    return _while_open(appeal, sight_of(user, appeal).follows)


def can_withdraw(user: User, appeal: Appeal) -> Verdict:
    return _while_open(appeal, can_lodge(user, appeal.laboratory_id))


def can_carry_out(user: User, appeal: Appeal) -> Verdict:
    is_upheld = appeal.instructs_coordinators and appeal.state == Appeal.State.UPHELD
    if not (is_upheld and appeal.round and coordinates(user, appeal.round)):
        return DENIED
    if appeal.carried_out_at:
        return refusal(_("The decision has already been carried out."))
    return ALLOWED
