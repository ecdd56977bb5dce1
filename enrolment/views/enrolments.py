"""One enrolment: its cancellation and its receipts."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core import documents
from core.pages import form_page
from core.verdicts import require
from enrolment.forms.participation import OwnReasonForm, SharedReasonForm
from enrolment.models import Enrolment
from enrolment.permissions import can_ask_to_cancel, can_cancel, can_decline_cancellation
from enrolment.services import cancellations, receipts
from enrolment.services.enrolments import cancel_enrolment
from enrolment.views.links import page_of


def cancel(request: Request, pk: int) -> HttpResponse:
    enrolment = _enrolment(request, pk)
    require(can_cancel(request.user, enrolment, enrolment.round))
    return form_page(
        request,
        form_class=SharedReasonForm if request.user.is_secretariat else OwnReasonForm,
        intro=_request_in_words(enrolment),
        act=partial(cancel_enrolment, enrolment=enrolment, actor=request.user),
        back=page_of(request.user, enrolment),
        success=_("The enrolment is cancelled."),
        base_template="round.html",
        round=enrolment.round,
        title=_("Cancel the enrolment of %(laboratory)s") % {"laboratory": enrolment.laboratory},
        consequences=[
            _("The code %(code)s is retired for good.") % {"code": enrolment.code},
            _("Any results sent under it are left out of the evaluation and the RdP."),
            _("The laboratory is told by e-mail, and gets a receipt to download."),
        ],
        button=_("Cancel the enrolment"),
        danger=True,
    )


def ask_to_cancel(request: Request, pk: int) -> HttpResponse:
    enrolment = _enrolment(request, pk)
    require(can_ask_to_cancel(request.user, enrolment, enrolment.round))
    return form_page(
        request,
        form_class=OwnReasonForm,
        act=partial(cancellations.ask_to_cancel, enrolment=enrolment, actor=request.user),
        back=page_of(request.user, enrolment),
        success=_("Your request has been sent."),
        base_template="round.html",
        round=enrolment.round,
        title=_("Ask to cancel"),
        consequences=[
            _(
                "The laboratory stays enrolled until the secretariat cancels. "
                "The answer comes by e-mail."
            ),
            _("A cancellation retires the code, and leaves out any results sent under it."),
        ],
        button=_("Send the request"),
    )


def decline_cancellation(request: Request, pk: int) -> HttpResponse:
    enrolment = _enrolment(request, pk)
    require(can_decline_cancellation(request.user, enrolment))
    return form_page(
        request,
        form_class=SharedReasonForm,
        act=partial(cancellations.decline_cancellation, enrolment=enrolment, actor=request.user),
        back=page_of(request.user, enrolment),
        success=_("The request is declined."),
        base_template="round.html",
        round=enrolment.round,
        title=_("Decline the request of %(laboratory)s") % {"laboratory": enrolment.laboratory},
        intro=_request_in_words(enrolment),
        consequences=[_("The laboratory stays enrolled, and is told why by e-mail.")],
        button=_("Decline the request"),
    )


def _request_in_words(enrolment: Enrolment) -> str:
    asked = enrolment.cancellation_requests.pending().first()
    return (
        _("The laboratory asks to cancel: “%(reason)s”") % {"reason": asked.reason} if asked else ""
    )


@require_safe
def receipt(request: Request, pk: int) -> HttpResponse:
    enrolment = _enrolment(request, pk)
    return documents.download(receipts.enrolment_receipt(enrolment=enrolment, actor=request.user))


@require_safe
def cancellation_receipt(request: Request, pk: int) -> HttpResponse:
    enrolment = _enrolment(request, pk)
    return documents.download(
        receipts.cancellation_receipt(enrolment=enrolment, actor=request.user)
    )


def _enrolment(request: Request, pk: int) -> Enrolment:
    return get_object_or_404(Enrolment.objects.visible_to(request.user), pk=pk)
