"""Two-factor sign-in: a user's own pages, and the reset of someone else's."""

from base64 import b64encode
from functools import partial
from textwrap import wrap

from allauth.mfa.adapter import get_adapter
from allauth.mfa.totp.internal.auth import clear_totp_secret, get_totp_secret
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.models import User
from accounts.second_factor_forms import PasswordForm, SetUpForm
from accounts.services import second_factor
from core.forms import ReasonForm
from core.pages import form_page
from core.verdicts import require

SHOW_CODES = "show_recovery_codes"


@require_safe
@never_cache
def overview(request: Request) -> HttpResponse:
    """Recovery codes are shown once, just after they are made."""
    if not second_factor.is_on(request.user):
        return redirect("accounts:second_factor_on")
    codes = second_factor.unused_codes(request.user)
    context = {
        "title": _("Two-factor sign-in"),
        "left": len(codes),
        "codes": codes if request.session.pop(SHOW_CODES, False) else [],
    }
    return render(request, "mfa/overview.html", context)


@never_cache
@sensitive_post_parameters()
def turn_on(request: Request) -> HttpResponse:
    user, adapter = request.user, get_adapter()
    if second_factor.is_on(user):
        return redirect("accounts:second_factor")
    secret = get_totp_secret()

    def act(**_checked: str) -> None:
        second_factor.turn_on(actor=user, secret=secret, session_key=request.session.session_key)
        clear_totp_secret(request)
        request.session.cycle_key()
        request.session[SHOW_CODES] = True

    picture = adapter.build_totp_svg(adapter.build_totp_url(user, secret))
    is_required = second_factor.is_required(user)
    return form_page(
        request,
        form_class=partial(SetUpForm, user=user, secret=secret),
        act=act,
        back="" if is_required else reverse("accounts:profile"),
        then=lambda _none: reverse("accounts:second_factor"),
        template="mfa/turn_on.html",
        title=_("Two-factor sign-in"),
        button=_("Turn on"),
        is_required=is_required,
        key=" ".join(wrap(secret, 4)),
        qr_code=f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}",
    )


@sensitive_post_parameters()
def renew_codes(request: Request) -> HttpResponse:
    require(second_factor.can_change(request.user))

    def act(password: str) -> None:
        second_factor.renew_codes(actor=request.user)
        request.session[SHOW_CODES] = True

    return form_page(
        request,
        form_class=partial(PasswordForm, user=request.user),
        act=act,
        back=reverse("accounts:second_factor"),
        title=_("New recovery codes"),
        consequences=[_("Your present recovery codes stop working.")],
        button=_("Make new codes"),
    )


@sensitive_post_parameters()
def turn_off(request: Request) -> HttpResponse:
    require(second_factor.can_change(request.user))
    consequences = [_("The app's codes and the recovery codes stop working.")]
    if second_factor.is_required(request.user):
        consequences.append(_("You must set it up again before you can do anything else."))
    return form_page(
        request,
        form_class=partial(PasswordForm, user=request.user),
        act=lambda password: second_factor.turn_off(actor=request.user),
        back=reverse("accounts:second_factor"),
        then=lambda _none: reverse("accounts:profile"),
        title=_("Turn off two-factor sign-in"),
        consequences=consequences,
        danger=True,
        button=_("Turn off"),
        success=_("Two-factor sign-in is off for this account."),
    )


def reset(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    require(second_factor.can_reset(request.user, person))
    return form_page(
        request,
        form_class=ReasonForm,
        act=partial(second_factor.reset, actor=request.user, person=person),
        back=reverse("accounts:staff" if person.works_for_organiser else "accounts:laboratories"),
        title=_("Reset two-factor sign-in for %(name)s") % {"name": person},
        intro=_("First make sure who is asking: call a number that you already know."),
        consequences=[
            _("The app's codes and the recovery codes stop working."),
            _("This person is signed out and told by e-mail. Their password does not change."),
        ],
        danger=True,
        button=_("Reset two-factor sign-in"),
        success=_("Two-factor sign-in is off for this account."),
    )
