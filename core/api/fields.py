from decimal import Decimal

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


@extend_schema_field({"type": "string", "pattern": r"^-?\d+(\.\d+)?$", "example": "835.20"})
class DecimalString(serializers.ReadOnlyField):
    """A decimal as text with all its digits, never as a JSON number."""

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"
