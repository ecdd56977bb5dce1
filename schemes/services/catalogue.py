"""Maintaining the catalogue. A round works on its own copies, which nothing here touches."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.db import IntegrityError, models, router, transaction
from django.db.models.deletion import Collector, ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.numbers import read_statement
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from schemes.models import (
    Condition,
    ConditionOption,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    RoundParameter,
    Scheme,
    Stage,
    Technique,
)
from schemes.services.specs import (
    Changes,
    save_fields,
    save_parameter_fields,
    save_statement_fields,
)

Entry = TypeVar("Entry", bound=models.Model)

OFFERED_AS: dict[type[models.Model], str] = {
    Method: "methods",
    Technique: "techniques",
    Condition: "conditions",
    ConditionOption: "conditions__options",
}
"""The way from a parameter to each kind of choice that it offers."""


def may_read(user: User) -> bool:
    return user.works_for_organiser


def may_edit(user: User) -> bool:
    return user.is_coordinator


def may_delete(user: User, entry: models.Model) -> Verdict:
    if not may_edit(user):
        return DENIED
    if lookup := OFFERED_AS.get(type(entry)):
        if RoundParameter.objects.filter(**{lookup: entry}).exists():
            return refusal(_("A round offers “%(name)s”, so it is kept.") % {"name": entry})
        offering = Parameter.objects.filter(**{lookup: entry})
        if not isinstance(entry, ConditionOption) and (parameter := offering.first()):
            message = _("“%(name)s” is offered for %(parameter)s in %(material)s. Remove it there.")
            names = {"name": entry, "parameter": parameter, "material": parameter.material}
            return refusal(message % names)
    try:
        Collector(using=router.db_for_write(type(entry))).collect([entry])
    except ProtectedError:
        if isinstance(entry, Material | Parameter):
            message = _("A round uses “%(name)s”, so it is kept. Retire it instead.")
        else:
            message = _("“%(name)s” is in use, so it is kept.")
        return refusal(message % {"name": entry})
    return ALLOWED


def fixed_field(entry: models.Model) -> str | None:
    """The field that announced rounds read from the catalogue to name things, if any does."""
    if entry.pk is None:
        return None
    if isinstance(entry, Scheme) and entry.rounds.exclude(stage=Stage.DRAFT).exists():
        return "code"
    announced = RoundParameter.objects.exclude(round__stage=Stage.DRAFT)
    if isinstance(entry, Method) and announced.filter(methods=entry).exists():
        return "designation"
    return None


@transaction.atomic
def save_entry(*, actor: User, entry: Entry, **fields: Any) -> Entry:
    """Add or edit a scheme, material, method, technique, condition or option."""
    require(may_edit(actor))
    entry = locked(entry)
    fixed = fixed_field(entry)
    if fixed in fields and fields[fixed] != getattr(entry, fixed):
        raise Refused(_("Announced rounds use “%(name)s”, so it keeps its name.") % {"name": entry})
    return _save(actor, entry, fields, save_fields)


@transaction.atomic
def save_parameter(*, actor: User, entry: Parameter, **fields: Any) -> Parameter:
    require(may_edit(actor))
    return _save(actor, locked(entry), fields, save_parameter_fields)


@transaction.atomic
def save_statement(*, actor: User, entry: PrecisionStatement, **fields: Any) -> PrecisionStatement:
    require(may_edit(actor))
    statement = _save(actor, locked(entry), fields, save_statement_fields)
    read_statement(statement.text)
    return statement


def fingerprint(statement: PrecisionStatement) -> str:
    """Stands for all that a coordinator checks when confirming."""
    method_id = statement.method_id or statement.parameter.reference_method_id
    figures = (statement.kind, statement.text, statement.repeatability, statement.by_perception)
    checked = (method_id, statement.parameter.unit, *map(str, figures))
    return hashlib.sha256(repr(checked).encode()).hexdigest()


@transaction.atomic
def confirm_statement(
    *, actor: User, statement: PrecisionStatement, source: str, seen: str
) -> PrecisionStatement:
    """Vouch for the statement whose fingerprint is `seen`, having checked it against `source`."""
    require(may_edit(actor))
    statement = locked(statement)
    if seen != fingerprint(statement):
        raise Refused(_("The statement changed while you were checking it. Open it again."))
    fields = {"source": source, "confirmed_by": actor, "confirmed_at": timezone.now()}
    if statement.standing == PrecisionStatement.Standing.ILLUSTRATIVE:
        fields["standing"] = PrecisionStatement.Standing.OWN
    save_fields(statement, fields)
    audit.record(
        "catalogue.confirmed", actor=actor, subject=statement, text=statement.text, source=source
    )
    return statement


@transaction.atomic
def set_retired(*, actor: User, entry: Material | Parameter, retired: bool) -> None:
    """Stop or resume offering a parameter, or all of a material's, for new rounds."""
    require(may_edit(actor))
    if isinstance(entry, Material):
        parameters = entry.parameters.all()
    else:
        parameters = Parameter.objects.filter(pk=entry.pk)
    if changed := list(parameters.exclude(is_retired=retired).values_list("pk", flat=True)):
        parameters.update(is_retired=retired)
        action = "catalogue.retired" if retired else "catalogue.restored"
        audit.record(action, actor=actor, subject=entry, parameters=changed)


@transaction.atomic
def delete_entry(*, actor: User, entry: models.Model) -> None:
    entry = locked(entry)
    require(may_delete(actor, entry))
    label = entry.text if isinstance(entry, PrecisionStatement) else str(entry)
    audit.record("catalogue.deleted", actor=actor, subject=entry, label=label)
    entry.delete()


def locked(entry: Entry) -> Entry:
    """The row as it is now, locked; a new one as given. A statement locks its parameter first."""
    if isinstance(entry, PrecisionStatement):
        locked(entry.parameter)
    if entry.pk is None:
        return entry
    current = type(entry)._default_manager.select_for_update().filter(pk=entry.pk).order_by("pk")
    if (found := current.first()) is None:
        raise Refused(_("Someone has just deleted this entry."))
    return found


def _save(
    actor: User,
    entry: Entry,
    fields: Mapping[str, Any],
    save: Callable[[Entry, Mapping[str, Any]], Changes],
) -> Entry:
    action = "catalogue.added" if entry.pk is None else "catalogue.edited"
    try:
        changes = save(entry, fields)
    except IntegrityError as error:
        raise BadInput(_("It clashes with an entry that is already in the catalogue.")) from error
    if changes:
        audit.record(action, actor=actor, subject=entry, changes=changes)
    return entry
