"""What a report says about its round besides the results."""

from datetime import datetime

from django.utils import timezone

from reports.models import Report
from reports.rdp import Cover, Material
from reports.rdp.cover import Check
from schemes.material.status import Attempt, Finding, ItemStatus, statuses
from schemes.models import MaterialDecision


def cover_of(report: Report, now: datetime) -> Cover:
    round_ = report.round
    return Cover(
        identifier=report.identifier,
        date=timezone.localdate(now),
        scheme_code=round_.scheme.code,
        scheme_name=round_.scheme.name,
        scheme_name_it=round_.scheme.name_it,
        round_number=round_.number,
        draft=report.state == Report.State.DRAFTING,
        coordinators=tuple(str(user) for user in round_.coordinators.all()),
        authorised_by=str(report.authorised_by or ""),
        client=round_.client,
        materials=tuple(_material(status) for status in statuses(round_)),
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
