"""How the API knows who is calling."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from accounts.models import ApiToken, Laboratory, User
from accounts.models.tokens import digest_of
from accounts.services import second_factor

USE_IS_NOTED_EVERY = timedelta(minutes=10)


class ApiRequest(Request):
    """What a view behind a token receives."""

    user: User
    auth: ApiToken


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        now = timezone.now()
        usable = ApiToken.objects.usable(now).select_related("user", "laboratory")
        token = usable.filter(digest=digest_of(secret.strip())).first()
        if token is None or not (token.laboratory or token.user.works_for_organiser):
            raise AuthenticationFailed(_("The token is unknown, expired or revoked."))
        if not token.laboratory and second_factor.is_owed(token.user):
            raise AuthenticationFailed(
                _("A staff token works only while its user has two-factor sign-in.")
            )
        if not token.last_used_at or now - token.last_used_at > USE_IS_NOTED_EVERY:
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class LaboratoryToken(BasePermission):
    """The view must keep to `laboratory_of(request)`, whoever else its user acts for."""

    def has_permission(self, request: Any, view: Any) -> bool:
        return request.auth is not None and request.auth.laboratory is not None


class StaffToken(BasePermission):
    """The view must still check the role, and ignore any laboratory that its user acts for."""

    def has_permission(self, request: Any, view: Any) -> bool:
        return request.auth is not None and request.auth.laboratory is None


def laboratory_of(request: Any) -> Laboratory:
    """For a view that requires `LaboratoryToken`."""
    return request.auth.laboratory
