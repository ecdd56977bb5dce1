"""The stages of a round, and the only moves between them."""

from django.db import models
from django.utils.translation import pgettext_lazy


class Stage(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("stage", "Draft")
    ANNOUNCED = "announced", pgettext_lazy("stage", "Adhesion")
    ENROLLED = "enrolled", pgettext_lazy("stage", "Preparation")
    OPEN = "open", pgettext_lazy("stage", "Results")
    CLOSED = "closed", pgettext_lazy("stage", "Evaluation")
    PUBLISHED = "published", pgettext_lazy("stage", "Published")
    CANCELLED = "cancelled", pgettext_lazy("stage", "Cancelled")


MOVES: dict[str, set[Stage]] = {
    Stage.DRAFT: {Stage.ANNOUNCED, Stage.CANCELLED},
    Stage.ANNOUNCED: {Stage.ENROLLED, Stage.CANCELLED},
    Stage.ENROLLED: {Stage.OPEN, Stage.CANCELLED},
    Stage.OPEN: {Stage.CLOSED, Stage.CANCELLED},
    Stage.CLOSED: {Stage.PUBLISHED, Stage.OPEN, Stage.CANCELLED},  # an extension reopens it
    Stage.PUBLISHED: set(),
    Stage.CANCELLED: set(),
}

UNDER_WAY = (Stage.ANNOUNCED, Stage.ENROLLED, Stage.OPEN, Stage.CLOSED)
