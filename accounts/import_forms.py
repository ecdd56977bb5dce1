"""The two steps of importing members. The preview carries the file, so nothing is kept."""

import base64
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

MAX_BYTES = 1_000_000


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("List of members"), help_text=_("A spreadsheet or a CSV file, of up to 1 MB.")
    )
    language = forms.ChoiceField(
        label=_("Language, for rows that give none"), choices=settings.LANGUAGES
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > MAX_BYTES:
            raise forms.ValidationError(_("The file is larger than 1 MB."))
        return self.cleaned_data["file"]


class ConfirmationForm(forms.Form):
    data = forms.CharField(widget=forms.HiddenInput)  # type: ignore[assignment]
    file = forms.CharField(widget=forms.HiddenInput)
    language = forms.ChoiceField(widget=forms.HiddenInput, choices=settings.LANGUAGES)

    @classmethod
    def carrying(cls, data: bytes, *, file: str, language: str) -> "ConfirmationForm":
        return cls(
            initial={"data": base64.b64encode(data).decode(), "file": file, "language": language}
        )

    def clean_data(self) -> bytes:
        try:
            return base64.b64decode(self.cleaned_data["data"], validate=True)
        except ValueError as error:
            raise forms.ValidationError(_("Choose the file again.")) from error
