"""Who does what in a round, and whether each is qualified for it."""

from collections.abc import Iterable
from datetime import date

from django.utils import translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from schemes.models import Round
from schemes.models.subcontractors import Activity, Subcontract
from schemes.permissions import runs, unfinished


def can_manage_subcontractors(user: User) -> Verdict:
    return ALLOWED if user.is_secretariat or user.is_coordinator else DENIED


def can_assign_subcontractors(user: User, round_: Round) -> Verdict:
    return unfinished(round_) if runs(user, round_) else DENIED


def subcontracts_of(round_: Round) -> list[Subcontract]:
    """In the order in which the work is done."""
    found = round_.subcontracts.prefetch_related("subcontractor__qualifications")
    return sorted(found, key=lambda one: Activity.values.index(one.activity))


def all_qualified(subcontracts: Iterable[Subcontract], day: date) -> Verdict:
    """A refusal has a line for each subcontractor and activity that is not covered on that day."""
    lines = [
        _("%(name)s is not qualified for “%(activity)s” on %(day)s.")
        % {
            "name": one.subcontractor,
            "activity": one.get_activity_display(),
            "day": date_format(day),
        }
        for one in subcontracts
        if not one.subcontractor.qualified_until(one.activity, day)
    ]
    return refusal("\n".join(lines)) if lines else ALLOWED


def summary(round_: Round) -> tuple[str, str]:
    """What the RdP says of subcontracted work, in English and Italian. Empty if there is none."""
    names: dict[str, list[str]] = {}
    for one in subcontracts_of(round_):
        names.setdefault(one.activity, []).append(one.subcontractor.name)
    return _in_words(names, "en"), _in_words(names, "it")


def _in_words(names: dict[str, list[str]], language: str) -> str:
    with translation.override(language):
        parts = [f"{Activity(key).label}: {', '.join(listed)}" for key, listed in names.items()]
    return " ".join(f"{part.removesuffix('.')}." for part in parts)
