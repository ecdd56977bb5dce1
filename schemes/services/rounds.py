"""Creating a round, setting it up and announcing it."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services.revocation import withhold_round_mail
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import require
from schemes.models import Parameter, Round, RoundKind, Scheme, Stage
from schemes.models.programme import last_public_year, public_from
from schemes.models.shared import Rules, fields_of
from schemes.permissions import (
    can_copy_round,
    can_correct_round,
    can_create_round,
    can_edit_draft,
)
from schemes.readiness import DATES, date_problems, dates_of, gaps
from schemes.services.editing import differences, save_values
from schemes.services.items import copy_item
from schemes.services.stages import lock_round, move

SETTINGS = (
    *(field.name for field in Rules._meta.fields),
    *("client", "alpha", "max_outliers", "replicates"),
)
NOTES = ("notes", "notes_it")
CORRECTABLE = ("coordinators", "experts", *NOTES)
EDITABLE = ("number", "year", *DATES, *SETTINGS, *CORRECTABLE)


def next_number(scheme: Scheme) -> int:
    return (scheme.rounds.aggregate(last=Max("number"))["last"] or 0) + 1


@transaction.atomic
def create_round(
    *, scheme: Scheme, parameters: Iterable[Parameter], actor: User, **values: Any
) -> Round:
    """Draft a round of these parameters, under the scheme's rules, coordinated by the actor.

    `values` gives the dates, and may give any other field in `EDITABLE`.
    """
    require(can_create_round(actor))
    scheme = _lock_scheme(scheme.pk)
    offered = Parameter.objects.filter(material__scheme=scheme, is_retired=False)
    wanted = {parameter.pk for parameter in parameters}
    chosen = list(offered.filter(pk__in=wanted).select_related("material"))
    if not wanted:
        raise BadInput(_("Tick at least one parameter."))
    if len(chosen) < len(wanted):
        raise BadInput(_("A parameter is not on offer in %(scheme)s.") % {"scheme": scheme})
    round_ = _draft(scheme, {**fields_of(scheme, Rules), "coordinators": [actor], **values})
    for material in dict.fromkeys(parameter.material for parameter in chosen):
        copy_item(round_, material, [row for row in chosen if row.material == material])
    audit.record("round.created", actor=actor, subject=round_)
    return round_


@transaction.atomic
def copy_round(*, source: Round, actor: User, **values: Any) -> Round:
    """Draft a round like `source`, with new dates, and without the parameters retired since."""
    source = lock_round(source.pk)
    require(can_copy_round(actor, source))
    coordinators = {actor, *serving_coordinators(source)}
    return draft_like(source, actor, {"coordinators": coordinators, **values})


def serving_coordinators(round_: Round) -> list[User]:
    return list(round_.coordinators.filter(is_active=True, is_coordinator=True))


def draft_like(source: Round, actor: User, values: Mapping[str, Any]) -> Round:
    """The copy itself, for a service that has locked `source` and checked who is asking."""
    inherited = {name: getattr(source, name) for name in (*SETTINGS, *NOTES)}
    experts = source.experts.filter(is_active=True, is_expert=True)
    round_ = _draft(_lock_scheme(source.scheme_id), {**inherited, "experts": experts, **values})
    for item in source.items.all():
        copy_item(round_, item, item.parameters.filter(origin__is_retired=False))
    audit.record("round.created", actor=actor, subject=round_, copy_of=source.pk)
    return round_


def _lock_scheme(scheme_id: int) -> Scheme:
    """Two coordinators cannot both take its next number."""
    return Scheme.objects.select_for_update(no_key=True).get(pk=scheme_id)


def _draft(scheme: Scheme, values: Mapping[str, Any]) -> Round:
    round_ = Round(scheme=scheme)
    defaults = {"number": next_number(scheme), "year": values["dispatch_on"].year}
    _save(round_, {**defaults, **values})
    return round_


@transaction.atomic
def update_round(*, round_: Round, actor: User, **values: Any) -> Round:
    """Change a draft's fields or, once the round is announced, only its people and notes."""
    round_ = lock_round(round_.pk)
    require(can_correct_round(actor, round_))
    changes = differences(round_, values, editable=EDITABLE)
    if changes.keys() - set(CORRECTABLE):
        require(can_edit_draft(actor, round_))
    if changes:
        before = _staff_of(round_)
        _save(round_, {name: values[name] for name in changes})
        withhold_round_mail(before - _staff_of(round_), round_.pk)
        texts = {name: "changed" for name in (*NOTES, "client") if name in changes}
        audit.record("round.changed", actor=actor, subject=round_, changes=changes | texts)
    return round_


def _staff_of(round_: Round) -> set[int]:
    return {user.pk for user in (*round_.coordinators.all(), *round_.experts.all())}


def _save(round_: Round, values: Mapping[str, Any]) -> None:
    if values.keys() & set(DATES) and (problems := date_problems({**dates_of(round_), **values})):
        raise BadInput("\n".join(problems.values()))
    if "number" in values and round_.scheme.rounds.filter(number=values["number"]).exists():
        taken = {"scheme": round_.scheme, "number": values["number"]}
        raise BadInput(_("%(scheme)s already has a round %(number)s.") % taken)
    if "coordinators" in values and not values["coordinators"]:
        raise BadInput(_("Name a coordinator."))
    wrong = [user for user in values.get("coordinators", ()) if not user.is_coordinator]
    wrong += [user for user in values.get("experts", ()) if not user.is_expert]
    if wrong:
        raise BadInput(_("%(name)s does not have that role.") % {"name": wrong[0]})
    save_values(round_, values)


def require_complete(round_: Round) -> None:
    if missing := gaps(round_):
        raise Refused("\n".join(gap.text for gap in missing))


@transaction.atomic
def announce_round(*, round_: Round, actor: User) -> Round:
    """Open a complete draft for adhesion. Its rule set and settings are fixed from here on."""
    round_ = lock_round(round_.pk)
    require(can_edit_draft(actor, round_))
    if round_.kind != RoundKind.COMMISSIONED and round_.year > last_public_year():
        raise Refused(
            _("The %(year)s programme is not public until %(day)s. Announce the round from then.")
            % {"year": round_.year, "day": date_format(public_from(round_.year))}
        )
    require_complete(round_)
    frozen = {name: getattr(round_, name) for name in SETTINGS if name != "client"}
    move(round_=round_, to=Stage.ANNOUNCED, actor=actor, settings=frozen)
    return round_


@transaction.atomic
def discard_draft(*, round_: Round, actor: User) -> None:
    """Delete a round that was never announced. Its number is free again."""
    round_ = lock_round(round_.pk)
    require(can_edit_draft(actor, round_))
    details = {"scheme": round_.scheme_id, "number": round_.number}
    audit.record("round.discarded", actor=actor, subject=round_, **details)
    round_.delete()
