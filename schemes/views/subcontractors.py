"""The register of subcontractors, and who does what in a round."""

from copy import copy
from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from accounts.middleware import Request
from core import documents
from core.forms import ReasonForm
from core.models import Document
from core.pages import form_page
from core.verdicts import require
from schemes.forms.subcontractors import QualificationForm, SubcontractorForm, WorkForm
from schemes.models import Round
from schemes.models.subcontractors import Qualification, Subcontractor
from schemes.services import subcontractors as services
from schemes.services.stages import lock_round
from schemes.subcontracting import can_assign_subcontractors, can_manage_subcontractors
from schemes.views.rounds import round_form


@require_GET
def register(request: Request) -> HttpResponse:
    require(can_manage_subcontractors(request.user))
    today = timezone.localdate()
    cards = [
        (one, [(q, q.holds_on(today)) for q in one.qualifications.all()])
        for one in Subcontractor.objects.prefetch_related("qualifications__recorded_by")
    ]
    context = {"title": _("Subcontractors"), "cards": cards, "today": today}
    return render(request, "schemes/subcontractors/register.html", context)


def edit(request: Request, pk: int | None = None) -> HttpResponse:
    require(can_manage_subcontractors(request.user))
    known = None if pk is None else get_object_or_404(Subcontractor, pk=pk)
    locking = Subcontractor.objects.select_for_update()
    return form_page(
        request,
        title=known or _("Add a subcontractor"),
        form_class=partial(SubcontractorForm, instance=copy(known)),
        current=(lambda: {"instance": locking.get(pk=known.pk)}) if known else None,
        act=partial(services.save_subcontractor, subcontractor=known, actor=request.user),
        back=_place(pk),
        then=None if known else lambda new: reverse("schemes:subcontractor_qualify", args=[new.pk]),
        success=_("The subcontractor has been saved."),
    )


def qualify(request: Request, pk: int) -> HttpResponse:
    require(can_manage_subcontractors(request.user))
    subcontractor = get_object_or_404(Subcontractor, pk=pk)
    return form_page(
        request,
        title=f"{subcontractor} · {_('Record a qualification')}",
        form_class=partial(QualificationForm, initial={"starts_on": timezone.localdate()}),
        act=partial(services.qualify, subcontractor=subcontractor, actor=request.user),
        back=_place(pk),
        success=_("The qualification has been recorded."),
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    require(can_manage_subcontractors(request.user))
    found = get_object_or_404(Qualification, pk=pk)
    return form_page(
        request,
        title=_("Withdraw the qualification"),
        intro=f"{found.subcontractor} · {found.get_activity_display()}",
        consequences=[_("From today it no longer allows a round to be dispatched.")],
        danger=True,
        form_class=ReasonForm,
        button=_("Withdraw the qualification"),
        act=partial(services.withdraw_qualification, qualification=found, actor=request.user),
        back=_place(found.subcontractor_id),
        success=_("The qualification has been withdrawn."),
    )


@require_GET
def evidence(request: Request, pk: int) -> HttpResponse:
    require(can_manage_subcontractors(request.user))
    attached = Qualification.objects.filter(pk=pk).values("document")
    return documents.download(get_object_or_404(Document, pk__in=attached))


def assign(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(can_assign_subcontractors(request.user, round_))
    return round_form(
        request,
        round_,
        template="schemes/subcontractors/assign.html",
        title=_("Subcontracted work"),
        intro=_(
            "Tick who does what. The organiser does the rest. "
            "Each must be qualified on the day of dispatch, and is named in the RdP."
        ),
        form_class=partial(WorkForm, round_=round_),
        current=lambda: {"round_": lock_round(pk)},
        act=partial(services.assign_subcontractors, round_=round_, actor=request.user),
        back=reverse("schemes:material_checks", args=[pk]) + "#subcontracted",
    )


def _place(pk: int | None) -> str:
    return reverse("schemes:subcontractors") + (f"#subcontractor-{pk}" if pk else "")
