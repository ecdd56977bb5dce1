from typing import Any

from allauth.account.forms import ReauthenticateForm
from allauth.mfa.totp.internal.auth import validate_totp_code
from django import forms
from django.utils.translation import gettext_lazy as _


class PasswordForm(ReauthenticateForm):
    """Wrong passwords count towards the same limit as at sign-in."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class SetUpForm(PasswordForm):
    code = forms.CharField(
        label=_("Six-digit code from the app"),
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )

    def __init__(self, *, secret: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.secret = secret

    def clean_code(self) -> str:
        code = "".join(self.cleaned_data["code"].split())
        if not validate_totp_code(self.secret, code):
            raise forms.ValidationError(
                _("That is not the code. Check the phone's clock, and type the code it shows now.")
            )
        return code
