"""The exchange between a round's experts and its coordinators."""

from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, outbox
from core.errors import BadInput
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from evaluation.models import Comment, Evaluation
from evaluation.permissions import can_review
from evaluation.review.forms import CommentForm
from schemes.models import Round, RoundKind, RoundParameter, Stage
from schemes.permissions import coordinates
from schemes.services.stages import lock_round


@dataclass(frozen=True)
class Thread:
    comments: list[Comment] = field(default_factory=list)

    @property
    def first(self) -> Comment:
        return self.comments[0]

    @property
    def awaits_reply(self) -> bool:
        return not self.comments[-1].by_coordinator


def can_comment(user: User, round_: Round) -> Verdict:
    if not can_review(user, round_):
        return DENIED
    if round_.stage != Stage.CLOSED:
        return refusal(_("Comments can be added from the close of the round until publication."))
    return ALLOWED


def threads(round_: Round) -> list[Thread]:
    found: dict[int, Thread] = {}
    comments = round_.review_comments.select_related("author", "parameter__item", "evaluation")
    for comment in comments.defer("evaluation__inputs", "evaluation__outcomes"):
        found.setdefault(comment.reply_to_id or comment.pk, Thread()).comments.append(comment)
    return list(found.values())


def comments_context(
    user: User, round_: Round, parameter: RoundParameter | None = None
) -> dict[str, Any]:
    """What `evaluation/parts/comments.html` needs, for the whole round or for one parameter."""
    require(can_review(user, round_))
    shown = [t for t in threads(round_) if parameter is None or t.first.parameter == parameter]
    return {
        "threads": shown,
        "unanswered": sum(thread.awaits_reply for thread in shown),
        "comment_form": CommentForm() if can_comment(user, round_) else None,
        "comment_key": parameter.full_key if parameter else "",
    }


def comments_url(round_: Round, parameter: RoundParameter | None = None) -> str:
    if parameter is None or round_.kind == RoundKind.COLLABORATIVE:
        return reverse("evaluation:review", args=[round_.pk]) + "#comments"
    return reverse("evaluation:parameter", args=[round_.pk, parameter.full_key]) + "#comments"


@transaction.atomic
def add_comment(
    *,
    round_: Round,
    text: str,
    actor: User,
    parameter: RoundParameter | None = None,
    reply_to: Comment | None = None,
) -> Comment:
    """Start a thread or reply in one, and tell the other side. The mail never quotes the text."""
    round_ = lock_round(round_.pk)
    require(can_comment(actor, round_))
    require(all(about.round_id == round_.pk for about in (parameter, reply_to) if about))
    if not text.strip():
        raise BadInput(_("Write a comment."))
    comment = Comment.objects.create(
        round=round_,
        parameter=reply_to.parameter if reply_to else parameter,
        reply_to=(reply_to.reply_to or reply_to) if reply_to else None,
        evaluation=Evaluation.objects.latest_of(round_),
        author=actor,
        by_coordinator=coordinates(actor, round_),
        text=text.strip(),
    )
    audit.record("comment.added", actor=actor, subject=comment)
    readers = round_.coordinators.filter(is_coordinator=True)
    if comment.by_coordinator:
        readers = round_.experts.filter(is_expert=True)
    outbox.queue(
        "evaluation/comment",
        to=readers.filter(is_active=True).exclude(pk=actor.pk),
        about=comment,
        context={"round": round_, "author": actor, "path": comments_url(round_, comment.parameter)},
    )
    return comment
