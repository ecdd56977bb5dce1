"""Who may adhere, enrol and cancel, and when."""

from datetime import date

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.permissions import acts_for
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from enrolment import selectors
from enrolment.models import Adhesion, Enrolment
from enrolment.models.participation import YearAdhesion
from schemes.models import Round, RoundKind, RulesVersion, Stage

BEFORE_RESULTS_CLOSE = (Stage.ENROLLED, Stage.OPEN)
CANCELLABLE = (Stage.ANNOUNCED, *BEFORE_RESULTS_CLOSE)


def can_adhere(
    user: User, laboratory: Laboratory, round_: Round, today: date | None = None
) -> Verdict:
    """By the web form. In a collaborative round, adhering is asking to take part."""
    if not acts_for(user, laboratory.pk):
        return DENIED
    today = today or timezone.localdate()
    if round_.kind == RoundKind.COMMISSIONED:
        return refusal(_("Only the laboratories on the client's list take part in this round."))
    if not (verdict := _open_to_laboratories(round_)):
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
    if selectors.standing_adhesion(round_, laboratory):
        return refusal(_("%(laboratory)s has already adhered to this round.") % names)
    return _membership(laboratory, round_, today)


def _membership(laboratory: Laboratory, round_: Round, today: date) -> Verdict:
    if round_.kind != RoundKind.COMMISSIONED and not laboratory.is_member_on(today):
        return refusal(
            _(
                "This round is for members only, and %(laboratory)s is not a member today. "
                "The secretariat can start or renew a membership."
            )
            % {"laboratory": laboratory}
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
    enrolled = round_.enrolments.standing().filter(laboratory=adhesion.laboratory_id)
    if round_.stage != Stage.ANNOUNCED or enrolled.exists():
        return refusal(_("An adhesion can be withdrawn only before enrolment."))
    return ALLOWED


def can_withdraw_year(user: User, adhesion: YearAdhesion) -> Verdict:
    if not (user.is_secretariat or acts_for(user, adhesion.laboratory_id)):
        return DENIED
    if adhesion.withdrawn_at:
        return refusal(_("This adhesion has already been withdrawn or declined."))
    return ALLOWED


def can_note_payment(user: User, laboratory: Laboratory, round_: Round) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    known = (round_.adhesions, selectors.year_adhesions(round_), round_.payments)
    if not any(rows.filter(laboratory=laboratory).exists() for rows in known):
        return refusal(_("This laboratory has not adhered to the round."))
    return ALLOWED


def can_decide(user: User, adhesion: Adhesion, round_: Round) -> Verdict:
    """Accept or decline a request to take part in a collaborative round."""
    if not user.is_secretariat:
        return DENIED
    if adhesion.state != Adhesion.State.REQUESTED:
        return refusal(_("This request is no longer awaiting a decision."))
    return _takes_adhesions(round_)


def can_enrol_all(user: User, round_: Round) -> Verdict:
    """Also where laboratories enrol themselves, for those that have not."""
    if not (verdict := _can_end_adhesion(user, round_)):
        return verdict
    if not selectors.awaiting_enrolment(round_).exists():
        return refusal(_("No laboratory has adhered, so there is nobody to enrol."))
    return ALLOWED


def _can_end_adhesion(user: User, round_: Round) -> Verdict:
    if not (verdict := can_record_adhesions(user, round_)):
        return verdict
    if round_.adhesions.requested().exists():
        return refusal(_("Accept or decline every request before enrolling."))
    return ALLOWED


def can_announce_window(user: User, round_: Round, today: date) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    return _window_not_over(round_, today)


def can_enrol_itself(user: User, laboratory: Laboratory, round_: Round, today: date) -> Verdict:
    if not acts_for(user, laboratory.pk):
        return DENIED
    if round_.enrolments.standing().filter(laboratory=laboratory).exists():
        return may_take_part(laboratory, round_, today)
    if not (verdict := _window_not_over(round_, today)):
        return verdict
    if not selectors.adherents(round_).filter(pk=laboratory.pk).exists():
        return refusal(_("Only a laboratory whose adhesion is confirmed can enrol."))
    if not round_.window_notices.exists():
        return refusal(_("The secretariat will announce by e-mail when you can enrol."))
    if round_.enrolment_opens_on and today < round_.enrolment_opens_on:
        return refusal(
            _("Enrolment opens on %(day)s.") % {"day": date_format(round_.enrolment_opens_on)}
        )
    return _membership(laboratory, round_, today)


def _window_not_over(round_: Round, today: date) -> Verdict:
    if not selectors.self_enrolling(round_):
        return refusal(_("In this round the secretariat enrols the laboratories."))
    if not (verdict := _open_to_laboratories(round_)):
        return verdict
    if round_.enrolment_closes_on and today > round_.enrolment_closes_on:
        return refusal(
            _("The last day to enrol was %(day)s. The secretariat can move it.")
            % {"day": date_format(round_.enrolment_closes_on)}
        )
    return ALLOWED


def can_close_enrolment(user: User, round_: Round, today: date) -> Verdict:
    """After the window, or sooner once nobody is left who could enrol."""
    if not (verdict := _can_end_adhesion(user, round_)):
        return verdict
    if not round_.enrolments.active().exists():
        return refusal(_("No laboratory has enrolled."))
    more_may_come = (
        today <= round_.adhesion_closes_on or selectors.awaiting_enrolment(round_).exists()
    )
    if more_may_come and round_.enrolment_closes_on and today <= round_.enrolment_closes_on:
        return refusal(
            _("Laboratories can enrol until %(day)s.")
            % {"day": date_format(round_.enrolment_closes_on)}
        )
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
    return _cancellable(enrolment, round_)


def can_ask_to_cancel(user: User, enrolment: Enrolment, round_: Round) -> Verdict:
    if not acts_for(user, enrolment.laboratory_id):
        return DENIED
    if round_.cancelled_by == Round.Actor.LABORATORY:
        return refusal(_("In this round the laboratory cancels by itself."))
    if enrolment.cancellation_requests.pending().exists():
        return refusal(_("The laboratory has already asked to cancel."))
    return _cancellable(enrolment, round_)


def can_decline_cancellation(user: User, enrolment: Enrolment) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    if not enrolment.cancellation_requests.pending().exists():
        return refusal(_("This request is no longer awaiting a decision."))
    return ALLOWED


def _cancellable(enrolment: Enrolment, round_: Round) -> Verdict:
    if not enrolment.is_active:
        return refusal(_("This enrolment has already ended."))
    if round_.stage not in CANCELLABLE:
        return refusal(_("An enrolment can be cancelled only until results close."))
    return ALLOWED


def can_read_receipts(user: User, entry: Enrolment | Adhesion | YearAdhesion) -> Verdict:
    """A receipt shows name and code together. A lapsed member keeps its own."""
    return ALLOWED if user.is_secretariat or acts_for(user, entry.laboratory_id) else DENIED


def _open_to_laboratories(round_: Round) -> Verdict:
    if not (verdict := _takes_adhesions(round_)):
        return verdict
    if not Round.objects.public().filter(pk=round_.pk).exists():
        return refusal(_("This round is not in the public calendar yet."))
    return ALLOWED


def _takes_adhesions(round_: Round) -> Verdict:
    if round_.stage == Stage.ANNOUNCED:
        return ALLOWED
    if round_.stage == Stage.DRAFT:
        return refusal(_("This round has not been announced yet."))
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round has been cancelled."))
    return refusal(_("Adhesion is over: the participants have already been enrolled."))
