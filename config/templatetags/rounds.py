from django import template

from accounts.middleware import Request
from config import navigation
from schemes.models import Round, Stage

register = template.Library()

TONES = {
    Stage.ANNOUNCED: "info",
    Stage.ENROLLED: "info",
    Stage.OPEN: "warning",
    Stage.CLOSED: "info",
    Stage.PUBLISHED: "success",
    Stage.CANCELLED: "error",
}


@register.simple_tag
def round_tabs(request: Request, round_: Round) -> list[navigation.Link]:
    return navigation.mark_current(navigation.round_tabs(request, round_), request.path)


@register.inclusion_tag("parts/stage.html")
def stage_badge(round_: Round) -> dict[str, str]:
    return {"label": round_.get_stage_display(), "tone": TONES.get(Stage(round_.stage), "")}
