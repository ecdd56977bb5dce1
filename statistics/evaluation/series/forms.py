from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DateInput
from schemes.models import RULE_SET_NAMES, Material


class MaterialField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.scheme} · {obj}"


class PastRoundForm(forms.Form):
    fieldsets = [(_("Round"), ["material", ("name", "held_on"), "rule_set", "is_commissioned"])]

    material = MaterialField(Material.objects.select_related("scheme"), label=_("Material"))
    name = forms.CharField(label=_("Name of the round"), max_length=40)
    held_on = forms.DateField(label=_("Date"), widget=DateInput)
    rule_set = forms.ChoiceField(
        label=_("Scoring rules"),
        choices=[
            (one.value, name) for one, name in RULE_SET_NAMES.items() if one.traits.has_consensus
        ],
    )
    is_commissioned = forms.BooleanField(
        label=_("It was commissioned: show it to me alone"), required=False
    )
    file = forms.FileField(
        label=_("Results table"),
        help_text=_(
            "A CSV file or a spreadsheet with the columns lab, parameter and value and, if you "
            "have them, method, technique, unit, blunder and remark. Name the parameters as the "
            "catalogue does, and give the values in its units."
        ),
    )


class BaselineForm(forms.Form):
    against = forms.ChoiceField(
        label=_("Compare with"), widget=forms.Select({"data-submit-on-change": ""})
    )
    by = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, choices: list[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        cast(forms.ChoiceField, self.fields["against"]).choices = choices
