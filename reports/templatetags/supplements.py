"""What the review desk, which lies below this app, needs to know of a supplement."""

from django import template

from reports.models import Report
from reports.permissions import supplement_is_ready
from schemes.models import Round, Stage

register = template.Library()


@register.simple_tag
def draft_supplement(round_: Round) -> Report | None:
    """The supplement under way, as long as its draft says what a new one would."""
    report = Report.objects.under_way(round_) if round_.stage == Stage.PUBLISHED else None
    return report if report and report.draft and supplement_is_ready(report) else None
