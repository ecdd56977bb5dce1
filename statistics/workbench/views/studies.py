"""A laboratory's validation studies: the list, one study's outcome, and its life."""

from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.middleware import Request
from accounts.permissions import acting_laboratory
from core import documents
from core.pages import form_page, paginate
from core.verdicts import require
from workbench.models.studies import ValidationStudy
from workbench.services import studies as services
from workbench.study.format import Study
from workbench.study.forms import ApprovalForm, ImportForm, NewStudyForm, SeenForm
from workbench.study.outline import ELEMENTS, Element
from workbench.study.progress import panels

form_view = require_http_methods(["GET", "HEAD", "POST"])


def _record(request: Request, pk: int) -> ValidationStudy:
    return get_object_or_404(ValidationStudy.objects.visible_to(request.user), pk=pk)


def _element(section: str) -> Element:
    if section not in ELEMENTS:
        raise Http404
    return ELEMENTS[section]


def _editor(record: ValidationStudy, section: str) -> str:
    return reverse("workbench:study_section", args=[record.pk, section])


@require_safe
def studies(request: Request) -> HttpResponse:
    records = ValidationStudy.objects.filter(laboratory=acting_laboratory(request))
    context = {
        "title": _("Method validation"),
        "page": paginate(request, records.newest_revisions()),
    }
    return render(request, "workbench/studies/list.html", context)


@form_view
def new(request: Request) -> HttpResponse:
    def first_page(record: ValidationStudy) -> str:
        return _editor(record, "general") if record.study == Study() else record.get_absolute_url()

    return form_page(
        request,
        form_class=NewStudyForm,
        act=partial(
            services.create_study, laboratory=acting_laboratory(request), actor=request.user
        ),
        back=reverse("workbench:studies"),
        then=first_page,
        title=_("New study"),
        intro=_("A study covers one method and one matrix. Only your laboratory can see it."),
        button=_("Start the study"),
    )


@form_view
def import_(request: Request) -> HttpResponse:
    return form_page(
        request,
        form_class=ImportForm,
        act=partial(
            services.create_study, laboratory=acting_laboratory(request), actor=request.user
        ),
        back=reverse("workbench:studies"),
        then=ValidationStudy.get_absolute_url,
        success=_("The study was imported."),
        title=_("Import a study"),
        intro=_("The file becomes a new draft, even if the study was approved elsewhere."),
        button=_("Import"),
    )


@require_safe
def study(request: Request, pk: int) -> HttpResponse:
    record = _record(request, pk)
    content = record.study
    # An approved study reads as its report does: a material that has since expired is no fault.
    day = timezone.localdate(record.approved_at)
    revisions = list(record.revisions.select_related("approved_by", "updated_by"))
    context = {
        "record": record,
        "study": content,
        "panels": panels(content, day),
        "unused": [element for element in ELEMENTS.values() if not element.is_in(content)],
        "revisions": revisions,
        "latest": revisions[0],
        "editable": not record.is_approved,
        "ready": not record.is_approved and not services.approval_obstacles(record),
    }
    return render(request, "workbench/studies/study.html", context)


@require_POST
def add_element(request: Request, pk: int, section: str) -> HttpResponse:
    record = _record(request, pk)
    services.add_element(record=record, element=_element(section), actor=request.user)
    return redirect(_editor(record, section))


@form_view
def remove_element(request: Request, pk: int, section: str) -> HttpResponse:
    record, element = _record(request, pk), _element(section)
    require(services.can_edit_study(request.user, record))
    return form_page(
        request,
        form_class=partial(SeenForm, initial={"edits": record.edits}),
        act=partial(services.remove_element, record=record, element=element, actor=request.user),
        back=record.get_absolute_url(),
        success=_("The element was removed."),
        title=_("Remove “%(element)s” from %(study)s")
        % {"element": element.title, "study": record},
        consequences=[_("The data entered for this element is deleted from the draft.")],
        button=_("Remove"),
        danger=True,
    )


@form_view
def approve(request: Request, pk: int) -> HttpResponse:
    record = _record(request, pk)
    require(services.can_edit_study(request.user, record))
    found = [
        each for panel in panels(record.study, timezone.localdate()) for each in panel.findings
    ]
    return form_page(
        request,
        form_class=partial(
            ApprovalForm, initial={"edits": record.edits, "language": get_language()}
        ),
        act=partial(services.approve_study, record=record, actor=request.user),
        back=record.get_absolute_url(),
        success=_("The study is approved, and its report is ready."),
        template="workbench/studies/approve.html",
        title=_("Approve %(study)s") % {"study": record},
        obstacles=services.approval_obstacles(record),
        doubts=[
            each for each in found if each.outcome in {"failed", "cannot_judge"} or each.warnings
        ],
        consequences=[
            _("The validation report is issued with your name and today's date."),
            _("This revision is frozen. Any later change makes a new revision."),
        ],
        button=_("Approve"),
    )


@require_POST
def revise(request: Request, pk: int) -> HttpResponse:
    draft = services.revise_study(record=_record(request, pk), actor=request.user)
    messages.success(request, _("This is a new draft. The approved revision stays as it was."))
    return redirect(draft)


@form_view
def delete(request: Request, pk: int) -> HttpResponse:
    record = _record(request, pk)
    require(services.can_edit_study(request.user, record))
    return form_page(
        request,
        act=partial(services.delete_draft, record=record, actor=request.user),
        back=record.get_absolute_url(),
        then=lambda _result: reverse("workbench:studies"),
        success=_("The draft was deleted."),
        title=_("Delete the draft %(study)s") % {"study": record},
        consequences=[_("The draft and its data are deleted for good. Approved revisions stay.")],
        button=_("Delete the draft"),
        danger=True,
    )


@require_safe
def export(request: Request, pk: int) -> HttpResponse:
    record = _record(request, pk)
    content = record.text.encode()
    return documents.attachment(content, f"{record.file_stem}.json", "application/json")


@require_safe
def report(request: Request, pk: int) -> HttpResponse:
    record = _record(request, pk)
    if record.report:
        return documents.download(record.report)
    pdf = services.draft_report(record=record, actor=request.user, language=get_language())
    return documents.attachment(pdf, f"{record.file_stem}_draft.pdf", "application/pdf")
