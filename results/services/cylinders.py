"""Entering cylinders with their certificates, and saying which laboratory has which.

Audit entries are filed under the cylinder alone: they hold no code and no certified value.
"""

import secrets
from collections.abc import Iterable, Mapping
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from enrolment.models import Enrolment
from results.certificates import Figures, awaiting_cylinder, faults_in
from results.cylinders.table import Listed, read_cylinders
from results.models import CertifiedValue, Cylinder
from results.permissions import can_change_cylinders, can_draw_cylinders, can_replace_cylinder
from schemes.models import Round, RoundParameter, Stage, TestItem
from schemes.services.round_rows import reread
from schemes.services.stages import lock_round


@transaction.atomic
def save_cylinder(
    *,
    item: TestItem,
    actor: User,
    serial: str,
    values: Mapping[RoundParameter, Figures],
    certificate_number: str = "",
    cylinder: Cylinder | None = None,
) -> Cylinder:
    """Add a cylinder, or correct `cylinder`. `values` is its whole certificate."""
    require(can_change_cylinders(actor, reread(item)))
    cylinder = _current(item.round, cylinder) if cylinder else Cylinder(item=item)
    cylinder.serial, cylinder.certificate_number = serial.strip(), certificate_number.strip()
    _check(cylinder, values)
    action = "cylinder.changed" if cylinder.pk else "cylinder.added"
    cylinder.save()
    cylinder.certified.exclude(parameter__in=values).delete()
    _certify(cylinder, values)
    audit.record(action, actor=actor, subject=cylinder, lines=len(values))
    return cylinder


@transaction.atomic
def import_cylinders(*, round_: Round, actor: User, content: bytes, file: str) -> list[Listed]:
    """Store a whole table or nothing. A known cylinder keeps the lines that the table omits."""
    now = timezone.now()
    round_ = lock_round(round_.pk)
    require(can_change_cylinders(actor, round_))
    found, _warnings = read_cylinders(round_, content, file)
    for listed in found:
        action = "cylinder.changed" if listed.cylinder.pk else "cylinder.added"
        listed.cylinder.save()
        _certify(listed.cylinder, listed.values)
        audit.record(action, actor=actor, subject=listed.cylinder, lines=len(listed.values))
        if listed.enrolment and not listed.cylinder.enrolment_id:
            _assign(listed.cylinder, listed.enrolment, actor, now)
    return found


@transaction.atomic
def delete_cylinder(*, cylinder: Cylinder, actor: User) -> None:
    round_ = lock_round(cylinder.round_id)
    require(can_change_cylinders(actor, round_))
    cylinder = _spare(round_, cylinder)
    audit.record("cylinder.deleted", actor=actor, subject=cylinder)
    cylinder.delete()


@transaction.atomic
def assign_cylinders(
    *, round_: Round, actor: User, codes: Mapping[Cylinder, str] | None = None
) -> int:
    """Give these cylinders to the laboratories with these codes, and say how many were given.

    Without `codes`, every laboratory that has none is given one at random, or none is.
    """
    now = timezone.now()
    round_ = lock_round(round_.pk)
    require((can_draw_cylinders if codes is None else can_change_cylinders)(actor, round_))
    pairs = list(_drawn(round_) if codes is None else _named(round_, codes))
    for cylinder, enrolment in pairs:
        _assign(cylinder, enrolment, actor, now)
    return len(pairs)


@transaction.atomic
def unassign_cylinder(*, cylinder: Cylinder, actor: User, reason: str) -> None:
    """Undo an assignment that was recorded by mistake. The cylinder is a spare again."""
    round_ = lock_round(cylinder.round_id)
    require(can_change_cylinders(actor, round_))
    cylinder = _current(round_, cylinder)
    if not cylinder.enrolment_id:
        raise Refused(_("No laboratory is using cylinder %(serial)s.") % {"serial": cylinder})
    _require_reason(reason)
    cylinder.enrolment = cylinder.assigned_at = cylinder.replaced_at = None
    cylinder.replacement_reason = ""
    cylinder.save()
    audit.record("cylinder.unassigned", actor=actor, subject=cylinder, reason=reason)


@transaction.atomic
def replace_cylinder(
    *, cylinder: Cylinder, replacement: Cylinder, actor: User, reason: str
) -> None:
    """From now on the laboratory is scored against the replacement's certificate."""
    # The clock is read second, so that a submission that took the lock first is the earlier.
    round_, now = lock_round(cylinder.round_id), timezone.now()
    require(can_replace_cylinder(actor, round_))
    cylinder, replacement = _current(round_, cylinder), _spare(round_, replacement)
    enrolment = cylinder.enrolment
    if enrolment is None or cylinder.replaced_at or not enrolment.is_active:
        raise Refused(_("No laboratory is using cylinder %(serial)s.") % {"serial": cylinder})
    if replacement.item_id != cylinder.item_id:
        raise BadInput(_("The replacement must hold the same material."))
    _require_reason(reason)
    cylinder.replaced_at, cylinder.replacement_reason = now, reason
    cylinder.save()
    _assign(replacement, enrolment, actor, now)
    audit.record(
        "cylinder.replaced", actor=actor, subject=cylinder, by=replacement.pk, reason=reason
    )
    if round_.stage == Stage.OPEN:
        outbox.queue(
            "results/cylinder_replaced",
            to=enrolment.laboratory.recipients(),
            about=enrolment,
            context={"enrolment": enrolment, "old": cylinder.serial, "new": replacement.serial},
        )


def _current(round_: Round, cylinder: Cylinder) -> Cylinder:
    found = Cylinder.objects.of_round(round_).filter(pk=cylinder.pk).select_related("item").first()
    if found is None:
        raise Refused(_("Cylinder %(serial)s is not in this round.") % {"serial": cylinder})
    return found


def _spare(round_: Round, cylinder: Cylinder) -> Cylinder:
    cylinder = _current(round_, cylinder)
    if cylinder.enrolment_id:
        raise Refused(_("Cylinder %(serial)s is already assigned.") % {"serial": cylinder})
    return cylinder


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise BadInput(_("Give the reason."))


def _check(cylinder: Cylinder, values: Mapping[RoundParameter, Figures]) -> None:
    problems = [] if cylinder.serial else [_("Give the cylinder's serial number.")]
    others = cylinder.item.cylinders.exclude(pk=cylinder.pk)
    if others.filter(serial__iexact=cylinder.serial).exists():
        problems.append(_("There is already a cylinder %(serial)s.") % {"serial": cylinder})
    offered = set(cylinder.item.parameters.all())
    for parameter, figures in values.items():
        if parameter not in offered:
            problems.append(_("This round has no parameter “%(key)s”.") % {"key": parameter})
        problems += [f"{parameter}: {fault}" for fault in faults_in(parameter, figures).values()]
    if problems:
        raise BadInput("\n".join(problems))


def _certify(cylinder: Cylinder, values: Mapping[RoundParameter, Figures]) -> None:
    cylinder.certified.filter(parameter__in=values).delete()
    CertifiedValue.objects.bulk_create(
        CertifiedValue(
            cylinder=cylinder, parameter=parameter, value=value, uncertainty=u, coverage_factor=k
        )
        for parameter, (value, u, k) in values.items()
    )


def _named(round_: Round, codes: Mapping[Cylinder, str]) -> Iterable[tuple[Cylinder, Enrolment]]:
    waiting = {(item.pk, e.code): e for item, e in awaiting_cylinder(round_)}
    for chosen, code in codes.items():
        cylinder = _spare(round_, chosen)
        if (enrolment := waiting.pop((cylinder.item_id, code), None)) is None:
            message = _("No laboratory with the code %(code)s is waiting for a cylinder.")
            raise Refused(message % {"code": code})
        yield cylinder, enrolment


def _drawn(round_: Round) -> Iterable[tuple[Cylinder, Enrolment]]:
    awaiting = awaiting_cylinder(round_)
    for item in dict.fromkeys(item for item, _enrolment in awaiting):
        waiting = [enrolment for each, enrolment in awaiting if each == item]
        spare = list(item.cylinders.spare())
        if len(spare) < len(waiting):
            message = _(
                "%(material)s has too few spare cylinders: %(spare)s for %(waiting)s laboratories."
            )
            raise Refused(
                message % {"material": item, "spare": len(spare), "waiting": len(waiting)}
            )
        yield from zip(secrets.SystemRandom().sample(spare, len(waiting)), waiting, strict=True)


def _assign(cylinder: Cylinder, enrolment: Enrolment, actor: User, now: datetime) -> None:
    cylinder.enrolment, cylinder.assigned_at = enrolment, now
    cylinder.save(update_fields=["enrolment", "assigned_at"])
    audit.record("cylinder.assigned", actor=actor, subject=cylinder)
