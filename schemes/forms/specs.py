"""Forms for what the catalogue and a round's copy of it have in common.

A subclass names its model in a `Meta` that inherits the base's. Save the cleaned data with
`schemes.services.specs`, which withdraws the confirmations that an edit makes void.
"""

from typing import Any

from django import forms
from django.db.models import Case, Q, When
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core.errors import BadInput
from core.numbers import read_statement


class ParameterSpecForm(forms.ModelForm):
    fieldsets = [
        (_("Name"), [("name", "name_it"), ("key", "position")]),
        (
            _("Results"),
            [
                ("unit", "decimals", "significant_figures"),
                ("plausible_min", "plausible_max"),
                "compositional",
                "in_composition",
            ],
        ),
        (_("Methods"), ["reference_method", "methods", "techniques", "conditions"]),
    ]

    class Meta:
        fields = [
            "name",
            "name_it",
            "position",
            "unit",
            "decimals",
            "significant_figures",
            "plausible_min",
            "plausible_max",
            "compositional",
            "in_composition",
            "reference_method",
            "methods",
            "techniques",
            "conditions",
        ]
        widgets = dict.fromkeys(
            ["methods", "techniques", "conditions"], forms.CheckboxSelectMultiple
        )
        help_texts = {
            "position": _("Lower numbers come first in the grid."),
            "decimals": _("Give either the decimals or the significant figures."),
            "plausible_min": _("A result outside this range asks for confirmation."),
            "methods": _("What a laboratory may choose. The reference method is always offered."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        methods: Any = self.fields["methods"]
        methods.required = False
        if self.instance.pk is not None:
            offered = Q(pk__in=self.instance.methods.values("pk"))
            offered_first = Case(When(offered, then=0), default=1)
            methods.queryset = methods.queryset.order_by(offered_first, "designation")

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        digits = [data.get(name, 0) for name in ("decimals", "significant_figures")]
        if digits.count(None) != 1 and not self.errors.keys() & {"decimals", "significant_figures"}:
            self.add_error("decimals", _("Give either the decimals or the significant figures."))
        low, high = data.get("plausible_min"), data.get("plausible_max")
        if low is not None and high is not None and low >= high:
            self.add_error("plausible_max", _("It must be above the lowest plausible value."))
        if "methods" in data and "reference_method" in data:
            data["methods"] = list(dict.fromkeys([*data["methods"], data["reference_method"]]))
            self._keep_methods_with_statements()
        return data

    def _keep_methods_with_statements(self) -> None:
        if self.instance.pk is None:
            return
        orphans = self.instance.statements.filter(method__isnull=False).exclude(
            method__in=self.cleaned_data["methods"]
        )
        message = _("%(method)s has a precision statement of its own. Delete that first.")
        for statement in orphans:
            self.add_error("methods", message % {"method": statement.method})


class StatementSpecForm(forms.ModelForm):
    """Its `instance`, saved or new, must have its `parameter` set."""

    fieldsets = [("", [("method", "kind"), "text", "repeatability", "source", "by_perception"])]

    class Meta:
        fields = ["method", "kind", "text", "repeatability", "source", "by_perception"]
        help_texts = {
            "text": format_lazy(
                _("As the standard prints it, with X for the level. For example: {examples}"),
                examples="“0.5”, “1.38%”, “0.33 + 0.058*X”, “X<50: 3 | 6%”",
            ),
            "repeatability": _("Written the same way. It plays no part in the scores."),
            "source": _("The standard, with its edition and clause, or who set the figure."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        method: Any = self.fields["method"]
        method.queryset = self.instance.parameter.methods.all()
        method.empty_label = _("Every method without its own")

    def clean_method(self) -> Any:
        method = self.cleaned_data["method"]
        if self.instance.parameter.statements.filter(method=method).exclude(pk=self.instance.pk):
            raise forms.ValidationError(
                _("There is already a statement for this choice. Edit that one, or name a method.")
            )
        return method

    def clean_text(self) -> str:
        return _parsed(self.cleaned_data["text"])

    def clean_repeatability(self) -> str:
        text = self.cleaned_data["repeatability"]
        return text and _parsed(text)


def _parsed(text: str) -> str:
    try:
        return read_statement(text).text
    except BadInput as error:
        raise forms.ValidationError(str(error)) from error
