"""The catalogue's forms. A new entry's `instance` comes with its parent set."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max, Q
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from core.forms import SearchForm
from core.numbers import NumberError, read_decimal
from schemes.forms.specs import ParameterSpecForm, StatementSpecForm
from schemes.models import (
    Condition,
    ConditionOption,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    Scheme,
    Technique,
)
from schemes.services.catalogue import fixed_field
from schemes.starter import POSITION_STEP

NAMES = ("name", "name_it")
NOTES = [(note, f"{note}_it") for note in ("preparation", "storage", "handling", "safety")]
MOST_LEVELS = 12


class EntryForm(forms.ModelForm):
    """An entry whose `identifier` differs, in more than case, from those under the same parent."""

    identifier = "name"
    parent = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if fixed := fixed_field(self.instance):
            self.fields[fixed].disabled = True
            self.fields[fixed].help_text = _("Announced rounds use it, so it cannot change.")

    def clean(self) -> dict[str, Any]:
        super().clean()
        others = type(self.instance).objects.exclude(pk=self.instance.pk)
        if self.parent:
            others = others.filter(**{self.parent: getattr(self.instance, self.parent)})
        value = self.cleaned_data.get(self.identifier)
        if value and others.filter(**{f"{self.identifier}__iexact": value}).exists():
            self.add_error(self.identifier, _("“%(name)s” is already taken.") % {"name": value})
        return self.cleaned_data


class KeyedForm(EntryForm):
    """Its `key` must come after `name` among the fields."""

    identifier = "key"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["key"].required = False
        self.fields["key"].help_text = _("Its name in data files. Left empty, it is made for you.")

    def clean_key(self) -> str:
        longest = self.instance._meta.get_field("key").max_length
        name = self.cleaned_data.get("name", "")
        key = self.cleaned_data["key"].lower() or slugify(name)[:longest]
        if name and not key:
            raise forms.ValidationError(_("Enter a key of letters, digits and hyphens."))
        return key


class SchemeForm(EntryForm):
    identifier = "code"
    fieldsets = [
        (_("Name"), [("code", "former_code"), NAMES]),
        (_("Scoring"), ["rule_set", "r_factor", "asks_uncertainty"]),
        (_("Taking part"), [("kind", "adhesion_mode"), ("enrolled_by", "cancelled_by")]),
    ]

    class Meta:
        model = Scheme
        fields = [
            *("code", "former_code", *NAMES, "rule_set", "r_factor", "asks_uncertainty"),
            *("kind", "adhesion_mode", "enrolled_by", "cancelled_by"),
        ]
        help_texts = {"asks_uncertainty": _("En is given only against certified values.")}


class MaterialForm(KeyedForm):
    parent = "scheme"
    fieldsets = [(_("Name"), [NAMES, "key"]), (_("For the instructions"), NOTES)]

    class Meta:
        model = Material
        fields = [*NAMES, "key", *(name for pair in NOTES for name in pair)]
        widgets = {name: forms.Textarea({"rows": 3}) for pair in NOTES for name in pair}


class ParameterForm(KeyedForm, ParameterSpecForm):
    parent = "material"

    class Meta(ParameterSpecForm.Meta):
        model = Parameter
        fields = [*ParameterSpecForm.Meta.fields, "key"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is None:
            last = self.instance.material.parameters.aggregate(last=Max("position"))["last"]
            self.initial["position"] = (last or 0) + POSITION_STEP


class StatementForm(StatementSpecForm):
    class Meta(StatementSpecForm.Meta):
        model = PrecisionStatement


class MethodForm(EntryForm):
    identifier = "designation"

    class Meta:
        model = Method
        fields = ["designation", "title"]


class TechniqueForm(EntryForm):
    class Meta:
        model = Technique
        fields = NAMES


class ConditionForm(EntryForm):
    class Meta:
        model = Condition
        fields = NAMES


class OptionForm(EntryForm):
    parent = "condition"

    class Meta:
        model = ConditionOption
        fields = NAMES


class ConfirmationForm(forms.Form):
    source = forms.CharField(
        label=_("Checked against"),
        help_text=_("The standard, with its edition and clause, or who set the figure."),
        max_length=200,
    )
    seen = forms.CharField(widget=forms.HiddenInput)


class LevelsForm(forms.Form):
    levels = forms.CharField(
        label=_("Try other levels, separated by spaces"), required=False, max_length=300
    )

    def clean_levels(self) -> list[Decimal]:
        words = self.cleaned_data["levels"].replace(";", " ").replace(", ", " ").split()
        if len(words) > MOST_LEVELS:
            raise forms.ValidationError(_("Give at most %(most)s levels.") % {"most": MOST_LEVELS})
        try:
            return [read_decimal(word) for word in words]
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error


class ParameterFilter(SearchForm):
    STATES = {
        "unconfirmed": Q(statements__isnull=False, statements__confirmed_at=None),
        "confirmed": Q(statements__confirmed_at__isnull=False),
        "illustrative": Q(statements__standing=PrecisionStatement.Standing.ILLUSTRATIVE),
        "missing": Q(statements=None),
    }

    scheme = forms.ModelChoiceField(
        Scheme.objects.all(), label=_("Scheme"), required=False, empty_label=_("All")
    )
    method = forms.ModelChoiceField(
        Method.objects.all(), label=_("Method"), required=False, empty_label=_("All")
    )
    state = forms.ChoiceField(
        label=_("Precision"),
        required=False,
        choices=[
            ("", _("All")),
            ("unconfirmed", _("To be confirmed")),
            ("confirmed", _("Confirmed")),
            ("illustrative", _("Illustrative")),
            ("missing", _("No statement")),
        ],
    )
