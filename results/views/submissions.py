"""A laboratory's submitted versions and their receipts."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core import documents
from results.selectors import statement_of
from results.services.receipts import receipt_of
from results.views.grid import own_enrolment


@require_safe
def submissions(request: Request, pk: int, number: int | None = None) -> HttpResponse:
    """Every version, with the results of one: the latest unless another is asked for."""
    enrolment = own_enrolment(request, pk)
    versions = enrolment.submissions.select_related("submitted_by")
    shown = versions.first() if number is None else get_object_or_404(versions, number=number)
    context = {
        "round": enrolment.round,
        "enrolment": enrolment,
        "versions": versions,
        "shown": shown,
        "statement": statement_of(shown) if shown else None,
    }
    return render(request, "results/submissions.html", context)


@require_safe
def receipt(request: Request, pk: int, number: int) -> HttpResponse:
    versions = own_enrolment(request, pk).submissions
    return documents.download(receipt_of(get_object_or_404(versions, number=number)))
