"""The subcontractor's measurements, and the coordinator's words about a material."""

from dataclasses import replace
from typing import Any, cast

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.errors import BadInput
from core.forms import DecimalField
from core.numbers import format_fixed
from core.tables import Table, read_table
from schemes.material.tables import COLUMNS, Series, read_series
from schemes.models import RoundParameter, TestItem

MAX_BYTES = 1_000_000


class StabilityForm(forms.Form):
    """It cleans to `series`, and leaves what the reader warned of in `warnings`."""

    balanced = False
    optional_columns: tuple[str, ...] = ("parameter",)

    parameter = forms.ModelChoiceField(
        RoundParameter.objects.none(),
        label=_("Parameter"),
        required=False,
        empty_label=_("Named in the table's column “parameter”"),
    )
    text = forms.CharField(
        label=_("Measurements"),
        help_text=_(
            "Type them, or paste them from a spreadsheet. Begin with the header item;value, then "
            "give a row for each measurement: the portion's label and the value. "
            "For several parameters, add a column “parameter”."
        ),
        required=False,
        strip=False,
        max_length=MAX_BYTES,
        widget=forms.Textarea({"rows": 12, "spellcheck": "false"}),
    )
    file = forms.FileField(label=_("Or a file with the same columns"), required=False)

    def __init__(self, *, item: TestItem, warnings: list[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.parameters, self.warnings = item.parameters.all(), warnings
        cast(forms.ModelChoiceField, self.fields["parameter"]).queryset = self.parameters
        example = [f"1;{format_fixed(value, 1)}" for value in (835.2, 835.3)]
        self.fields["text"].widget.attrs["placeholder"] = "\n".join(["item;value", *example])

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        try:
            return {"series": self._series()}
        except BadInput as error:
            raise forms.ValidationError(str(error).splitlines()) from error

    def _series(self) -> list[Series]:
        table, chosen = self._table(), self.cleaned_data["parameter"]
        if not chosen and table.rows and not any(row["parameter"] for row in table.rows):
            raise BadInput(gettext("Choose the parameter, or name it in a column “parameter”."))
        series = read_series(table, list(self.parameters), default=chosen, balanced=self.balanced)
        if chosen and (other := [one.parameter for one in series if one.parameter != chosen]):
            message = gettext("The table also names “%(name)s”. Do not choose a parameter here.")
            raise BadInput(message % {"name": other[0]})
        self.warnings += map(str, table.warnings)
        return series

    def _table(self) -> Table:
        text, file = self.cleaned_data["text"], self.cleaned_data["file"]
        if bool(text.strip()) == bool(file):
            raise BadInput(gettext("Either enter the measurements or choose a file."))
        if file and file.size > MAX_BYTES:
            raise BadInput(gettext("The file is larger than 1 MB."))
        data, name = (file.read(), file.name) if file else (text.encode(), gettext("Measurements"))
        return read_table(data, file=name, required=COLUMNS, optional=self.optional_columns)


class HomogeneityForm(StabilityForm):
    balanced = True
    optional_columns = ("parameter", "sigma")

    sigma_pt = DecimalField(
        label=_("σ_pt, if the round has no statement for it"),
        help_text=_("In the parameter's unit. For several parameters, add a column “sigma”."),
        required=False,
    )

    def _series(self) -> list[Series]:
        series, typed = super()._series(), self.cleaned_data["sigma_pt"]
        if typed is None:
            return series
        if len(series) > 1 or series[0].sigma_pt is not None:
            raise BadInput(gettext("For this table, give σ_pt only in a column “sigma”."))
        return [replace(series[0], sigma_pt=typed)]


def _text(label: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(label=label, required=False, max_length=2000, widget=widget)


class DecisionForm(forms.Form):
    text = _text(_("Text for the RdP, in English"))
    text_it = _text(_("Text for the RdP, in Italian"))


class JudgementForm(DecisionForm):
    field_order = ["sufficient"]

    sufficient = forms.TypedChoiceField(
        label=_("Was the material sufficiently homogeneous?"),
        choices=[("yes", _("Yes")), ("no", _("No"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
