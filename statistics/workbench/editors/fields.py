"""The boxes of a study's forms. Each takes its value as text, whether typed, pasted or uploaded."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from core.forms import DateInput
from core.numbers import NumberError, format_value, read_decimal
from core.tables import fold

_SEPARATOR = re.compile(r"[\t\r\n;]|(?<=\d), ")
_ONE_OR_TWO = re.compile(r"(?<![^ ])[+\-−]?[1-9][0-9]{0,2} [0-9]{3}(?:[.,][0-9]*)?(?![^ ])")


class ListInput(forms.Textarea):
    def __init__(self) -> None:
        super().__init__({"class": "values", "spellcheck": "false"})

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, tuple):
            return "; ".join(format_value(x) if isinstance(x, Decimal) else x for x in value)
        return super().format_value(value)


class ListField(forms.CharField):
    """Texts separated by semicolons, tabs or line ends."""

    widget = ListInput

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=100_000, **options)

    def clean(self, value: Any) -> tuple[Any, ...]:
        pieces = (piece.strip() for piece in self.split(super().clean(value)))
        return tuple(filter(None, pieces))

    def split(self, text: str) -> list[str]:
        return re.split(r"[\t\r\n;]", text)


class ValuesField(ListField):
    """Numbers, which spaces may separate too, unless a space could be marking thousands."""

    def split(self, text: str) -> list[str]:
        return _SEPARATOR.split(text)

    def clean(self, value: Any) -> tuple[Decimal, ...]:
        values, errors = [], []
        for position, text in enumerate(_figures(super().clean(value)), start=1):
            try:
                values.append(_read(text))
            except NumberError as error:
                place = {"position": position, "cause": error}
                errors.append(_("Value %(position)d: %(cause)s") % place)
        if errors:
            raise forms.ValidationError(errors)
        return tuple(values)


def _figures(pieces: tuple[str, ...]) -> Iterator[str]:
    for piece in pieces:
        yield from [piece] if _ONE_OR_TWO.search(piece) else filter(None, piece.split(" "))


def _read(text: str) -> Decimal:
    if doubtful := _ONE_OR_TWO.search(text):
        message = _("“%(text)s” could be one number or two. Remove the space or put a semicolon.")
        raise NumberError(message % {"text": doubtful[0]}, "ambiguous")
    return read_decimal(text)


class DayInput(DateInput):
    """A date picker would blank a pasted date that is not ISO, so that gets a text box."""

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        if value and isinstance(value, str):
            try:
                context["widget"]["value"] = forms.DateField().clean(value).isoformat()
            except forms.ValidationError:
                context["widget"]["type"] = "text"
        return context


class DayField(forms.DateField):
    widget = DayInput


class OptionField(forms.ChoiceField):
    """A choice that a spreadsheet may give by its key or by its label."""

    def key_of(self, text: str) -> str:
        options: Any = self.choices
        keys = {fold(str(name)): key for key, label in options for name in (label, key)}
        return keys.get(fold(text), text)

    def keep(self, text: str) -> None:
        """Show a text that is not among the choices, rather than drop it."""
        if text and not self.valid_value(text):
            options: Any = self.choices
            self.widget.choices = [*options, (text, text)]
