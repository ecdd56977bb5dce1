"""Previewing, issuing and downloading a round's ISTRU."""

from functools import partial

from django import forms
from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from accounts.middleware import Request
from core import documents
from core.verdicts import require
from enrolment.forms.notices import RevisionForm
from enrolment.services.instructions import (
    can_download_instructions,
    can_issue_instructions,
    issue_instructions,
)
from schemes import instructions as istru
from schemes.models import Round
from schemes.permissions import unfinished
from schemes.readiness import gaps
from schemes.views.rounds import own_round, round_form


def instructions(request: Request, pk: int) -> HttpResponse:
    round_ = own_round(request, pk)
    revisions = list(round_.instructions.select_related("issued_by").prefetch_related("documents"))
    is_live = bool(unfinished(round_))
    return round_form(
        request,
        round_,
        template="schemes/rounds/instructions.html",
        title=_("ISTRU"),
        form_class=RevisionForm if revisions else forms.Form,
        act=partial(issue_instructions, round_=round_, actor=request.user),
        back=reverse("enrolment:instructions", args=[pk]),
        success=_("The ISTRU has been issued."),
        revisions=revisions,
        is_live=is_live,
        is_outdated=is_live and revisions and istru.is_outdated(revisions[0], round_),
        gaps=gaps(round_) if is_live else [],
        may_issue=can_issue_instructions(request.user, round_),
        languages=settings.LANGUAGES,
    )


@require_GET
def preview(request: Request, pk: int, language: str) -> HttpResponse:
    round_ = own_round(request, pk)
    if language not in dict(settings.LANGUAGES):
        raise Http404
    revision = istru.next_revision(round_)
    pdf = istru.render_instructions(istru.Content.of(round_), revision=revision, language=language)
    name = f"DRAFT_{istru.filename(round_, revision, language)}"
    return documents.attachment(pdf, name, "application/pdf")


@require_GET
def download(request: Request, pk: int, revision: int, language: str) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=pk)
    require(can_download_instructions(request.user, round_))
    issued = get_object_or_404(round_.instructions, revision=revision)
    return documents.download(get_object_or_404(issued.documents, language=language))
