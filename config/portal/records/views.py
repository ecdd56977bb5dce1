from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from config.portal.records import mail
from config.portal.records.forms import OutboxFilter, TrailFilter
from config.portal.records.trail import Trail
from core.outbox import has_mail_server
from core.pages import paginate
from core.verdicts import require
from schemes.models import Round


@require_safe
def round_audit(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    return _trail_page(request, Trail(request.user, round_), "round.html")


@require_safe
def audit(request: Request) -> HttpResponse:
    trail = Trail(request.user)
    require(bool(trail.reader))
    return _trail_page(request, trail, "base.html")


def _trail_page(request: Request, trail: Trail, base_template: str) -> HttpResponse:
    form = TrailFilter(request.GET, trail)
    form.is_valid()
    page = paginate(request, trail.entries(**form.cleaned_data))
    context = {
        "title": _("Audit trail"),
        "base_template": base_template,
        "round": trail.round,
        "filter_form": form,
        "page": page,
        "lines": trail.lines(page),
    }
    return render(request, "records/trail.html", context)


@require_safe
def outbox(request: Request) -> HttpResponse:
    require(mail.can_read_outbox(request.user))
    visible, form = mail.messages_for(request.user), OutboxFilter(request.GET, request.user)
    page = paginate(request, form.narrow(visible))
    context = {
        "title": _("Outbox"),
        "filter_form": form,
        "page": page,
        "letters": mail.letters(request.user, page),
        "failures": visible.filter(mail.IN_TROUBLE).count(),
        "has_mail_server": has_mail_server(),
    }
    return render(request, "records/outbox.html", context)


@require_POST
def resend(request: Request, pk: int) -> HttpResponse:
    mail.resend(message_id=pk, actor=request.user)
    messages.success(request, _("The message will be sent again."))
    return redirect(reverse("outbox", query=request.GET))


@require_POST
def resend_failures(request: Request) -> HttpResponse:
    count = mail.resend_failures(actor=request.user)
    messages.success(request, _("Messages that will be sent again: %(count)d.") % {"count": count})
    return redirect("outbox")
