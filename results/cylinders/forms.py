"""The forms of the cylinders page."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField, DecimalInput, ReasonForm
from results.certificates import FIGURES, faults_in
from results.models import Cylinder
from schemes.models import RoundParameter, TestItem

LABELS = (_("Certified value"), _("Expanded uncertainty"), _("Coverage factor"))
USUAL_K = Decimal(2)
MAX_FILE_BYTES = 1_000_000


def _names(parameter: RoundParameter) -> list[str]:
    return [f"p{parameter.pk}-{name}" for name in FIGURES]


class CylinderForm(forms.Form):
    """A serial number and a certificate, on which a parameter may be left empty."""

    serial = forms.CharField(label=_("Serial number"), max_length=40)
    certificate_number = forms.CharField(
        label=_("Certificate number"), max_length=60, required=False
    )

    def __init__(self, *, item: TestItem, cylinder: Cylinder | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.parameters = list(item.parameters.all())
        stored = {}
        if cylinder:
            self.initial = {name: getattr(cylinder, name) for name in self.fields}
            stored = {
                line.parameter_id: (line.value, line.uncertainty, line.coverage_factor)
                for line in cylinder.certified.all()
            }
        for parameter in self.parameters:
            figures = stored.get(parameter.pk, (None, None, USUAL_K))
            for name, label, figure in zip(_names(parameter), LABELS, figures, strict=True):
                full = f"{parameter}, {label}"
                self.fields[name] = DecimalField(
                    label=full,
                    required=False,
                    initial=figure,
                    widget=DecimalInput({"aria-label": full}),
                )

    @property
    def lines(self) -> list[tuple[RoundParameter, list[forms.BoundField]]]:
        return [(p, [self[name] for name in _names(p)]) for p in self.parameters]

    def clean(self) -> dict[str, Any]:
        values = {}
        for parameter in self.parameters:
            names = _names(parameter)
            value, uncertainty, k = figures = [self.cleaned_data.get(name) for name in names]
            if any(name in self.errors for name in names) or (value, uncertainty) == (None, None):
                continue
            if value is None or uncertainty is None or k is None:
                message = _("Give the value, U and k together, or leave the value and U empty.")
                self.add_error(names[figures.index(None)], message)
                continue
            values[parameter] = (value, uncertainty, k)
            for name, fault in faults_in(parameter, values[parameter]).items():
                self.add_error(names[FIGURES.index(name)], fault)
        texts = {name: self.cleaned_data.get(name, "") for name in self.base_fields}
        return {**texts, "values": values}


class UploadForm(forms.Form):
    table = forms.FileField(label=_("Table of certificates"))

    def clean_table(self) -> Any:
        table = self.cleaned_data["table"]
        if table.size > MAX_FILE_BYTES:
            raise forms.ValidationError(_("The file is larger than 1 MB. Import it in parts."))
        return table


class AssignForm(forms.Form):
    def __init__(self, *, choices: Iterable[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["code"] = forms.ChoiceField(
            label=_("Laboratory"), choices=[("", "—"), *choices]
        )


class ReplaceForm(ReasonForm):
    def __init__(self, *, cylinder: Cylinder, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["replacement"] = forms.ModelChoiceField(
            cylinder.item.cylinders.spare(),
            label=_("Replacement cylinder"),
            help_text=_(
                "One of the spares. If it is not listed, add it with its certificate first."
            ),
        )
        self.fields["reason"].help_text = _("Coordinators read it, so do not name the laboratory.")
        self.order_fields(["replacement"])
