"""The page on which one section of a validation study is entered."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.middleware import Request
from core.errors import BadInput, Refused
from core.verdicts import require
from workbench.editors.form import SectionForm
from workbench.editors.sections import SECTIONS
from workbench.models.studies import ValidationStudy
from workbench.services.studies import can_edit_study, save_study


@require_http_methods(["GET", "HEAD", "POST"])
def edit_section(request: Request, pk: int, section: str) -> HttpResponse:
    record = get_object_or_404(ValidationStudy.objects.visible_to(request.user), pk=pk)
    if section not in SECTIONS:
        raise Http404
    if request.method == "POST":
        # Only the service refuses a POST, so that an approval meanwhile loses nothing typed.
        form = SectionForm(SECTIONS[section], record, request.POST, request.FILES)
        if form.is_valid() and not form.is_unfinished and _save(request, record, form):
            messages.success(request, _("Saved: %(section)s.") % {"section": form.section.title})
            return redirect(record)
    else:
        require(can_edit_study(request.user, record))
        form = SectionForm(SECTIONS[section], record)
    context = {"record": record, "section": form.section, "title": form.section.title}
    return render(request, "workbench/editors/section.html", {**context, "form": form})


def _save(request: Request, record: ValidationStudy, form: SectionForm) -> bool:
    edits = form.cleaned_data["edits"]
    try:
        save_study(record=record, study=form.study, actor=request.user, edits=edits)
    except (BadInput, Refused) as error:
        for line in str(error).splitlines():
            form.add_error(None, line)
        if edits != record.edits and not record.is_approved:
            form.typed["edits"] = str(record.edits)
            form.add_error(None, _("If you save again, what is typed here replaces this section."))
        return False
    return True
