"""What the dispatch page, which lies below this app, needs to know of the cylinders."""

from django import template

from results.certificates import awaiting_cylinder
from schemes.models import Round

register = template.Library()


@register.simple_tag
def laboratories_without_cylinder(round_: Round) -> int:
    return len({enrolment.pk for _item, enrolment in awaiting_cylinder(round_)})
