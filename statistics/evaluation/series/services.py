"""Importing a past round: a preview first, which the coordinator then adds to the series."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import require
from evaluation.models.past import PastRound, SeriesEntry
from evaluation.runs.frozen import evaluate_round
from evaluation.series.entries import entries_of
from evaluation.series.reading import read_past_round
from ptstats import RuleSet, Settings
from schemes.models import Material


@transaction.atomic
def preview_past_round(
    *,
    material: Material,
    name: str,
    held_on: date,
    rule_set: str,
    is_commissioned: bool,
    data: bytes,
    file: str,
    actor: User,
) -> PastRound:
    require(actor.is_coordinator)
    if held_on > timezone.localdate():
        raise BadInput(_("The date of a past round cannot be in the future."))
    settings = Settings(rules=RuleSet(rule_set))
    inputs, table = read_past_round(data, file=file, material=material, settings=settings)
    past = PastRound(
        material=material,
        name=name,
        held_on=held_on,
        rule_set=rule_set,
        is_commissioned=is_commissioned,
        rows=sum(len(parameter.results) for parameter in inputs.parameters),
        warnings=[str(warning) for warning in table.warnings],
        imported_by=actor,
    )
    _refuse_a_repeat(past)
    origins = dict(material.parameters.values_list("key", "pk"))
    entries = list(entries_of(inputs, evaluate_round(inputs), origins, past_round=past))
    if not any(entry.groups for entry in entries):
        raise BadInput(_("No parameter has three numeric results, so there is nothing to add."))
    past.save()
    SeriesEntry.objects.bulk_create(entries)
    return past


@transaction.atomic
def add_past_round(*, past: PastRound, actor: User) -> None:
    past = _locked(past, actor)
    if past.added_at:
        raise Refused(_("This round is already in the series."))
    _refuse_a_repeat(past)
    past.added_at, past.warnings = timezone.now(), []
    past.save(update_fields=["added_at", "warnings"])
    audit.record("past_round.imported", actor=actor, subject=past, held_on=str(past.held_on))


@transaction.atomic
def remove_past_round(*, past: PastRound, actor: User) -> None:
    past = _locked(past, actor)
    if past.added_at:
        audit.record("past_round.removed", actor=actor, subject=past, held_on=str(past.held_on))
    past.delete()


def _locked(past: PastRound, actor: User) -> PastRound:
    """The round as it now is. The lock is the material's, which a repeat would share."""
    require(actor.is_coordinator)
    Material.objects.select_for_update().get(pk=past.material_id)
    if current := PastRound.objects.visible_to(actor).filter(pk=past.pk).first():
        return current
    raise Refused(_("This import is no longer there."))


def _refuse_a_repeat(past: PastRound) -> None:
    same_day = PastRound.objects.added().filter(material=past.material_id, held_on=past.held_on)
    if same_day.filter(name__iexact=past.name).exists():
        raise Refused(_("This round is already in the series."))
