"""What a report says about its round besides the results."""

from datetime import datetime

from django.utils import timezone

from reports.models import Report
from reports.rdp import Cover, Material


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
        materials=tuple(
            Material(
                name=item.name,
                name_it=item.name_it,
                preparation=item.preparation,
                preparation_it=item.preparation_it,
            )
            for item in round_.items.all()
        ),
        comments=report.comments,
        comments_it=report.comments_it,
    )
