"""The page on a round's homogeneity and stability, and the forms that it leads to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms as django_forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_GET

from accounts.middleware import Request
from accounts.models import User
from core.verdicts import Verdict, require
from enrolment.material import services
from enrolment.material.holds import AWAITING_DISPATCH, needs_rescheduling
from schemes.forms import material as forms
from schemes.material import permissions
from schemes.material.chart import homogeneity_chart
from schemes.material.status import Attempt, ItemStatus, cautions, status_of, statuses
from schemes.models import HomogeneityCheck, Round
from schemes.permissions import BEFORE_DISPATCH, can_correct_round, runs
from schemes.subcontracting import all_qualified, can_assign_subcontractors, subcontracts_of
from schemes.views.rounds import own_round, round_form


@dataclass(frozen=True)
class Action:
    title: Any
    intro: Any
    allowed: Callable[[User, ItemStatus], Verdict]
    form: type[django_forms.Form]
    service: Callable[..., object]


ACTIONS = {
    "homogeneity": Action(
        gettext_lazy("Enter homogeneity measurements"),
        gettext_lazy(
            "Measure 10 or more portions, each the same number of times and at least twice. "
            "For each parameter entered, this attempt replaces the earlier one and its "
            "stability measurements, which stay on record."
        ),
        permissions.can_measure_homogeneity,
        forms.HomogeneityForm,
        services.record_homogeneity,
    ),
    "stability": Action(
        gettext_lazy("Enter stability measurements"),
        gettext_lazy("Their mean is compared with the general mean of the homogeneity check."),
        permissions.can_measure_stability,
        forms.StabilityForm,
        services.record_stability,
    ),
    "declare": Action(
        gettext_lazy("Record the producer's declaration"),
        gettext_lazy("Say who declares the material stable, in which document, and until when."),
        permissions.can_declare_stability,
        forms.DecisionForm,
        services.declare_stability,
    ),
    "defer": Action(
        gettext_lazy("Judge homogeneity afterwards"),
        gettext_lazy(
            "For a gas scored against the round's own spread. Say why it is dispatched "
            "unchecked; you will record your judgement once the round is closed."
        ),
        permissions.can_defer,
        forms.DecisionForm,
        services.defer_homogeneity,
    ),
    "judge": Action(
        gettext_lazy("Record the judgement on homogeneity"),
        gettext_lazy("Say what in the participants' results supports it."),
        permissions.can_judge,
        forms.JudgementForm,
        services.judge_homogeneity,
    ),
}


@require_GET
def overview(request: Request, pk: int) -> HttpResponse:
    user = request.user
    round_ = get_object_or_404(Round.objects.staffed_by(user).select_related("scheme"), pk=pk)
    sees_figures = permissions.can_see_figures(user, round_)
    may_edit = bool(can_correct_round(user, round_))
    found = statuses(round_)
    cards = [
        {
            "status": status,
            "attempts": [_panel(attempt) for attempt in status.attempts if sees_figures],
            "actions": [
                (reverse(f"schemes:material_{name}", args=[pk, status.item.pk]), action.title)
                for name, action in ACTIONS.items()
                if may_edit and action.allowed(user, status)
            ],
        }
        for status in found
    ]
    subcontracts = subcontracts_of(round_)
    to_qualify = subcontracts if round_.stage in BEFORE_DISPATCH else []
    may_dispatch = round_.stage in AWAITING_DISPATCH and runs(user, round_)
    context = {
        "title": _("Homogeneity and stability"),
        "round": round_,
        "cards": cards,
        "obstacles": [obstacle for status in found for obstacle in status.obstacles],
        "sees_figures": sees_figures,
        "may_edit": may_edit,
        "may_dispatch": may_dispatch,
        "is_held": may_dispatch and needs_rescheduling(round_),
        "subcontracts": subcontracts,
        "unqualified": all_qualified(to_qualify, round_.dispatch_on).reason,
        "may_assign": can_assign_subcontractors(user, round_),
    }
    return render(request, "schemes/material/overview.html", context)


def _panel(attempt: Attempt) -> tuple[Attempt, str, list[str]]:
    name = _("%(parameter)s: the measurements of each portion") % {
        "parameter": attempt.check.parameter
    }
    chart = homogeneity_chart(attempt.check.portions, attempt.figures, name=name)
    return attempt, chart, cautions(attempt.figures)


def record(request: Request, pk: int, item_pk: int, name: str) -> HttpResponse:
    round_, action = own_round(request, pk), ACTIONS[name]
    item = get_object_or_404(round_.items, pk=item_pk)
    require(action.allowed(request.user, status_of(round_, item)))
    warnings: list[str] = []
    reads_table = issubclass(action.form, forms.StabilityForm)
    options: dict[str, Any] = {"item": item, "warnings": warnings} if reads_table else {}

    def act(**values: object) -> str:
        latest_hold = round_.holds.first()
        action.service(item=item, actor=request.user, **values)
        for warning in warnings:
            messages.warning(request, warning)
        if round_.holds.first() != latest_hold:
            return reverse("enrolment:reschedule", args=[pk])
        return _place(pk, item_pk)

    return round_form(
        request,
        round_,
        title=f"{item} · {action.title}",
        intro=action.intro,
        form_class=partial(action.form, **options),
        act=act,
        then=str,
        back=_place(pk, item_pk),
    )


def accept(request: Request, pk: int, check_pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    check = get_object_or_404(HomogeneityCheck, parameter__round=round_, pk=check_pk)
    status = status_of(round_, check.parameter.item)
    require(permissions.can_accept(request.user, status, status.attempt(check.pk)))
    return round_form(
        request,
        round_,
        title=f"{check.parameter} · {_('Accept on the extended criterion')}",
        intro=_(
            "Say why the material is fit for this round although it fails the basic criterion."
        ),
        form_class=forms.DecisionForm,
        act=partial(services.accept_on_extended_criterion, check=check, actor=request.user),
        back=_place(pk, status.item.pk),
    )


def _place(pk: int, item_pk: int) -> str:
    return f"{reverse('schemes:material_checks', args=[pk])}#item-{item_pk}"
