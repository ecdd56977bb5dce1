"""What the workbench's requests and answers are made of."""

from collections.abc import Mapping
from decimal import Context, Decimal
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import DecimalString
from core.errors import BadInput
from core.numbers import NumberError, read_decimal, read_statement


@extend_schema_field({"type": "string", "example": "12.5"})
class Figure(serializers.Field):
    """A figure that is sent as text, and keeps its digits."""

    def to_internal_value(self, data: object) -> Decimal:
        if not isinstance(data, str):
            message = _("Send this as a string, in quotes. A JSON number does not keep its digits.")
            raise serializers.ValidationError(message, "not_a_string")
        try:
            return read_decimal(data)
        except NumberError as error:
            raise serializers.ValidationError(str(error), error.code) from error

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class Computed(DecimalString):
    """A mean of three or a square root never ends, so it stops at 28 significant figures."""

    def to_representation(self, value: Decimal) -> str:
        return super().to_representation(Context(prec=28).plus(value))


class StatementText(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        try:
            return read_statement(super().to_internal_value(data)).text
        except BadInput as error:
            raise serializers.ValidationError(str(error)) from error


class Strict(serializers.Serializer):
    # A mistyped key is an error, since its default could silently change a verdict.

    def to_internal_value(self, data: Any) -> Any:
        known = {field.field_name for field in self._writable_fields}
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in known]):
            message = _("The key “%(key)s” is unknown.")
            errors = {key[:40]: [message % {"key": key[:40]}] for key in unknown[:20]}
            raise serializers.ValidationError(errors, "unknown")
        return super().to_internal_value(data)

    @classmethod
    def read(cls, data: Any) -> dict[str, Any]:
        sent = cls(data=data)
        sent.is_valid(raise_exception=True)
        return sent.validated_data
