"""A round's materials and parameters, which are the rows of its grid."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import require
from schemes.models import Material, Method, Parameter, Round, RoundParameter, Stage, TestItem
from schemes.models.shared import MaterialNotes, ParameterSpec
from schemes.permissions import can_change_rows, can_correct_round
from schemes.services.editing import differences, save_values, validate
from schemes.services.items import copy_item, copy_parameter
from schemes.services.specs import Changes, save_parameter_fields
from schemes.services.stages import lock_round

NAMES = ("name", "name_it")
ITEM_FIELDS = tuple(field.name for field in MaterialNotes._meta.fields)
PARAMETER_FIELDS = tuple(
    field.name for field in (*ParameterSpec._meta.fields, *ParameterSpec._meta.many_to_many)
)
# These leave the meaning of a typed result alone. The two lists may only grow.
OPEN_AFTER_DISPATCH = ("position", "plausible_min", "plausible_max", "methods", "techniques")


def reread(row: TestItem | RoundParameter) -> Round:
    """Lock the row's round, and bring the row up to date."""
    round_ = lock_round(row.round_id)
    if not type(row).objects.filter(pk=row.pk).exists():
        raise Refused(_("%(name)s has been removed from the round.") % {"name": row})
    row.refresh_from_db()
    return round_


def addable_parameters(item: TestItem) -> list[Parameter]:
    on_offer = item.material.parameters.filter(is_retired=False)
    present = item.parameters.all()
    return list(on_offer.exclude(uses__in=present).exclude(key__in=present.values("key")))


@transaction.atomic
def add_material(*, round_: Round, material: Material, actor: User) -> TestItem:
    """Add a material, as yet without parameters. The same one may be added for each level."""
    round_ = lock_round(round_.pk)
    require(can_change_rows(actor, round_))
    if material.scheme_id != round_.scheme_id:
        raise BadInput(_("%(material)s belongs to another scheme.") % {"material": material})
    item = copy_item(round_, material, [])
    if (level := round_.items.filter(material=material).count()) > 1:
        item.name = f"{item.name} ({level})"
        item.name_it = item.name_it and f"{item.name_it} ({level})"
        save_values(item, {})
    audit.record("round.material_added", actor=actor, subject=item, material=material.pk)
    return item


@transaction.atomic
def update_material(*, item: TestItem, actor: User, **values: Any) -> None:
    round_ = reread(item)
    require(can_correct_round(actor, round_))
    changes = differences(item, values, editable=ITEM_FIELDS)
    if changes.keys() & set(NAMES):
        require(can_change_rows(actor, round_))
    if changes:
        save_values(item, values)
        audit.record("round.material_changed", actor=actor, subject=item, fields=list(changes))


@transaction.atomic
def remove_material(*, item: TestItem, actor: User) -> None:
    round_ = reread(item)
    require(can_change_rows(actor, round_))
    audit.record("round.material_removed", actor=actor, subject=item, key=item.key)
    item.delete()
    _require_something_to_test(round_)


@transaction.atomic
def add_parameters(*, item: TestItem, parameters: Iterable[Parameter], actor: User) -> None:
    require(can_change_rows(actor, reread(item)))
    addable = addable_parameters(item)
    for parameter in dict.fromkeys(parameters):
        if parameter not in addable:
            message = _("%(parameter)s is already in the round, or is not on offer.")
            raise BadInput(message % {"parameter": parameter})
        added = copy_parameter(item, parameter)
        audit.record("round.parameter_added", actor=actor, subject=added, key=added.full_key)


@transaction.atomic
def update_parameter(*, parameter: RoundParameter, actor: User, **values: Any) -> None:
    round_ = reread(parameter)
    require(can_correct_round(actor, round_))
    changes = differences(parameter, values, editable=PARAMETER_FIELDS)
    if not changes:
        return
    if _disturbs_results(changes):
        require(can_change_rows(actor, round_))
    if "key" in changes and parameter.item.parameters.filter(key=values["key"]).exists():
        raise BadInput(_("Another parameter of this material has that key."))
    validate(parameter, values)
    changes = save_parameter_fields(parameter, values)
    parameter.methods.add(parameter.reference_method)
    _require_offered(parameter, parameter.consensus_methods.all())
    statements = parameter.statements.select_related("method")
    _require_offered(parameter, [each.method for each in statements if each.method])
    audit.record("round.parameter_changed", actor=actor, subject=parameter, changes=changes)


def _disturbs_results(changes: Changes) -> bool:
    lists = [changes[name] for name in ("methods", "techniques") if name in changes]
    shrinks = any(set(old) - set(new) for old, new in lists)
    return shrinks or bool(changes.keys() - set(OPEN_AFTER_DISPATCH))


def _require_offered(parameter: RoundParameter, methods: Iterable[Method]) -> None:
    if missing := set(methods) - set(parameter.methods.all()):
        message = _(
            "%(methods)s must be among the parameter's methods, "
            "because a statement or the consensus names it."
        )
        raise BadInput(message % {"methods": ", ".join(sorted(map(str, missing)))})


@transaction.atomic
def remove_parameter(*, parameter: RoundParameter, actor: User) -> None:
    round_ = reread(parameter)
    require(can_change_rows(actor, round_))
    audit.record("round.parameter_removed", actor=actor, subject=parameter, key=parameter.full_key)
    parameter.delete()
    _require_something_to_test(round_)


def _require_something_to_test(round_: Round) -> None:
    if round_.stage != Stage.DRAFT and not round_.parameters.exists():
        raise Refused(_("An announced round must keep at least one parameter."))


@transaction.atomic
def set_consensus(
    *,
    parameter: RoundParameter,
    consensus: str,
    consensus_methods: Iterable[Method] = (),
    actor: User,
    reason: str = "",
) -> None:
    """Say which results form the assigned value."""
    round_ = reread(parameter)
    require(can_correct_round(actor, round_))
    is_named = consensus == RoundParameter.Consensus.NAMED
    methods = list(consensus_methods) if is_named else []
    if is_named and not methods:
        raise BadInput(_("Tick the methods that form the consensus."))
    _require_offered(parameter, methods)
    values = {"consensus": consensus, "consensus_methods": methods}
    if changes := differences(parameter, values, editable=values):
        require_reason(round_, reason)
        save_values(parameter, values)
        details = {"changes": changes, "reason": reason}
        audit.record("round.consensus_changed", actor=actor, subject=parameter, **details)


def require_reason(round_: Round, reason: str) -> None:
    """A change to how an announced round is scored must be explained."""
    if round_.stage != Stage.DRAFT and not reason.strip():
        raise BadInput(_("The round has been announced, so give a reason for the change."))
