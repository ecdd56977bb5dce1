"""The forms with which a coordinator corrects a published round. They show codes alone."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField, DecimalInput
from reports.appeals.models import AppealQuerySet
from results.rows import GridParameter
from schemes.models import Method, RoundKind, RoundParameter, RoundStatement

OWN_ERROR = "error"


class GroundsForm(forms.Form):
    """A subclass adds what is corrected, which comes first on the page."""

    ground = forms.ChoiceField(
        label=_("Ground"),
        help_text=_("A result never changes because a laboratory has seen the assigned value."),
        widget=forms.RadioSelect,
    )
    reason = forms.CharField(
        label=_("Reason in English"),
        help_text=_("The supplement prints it. Refer to a laboratory by its code alone."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
    reason_it = forms.CharField(
        label=_("Reason in Italian"),
        help_text=_("If only one language is filled in, both editions print that text."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, *, appeals: AppealQuerySet, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.appeals = {appeal.reference: appeal for appeal in appeals}
        ground: Any = self.fields["ground"]
        ground.choices = [
            (OWN_ERROR, _("The organiser's own error")),
            *((key, _("Upheld appeal %(reference)s") % {"reference": key}) for key in self.appeals),
        ]

    @property
    def fieldsets(self) -> list[tuple[object, list[str]]]:
        why = list(GroundsForm.base_fields)
        what = [name for name in self.fields if name not in why]
        return [(_("As it should read"), what), (_("Why"), why)]

    def clean_ground(self) -> object:
        """The appeal, or None for the organiser's own error."""
        return self.appeals.get(self.cleaned_data["ground"])

    def clean(self) -> None:
        if not any(self.data.get(name, "").strip() for name in ("reason", "reason_it")):
            self.add_error("reason", _("Give the reason in at least one language."))


class ResultForm(GroundsForm):
    """One row of the grid, as text. The service applies the grid's rules to it."""

    def __init__(self, *, line: GridParameter, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for column in line.columns:
            field: forms.Field
            if column.options:
                choices = [("", "—"), *((option.text, option.label) for option in column.options)]
                field = forms.ChoiceField(choices=choices)
            else:
                field = forms.CharField(widget=None if column == line.remark else DecimalInput)
            field.label, field.required = column.label, False
            self.fields[column.key] = field
        unit = line.parameter.unit
        self.fields["value"].help_text = f"{unit}, {line.digits}" if unit else line.digits
        self.fields["remark"].help_text = _(
            "To take the result out, empty both the result and the remarks."
        )


class CertificateForm(GroundsForm):
    value = DecimalField(label=_("Certified value"))
    uncertainty = DecimalField(label=_("Expanded uncertainty"))
    k = DecimalField(label=_("Coverage factor"))


class StatementForm(GroundsForm):
    method: "forms.ModelChoiceField[Method]" = forms.ModelChoiceField(
        None, label=_("Method"), required=False, empty_label=_("Every method without its own")
    )
    kind = forms.ChoiceField(label=_("Gives"), choices=RoundStatement.Kind.choices)
    text = forms.CharField(label=_("Precision statement"), max_length=500)
    repeatability = forms.CharField(
        label=_("Repeatability limit r"), required=False, max_length=500
    )
    source = forms.CharField(label=_("Source"), max_length=200)

    def __init__(self, *, parameter: RoundParameter, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        method: Any = self.fields["method"]
        method.queryset = parameter.methods.all()
        if parameter.round.kind != RoundKind.COLLABORATIVE:
            self.fields["repeatability"].widget = forms.HiddenInput()
