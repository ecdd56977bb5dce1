from typing import Any

from django import forms
from django.db.models import QuerySet
from django.forms import model_to_dict
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory
from core.forms import DateInput, ReasonForm, SearchForm
from enrolment.models.participation import Payment
from schemes.models import RulesVersion


class AdhesionForm(forms.Form):
    """A tick counts only for the version of the rules that was on the page."""

    version = forms.CharField(widget=forms.HiddenInput)
    accept = forms.BooleanField(
        label=_("I accept the rules on behalf of the laboratory"),
        help_text=_("They include not discussing results with other participants."),
        error_messages={"required": _("Tick the box to accept the rules.")},
    )

    def __init__(self, *, rules: RulesVersion, data: Any = None, **kwargs: Any) -> None:
        in_force = {"version": str(rules.number)}
        self.is_stale = data is not None and data.get("version") != in_force["version"]
        super().__init__(data=in_force if self.is_stale else data, initial=in_force, **kwargs)

    def clean(self) -> None:
        if self.is_stale:
            self.add_error(
                None, _("The rules have just changed. Read the new version and accept it.")
            )


class _CandidatesForm(forms.Form):
    def __init__(self, *, candidates: QuerySet[Laboratory], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField) and name != "rules":
                field.queryset = candidates
                field.error_messages = {
                    **field.error_messages,
                    "invalid_choice": _(
                        "A laboratory that you chose is already in the round, or is not a member."
                    ),
                }


class LaboratoriesForm(_CandidatesForm):
    laboratories = forms.ModelMultipleChoiceField(
        Laboratory.objects.none(), label=_("Laboratories"), widget=forms.CheckboxSelectMultiple
    )


class LatecomerForm(_CandidatesForm):
    laboratory = forms.ModelChoiceField(Laboratory.objects.none(), label=_("Laboratory"))


class _RulesField(forms.ModelChoiceField):
    def label_from_instance(self, obj: RulesVersion) -> str:
        return _("Version %(number)s") % {"number": obj.number}


class PaperForm(LatecomerForm):
    signed_by = forms.CharField(label=_("Signed by"), max_length=200)
    signed_on = forms.DateField(label=_("Date of the signature"), widget=DateInput)
    rules = _RulesField(RulesVersion.objects.all(), label=_("Rules accepted"), empty_label=None)


class PaymentForm(forms.Form):
    paid_on = forms.DateField(label=_("Date of the payment"), widget=DateInput)
    reference = forms.CharField(
        label=_("Invoice or transfer number"), max_length=100, required=False
    )

    def __init__(self, *, noted: Payment | None, **kwargs: Any) -> None:
        super().__init__(initial=model_to_dict(noted) if noted else {}, **kwargs)
        if noted:
            self.fields["paid_on"].required = False
            self.fields["paid_on"].help_text = _("Clear the date to remove the note.")


class OwnReasonForm(ReasonForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["reason"].help_text = _("Only the secretariat and your laboratory read it.")


class SharedReasonForm(ReasonForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["reason"].help_text = _(
            "It is sent to the laboratory and kept in the audit trail. Leave out names and codes."
        )


class ParticipantFilter(SearchForm):
    def __init__(self, data: Any, *, states: list[Any]) -> None:
        super().__init__(data)
        self.fields["state"] = forms.ChoiceField(
            label=_("Status"), required=False, choices=[("", _("All")), *states]
        )
