from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.previews import PreviewedForm

MAX_FILE_BYTES = 1024 * 1024  # the preview carries the file in a form field


class ResultsFileForm(forms.Form):
    table = forms.FileField(
        label=_("File of results"), help_text=_("XLSX, XLS, ODS, CSV or TSV, up to 1 MB.")
    )

    def clean_table(self) -> Any:
        table = self.cleaned_data["table"]
        if table.size > MAX_FILE_BYTES:
            message = _("The file is larger than 1 MB. Copy the results to a file of their own.")
            raise forms.ValidationError(message)
        return table


class PreviewedResultsForm(PreviewedForm):
    """`revision` is that of the draft against which the changes were shown."""

    revision = forms.IntegerField(widget=forms.HiddenInput)
