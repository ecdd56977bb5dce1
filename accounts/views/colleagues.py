"""A laboratory's users, as its manager and the secretariat look after them."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.forms import ColleagueInvitationForm, ManagerForm
from accounts.middleware import Request
from accounts.models import Affiliation, Laboratory
from accounts.permissions import can_manage_users
from accounts.services.colleagues import remove_colleague, set_manager
from accounts.services.invitations import invite_colleague
from accounts.views.invitations import say_invited
from accounts.views.laboratories import laboratory_form, page_of, visible_laboratory
from core.verdicts import require


def _managed_laboratory(request: Request, pk: int) -> Laboratory:
    laboratory = visible_laboratory(request, pk)
    require(can_manage_users(request.user, laboratory))
    return laboratory


def _colleague(request: Request, pk: int, user: int) -> Affiliation:
    return get_object_or_404(_managed_laboratory(request, pk).affiliations, user=user)


def invite(request: Request, pk: int) -> HttpResponse:
    laboratory = _managed_laboratory(request, pk)
    initial = {
        "language": laboratory.language,
        "is_manager": not laboratory.affiliations.filter(is_manager=True).exists(),
    }
    return laboratory_form(request, laboratory)(
        form_class=partial(ColleagueInvitationForm, initial=initial),
        act=lambda **typed: say_invited(
            request, invite_colleague(actor=request.user, laboratory=laboratory, **typed)
        ),
        title=_("Invite a user"),
        intro=_(
            "Every user sees the laboratory's codes, results and scores, and can submit for it. "
            "Someone who already has an account is added at once, so check the address."
        ),
        button=_("Send invitation"),
    )


def edit(request: Request, pk: int, user: int) -> HttpResponse:
    affiliation = _colleague(request, pk, user)
    return laboratory_form(request, affiliation.laboratory)(
        form_class=partial(ManagerForm, initial={"is_manager": affiliation.is_manager}),
        act=partial(set_manager, actor=request.user, affiliation=affiliation),
        title=_("Role of %(name)s") % {"name": affiliation.user},
        success=_("Role saved."),
    )


def remove(request: Request, pk: int, user: int) -> HttpResponse:
    affiliation = _colleague(request, pk, user)
    is_leaving = affiliation.user == request.user and not request.user.is_secretariat
    return laboratory_form(request, affiliation.laboratory)(
        act=partial(remove_colleague, actor=request.user, affiliation=affiliation),
        then=lambda _none: reverse("home") if is_leaving else page_of(affiliation.laboratory),
        title=_("Remove %(name)s") % {"name": affiliation.user},
        consequences=[
            _("This person loses access to the laboratory at once, and is told by e-mail."),
            _("Their invitations that are not yet accepted stop working."),
            _("The results they submitted stay as they are."),
        ],
        danger=True,
        button=_("Remove"),
        success=_("%(name)s no longer acts for the laboratory.") % {"name": affiliation.user},
    )
