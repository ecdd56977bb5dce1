"""Saving a change to one row of the catalogue or of a round."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.text import capfirst

from core.errors import BadInput


def differences(
    row: models.Model, values: Mapping[str, Any], *, editable: Collection[str]
) -> dict[str, dict[str, Any]]:
    """What `values` would change, as `{field: {"from": …, "to": …}}`, with rows named by id."""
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
            changes[name] = {"from": old, "to": new}
    return changes


def save_values(row: models.Model, values: Mapping[str, Any]) -> None:
    """Set, validate and save. `BadInput` has a line for each problem."""
    many = {name: value for name, value in values.items() if _is_many(row, name)}
    for name in values.keys() - many.keys():
        setattr(row, name, values[name])
    try:
        row.full_clean()
    except ValidationError as error:
        lines = [
            _placed(row, name, text) for name, texts in error.message_dict.items() for text in texts
        ]
        raise BadInput("\n".join(lines)) from error
    row.save()
    for name, related in many.items():
        getattr(row, name).set(related)


def _is_many(row: models.Model, name: str) -> bool:
    return bool(row._meta.get_field(name).many_to_many)


def _placed(row: models.Model, name: str, text: str) -> str:
    if name == NON_FIELD_ERRORS:
        return text
    return f"{capfirst(getattr(row._meta.get_field(name), 'verbose_name', name))}: {text}"
