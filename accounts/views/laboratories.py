"""The secretariat's register, and each laboratory's own page."""

from datetime import date
from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.forms import LaboratoryFilter, LaboratoryForm, MembershipForm
from accounts.middleware import Request
from accounts.models import Laboratory, Membership
from accounts.permissions import can_keep_laboratories, can_manage_users
from accounts.selectors import last_day_of, next_period, register
from accounts.services.laboratories import (
    lock_laboratory,
    lock_period,
    remove_membership,
    save_laboratory,
    save_membership,
)
from accounts.services.second_factor import is_on_for
from core.pages import form_page, paginate
from core.verdicts import require


def visible_laboratory(request: Request, pk: int) -> Laboratory:
    return get_object_or_404(Laboratory.objects.visible_to(request.user), pk=pk)


def page_of(laboratory: Laboratory) -> str:
    return reverse("accounts:laboratory", args=[laboratory.pk])


def laboratory_form(request: Request, laboratory: Laboratory) -> partial[HttpResponse]:
    """`form_page` for a form that is reached from a laboratory's page and leads back to it."""
    return partial(
        form_page,
        request,
        back=page_of(laboratory),
        base_template="accounts/laboratory_base.html",
        laboratory=laboratory,
    )


def kept_laboratory(request: Request, pk: int) -> Laboratory:
    laboratory = visible_laboratory(request, pk)
    require(can_keep_laboratories(request.user))
    return laboratory


@require_safe
def index(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    form = LaboratoryFilter(request.GET)
    rows = register(timezone.localdate(), **(form.cleaned_data if form.is_valid() else {}))
    context = {"title": _("Laboratories"), "filter_form": form, "page": paginate(request, rows)}
    return render(request, "accounts/laboratories.html", context)


@require_safe
def detail(request: Request, pk: int) -> HttpResponse:
    today = timezone.localdate()
    laboratory = register(today).get(pk=visible_laboratory(request, pk).pk)
    affiliations = laboratory.affiliations.select_related("user").order_by("user__name")
    context = {
        "title": laboratory.name,
        "laboratory": laboratory,
        "today": today,
        "memberships": laboratory.memberships.all(),
        "lapsing": laboratory.memberships.about_to_lapse(today).first(),
        "addresses": laboratory.delivery_addresses.all(),
        "affiliations": affiliations.annotate(has_second_factor=is_on_for("user")),
        "invitations": laboratory.invitations.unanswered(),
        "can_keep": can_keep_laboratories(request.user),
        "can_manage": can_manage_users(request.user, laboratory),
    }
    return render(request, "accounts/laboratory.html", context)


def create(request: Request) -> HttpResponse:
    require(can_keep_laboratories(request.user))
    return form_page(
        request,
        form_class=partial(LaboratoryForm, initial={"language": request.LANGUAGE_CODE}),
        act=partial(save_laboratory, actor=request.user),
        back=reverse("accounts:laboratories"),
        then=page_of,
        title=_("Add a laboratory"),
        success=_("Laboratory added. Now record its membership and invite its users."),
    )


def edit(request: Request, pk: int) -> HttpResponse:
    laboratory = kept_laboratory(request, pk)
    return laboratory_form(request, laboratory)(
        # A copy, because a model form writes what was typed on to its instance.
        form_class=partial(LaboratoryForm, instance=Laboratory.objects.get(pk=pk)),
        current=lambda: {"instance": lock_laboratory(pk)},
        act=partial(save_laboratory, actor=request.user, laboratory=laboratory),
        title=_("Edit details"),
        success=_("Details saved."),
    )


def _days(period: Membership) -> dict[str, date]:
    return {"starts_on": period.starts_on, "ends_on": period.ends_on}


def membership(request: Request, pk: int, period: int | None = None) -> HttpResponse:
    """Add a period, or correct one."""
    laboratory = kept_laboratory(request, pk)
    existing = None if period is None else get_object_or_404(laboratory.memberships, pk=period)
    first, last = next_period(last_day_of(laboratory), timezone.localdate())
    shown = existing or Membership(starts_on=first, ends_on=last)
    return laboratory_form(request, laboratory)(
        form_class=partial(MembershipForm, initial=_days(shown)),
        current=(lambda: {"initial": _days(lock_period(existing))}) if existing else None,
        act=partial(
            save_membership, actor=request.user, laboratory=laboratory, membership=existing
        ),
        title=_("Change a period of membership") if existing else _("Add a period of membership"),
        intro=_("Both days are included. A member can adhere to rounds and read the reports."),
        success=_("Membership saved."),
    )


def membership_remove(request: Request, pk: int, period: int) -> HttpResponse:
    laboratory = kept_laboratory(request, pk)
    existing = get_object_or_404(laboratory.memberships, pk=period)
    return laboratory_form(request, laboratory)(
        act=partial(remove_membership, actor=request.user, membership=existing),
        title=_("Remove a period of membership"),
        intro=_("Remove only a period entered by mistake. Otherwise end the membership early."),
        consequences=[
            _("The laboratory will not count as a member from %(first)s to %(last)s.")
            % {"first": date_format(existing.starts_on), "last": date_format(existing.ends_on)}
        ],
        danger=True,
        button=_("Remove"),
        success=_("Period removed."),
    )
