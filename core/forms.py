"""How every form is drawn, and the fields and small forms that the apps share."""

from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.numbers import NumberError, format_value, read_decimal


class Renderer(TemplatesSetting):
    """Draws forms with the templates in forms/."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class DateInput(forms.DateInput):
    """The browser's date picker, which exchanges ISO dates whatever the language."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    """The browser's date and time picker, with the organiser's time zone named beside it."""

    input_type = "datetime-local"
    template_name = "forms/datetime.html"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        return {**context, "zone": timezone.get_current_timezone_name()}


class DecimalInput(forms.TextInput):
    """A text box, because a number box would drop a comma or a point, by the browser's language."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        # No inputmode="decimal": that keypad has no minus sign on some phones.
        super().__init__({"class": "decimal", "autocomplete": "off", **(attrs or {})})

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Decimal):
            return format_value(value)
        return super().format_value(value)


class DecimalField(forms.DecimalField):
    """A number with a comma or a point as its decimal mark, keeping the digits as typed."""

    widget = DecimalInput

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        if not value.strip():
            return None
        try:
            return read_decimal(value)
        except NumberError as error:
            raise forms.ValidationError(str(error), code=error.code) from error


class PdfField(forms.FileField):
    """An uploaded PDF, which cleans to its bytes, or to None if no file was chosen."""

    widget = forms.FileInput({"accept": "application/pdf"})

    def __init__(self, *, most_mb: int = 5, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.most_mb = most_mb

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        if not (upload := super().clean(data, initial)):
            return None
        if upload.size > self.most_mb * 2**20:
            message = _("The file is larger than %(most)s MB.")
            raise forms.ValidationError(message % {"most": self.most_mb})
        content: bytes = upload.read()
        if not content.startswith(b"%PDF-"):
            raise forms.ValidationError(_("The file is not a PDF."))
        return content


class ReasonForm(forms.Form):
    """Asks why, for an action that the audit trail must explain."""

    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is kept in the audit trail."),
        max_length=1000,
        widget=forms.Textarea,
    )


class SearchForm(forms.Form):
    """The search box of a list; a subclass adds the list's filters."""

    q = forms.CharField(label=_("Search"), required=False, max_length=200, widget=forms.SearchInput)
