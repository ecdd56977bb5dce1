"""Building blocks for every app's models."""

from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core import forms


class ExactDecimalField(models.Field):
    """A decimal kept as text, digit for digit: 0.50 stays 0.50 on every database.

    SQLite would store a `DecimalField` as a float, and PostgreSQL would pad it to a fixed scale.
    The database cannot order or add these values.
    """

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_context: object) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: object) -> Decimal | None:
        if value is None:
            return None
        try:
            number = Decimal(str(value))
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite():
            raise ValidationError(_("Enter a number."), code="invalid")
        return number

    def get_prep_value(self, value: object) -> str | None:
        number = self.to_python(value)
        return None if number is None else str(number)

    def formfield(self, *_args: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": forms.DecimalField, **kwargs})


def localised(source: object, field: str) -> str:
    """`field`, or its Italian twin `field_it` when that is filled in and Italian is active."""
    italian = getattr(source, f"{field}_it") if get_language() == "it" else ""
    return italian or getattr(source, field)


class _Localised:
    def __init__(self, source: object) -> None:
        self._source = source

    def __getattr__(self, field: str) -> str:
        return localised(self._source, field)


class Bilingual(models.Model):
    """Something named in both languages. `item.local.storage` reads any such pair of fields."""

    name = models.CharField(_("name in English"), max_length=200)
    name_it = models.CharField(_("name in Italian"), max_length=200, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.local.name

    @property
    def local(self) -> _Localised:
        return _Localised(self)


class AppendOnlyQuerySet(models.QuerySet):
    def update(self, **_fields: object) -> NoReturn:
        raise TypeError(f"{self.model.__name__} rows cannot be changed")

    def delete(self) -> NoReturn:
        raise TypeError(f"{self.model.__name__} rows cannot be deleted")


class AppendOnly(models.Model):
    """A record that is written once."""

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"{type(self).__name__} rows cannot be changed")
        super().save(*args, **kwargs)

    def delete(self, *_args: Any, **_kwargs: Any) -> NoReturn:
        raise TypeError(f"{type(self).__name__} rows cannot be deleted")
