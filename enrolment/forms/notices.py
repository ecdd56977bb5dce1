"""The forms whose text is mailed to a round's laboratories."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ReasonForm
from schemes.forms.rounds import DatesForm
from schemes.readiness import DATES


class MailedReasonForm(ReasonForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = _("The laboratories read it in the e-mail.")


class ChangeOfDatesForm(DatesForm):
    def __init__(self, *args: Any, changeable: Collection[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & set(DATES) - set(changeable):
            self.fields[name].disabled = True
        self.fields["reason"] = MailedReasonForm().fields["reason"]

    def clean(self) -> dict[str, Any]:
        """The picker drops seconds, so an untouched deadline is left exactly as it was."""
        data, deadline = super().clean(), self.instance.deadline
        shown = deadline.replace(second=0, microsecond=0)
        if self.fields["deadline"].disabled or data.get("deadline") == shown:
            data["deadline"] = deadline
        return data


class RevisionForm(forms.Form):
    change = forms.CharField(
        label=_("What changed"),
        help_text=_("It is printed in the ISTRU and e-mailed to the participants."),
        max_length=2000,
        widget=forms.Textarea,
    )
