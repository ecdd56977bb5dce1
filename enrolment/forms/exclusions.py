"""What a coordinator records to exclude a laboratory, and to reverse that."""

from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from enrolment.models import Exclusion
from schemes.models import Round

KEPT_BY_STAFF = _("The laboratory does not read it. The secretariat does only after publication.")


class ExclusionForm(forms.Form):
    code = forms.ChoiceField(label=_("Code"))
    ground = forms.ChoiceField(
        label=_("Ground for exclusion"), choices=Exclusion.Ground.choices, widget=forms.RadioSelect
    )
    evidence = forms.CharField(
        label=_("Objective evidence"),
        help_text=KEPT_BY_STAFF,
        max_length=10_000,
        widget=forms.Textarea,
    )
    notice = forms.CharField(
        label=_("Message to the laboratory"),
        help_text=_("It goes in the e-mail. Give no result and no other laboratory's code."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, *, round_: Round, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        codes = round_.enrolments.active().order_by("code").values_list("code", "code")
        cast(forms.ChoiceField, self.fields["code"]).choices = [("", "—"), *codes]


class ReversalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), help_text=KEPT_BY_STAFF, max_length=2000, widget=forms.Textarea
    )
