"""What a round still lacks before laboratories can rely on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from schemes.models import Round, RoundKind, RoundParameter, RoundStatement, Stage

DATES = (
    "adhesion_closes_on",
    "enrolment_opens_on",
    "enrolment_closes_on",
    "dispatch_on",
    "testing_ends_on",
    "deadline",
    "report_due_on",
)
NAMES_SHOWN = 5


@dataclass(frozen=True)
class Gap:
    section: str  # the part of the set-up page where it is put right
    text: str


def dates_of(round_: Round) -> dict[str, Any]:
    return {name: getattr(round_, name) for name in DATES}


def date_problems(dates: Mapping[str, Any]) -> dict[str, str]:
    """The dates that are out of order, each with its cause. A missing date breaks no rule."""
    days = {**dates, "deadline": dates.get("deadline") and timezone.localdate(dates["deadline"])}
    order = [
        ("adhesion_closes_on", "dispatch_on", _("Adhesion must close by the day of dispatch.")),
        ("enrolment_opens_on", "enrolment_closes_on", _("Enrolment cannot end before it begins.")),
        ("enrolment_closes_on", "dispatch_on", _("Enrolment must close by the day of dispatch.")),
        ("dispatch_on", "testing_ends_on", _("Testing cannot end before dispatch.")),
        ("dispatch_on", "deadline", _("Results cannot be due before dispatch.")),
        ("testing_ends_on", "deadline", _("Results cannot be due before testing ends.")),
        ("deadline", "report_due_on", _("The RdP cannot come before the deadline for results.")),
    ]
    return {
        later: cause
        for earlier, later, cause in order
        if days.get(earlier) and days.get(later) and days[earlier] > days[later]
    }


def needs_statements(round_: Round) -> bool:
    """Some rules can use the round's own spread, and a collaborative round measures it."""
    return not round_.traits.sigma_from_spread and round_.kind != RoundKind.COLLABORATIVE


def unconfirmed_statements(round_: Round) -> QuerySet[RoundStatement]:
    return RoundStatement.objects.filter(parameter__round=round_, confirmed_at=None)


def gaps(round_: Round) -> list[Gap]:
    """Empty when the round can be announced and its ISTRU issued."""
    found = [Gap("parameters", text) for text in _parameter_gaps(round_)]
    if not round_.coordinators.filter(is_active=True, is_coordinator=True).exists():
        found.append(Gap("people", _("Name a coordinator.")))
    return found + _draft_gaps(round_) if round_.stage == Stage.DRAFT else found


def _draft_gaps(round_: Round) -> list[Gap]:
    found = [Gap("dates", cause) for cause in date_problems(dates_of(round_)).values()]
    if round_.adhesion_closes_on < timezone.localdate():
        found.append(Gap("dates", _("The last day to adhere has passed. Choose a later one.")))
    has_window = round_.enrolment_opens_on and round_.enrolment_closes_on
    if round_.enrolled_by == Round.Actor.LABORATORY and not has_window:
        found.append(Gap("dates", _("Give the first and last day on which laboratories enrol.")))
    if round_.kind == RoundKind.COMMISSIONED and not round_.client:
        found.append(Gap("settings", _("Name the client who commissioned the round.")))
    if round_.kind == RoundKind.COLLABORATIVE and round_.replicates < 2:
        found.append(Gap("settings", _("A collaborative round needs two replicates or more.")))
    if round_.kind != RoundKind.COLLABORATIVE and round_.replicates > 1:
        found.append(Gap("settings", _("Only a collaborative round can have replicates.")))
    return found


def _parameter_gaps(round_: Round) -> list[str]:
    found = [
        _("Add a parameter to %(material)s, or remove the material.") % {"material": item}
        for item in round_.items.filter(parameters=None)
    ]
    if not round_.items.exists():
        found.append(_("Add a material with its parameters."))
    covered = RoundStatement.objects.filter(parameter__round=round_, method=None)
    bare = round_.parameters.exclude(pk__in=covered.values("parameter")).select_related("item")
    if needs_statements(round_) and bare:
        text = _("Add a precision statement for all methods to: %(parameters)s.")
        found.append(text % {"parameters": _listed(list(bare))})
    if count := unconfirmed_statements(round_).count():
        text = ngettext(
            "Confirm %(count)s precision statement against the standard.",
            "Confirm %(count)s precision statements against the standards.",
            count,
        )
        found.append(text % {"count": count})
    return found


def _listed(parameters: list[RoundParameter]) -> str:
    names = [f"{parameter} ({parameter.item})" for parameter in parameters[:NAMES_SHOWN]]
    return ", ".join(names + ["…"] * (len(parameters) > NAMES_SHOWN))
