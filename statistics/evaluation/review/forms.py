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


class CommentForm(forms.Form):
    text = forms.CharField(
        label=_("Comment"),
        help_text=_(
            "Only this round's coordinators and experts read it. Refer to laboratories by code."
        ),
        max_length=4000,
        widget=forms.Textarea(attrs={"rows": 3}),
    )


class RevealForm(ReasonForm):
    code = forms.CharField(label=_("Code"), max_length=40)
    field_order = ["code", "reason"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = _(
            "It is kept in the audit trail, so write no code, name or result in it."
        )
