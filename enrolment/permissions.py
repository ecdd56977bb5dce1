"""Who may adhere, enrol and cancel, and when."""

from datetime import date

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.permissions import acts_for
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from enrolment.models import Adhesion, Enrolment
from schemes.models import Round, RoundKind, RulesVersion, Stage

BEFORE_RESULTS_CLOSE = (Stage.ENROLLED, Stage.OPEN)


def can_adhere(
    user: User, laboratory: Laboratory, round_: Round, today: date | None = None
) -> Verdict:
    """By the web form. In a collaborative round, adhering is asking to take part."""
    if not acts_for(user, laboratory.pk):
        return DENIED
    today = today or timezone.localdate()
    if round_.kind == RoundKind.COMMISSIONED:
        return refusal(_("Only the laboratories on the client's list take part in this round."))
    if not (verdict := _takes_adhesions(round_)):
        return verdict
    if not (verdict := may_take_part(laboratory, round_, today)):
        return verdict
    if round_.adhesions.filter(laboratory=laboratory, state=Adhesion.State.DECLINED).exists():
        return refusal(_("The organiser declined this laboratory's request to take part."))
    if today > round_.adhesion_closes_on:
        return refusal(
            _("The last day to adhere was %(day)s. Ask the secretariat about joining late.")
            % {"day": date_format(round_.adhesion_closes_on)}
        )
    if not RulesVersion.objects.exists():
        return refusal(_("The organiser has not yet issued the rules that an adhesion accepts."))
    return ALLOWED


def may_take_part(laboratory: Laboratory, round_: Round, today: date) -> Verdict:
    """Whether the laboratory can be added to the round, whoever adds it."""
    names = {"laboratory": laboratory}
    if round_.enrolments.standing().filter(laboratory=laboratory).exists():
        return refusal(_("%(laboratory)s has already been enrolled in this round.") % names)
    if round_.adhesions.standing().filter(laboratory=laboratory).exists():
        return refusal(_("%(laboratory)s has already adhered to this round.") % names)
    if round_.kind != RoundKind.COMMISSIONED and not laboratory.is_member_on(today):
        return refusal(
            _(
                "This round is for members only, and %(laboratory)s is not a member today. "
                "The secretariat can start or renew a membership."
            )
            % names
        )
    return ALLOWED


def can_record_adhesions(user: User, round_: Round) -> Verdict:
    """Paper forms or the client's list, which may come in after the last day to adhere."""
    return _takes_adhesions(round_) if user.is_secretariat else DENIED


def can_withdraw(user: User, adhesion: Adhesion, round_: Round) -> Verdict:
    if not (user.is_secretariat or acts_for(user, adhesion.laboratory_id)):
        return DENIED
    if not adhesion.is_standing:
        return refusal(_("This adhesion has already been withdrawn or declined."))
    if round_.stage != Stage.ANNOUNCED:
        return refusal(_("An adhesion can be withdrawn only before enrolment."))
    return ALLOWED


def can_decide(user: User, adhesion: Adhesion, round_: Round) -> Verdict:
    """Accept or decline a request to take part in a collaborative round."""
    if not user.is_secretariat:
        return DENIED
    if adhesion.state != Adhesion.State.REQUESTED:
        return refusal(_("This request is no longer awaiting a decision."))
    return _takes_adhesions(round_)


def can_enrol_all(user: User, round_: Round) -> Verdict:
    if not (verdict := can_record_adhesions(user, round_)):
        return verdict
    if round_.adhesions.requested().exists():
        return refusal(_("Accept or decline every request before enrolling."))
    if not round_.adhesions.accepted().exists():
        return refusal(_("No laboratory has adhered, so there is nobody to enrol."))
    return ALLOWED


def can_enrol_latecomer(user: User, round_: Round) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    if round_.stage not in BEFORE_RESULTS_CLOSE:
        return refusal(_("A latecomer can be enrolled after the others, until results close."))
    return ALLOWED


def can_cancel(user: User, enrolment: Enrolment, round_: Round) -> Verdict:
    by_itself = round_.cancelled_by == Round.Actor.LABORATORY
    if not (user.is_secretariat or (by_itself and acts_for(user, enrolment.laboratory_id))):
        return DENIED
    if not enrolment.is_active:
        return refusal(_("This enrolment has already ended."))
    if round_.stage not in BEFORE_RESULTS_CLOSE:
        return refusal(_("An enrolment can be cancelled only until results close."))
    return ALLOWED


def can_read_receipts(user: User, enrolment: Enrolment) -> Verdict:
    """A receipt shows name and code together. A lapsed member keeps its own."""
    return ALLOWED if user.is_secretariat or acts_for(user, enrolment.laboratory_id) else DENIED


def _takes_adhesions(round_: Round) -> Verdict:
    if round_.stage == Stage.ANNOUNCED:
        return ALLOWED
    if round_.stage == Stage.DRAFT:
        return refusal(_("This round has not been announced yet."))
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round has been cancelled."))
    return refusal(_("Adhesion is over: the participants have already been enrolled."))
