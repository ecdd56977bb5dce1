"""The forms for a round's materials, parameters and statements."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ReasonForm
from schemes.forms.rounds import ParameterChoiceField
from schemes.forms.specs import ParameterSpecForm, StatementSpecForm
from schemes.models import (
    Material,
    Parameter,
    Round,
    RoundParameter,
    RoundStatement,
    Stage,
    TestItem,
)
from schemes.permissions import BEFORE_DISPATCH
from schemes.services.round_rows import ITEM_FIELDS, NAMES, OPEN_AFTER_DISPATCH, addable_parameters


def ask_reason_once_announced(form: forms.BaseForm, round_: Round) -> None:
    if round_.stage != Stage.DRAFT:
        form.fields["reason"] = ReasonForm().fields["reason"]


class AddMaterialForm(forms.Form):
    def __init__(self, *args: Any, round_: Round, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["material"] = forms.ModelChoiceField(
            Material.objects.filter(scheme=round_.scheme),
            label=_("Material"),
            widget=forms.RadioSelect,
            help_text=_("Add the same material again for a second level."),
        )


class AddParametersForm(forms.Form):
    def __init__(self, *args: Any, item: TestItem, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        addable = Parameter.objects.filter(pk__in=[row.pk for row in addable_parameters(item)])
        self.fields["parameters"] = ParameterChoiceField(addable, label=_("Parameters"))


class ItemForm(forms.ModelForm):
    fieldsets = [("", [(name, f"{name}_it") for name in ITEM_FIELDS if not name.endswith("_it")])]

    class Meta:
        model = TestItem
        fields = list(ITEM_FIELDS)
        help_texts = {"preparation": _("Printed in the RdP. The other notes go in the ISTRU.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in NAMES:
            self.fields[name].disabled = self.instance.round.stage not in BEFORE_DISPATCH


class RoundParameterForm(ParameterSpecForm):
    class Meta(ParameterSpecForm.Meta):
        model = RoundParameter

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.round.stage not in BEFORE_DISPATCH:
            for name, field in self.fields.items():
                field.disabled = name not in OPEN_AFTER_DISPATCH


class ConsensusForm(forms.ModelForm):
    class Meta:
        model = RoundParameter
        fields = ["consensus", "consensus_methods"]
        widgets = {
            "consensus": forms.RadioSelect,
            "consensus_methods": forms.CheckboxSelectMultiple,
        }
        help_texts = {
            "consensus_methods": _("For named methods. Other results are scored against them.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["consensus_methods"]
        field.queryset = self.instance.methods.all()
        ask_reason_once_announced(self, self.instance.round)


class RoundStatementForm(StatementSpecForm):
    class Meta(StatementSpecForm.Meta):
        model = RoundStatement

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ask_reason_once_announced(self, self.instance.parameter.round)
