"""The public check of a document. An uploaded file is hashed as it arrives, and never kept."""

import hashlib
import io
import re
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.utils.translation import gettext_lazy as _

MAX_MEGABYTES = 50


class HashingUploadHandler(FileUploadHandler):
    """Gives, in place of each file, one whose content is the original's SHA-256."""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        self.digest = hashlib.sha256()

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.digest.update(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile:
        content = io.BytesIO(self.digest.hexdigest().encode())
        return UploadedFile(content, name=self.file_name, size=file_size)


class VerifyForm(forms.Form):
    """Its files must come through `HashingUploadHandler`."""

    file = forms.FileField(
        label=_("The PDF"),
        help_text=_("It is neither opened nor kept."),
        required=False,
        widget=forms.FileInput({"accept": ".pdf,application/pdf"}),
    )
    sha256 = forms.CharField(
        label=_("Or its SHA-256"),
        help_text=_(
            "So that the file stays on your computer. "
            "Get it with sha256sum on Linux, shasum -a 256 on macOS or Get-FileHash on Windows."
        ),
        required=False,
        max_length=500,
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
    )

    def clean_sha256(self) -> str:
        """Those commands print the file's name too, so the whole line is accepted."""
        text = self.cleaned_data["sha256"].lower()
        found = re.search(r"\b[0-9a-f]{64}\b", text)
        if text and not found:
            raise forms.ValidationError(
                _("A SHA-256 has 64 characters: the digits 0 to 9 and the letters a to f.")
            )
        return found[0] if found else ""

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        file, sha256 = self.cleaned_data["file"], self.cleaned_data["sha256"]
        if bool(file) == bool(sha256):
            raise forms.ValidationError(_("Give either the PDF or its SHA-256."))
        return {"sha256": sha256 or file.read().decode()}
