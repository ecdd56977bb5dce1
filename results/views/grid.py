"""The result grid. A POST that is kept redirects, so that the page always shows what is stored."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.middleware import Request
from core.errors import BadInput, Refused
from enrolment.models import Enrolment
from results import merging
from results.forms import Grid, field_name, fields_of, rows_in
from results.models import Sheet
from results.permissions import can_edit_results
from results.rows import GridParameter, Rows, lines_of, move_to_remark, recent_lines_of
from results.selectors import statement_of, working_rows
from results.services.sheets import StaleEdit, save_draft, submit_or_keep
from results.validation import InvalidResults

OPENED = "opened-"  # prefix of the hidden fields that say how the grid stood when it was opened


def own_enrolment(request: Request, pk: int) -> Enrolment:
    return get_object_or_404(Enrolment.objects.of(request.user).select_related("round"), pk=pk)


@never_cache
def grid(request: Request, pk: int) -> HttpResponse:
    enrolment = own_enrolment(request, pk)
    if request.method != "POST":
        return _show(request, enrolment, lines_of(enrolment.round))
    lines = recent_lines_of(enrolment.round)
    rows = rows_in(request.POST.dict(), lines)
    try:
        return _receive(request, enrolment, lines, rows)
    except StaleEdit as stale:
        return _show_conflict(request, enrolment, lines, rows, stale.sheet)
    except Refused as refusal:
        refused = {"refusal": str(refusal), "unsaved": Grid(lines, rows)}
        return _show(request, enrolment, lines, status=409, **refused)


@require_POST
def check(request: Request, pk: int) -> HttpResponse:
    """The notes under each row for what has been typed so far. Nothing is saved."""
    round_ = own_enrolment(request, pk).round
    lines = recent_lines_of(round_)
    checked = Grid(lines, rows_in(request.POST.dict(), lines))
    return render(request, "results/check.html", {"round": round_, "grid": checked})


@never_cache
def autosave(request: Request, pk: int) -> HttpResponse:
    """Save the draft for the page's script. A GET says who is signed in, with a fresh token."""
    enrolment = own_enrolment(request, pk)
    if request.method != "POST":
        return JsonResponse({"user": request.user.pk, "token": get_token(request)})
    lines = recent_lines_of(enrolment.round)
    try:
        sheet = save_draft(
            enrolment=enrolment,
            actor=request.user,
            rows=rows_in(request.POST.dict(), lines),
            lines=lines,
            revision=_revision(request),
            automatic=True,
        )
    except Refused as refusal:
        cause = "conflict" if isinstance(refusal, StaleEdit) else "refused"
        return JsonResponse({"cause": cause, "reason": str(refusal)}, status=409)
    latest = enrolment.submissions.first()
    context = {"enrolment": enrolment, "sheet": sheet, "latest": latest, "may_edit": True}
    standing = render_to_string("results/standing.html", context)
    return JsonResponse({"revision": sheet.revision, "standing": standing})


def _receive(
    request: Request, enrolment: Enrolment, lines: list[GridParameter], rows: Rows
) -> HttpResponse:
    action = request.POST.get("action")
    revision = _revision(request)
    anchor = ""
    if action == "merge":
        rows = _merged(request, enrolment, lines, rows)
    for line in lines:
        for column in line.values:
            if request.POST.get("move") == field_name(line, column.key):
                rows[line.key] = move_to_remark(rows.get(line.key, {}), column.key)
                anchor = "#" + field_name(line, "remark")
    if action == "submit":
        _submit(request, enrolment, lines, rows)
        return redirect(request.path)
    save_draft(enrolment=enrolment, actor=request.user, rows=rows, revision=revision, lines=lines)
    if action == "merge":
        messages.info(
            request, _("The two versions are combined in the draft. Check it, then submit.")
        )
    else:
        messages.info(request, _("Draft saved."))
    return redirect(request.path + anchor)


def _revision(request: Request) -> int:
    """A revision that cannot be read is taken as stale."""
    with suppress(ValueError):
        return int(request.POST.get("revision", ""))
    return -1


def _submit(request: Request, enrolment: Enrolment, lines: list[GridParameter], rows: Rows) -> None:
    previous, revision = enrolment.submissions.first(), _revision(request)
    try:
        submission = submit_or_keep(
            enrolment=enrolment, actor=request.user, rows=rows, revision=revision, lines=lines
        )
    except InvalidResults:
        message = _("Nothing was submitted: some cells need your attention. The draft is saved.")
        messages.error(request, message)
    except BadInput as error:
        messages.error(request, str(error))
    else:
        if submission == previous:
            messages.info(request, _("Nothing has changed, so the submitted version stands."))
        else:
            messages.success(request, _("Thank you. A receipt is on its way by e-mail."))


def _differences(
    request: Request, lines: list[GridParameter], mine: Rows, theirs: Rows
) -> list[merging.Difference]:
    opened = rows_in(request.POST.dict(), lines, OPENED)
    return merging.differences(lines, opened=opened, mine=mine, theirs=theirs)


def _merged(request: Request, enrolment: Enrolment, lines: list[GridParameter], mine: Rows) -> Rows:
    sheet = get_object_or_404(Sheet, enrolment=enrolment)
    theirs = working_rows(enrolment, lines, sheet)
    found = _differences(request, lines, mine, theirs)
    is_decided = all(request.POST.get(d.name) in list(merging.Side) for d in found)
    if sheet.revision != _revision(request) or not is_decided:
        raise StaleEdit(sheet)
    taken = [d for d in found if request.POST[d.name] == merging.Side.THEIRS]
    return merging.merge(mine, theirs, taken)


def _show_conflict(
    request: Request, enrolment: Enrolment, lines: list[GridParameter], mine: Rows, sheet: Sheet
) -> HttpResponse:
    found = _differences(request, lines, mine, working_rows(enrolment, lines, sheet))
    # Choices made between an older pair of versions say nothing about this pair.
    chosen = request.POST.dict() if _revision(request) == sheet.revision else {}
    opened = rows_in(request.POST.dict(), lines, OPENED)
    context = {
        "round": enrolment.round,
        "enrolment": enrolment,
        "sheet": sheet,
        "differences": [(d, chosen.get(d.name, d.changed_by)) for d in found],
        "hidden": fields_of(mine, lines) + fields_of(opened, lines, OPENED),
    }
    return render(request, "results/conflict.html", context, status=409)


def _show(
    request: Request,
    enrolment: Enrolment,
    lines: list[GridParameter],
    status: int = 200,
    **extra: object,
) -> HttpResponse:
    sheet = Sheet.objects.filter(enrolment=enrolment).select_related("saved_by").first()
    latest = enrolment.submissions.select_related("submitted_by").first()
    rows = working_rows(enrolment, lines, sheet)
    may_edit = can_edit_results(request.user, enrolment, timezone.now())
    context = {
        "round": enrolment.round,
        "enrolment": enrolment,
        "sheet": sheet,
        "latest": latest,
        "may_edit": may_edit,
        "cylinders": enrolment.cylinders.in_use().with_timing().select_related("item"),
        "grid": Grid(lines, rows),
        "hidden": fields_of(rows, lines, OPENED),
        "statement": statement_of(latest) if latest and not may_edit else None,
        **extra,
    }
    template = "results/grid.html" if may_edit else "results/closed.html"
    return render(request, template, context, status=status)
