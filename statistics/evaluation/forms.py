from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ReasonForm


class EarlyCloseForm(forms.Form):
    confirm_early = forms.BooleanField(
        label=_("Close before the deadline: laboratories can no longer correct their results")
    )


class DecisionForm(ReasonForm):
    def __init__(self, *args: Any, is_printed: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = (
            _("The RdP prints it. Write nothing that could identify the laboratory.")
            if is_printed
            else _("It is kept with the decision, and not printed.")
        )
