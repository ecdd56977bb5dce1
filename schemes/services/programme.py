"""Drafting a year's programme from the last, and setting its payment terms."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, documents
from core.errors import BadInput, Refused
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from schemes.models import Round, RoundKind, Stage
from schemes.models.programme import Programme
from schemes.models.rounds import RoundQuerySet
from schemes.permissions import runs
from schemes.readiness import dates_of
from schemes.services.rounds import draft_like, serving_coordinators
from schemes.services.stages import lock_round


def can_plan(user: User) -> Verdict:
    return ALLOWED if user.is_secretariat or user.is_coordinator else DENIED


def can_set_terms(user: User) -> Verdict:
    return ALLOWED if user.is_secretariat else DENIED


def can_list_round(user: User, round_: Round) -> Verdict:
    if not runs(user, round_):
        return DENIED
    if round_.kind == RoundKind.COMMISSIONED:
        return refusal(_("A commissioned round never appears in the calendar."))
    if round_.stage != Stage.DRAFT:
        return refusal(_("Only a draft can be put in the calendar or taken out of it."))
    return ALLOWED


def left_to_copy(year: int) -> RoundQuerySet:
    """The rounds in the calendar of the year before that have no successor yet."""
    rounds = Round.objects.in_calendar().filter(year=year - 1, successor=None)
    return rounds.select_related("scheme").order_by("scheme_id", "dispatch_on", "number")


def dates_a_year_on(round_: Round) -> dict[str, Any]:
    """The same weekdays and local time 52 weeks on, or 53 if dispatch would stay in its year."""
    shift = timedelta(weeks=52)
    if (round_.dispatch_on + shift).year == round_.dispatch_on.year:
        shift = timedelta(weeks=53)
    dates = dates_of(round_)
    deadline: datetime = dates["deadline"]
    dates["deadline"] = deadline.astimezone(timezone.get_default_timezone())  # adds by wall clock
    return {name: value and value + shift for name, value in dates.items()}


@transaction.atomic
def draft_programme(
    *,
    year: int,
    sources: Iterable[Round],
    actor: User,
    is_planned: bool = True,
    stand_in: User | None = None,
) -> list[Round]:
    """Copy rounds of the year before. `stand_in` takes those whose coordinators have all left."""
    require(can_plan(actor))
    locked = [lock_round(pk) for pk in sorted({source.pk for source in sources})]
    if not locked:
        raise BadInput(_("Tick at least one round."))
    offered = set(left_to_copy(year))
    drafts = []
    for source in sorted(locked, key=lambda r: (r.scheme_id, r.dispatch_on, r.number)):
        if source not in offered:
            text = _("%(round)s is already copied, or is not in the calendar of the year before.")
            raise Refused(text % {"round": source})
        coordinators = serving_coordinators(source) or ([stand_in] if stand_in else [])
        if not coordinators:
            text = _("%(round)s has no coordinator any more. Choose a stand-in.")
            raise BadInput(text % {"round": source})
        own = {"year": year, "coordinators": coordinators, "is_planned": is_planned}
        try:
            drafts.append(
                draft_like(source, actor, {**dates_a_year_on(source), **own, "follows": source})
            )
        except BadInput as error:
            raise BadInput(f"{source}: {error}") from error
    programme, _created = Programme.objects.get_or_create(year=year)
    made = [draft.pk for draft in drafts]
    audit.record("programme.drafted", actor=actor, subject=programme, year=year, rounds=made)
    return drafts


@transaction.atomic
def set_planned(*, round_: Round, is_planned: bool, actor: User) -> None:
    """Show a draft in the calendar as planned, or take it out."""
    round_ = lock_round(round_.pk)
    require(can_list_round(actor, round_))
    if round_.is_planned != is_planned:
        round_.is_planned = is_planned
        round_.save(update_fields=["is_planned"])
        action = "round.planned" if is_planned else "round.unplanned"
        audit.record(action, actor=actor, subject=round_)


def lock_programme(year: int) -> Programme:
    return Programme.objects.select_for_update().get_or_create(year=year)[0]


@transaction.atomic
def set_payment_terms(
    *,
    year: int,
    terms: str,
    terms_it: str,
    actor: User,
    pdf: bytes | None = None,
    remove_pdf: bool = False,
) -> Programme:
    """The attachment stays as it is unless it is replaced or removed."""
    require(can_set_terms(actor))
    programme = lock_programme(year)
    programme.terms, programme.terms_it = terms, terms_it
    if pdf is not None:
        _require_pdf(pdf)
        programme.attachment = documents.store(pdf, filename=f"payment-terms_{year}.pdf")
    elif remove_pdf:
        programme.attachment = None
    programme.save()
    details = {"year": year, "attachment": programme.attachment_id}
    audit.record("programme.terms_set", actor=actor, subject=programme, **details)
    return programme


def _require_pdf(content: bytes) -> None:
    if not content.startswith(b"%PDF-") or b"%%EOF" not in content[-2048:]:
        raise BadInput(_("The attachment is not a PDF, or is cut short. Save it as a PDF again."))
