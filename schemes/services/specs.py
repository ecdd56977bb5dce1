"""Saving edits to a parameter or a statement, in the catalogue or in a round.

These are steps of a service: the caller checks permission, reads the row afresh under a lock
and records the changes returned.
"""

from collections.abc import Mapping
from typing import Any

from django.db import models

from schemes.models import Parameter, RoundParameter
from schemes.models.shared import StatementSpec

Changes = dict[str, list[Any]]
"""Each changed field's value before and after, in a form that the audit trail can keep."""


def save_fields(row: models.Model, fields: Mapping[str, Any]) -> Changes:
    """Set the fields, many-to-many ones included, and save."""
    related = {field.name for field in row._meta.many_to_many}
    before = _values(row, fields) if row.pk else dict.fromkeys(fields)
    for name in fields.keys() - related:
        setattr(row, name, fields[name])
    row.save()
    for name in fields.keys() & related:
        getattr(row, name).set(fields[name])
    after = _values(row, fields)
    return {name: [before[name], after[name]] for name in fields if before[name] != after[name]}


def _values(row: models.Model, fields: Mapping[str, Any]) -> dict[str, Any]:
    related = {field.name for field in row._meta.many_to_many}
    return {
        name: sorted(getattr(row, name).values_list("pk", flat=True))
        if name in related
        else row.serializable_value(name)
        for name in fields
    }


def save_parameter_fields(
    parameter: Parameter | RoundParameter, fields: Mapping[str, Any]
) -> Changes:
    """A statement was confirmed in one unit and, unless it names a method, for the reference."""
    changes = save_fields(parameter, fields)
    if changes.keys() & {"unit", "reference_method"}:
        void = parameter.statements.filter(confirmed_at__isnull=False)
        if "unit" not in changes:
            void = void.filter(method=None)
        if withdrawn := list(void.values_list("pk", flat=True)):
            void.update(confirmed_by=None, confirmed_at=None)
            changes["confirmed_statements"] = [withdrawn, []]
    return changes


def save_statement_fields(statement: StatementSpec, fields: Mapping[str, Any]) -> Changes:
    """Any change withdraws the confirmation, and a changed figure is the organiser's own."""
    changes = save_fields(statement, fields)
    effects: dict[str, Any] = {"confirmed_by": None, "confirmed_at": None}
    if changes.keys() & {"method", "kind", "text", "repeatability"}:
        effects["standing"] = StatementSpec.Standing.OWN
    return changes and changes | save_fields(statement, effects)
