"""A laboratory's own documents, and the public check of any document."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from core import documents
from enrolment.models import Enrolment
from reports.services.individual import individual_document
from reports.verification.forms import MAX_MEGABYTES, HashingUploadHandler, VerifyForm
from reports.verification.lookup import standing_of


@require_safe
def download(request: Request, pk: int, language: str, kind: str) -> HttpResponse:
    enrolment = get_object_or_404(Enrolment.objects.of(request.user), pk=pk)
    if language not in dict(settings.LANGUAGES):
        raise Http404
    return documents.download(
        individual_document(enrolment=enrolment, kind=kind, language=language, actor=request.user)
    )


@login_not_required
@csrf_exempt  # nothing changes, and the check would spool the upload to disk before it is hashed
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def verify(request: HttpRequest) -> HttpResponse:
    form, standing = VerifyForm(), None
    is_too_large = _body_size(request) > MAX_MEGABYTES * 2**20
    if request.method == "POST" and not is_too_large:
        request.upload_handlers = [HashingUploadHandler(request)]
        form = VerifyForm(request.POST, request.FILES)
        if form.is_valid():
            form, standing = VerifyForm(), standing_of(form.cleaned_data["sha256"])
    context = {
        "title": _("Check a document"),
        "form": form,
        "standing": standing,
        "is_too_large": is_too_large,
        "megabytes": MAX_MEGABYTES,
    }
    status = 413 if is_too_large else 200
    return render(request, "reports/individual/verify.html", context, status=status)


def _body_size(request: HttpRequest) -> int:
    """Django reads no further than this."""
    try:
        return int(request.headers.get("Content-Length", ""))
    except ValueError:
        return 0
