from typing import Any

from django import template

from accounts.models import User
from config.privacy.handover import is_orphan, rounds_to_coordinate

register = template.Library()


@register.inclusion_tag("privacy/orphans.html")
def orphaned_rounds(leaver: User | None = None) -> dict[str, Any]:
    """For the administrator: the rounds with no coordinator, or with none but the leaver."""
    rounds = rounds_to_coordinate().filter(is_orphan(without=leaver))
    return {"rounds": rounds.filter(coordinators=leaver) if leaver else rounds, "leaver": leaver}
