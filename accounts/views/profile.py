"""What users choose for themselves."""

from functools import partial

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.forms import ProfileForm
from accounts.middleware import LABORATORY_KEY, Request
from accounts.services.users import update_profile
from core.errors import BadInput
from core.pages import form_page

LANGUAGE_COOKIE_SECONDS = 365 * 24 * 3600


def profile(request: Request) -> HttpResponse:
    def save(name: str, language: str) -> None:
        update_profile(actor=request.user, name=name, language=language)
        translation.activate(language)

    initial = {"name": request.user.name, "language": request.LANGUAGE_CODE}
    return form_page(
        request,
        form_class=partial(ProfileForm, initial=initial),
        act=save,
        back=reverse("accounts:profile"),
        cancel_url="",
        template="accounts/profile.html",
        title=_("Your account"),
        success=gettext_lazy("Account saved."),  # lazy, to be in the language just chosen
    )


@login_not_required
@require_POST
def switch_language(request: HttpRequest) -> HttpResponse:
    """A visitor's choice is kept in a cookie; a user's also in the account, for mail."""
    language = request.POST.get("language", "")
    if language not in dict(settings.LANGUAGES):
        raise BadInput(_("The portal is not available in that language."))
    if request.user.is_authenticated:
        update_profile(actor=request.user, name=request.user.name, language=language)
    target = request.POST.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    response = HttpResponseRedirect(target if is_ours else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=LANGUAGE_COOKIE_SECONDS,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


@require_POST
def switch_laboratory(request: Request) -> HttpResponse:
    """Lead home, because the page in hand may belong to the other laboratory."""
    own = {str(laboratory.pk): laboratory.pk for laboratory in request.laboratories}
    if not (chosen := own.get(request.POST.get("laboratory", ""))):
        raise Http404
    request.session[LABORATORY_KEY] = chosen
    return redirect("home")


@login_not_required
def not_offered(request: HttpRequest) -> HttpResponse:
    raise Http404
