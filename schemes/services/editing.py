"""Saving a change to one part of a round's set-up."""

from collections.abc import Collection, Mapping
from copy import copy
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.text import capfirst

from core.errors import BadInput
from schemes.services.specs import Changes, save_fields


def differences(
    row: models.Model, values: Mapping[str, Any], *, editable: Collection[str]
) -> Changes:
    """What `values` would change, without changing it."""
    if unknown := set(values) - set(editable):
        raise TypeError(f"Not editable here: {', '.join(sorted(unknown))}")
    changes = {}
    for name, value in values.items():
        if _is_many(row, name):
            old = sorted(getattr(row, name).values_list("pk", flat=True)) if row.pk else []
            new = sorted(related.pk for related in value)
        else:
            old, new = row.serializable_value(name), getattr(value, "pk", value)
        if old != new:
            changes[name] = [old, new]
    return changes


def validate(row: models.Model, values: Mapping[str, Any]) -> None:
    """Raise `BadInput`, with a line for each problem, if the row cannot take these values."""
    trial = copy(row)
    for name, value in values.items():
        if not _is_many(row, name):
            setattr(trial, name, value)
    try:
        trial.full_clean()
    except ValidationError as error:
        lines = [
            _placed(row, name, text) for name, texts in error.message_dict.items() for text in texts
        ]
        raise BadInput("\n".join(lines)) from error


def save_values(row: models.Model, values: Mapping[str, Any]) -> None:
    validate(row, values)
    save_fields(row, values)


def _is_many(row: models.Model, name: str) -> bool:
    return bool(row._meta.get_field(name).many_to_many)


def _placed(row: models.Model, name: str, text: str) -> str:
    if name == NON_FIELD_ERRORS:
        return text
    return f"{capfirst(getattr(row._meta.get_field(name), 'verbose_name', name))}: {text}"
