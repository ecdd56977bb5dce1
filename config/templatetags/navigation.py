"""The tabs of `round.html`, the portal's frame for every page about one round."""

from django import template

from accounts.middleware import Request
from config.portal import navigation
from schemes.models import Round

register = template.Library()


@register.simple_tag
def round_tabs(request: Request, round_: Round) -> list[navigation.Link]:
    return navigation.mark_current(navigation.round_tabs(request, round_), request.path)
