"""Showing how a file was read before anything is stored."""

import base64
from typing import Self

from django import forms
from django.utils.translation import gettext_lazy as _


class PreviewedForm(forms.Form):
    """Carries the previewed file, so that nothing is stored until it is confirmed."""

    file = forms.CharField(widget=forms.HiddenInput)
    content = forms.CharField(widget=forms.HiddenInput)

    @classmethod
    def carrying(cls, data: bytes, file: str, **others: object) -> Self:
        """`others` fills in the fields that a subclass adds."""
        return cls(initial={"file": file, "content": base64.b64encode(data).decode(), **others})

    def clean_content(self) -> bytes:
        try:
            return base64.b64decode(self.cleaned_data["content"], validate=True)
        except ValueError as error:
            raise forms.ValidationError(_("Choose the file again.")) from error
