"""The administrator's pages: staff accounts and the organiser's details."""

import hashlib
from collections.abc import Callable
from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.cache import get_conditional_response
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from accounts.forms import OrganiserForm, StaffForm, StaffInvitationForm
from accounts.middleware import Request
from accounts.models import Invitation, Role, User
from accounts.permissions import can_administer
from accounts.services import second_factor
from accounts.services.invitations import invite_staff
from accounts.services.organiser import lock_organiser, save_organiser
from accounts.services.users import change_staff, lock_staff
from accounts.views.invitations import say_invited
from core import organiser
from core.pages import form_page
from core.verdicts import require


@require_safe
def staff(request: Request, orphaned: Callable[[], object]) -> HttpResponse:
    require(can_administer(request.user))
    people = User.objects.staff().annotate(has_second_factor=second_factor.is_on_for("pk"))
    context = {
        "title": _("Staff"),
        "people": people.order_by("-is_active", "name"),
        "invitations": Invitation.objects.unanswered().filter(laboratory=None),
        "orphaned": orphaned(),
    }
    return render(request, "accounts/staff.html", context)


def staff_invite(request: Request) -> HttpResponse:
    require(can_administer(request.user))
    return form_page(
        request,
        form_class=partial(StaffInvitationForm, initial={"language": request.LANGUAGE_CODE}),
        act=lambda **typed: say_invited(request, invite_staff(actor=request.user, **typed)),
        back=reverse("accounts:staff"),
        title=_("Invite a member of staff"),
        intro=_("Someone who already has an account gets the roles at once."),
        button=_("Send invitation"),
    )


def _access(person: User) -> dict[str, object]:
    return {"roles": person.roles, "is_active": person.is_active}


def staff_edit(request: Request, pk: int, orphaned: Callable[[User], object]) -> HttpResponse:
    require(can_administer(request.user))
    person = get_object_or_404(User.objects.staff(), pk=pk)
    back = reverse("accounts:staff")
    steps_down = person == request.user and Role.ADMINISTRATOR not in request.POST.getlist("roles")
    return form_page(
        request,
        form_class=partial(StaffForm, initial=_access(person)),
        current=lambda: {"initial": _access(lock_staff(person))},
        act=partial(change_staff, actor=request.user, user=person),
        back=back,
        then=lambda _none: reverse("home") if steps_down else back,
        template="accounts/staff_edit.html",
        orphaned=orphaned(person),
        title=person.name,
        intro=person.email,
        success=_("Account saved."),
    )


def organiser_details(request: Request) -> HttpResponse:
    require(can_administer(request.user))
    return form_page(
        request,
        form_class=partial(OrganiserForm, instance=organiser.current()),
        current=lambda: {"instance": lock_organiser()},
        act=partial(save_organiser, actor=request.user),
        back=reverse("accounts:organiser"),
        cancel_url="",
        title=_("Organiser"),
        intro=_(
            "These details appear on pages, e-mail and documents. Issued documents do not change."
        ),
        success=_("Details saved."),
    )


@login_not_required
@require_safe
@cache_control(no_cache=True)
def logo(request: HttpRequest) -> HttpResponse:
    png = bytes(organiser.current().logo)
    if not png:
        raise Http404
    etag = f'"{hashlib.sha256(png).hexdigest()}"'
    response = HttpResponse(png, content_type="image/png", headers={"ETag": etag})
    return get_conditional_response(request, etag=etag, response=response) or response
