"""A laboratory's corrective actions."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.middleware import Request
from accounts.permissions import acting_laboratory
from core.errors import BadInput, Refused
from core.pages import paginate
from enrolment.models import Enrolment
from evaluation.corrective.selectors import Case, case_of, cases_of
from evaluation.corrective.services import Overtaken, reopen_action, save_action


def _text(label: Any, help_text: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 4})
    return forms.CharField(
        label=label, help_text=help_text, required=False, max_length=4000, widget=widget
    )


class ActionForm(forms.Form):
    revision = forms.IntegerField(min_value=0, initial=0, widget=forms.HiddenInput)
    cause = _text(_("Cause"), _("What went wrong, and whether other work was affected."))
    action = _text(_("Action taken"), _("What you changed so that it does not happen again."))
    evidence = _text(
        _("Evidence"), _("What shows that it worked: a retest, a reference material, a record.")
    )


@require_safe
def actions(request: Request) -> HttpResponse:
    cases = sorted(cases_of(acting_laboratory(request)), key=lambda case: not case.is_open)
    context = {"title": _("Corrective actions"), "page": paginate(request, cases)}
    return render(request, "evaluation/history/actions.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def action(request: Request, pk: int, parameter_id: int) -> HttpResponse:
    case = _own_case(request, pk, parameter_id)
    is_overtaken = False
    if request.method != "POST":
        saved = {name: getattr(case.record, name) for name in ActionForm.base_fields if case.record}
        form = ActionForm(initial=saved)
    elif (form := ActionForm(request.POST)).is_valid():
        close = "close" in request.POST
        try:
            save_action(
                enrolment=case.score.enrolment,
                parameter_id=parameter_id,
                actor=request.user,
                close=close,
                **form.cleaned_data,
            )
        except (BadInput, Refused) as error:
            if isinstance(error, Overtaken):
                is_overtaken = True
                form = ActionForm({**form.cleaned_data, "revision": error.record.revision})
            form.add_error(None, str(error))
            case = _own_case(request, pk, parameter_id)
        else:
            done = _("Corrective action closed.") if close else _("Corrective action saved.")
            messages.success(request, done)
            return redirect("evaluation:actions" if close else request.path)
    context = {
        "title": _("Corrective action"),
        "case": case,
        "row": case.score,
        "form": form,
        "is_overtaken": is_overtaken,
    }
    return render(request, "evaluation/history/action.html", context)


@require_POST
def reopen(request: Request, pk: int, parameter_id: int) -> HttpResponse:
    enrolment = _own_case(request, pk, parameter_id).score.enrolment
    reopen_action(enrolment=enrolment, parameter_id=parameter_id, actor=request.user)
    return redirect("evaluation:action", pk, parameter_id)


def _own_case(request: Request, pk: int, parameter_id: int) -> Case:
    case = case_of(get_object_or_404(Enrolment.objects.of(request.user), pk=pk), parameter_id)
    if case is None:
        raise Http404
    return case
