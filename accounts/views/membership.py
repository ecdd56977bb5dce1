"""The secretariat renews memberships, and ends one early."""

from functools import partial

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.forms import EndMembershipForm, RenewalForm, RenewalsForm
from accounts.middleware import Request
from accounts.models import NOTICE_OF_LAPSE
from accounts.permissions import can_keep_laboratories
from accounts.selectors import due_for_renewal, last_day_of, next_period
from accounts.services.membership import end_early, renew
from accounts.views.laboratories import kept_laboratory, laboratory_form
from core.pages import form_page
from core.verdicts import require


def renewals(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    today = timezone.localdate()
    periods = list(due_for_renewal(today))
    latest = max((period.ends_on for period in periods), default=None)
    return form_page(
        request,
        form_class=partial(RenewalsForm, initial={"ends_on": next_period(latest, today)[1]}),
        act=partial(renew, actor=request.user),
        back=reverse("accounts:renewals"),
        template="accounts/renewals.html",
        title=_("Renewals"),
        success=_("Membership renewed."),
        periods=periods,
        today=today,
        days=NOTICE_OF_LAPSE.days,
        ticked=request.POST.getlist("laboratories"),
    )


def renew_one(request: Request, pk: int) -> HttpResponse:
    laboratory = kept_laboratory(request, pk)
    ends_on = next_period(last_day_of(laboratory), timezone.localdate())[1]
    return laboratory_form(request, laboratory)(
        form_class=partial(RenewalForm, initial={"ends_on": ends_on}),
        act=partial(renew, actor=request.user, laboratories=[laboratory]),
        title=_("Renew membership"),
        intro=_(
            "The new period follows the last one, or starts today if that is over. "
            "The laboratory is told by e-mail."
        ),
        button=_("Renew"),
        success=_("Membership renewed."),
    )


def end(request: Request, pk: int) -> HttpResponse:
    laboratory = kept_laboratory(request, pk)
    return laboratory_form(request, laboratory)(
        form_class=partial(EndMembershipForm, initial={"ends_on": timezone.localdate()}),
        act=partial(end_early, actor=request.user, laboratory=laboratory),
        title=_("End membership early"),
        consequences=[
            _("After the last day the laboratory cannot adhere to rounds or read their reports."),
            _("It keeps its own records, and can finish the rounds in which it is enrolled."),
            _("Any later period is removed, and the laboratory is told by e-mail."),
        ],
        danger=True,
        button=_("End membership"),
        success=_("Membership saved."),
    )
