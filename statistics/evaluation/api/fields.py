"""What the endpoints for scores, evaluations and reports share."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django_filters import NumberFilter
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


def one_of(words: Iterable[str], **options: Any) -> serializers.CharField:
    """Text in an answer. As an enum, it would compete for a name with every other `status`."""
    return serializers.RegexField(f"^({'|'.join(words)})$", **options)


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": 2**31 - 1})
class IdFilter(NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, field_name: str, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=2**31 - 1, **options)
