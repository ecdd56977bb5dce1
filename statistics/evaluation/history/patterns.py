"""Which scores a pattern is looked for in, and how it is put into words."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeVar

from django.utils.translation import gettext as _

from ptstats.trends import Pattern, Trend

RoundKey = TypeVar("RoundKey")


def worst_by_round(scores: Iterable[tuple[RoundKey, Decimal | None]]) -> dict[RoundKey, Decimal]:
    """A round with two items of the material counts once, by its score furthest from zero."""
    worst: dict[RoundKey, Decimal] = {}
    for round_, score in scores:
        if score is not None:
            worst[round_] = max(worst.get(round_, score), score, key=abs)
    return worst


def describe(trend: Trend) -> str:
    is_up = trend.direction > 0
    wording = {
        Pattern.WARNINGS: _("%(rounds)d signals in a row"),
        Pattern.RUN: _("%(rounds)d rounds in a row above the assigned value")
        if is_up
        else _("%(rounds)d rounds in a row below the assigned value"),
        Pattern.DRIFT: _("Drifting up over %(rounds)d rounds")
        if is_up
        else _("Drifting down over %(rounds)d rounds"),
    }
    return wording[trend.pattern] % {"rounds": trend.stop - trend.start}
