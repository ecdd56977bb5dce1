"""The pages on which a laboratory settles a dispute over a specification."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from accounts.permissions import acting_laboratory
from core.documents import attachment
from core.errors import Refused
from core.forms import SearchForm
from core.pages import form_page, paginate
from workbench.dispute.account import Account
from workbench.dispute.forms import (
    NamesForm,
    ResultsForm,
    RevisionForm,
    StatementForm,
    TermsForm,
    WithdrawalForm,
)
from workbench.dispute.judging import BadField
from workbench.dispute.statement import render_statement, statement_filename
from workbench.models.cases import Case, CaseEntry
from workbench.services import cases as services

page_with_form = require_http_methods(["GET", "HEAD", "POST"])


def _case(request: Request, pk: int) -> Case:
    entries = Prefetch("entries", CaseEntry.objects.select_related("entered_by"))
    cases = Case.objects.visible_to(request.user).select_related("laboratory")
    return get_object_or_404(cases.prefetch_related(entries), pk=pk)


def _submit(form: forms.Form, service: Callable[..., Case]) -> Case | None:
    """Call the service with a valid form, or leave its objection on the form."""
    if not form.is_valid():
        return None
    try:
        return service(**{k: v for k, v in form.cleaned_data.items() if k != "catalogue"})
    except BadField as error:
        form.add_error(error.field, str(error))
    except Refused as error:
        form.add_error(None, str(error))
    return None


@require_safe
def cases(request: Request) -> HttpResponse:
    rows, form = acting_laboratory(request).cases.all(), SearchForm(request.GET)
    has_cases = rows.exists()
    fields = (*services.NAMES, "parameter", "method")
    for word in form.cleaned_data["q"].split() if form.is_valid() else ():
        rows = rows.filter(Q(*((f"{name}__icontains", word) for name in fields), _connector=Q.OR))
    page = paginate(request, rows.prefetch_related("entries"))
    context = {
        "title": _("Specification disputes"),
        "has_cases": has_cases,
        "filter_form": form,
        "page": page,
        "accounts": [Account.of(case) for case in page],
    }
    return render(request, "workbench/cases/list.html", context)


@page_with_form
def new_case(request: Request) -> HttpResponse:
    laboratory = acting_laboratory(request)

    def save(revision: int, **fields: Any) -> Case:
        return services.open_case(laboratory=laboratory, actor=request.user, **fields)

    return _terms_page(request, Case(laboratory=laboratory), save, title=_("New case"))


@page_with_form
def edit_case(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    save = partial(services.change_case, case=case, actor=request.user)
    return _terms_page(request, case, save, title=_("Edit the case"))


def _terms_page(
    request: Request, case: Case, save: Callable[..., Case], *, title: str
) -> HttpResponse:
    data, is_trial = request.POST or None, "try" in request.POST
    # A page opened before the terms were fixed gets back all that was typed on it.
    if case.pk and case.terms_are_fixed and "probability" not in request.POST:
        form = NamesForm(data, case=case)
    else:
        form = TermsForm(data, case=case, is_trial=is_trial)
    if not is_trial and (saved := _submit(form, save)):
        messages.success(request, _("The case is saved."))
        return redirect(saved)
    context: dict[str, object] = {"title": title, "case": case, "form": form}
    if isinstance(form, TermsForm):
        context["has_terms"] = True
        context["account"] = Account(form.trial, form.judgement) if form.is_valid() else None
    return render(request, "workbench/cases/terms.html", context)


@page_with_form
def case(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    account, data = Account.of(case), request.POST or None
    context: dict[str, object] = {"title": case.title, "case": case, "account": account}
    if data and data.get("revision") != str(case.revision):
        # What was typed may be for another step, so it is shown and not put back in the form.
        typed = (data.get(name) for name in ("supplier", "receiver", "referee", "referee_name"))
        context |= {"stale": services.StaleCase(), "typed": list(filter(None, typed))}
        data = None
    if account.due:
        context["form"] = form = ResultsForm(data, case=case, step=account.due)
        if _submit(form, partial(services.enter_results, case=case, actor=request.user)):
            return redirect(case)
    status = 409 if "stale" in context else 200
    return render(request, "workbench/cases/case.html", context, status=status)


@page_with_form
def withdraw(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    if not case.standing_entries:
        raise Refused(_("This case has no results to withdraw."))
    entry, finding = Account.of(case).steps[-1]
    return form_page(
        request,
        form_class=partial(WithdrawalForm, initial={"revision": case.revision}),
        act=partial(services.withdraw_results, case=case, actor=request.user),
        back=case.get_absolute_url(),
        success=_("The results are withdrawn."),
        title=_("Withdraw the latest results"),
        intro=f"{case} · {entry}: {finding}",
        consequences=[
            _("You can then enter this step again. The terms stay fixed."),
            _("The statement lists the withdrawn results, with your reason."),
        ],
        button=_("Withdraw the results"),
    )


@page_with_form
def delete(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    return form_page(
        request,
        form_class=partial(RevisionForm, initial={"revision": case.revision}),
        act=partial(services.delete_case, case=case, actor=request.user),
        back=case.get_absolute_url(),
        then=lambda _nothing: reverse("workbench:cases"),
        success=_("The case is deleted."),
        title=_("Delete the case"),
        intro=str(case),
        consequences=[_("Its terms and all its results are deleted for good.")],
        button=_("Delete the case"),
        danger=True,
    )


@require_safe
def statement(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    return attachment(render_statement(case), statement_filename(case), "application/pdf")


@page_with_form
def statement_with_counts(request: Request, pk: int) -> HttpResponse:
    case = _case(request, pk)
    form = StatementForm(request.POST if request.method == "POST" else None, case=case)
    if form.is_valid():
        content = render_statement(case, form.tally, form.period)
        return attachment(content, statement_filename(case), "application/pdf")
    context = {
        "title": _("Statement with your PT record"),
        "intro": _(
            "As evidence of competence, the statement counts your adequate, W and A scores for "
            "this method. It has no scores, rounds or codes. Choose a period of several rounds: "
            "a lone signal in a single round could point to your code."
        ),
        "form": form,
        "button": _("Download the statement"),
        "cancel_url": case.get_absolute_url(),
    }
    return render(request, "form.html", context)
