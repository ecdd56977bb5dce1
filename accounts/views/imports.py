"""The secretariat uploads a list of members, checks how it was read, and imports it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from accounts.import_forms import ConfirmationForm, UploadForm
from accounts.member_list import OPTIONAL, REQUIRED, read_members
from accounts.middleware import Request
from accounts.permissions import can_keep_laboratories
from accounts.services.imports import import_members
from core.documents import attachment
from core.errors import BadInput, Refused
from core.tables.writer import XLSX_TYPE, write_xlsx
from core.verdicts import require


def upload(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    if request.method != "POST":
        return _upload_page(request)
    form = UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        return _upload_page(request, form=form)
    file, language = form.cleaned_data["file"], form.cleaned_data["language"]
    data = file.read()
    try:
        found = read_members(data, file=file.name, language=language)
    except BadInput as error:
        return _upload_page(request, form=form, problems=str(error).splitlines())
    context = {
        "title": _("Check before importing"),
        "file": file.name,
        "members": found.members,
        "warnings": found.warnings,
        "mails": sum(bool(member.email) for member in found.members),
        "form": ConfirmationForm.carrying(data, file=file.name, language=language),
    }
    return render(request, "accounts/import_preview.html", context)


@require_POST
def confirm(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    form = ConfirmationForm(request.POST)
    if not form.is_valid():
        return _upload_page(request, problems=[_("Choose the file again.")])
    try:
        count = len(import_members(actor=request.user, **form.cleaned_data))
    except (BadInput, Refused) as error:
        return _upload_page(request, problems=str(error).splitlines())
    done = ngettext("%(count)s laboratory imported.", "%(count)s laboratories imported.", count)
    messages.success(request, done % {"count": count})
    return redirect("accounts:laboratories")


@require_safe
def template(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    return attachment(write_xlsx([*REQUIRED, *OPTIONAL], []), "members.xlsx", XLSX_TYPE)


def _upload_page(request: Request, **context: object) -> HttpResponse:
    blank = UploadForm(initial={"language": request.LANGUAGE_CODE})
    context = {"title": _("Import members"), "form": blank, **context}
    return render(request, "accounts/import.html", context)
