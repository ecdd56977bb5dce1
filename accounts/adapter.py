"""Where allauth meets the outbox and the audit trail."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language

from accounts.models import User
from accounts.services.users import change_password, normalised
from core import organiser, outbox


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("accounts:profile")

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """Allauth counts by host too, and a client could name a new port with every guess."""
        return normalised(credentials.get("email", ""))

    def set_password(self, user: User, password: str) -> None:
        change_password(user=user, password=password)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        """The link is built on the portal's own address, whatever host the request named."""
        user.language = user.language or get_language()
        path = urlsplit(context["password_reset_url"]).path
        outbox.queue("accounts/password_reset", to=[user], context={"path": path})


class SecondFactorAdapter(DefaultMFAAdapter):
    def get_totp_issuer(self) -> str:
        """The name under which the authenticator app lists the account."""
        return organiser.current().name
