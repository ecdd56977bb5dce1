"""The list of a round's participants, and the secretariat's ways of adding to it."""

from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.models import Membership
from core.pages import form_page, paginate
from core.verdicts import require
from enrolment import selectors
from enrolment.forms.participation import LaboratoriesForm, LatecomerForm, ParticipantFilter
from enrolment.models import Adhesion, Enrolment
from enrolment.permissions import can_enrol_all, can_enrol_latecomer, can_record_adhesions
from enrolment.services import adhesions, enrolments
from schemes.models import Round, RoundKind, Stage
from schemes.permissions import runs


@require_safe
def participants(request: Request, pk: int) -> HttpResponse:
    """Adhesions until enrolment, then enrolments. A coordinator sees only how many there are."""
    round_ = _round(request, pk)
    require(runs(request.user, round_))
    is_enrolled = round_.enrolments.exists()
    context = {"round": round_, "counts": selectors.head_count(round_), "is_enrolled": is_enrolled}
    if not request.user.is_secretariat:
        return render(request, "enrolment/head_count.html", context)

    states = Enrolment.State if is_enrolled else Adhesion.State
    form = ParticipantFilter(request.GET, states=states.choices)
    form.is_valid()
    words = form.cleaned_data.get("q", "")
    rows = _enrolments(round_, words) if is_enrolled else _adhesions(round_, words)
    if state := form.cleaned_data.get("state"):
        rows = rows.filter(state=state)
    context |= {
        "filter_form": form,
        "page": paginate(request, rows.order_by("laboratory__name", "-id")),
        "may_record": can_record_adhesions(request.user, round_),
        "may_enrol_all": can_enrol_all(request.user, round_),
        "may_change_enrolments": can_enrol_latecomer(request.user, round_),
    }
    return render(request, "enrolment/participants.html", context)


def _enrolments(round_: Round, words: str) -> QuerySet:
    matches = Q(laboratory__name__icontains=words) | Q(code__icontains=words)
    return round_.enrolments.filter(matches).select_related("laboratory")


def _adhesions(round_: Round, words: str) -> QuerySet:
    memberships = Membership.objects.on(timezone.localdate())
    return (
        round_.adhesions.filter(laboratory__name__icontains=words)
        .annotate(is_member=Exists(memberships.filter(laboratory=OuterRef("laboratory"))))
        .select_related("laboratory", "entered_by", "rules")
        .defer("rules__text", "rules__text_it")
    )


def record(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_record_adhesions(request.user, round_))
    if round_.kind == RoundKind.COMMISSIONED:
        title = _("Enter the client's list")
        intro = _("They need not be members. They hear of the round when you enrol them.")
    else:
        title = _("Record paper forms")
        intro = _("Choose the members whose signed form accepts the rules in force.")
    return _candidates_page(
        request,
        round_,
        LaboratoriesForm,
        act=partial(adhesions.record_adhesions, round_=round_, actor=request.user),
        success=_("The laboratories are added."),
        title=title,
        intro=intro,
        button=_("Add to the round"),
    )


def enrol_all(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_enrol_all(request.user, round_))
    today = timezone.localdate()
    laboratories = selectors.adherents(round_)
    count = laboratories.count()
    for_members = round_.kind != RoundKind.COMMISSIONED
    lapsed = laboratories.exclude(pk__in=laboratories.members_on(today))
    return form_page(
        request,
        act=partial(enrolments.enrol_all, round_=round_, actor=request.user),
        back=reverse("enrolment:participants", args=[pk]),
        success=_("Enrolment is done. The codes are on their way by e-mail."),
        template="enrolment/enrol_all.html",
        base_template="round.html",
        round=round_,
        title=_("Enrol all who adhered"),
        is_early=for_members and today <= round_.adhesion_closes_on,
        lapsed=lapsed if for_members else (),
        unreachable=laboratories.exclude(users__is_active=True),
        consequences=[
            _("Each laboratory gets a random code by e-mail, and a receipt to download."),
            _("Adhesion ends, and the round moves on to preparation. This cannot be undone."),
            _("You can still enrol a latecomer, or cancel an enrolment, until results close."),
        ],
        button=ngettext("Enrol %(count)d laboratory", "Enrol %(count)d laboratories", count)
        % {"count": count},
    )


def enrol_latecomer(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_enrol_latecomer(request.user, round_))
    consequences = [_("The laboratory gets a random code by e-mail, and a receipt to download.")]
    if round_.kind != RoundKind.COMMISSIONED:
        consequences.append(_("Its adhesion is recorded as a signed form that accepts the rules."))
    if round_.stage == Stage.OPEN:
        consequences.append(_("The material has already left: arrange to send it a portion."))
    if round_.deadline < timezone.now():
        consequences.append(_("The deadline has passed: ask the coordinator to extend it."))
    return _candidates_page(
        request,
        round_,
        LatecomerForm,
        act=partial(enrolments.enrol_latecomer, round_=round_, actor=request.user),
        success=_("The laboratory is enrolled. Its code is on its way by e-mail."),
        title=_("Enrol a latecomer"),
        consequences=consequences,
        button=_("Enrol"),
    )


def _candidates_page(
    request: Request, round_: Round, form_class: type, **page: Any
) -> HttpResponse:
    candidates = selectors.candidates(round_, timezone.localdate())
    return form_page(
        request,
        form_class=partial(form_class, candidates=candidates),
        back=reverse("enrolment:participants", args=[round_.pk]),
        template="enrolment/add.html",
        base_template="round.html",
        round=round_,
        has_candidates=candidates.exists(),
        **page,
    )


def _round(request: Request, pk: int) -> Round:
    return get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
