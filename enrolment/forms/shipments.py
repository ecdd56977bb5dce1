from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.forms import DateInput
from enrolment.models.shipments import Shipment, SpareRequest


class CourierForm(forms.Form):
    courier = forms.CharField(label=_("Courier"), max_length=60, required=False)


class TrackingForm(CourierForm):
    """A box for each parcel. Only edited boxes count, so a colleague's numbers are not undone."""

    def __init__(self, *args: Any, parcels: Iterable[Shipment], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["courier"].help_text = _("It is mailed with the numbers that you change now.")
        self.parcels = list(parcels)
        for parcel in self.parcels:
            self.fields[parcel.key] = forms.CharField(
                label=f"{parcel.enrolment.laboratory}, {parcel.label}",
                max_length=60,
                required=False,
                initial=parcel.tracking_number,
                show_hidden_initial=True,
                widget=forms.TextInput({"autocomplete": "off"}),
            )

    def rows(self) -> list[tuple[Shipment, forms.BoundField]]:
        return [(parcel, self[parcel.key]) for parcel in self.parcels]

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        courier = typed.pop("courier", "")
        edited = {key: typed[key] for key in self.changed_data if key in typed}
        return {"courier": courier, "numbers": edited}


class SpareForm(CourierForm):
    tracking_number = forms.CharField(label=_("Tracking number"), max_length=60, required=False)


class DeclineForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is mailed to the laboratory."),
        max_length=1000,
        widget=forms.Textarea,
    )


class ReceiptForm(forms.Form):
    received_on = forms.DateField(
        label=_("Day of arrival"), initial=timezone.localdate, widget=DateInput
    )


class SpareRequestForm(forms.Form):
    ground = forms.ChoiceField(
        label=_("What happened"), choices=SpareRequest.Ground.choices, widget=forms.RadioSelect
    )
    details = forms.CharField(
        label=_("Details"),
        help_text=_("Which material, and what you found. Give neither your code nor any result."),
        max_length=1000,
        required=False,
        widget=forms.Textarea,
    )
