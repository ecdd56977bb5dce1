"""Sending an invitation again, taking it back, and following its link."""

from functools import partial

from allauth.account.utils import perform_login
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.forms import NewAccountForm
from accounts.middleware import Request
from accounts.models import Invitation, User
from accounts.services import invitations
from accounts.services.users import user_with
from accounts.views.laboratories import page_of
from core.outbox import has_mail_server
from core.pages import form_page


def _say_mailed(request: HttpRequest, text: str) -> None:
    messages.success(request, text)
    if not has_mail_server():
        messages.warning(
            request,
            _("No mail server is set, so no mail reaches anyone. Tell whoever runs the server."),
        )


def say_invited(request: HttpRequest, outcome: Invitation | User) -> None:
    if isinstance(outcome, User):
        text = _("%(email)s already had an account, and has been added and told by e-mail.")
    else:
        text = _("Invitation sent to %(email)s.")
    _say_mailed(request, text % {"email": outcome.email})


def _visible_invitation(request: Request, pk: int) -> Invitation:
    return get_object_or_404(Invitation.objects.visible_to(request.user), pk=pk)


def _to_its_list(invitation: Invitation) -> HttpResponse:
    return redirect(page_of(invitation.laboratory) if invitation.laboratory else "accounts:staff")


@require_POST
def resend(request: Request, pk: int) -> HttpResponse:
    invitation = _visible_invitation(request, pk)
    invitations.resend_invitation(actor=request.user, invitation=invitation)
    text = _("A new link is on its way to %(email)s. The earlier one no longer works.")
    _say_mailed(request, text % {"email": invitation.email})
    return _to_its_list(invitation)


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    invitation = _visible_invitation(request, pk)
    invitations.revoke_invitation(actor=request.user, invitation=invitation)
    text = _("The invitation to %(email)s is revoked.")
    messages.success(request, text % {"email": invitation.email})
    return _to_its_list(invitation)


@login_not_required
@never_cache
@sensitive_post_parameters()
def accept(request: HttpRequest, token: str) -> HttpResponse:
    invitation = invitations.open_invitation(token)
    if invitation is None:
        return render(request, "accounts/invitation_gone.html", status=404)
    if request.user.is_anonymous and settings.LANGUAGE_COOKIE_NAME not in request.COOKIES:
        translation.activate(invitation.language)
    page = partial(
        form_page,
        request,
        back=reverse("home"),
        template="accounts/invitation.html",
        invitation=invitation,
    )
    if user_with(invitation.email):
        return page(
            act=partial(invitations.accept_as_existing_user, token=token),
            has_account=True,
            success=_("Invitation accepted."),
        )
    return page(
        form_class=NewAccountForm,
        act=partial(
            invitations.accept_as_new_user, token=token, language=translation.get_language()
        ),
        then=lambda user: perform_login(request, user)["Location"],
        success=_("Welcome. Your account is ready."),
    )
