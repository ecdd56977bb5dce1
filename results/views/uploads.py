"""Results from a file. Nothing is stored until the laboratory has seen the preview."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core.documents import attachment
from core.tables import TableError
from core.verdicts import require
from enrolment.models import Enrolment
from results.models import Sheet, Submission
from results.permissions import can_edit_results
from results.rows import Rows, lines_of
from results.selectors import working_rows
from results.services.sheets import StaleEdit, save_draft, submit
from results.uploads.forms import PreviewedResultsForm, ResultsFileForm
from results.uploads.preview import Preview
from results.uploads.reading import read_upload
from results.uploads.template import CONTENT_TYPE, template_of
from results.views.grid import own_enrolment


def _editable(request: Request, pk: int) -> Enrolment:
    enrolment = own_enrolment(request, pk)
    require(can_edit_results(request.user, enrolment, timezone.now()))
    return enrolment


@require_safe
def template(request: Request, pk: int) -> HttpResponse:
    enrolment = _editable(request, pk)
    round_ = enrolment.round
    sheet = Sheet.objects.filter(enrolment=enrolment).first()
    content = template_of(round_, working_rows(enrolment, lines_of(round_), sheet))
    name = slugify(f"{round_} {_('Results')}")
    return attachment(content, f"{name}.xlsx", CONTENT_TYPE)


@never_cache
def upload(request: Request, pk: int) -> HttpResponse:
    enrolment = _editable(request, pk)
    if request.method != "POST":
        return _page(request, enrolment, "choose", form=ResultsFileForm())
    form, previewed = (
        ResultsFileForm(request.POST, request.FILES),
        PreviewedResultsForm(request.POST),
    )
    try:
        if previewed.is_valid():
            given = previewed.cleaned_data
            return _receive(request, enrolment, given["content"], given["file"], given["revision"])
        if form.is_valid():
            file = form.cleaned_data["table"]
            return _receive(request, enrolment, file.read(), file.name, None)
    except TableError as error:
        return _page(request, enrolment, "choose", form=ResultsFileForm(), faults=error.problems)
    return _page(request, enrolment, "choose", form=form)


def _receive(
    request: Request, enrolment: Enrolment, data: bytes, file: str, seen: int | None
) -> HttpResponse:
    """`seen` is the revision of the draft that was previewed, or None for a new file."""
    read = read_upload(enrolment.round, data, file)
    sheet = Sheet.objects.filter(enrolment=enrolment).select_related("saved_by").first()
    revision = sheet.revision if sheet else 0
    accepted = request.POST.getlist("accept") if seen is not None else []
    preview = Preview(read, working_rows(enrolment, read.lines, sheet), accepted)
    action = request.POST.get("action")
    is_allowed = preview.may_submit if action == "submit" else action == "save" and preview.may_save
    # After a double click the draft is newer than the preview, and already holds the file.
    is_stale = seen not in (None, revision) and not (sheet and sheet.cells == preview.rows)
    if seen is not None and is_allowed and not is_stale:
        try:
            return _store(request, enrolment, preview.rows, revision)
        except StaleEdit:
            return _receive(request, enrolment, data, file, seen)
    carried = PreviewedResultsForm.carrying(data, file, revision=revision)
    return _page(
        request,
        enrolment,
        "preview",
        status=409 if is_stale else 200,
        preview=preview,
        faults=preview.faults,
        carried=carried,
        form=ResultsFileForm(),
        sheet=sheet,
        is_stale=is_stale,
        is_held_back=seen is not None and not is_stale,
    )


def _store(request: Request, enrolment: Enrolment, rows: Rows, revision: int) -> HttpResponse:
    actor = request.user
    if request.POST["action"] == "save":
        save_draft(enrolment=enrolment, actor=actor, rows=rows, revision=revision)
        messages.info(request, _("Draft saved."))
    else:
        previous = enrolment.submissions.first()
        source = Submission.Source.FILE
        sent = submit(enrolment=enrolment, actor=actor, rows=rows, revision=revision, source=source)
        if sent == previous:
            messages.info(request, _("Nothing has changed, so the submitted version stands."))
        else:
            messages.success(request, _("Thank you. A receipt is on its way by e-mail."))
    return redirect("results:grid", enrolment.pk)


def _page(
    request: Request, enrolment: Enrolment, name: str, status: int = 200, **extra: object
) -> HttpResponse:
    context = {"round": enrolment.round, "enrolment": enrolment, "may_edit": True, **extra}
    return render(request, f"results/upload/{name}.html", context, status=status)
