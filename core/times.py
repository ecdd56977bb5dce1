"""Typed times, of which a change of the clocks skips some and repeats others."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from core.forms import DateTimeInput


class LocalTimeField(forms.DateTimeField):
    """A day and time in the organiser's zone, which must be exactly one instant."""

    widget = DateTimeInput

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except forms.ValidationError as error:
            if error.code == "ambiguous_timezone" and error.params:
                raise forms.ValidationError(_why(error.params["datetime"]), error.code) from error
            raise


def _why(typed: datetime) -> str:
    zone = timezone.get_current_timezone()
    before, after = (typed.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
    if before < after:
        message = _("The clocks go back that night, so %(time)s comes twice. Choose another time.")
    else:
        message = _("The clocks go forward that night, and skip %(time)s. Choose another time.")
    return message % {"time": f"{typed:%H:%M}"}
