"""What a report says about its round besides the results.

It is frozen with the draft, so the editions that are issued say what the coordinator read.
"""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

import msgspec
from django.utils import timezone

from reports.models import Report
from reports.rdp import Cover, Material
from reports.rdp.cover import Amendment, Check
from schemes import subcontracting
from schemes.material.status import Attempt, Finding, ItemStatus, statuses
from schemes.models import MaterialDecision


def cover_of(report: Report, now: datetime) -> Cover:
    """The frozen cover, with the date, the status and the authoriser of this rendering."""
    return replace(
        msgspec.convert(report.cover or freeze(report), Cover),
        date=timezone.localdate(now),
        draft=report.state == Report.State.DRAFTING,
        authorised_by=str(report.authorised_by or ""),
    )


def freeze(report: Report, amendment: Amendment | None = None) -> dict[str, Any]:
    """Plain data for `Report.cover`."""
    return msgspec.json.decode(msgspec.json.encode(_undated(report, amendment)))


def is_current(report: Report, amendment: Amendment | None = None) -> bool:
    return report.cover == freeze(report, amendment)


def _undated(report: Report, amendment: Amendment | None) -> Cover:
    round_ = report.round
    subcontracted, subcontracted_it = subcontracting.summary(round_)
    return Cover(
        identifier=report.identifier,
        date=date.min,
        scheme_code=round_.scheme.code,
        scheme_name=round_.scheme.name,
        scheme_name_it=round_.scheme.name_it,
        round_number=round_.number,
        coordinators=tuple(sorted(str(user) for user in round_.coordinators.all())),
        client=round_.client,
        materials=tuple(_material(status) for status in statuses(round_)),
        subcontracting=subcontracted,
        subcontracting_it=subcontracted_it,
        amendment=amendment,
        comments=report.comments,
        comments_it=report.comments_it,
    )


def _material(status: ItemStatus) -> Material:
    item = status.item
    judgement, judgement_it = _texts(status.judgement)
    is_declared = status.stability == Finding.DECLARED
    declaration, declaration_it = _texts(status.declaration if is_declared else None)
    return Material(
        name=item.name,
        name_it=item.name_it,
        preparation=item.preparation,
        preparation_it=item.preparation_it,
        homogeneity=status.homogeneity,
        stability=status.stability,
        checks=tuple(_check(attempt) for attempt in status.attempts),
        judgement=judgement,
        judgement_it=judgement_it,
        declaration=declaration,
        declaration_it=declaration_it,
    )


def _check(attempt: Attempt) -> Check:
    parameter = attempt.check.parameter
    is_accepted = attempt.homogeneity == Finding.ACCEPTED
    reason, reason_it = _texts(attempt.acceptance if is_accepted else None)
    return Check(
        name=parameter.name,
        name_it=parameter.name_it,
        unit=parameter.unit,
        digits=attempt.digits,
        figures=attempt.figures,
        finding=attempt.homogeneity,
        shift=attempt.shift,
        reason=reason,
        reason_it=reason_it,
    )


def _texts(decision: MaterialDecision | None) -> tuple[str, str]:
    return (decision.text, decision.text_it) if decision else ("", "")
