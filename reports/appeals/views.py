from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.models import User
from core.pages import form_page, paginate
from core.verdicts import Verdict, refusal, require
from reports.appeals import permissions, selectors, services
from reports.appeals.forms import AssignForm, DecisionForm, FilterForm, LodgeForm, TextForm
from reports.appeals.models import Appeal


@login_not_required
@require_safe
def procedure(request: Request) -> HttpResponse:
    return render(request, "reports/appeals/procedure.html", {"title": _("Complaints procedure")})


@require_safe
def appeal_list(request: Request) -> HttpResponse:
    form = FilterForm(request.GET)
    form.is_valid()  # a filter that is wrong shows its error, and the others still apply
    context = {
        "title": _("Complaints and appeals"),
        "filter_form": form,
        "page": paginate(request, selectors.search(request.user, **form.cleaned_data)),
    }
    return render(request, "reports/appeals/list.html", context)


def lodge(request: Request) -> HttpResponse:
    user = request.user
    require(user.is_secretariat or request.laboratory is not None)
    initial = {
        "laboratory": request.laboratory,
        "received_on": timezone.localdate(),
        "round_": request.GET.get("round"),
        "kind": request.GET.get("kind"),
    }
    return form_page(
        request,
        act=partial(services.lodge, actor=user),
        form_class=partial(LodgeForm, user=user, initial=initial),
        back=reverse("reports:appeals"),
        then=Appeal.get_absolute_url,
        success=_("The case has been received."),
        title=_("Record a complaint or an appeal")
        if user.is_secretariat
        else _("Lodge a complaint or an appeal"),
        button=_("Record the case") if user.is_secretariat else _("Lodge the case"),
    )


def _get(request: Request, pk: int) -> Appeal:
    return get_object_or_404(Appeal.objects.visible_to(request.user), pk=pk)


def _case(user: User, appeal: Appeal) -> dict[str, Any]:
    sight = permissions.sight_of(user, appeal)
    return {
        "appeal": appeal,
        "sight": sight,
        "code": selectors.code_of(appeal),
        "timeline": selectors.timeline(appeal, user, sight),
        "instruction": selectors.instruction_for(appeal, sight),
    }


@require_safe
def detail(request: Request, pk: int) -> HttpResponse:
    user, appeal = request.user, _get(request, pk)
    context = {
        **_case(user, appeal),
        "title": f"{appeal.get_kind_display()} {appeal.reference}",
        "needs_decider": selectors.awaiting_assignment().filter(pk=pk).exists(),
        "may_assign": permissions.can_assign(user, appeal),
        "may_decide": permissions.can_decide(user, appeal),
        "may_write": permissions.can_write(user, appeal),
        "may_withdraw": permissions.can_withdraw(user, appeal),
        "may_carry_out": permissions.can_carry_out(user, appeal),
        "has_supplement": appeal.corrections.filter(supplement__isnull=False).exists(),
    }
    return render(request, "reports/appeals/detail.html", context)


def _step(
    request: Request,
    appeal: Appeal,
    may: Callable[[User, Appeal], Verdict],
    service: Callable[..., None],
    *,
    button: str,
    **page: Any,
) -> HttpResponse:
    """A form above the timeline. If the case closed meanwhile, a POST keeps what was typed."""
    verdict = may(request.user, appeal)
    if request.method != "POST" or not verdict.reason:
        require(verdict)
    return form_page(
        request,
        act=partial(service, appeal=appeal, actor=request.user),
        template="reports/appeals/step.html",
        title=f"{appeal.reference}: {button}",
        button=button,
        **{"back": appeal.get_absolute_url(), **_case(request.user, appeal), **page},
    )


def assign(request: Request, pk: int) -> HttpResponse:
    appeal = _get(request, pk)
    require(permissions.can_assign(request.user, appeal))
    if not permissions.possible_deciders(appeal).exists():
        require(
            refusal(
                _(
                    "Nobody on the staff can decide this case. "
                    "Ask the administrator to invite an independent expert."
                )
            )
        )
    return _step(
        request,
        appeal,
        permissions.can_assign,
        services.assign,
        form_class=partial(AssignForm, appeal=appeal),
        button=_("Assign a decider"),
        intro=_("Only those who were not involved, and who may read the case, are listed."),
        success=_("The decider has been told by e-mail."),
    )


def decide(request: Request, pk: int) -> HttpResponse:
    appeal = _get(request, pk)
    return _step(
        request,
        appeal,
        permissions.can_decide,
        services.decide,
        form_class=partial(DecisionForm, appeal=appeal),
        button=_("Give the decision"),
        consequences=[_("The laboratory is told the outcome at once, and it cannot be changed.")],
        success=_("The decision is recorded."),
    )


def stand_down(request: Request, pk: int) -> HttpResponse:
    return _step(
        request,
        _get(request, pk),
        permissions.can_decide,
        services.stand_down,
        form_class=partial(TextForm, label=_("Reason")),
        button=_("Stand down"),
        consequences=[_("The case goes back to the secretariat, and you can no longer read it.")],
        then=lambda _result: reverse("reports:appeals"),
        success=_("The secretariat will choose another decider."),
    )


def write(request: Request, pk: int) -> HttpResponse:
    return _step(
        request,
        _get(request, pk),
        permissions.can_write,
        services.write,
        form_class=partial(TextForm, label=_("Message")),
        button=_("Add a message"),
        intro=_("Do not name the laboratory or its people: the decider may know it by code alone."),
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    return _step(
        request,
        _get(request, pk),
        permissions.can_withdraw,
        services.withdraw,
        form_class=partial(TextForm, label=_("Reason")),
        button=_("Withdraw the case"),
        danger=True,
        consequences=[_("The case closes without a decision, and cannot be reopened.")],
    )


def carry_out(request: Request, pk: int) -> HttpResponse:
    return _step(
        request,
        _get(request, pk),
        permissions.can_carry_out,
        services.carry_out,
        form_class=partial(TextForm, label=_("What was done")),
        button=_("Mark as carried out"),
        success=_("The laboratory and the decider have been told."),
    )
