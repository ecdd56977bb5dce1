from django import template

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


@register.inclusion_tag("schemes/stage.html")
def stage_badge(round_: Round) -> dict[str, str]:
    return {"label": round_.get_stage_display(), "tone": TONES.get(Stage(round_.stage), "")}
