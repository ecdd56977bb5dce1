"""The two steps of importing members. The preview carries the file, so nothing is kept."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core.previews import PreviewedForm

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


class ConfirmationForm(PreviewedForm):
    language = forms.ChoiceField(widget=forms.HiddenInput, choices=settings.LANGUAGES)
