"""A conformity judgement in words, for pages, statements, the API and the command line."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from core.numbers import format_fixed, format_value
from ptstats.conformity import (
    MAX_REPLICATES,
    AcceptanceLimit,
    ConformityError,
    Decision,
    Fault,
    Finding,
    Judgement,
    Stage,
    Step,
    Terms,
)

FIGURES = 5


def figure(value: Decimal | None, beside: Iterable[Decimal | None] = ()) -> str:
    """A computed figure, with the digits it needs to stand on the right side of those `beside`."""
    if value is None:
        return format_value(None)
    others = [other for other in beside if other is not None and other != value]
    decimals = max(0, FIGURES - 1 - value.adjusted()) if value else 0
    while any(abs(value - other) <= Decimal(1).scaleb(-decimals) for other in others):
        decimals += 1
    return format_fixed(value, min(decimals, max(0, -int(value.as_tuple().exponent))))


def atv_figure(judgement: Judgement) -> str:
    """The ATV, never looking equal to an acceptance limit that it differs from."""
    return figure(judgement.atv, (judgement.al_min, judgement.al_max))


def al_figure(judgement: Judgement, limit: AcceptanceLimit) -> str:
    """The AL, never looking equal to its own limit or to an ATV that it differs from."""
    return figure(limit.value, (limit.limit, judgement.atv, judgement.al_min, judgement.al_max))


def problem(error: ConformityError) -> str:
    """What is wrong with `error.field`."""
    return {
        Fault.NO_LIMIT: _("Give a minimum, a maximum or both."),
        Fault.LIMITS_CROSSED: _("The minimum must be below the maximum."),
        Fault.EXCLUSIVE_WITHOUT_LIMIT: _("This limit is marked as exclusive, but has no value."),
        Fault.NOT_FINITE: _("Enter a number."),
        Fault.PROBABILITY_RANGE: _("P must be above 0 and below 1, such as 0.95."),
        Fault.REPLICATES_RANGE: _(
            "Give the replicates of one or two laboratories, each from 1 to %(most)s."
        ),
        Fault.REPEATABILITY_MISSING: _("Means of replicates need the method's repeatability."),
        Fault.REPEATABILITY_TOO_LARGE: _(
            "At %(level)s the repeatability is larger than the reproducibility."
        ),
        Fault.REPRODUCIBILITY_UNDEFINED: _(
            "The reproducibility has no positive value at %(level)s."
        ),
        Fault.REPEATABILITY_UNDEFINED: _("The repeatability has no positive value at %(level)s."),
        Fault.TOO_MANY_RESULTS: _("Give one result, or one for each of the two laboratories."),
        Fault.RETEST_INCOMPLETE: _("A retest has two results, one for each laboratory."),
        Fault.RETEST_TOO_EARLY: _("A retest comes after the first results of two laboratories."),
        Fault.REFEREE_TOO_EARLY: _("The referee's result comes after a retest."),
    }[error.fault] % {"level": figure(error.level), "most": MAX_REPLICATES}


def specification(terms: Terms) -> str:
    """The limits, such as "≥ 9.3, < 12.5"."""
    limits = (
        (">" if terms.min_exclusive else "≥", terms.minimum),
        ("<" if terms.max_exclusive else "≤", terms.maximum),
    )
    return ", ".join(f"{sign} {format_value(limit)}" for sign, limit in limits if limit is not None)


def adequacy(judgement: Judgement) -> str:
    found = judgement.adequacy
    if found is None:
        return _("With one limit, the method's adequacy is not judged.")
    message = _("The method is adequate: the limits are %(width)s apart, and it needs %(needed)s.")
    if not found.adequate:
        message = _(
            "The method is not adequate: the limits are %(width)s apart, and it needs "
            "%(needed)s. Agree on wider limits, a more precise procedure or another method."
        )
    return message % {
        "width": format_value(found.width),
        "needed": figure(found.needed, [found.width]),
    }


def decision_rule(judgement: Judgement) -> str:
    """The acceptance limits as a rule; or that they leave no room."""
    rule, *upper = (f"ATV {_sign(one)} {al_figure(judgement, one)}" for one in judgement.limits)
    if upper:
        rule = _("%(lower)s and %(upper)s") % {"lower": rule, "upper": upper[0]}
    details = {"rule": rule, "labs": judgement.limits[0].labs}
    if judgement.no_room:
        message = _(
            "The acceptance limits leave no room between them (%(rule)s, with N = %(labs)s): "
            "no product can be accepted on these terms."
        )
        return message % details
    return _("The product is accepted when %(rule)s (with N = %(labs)s).") % details


def _sign(limit: AcceptanceLimit) -> str:
    if limit.is_maximum:
        return "<" if limit.exclusive else "≤"
    return ">" if limit.exclusive else "≥"


def risks(terms: Terms) -> list[str]:
    """The kind of specification, the supplier's risk and the receiver's."""
    kind = _(
        "The specification is non-critical: a product is rejected only when the results "
        "show it to be outside the limits."
    )
    if terms.critical:
        kind = _(
            "The specification is critical: a product is accepted only when the results "
            "show it to be well inside the limits."
        )
    supplier = _(
        "Supplier's risk: a product that only just meets a limit is rejected "
        "%(times)s times in 100."
    )
    receiver = _(
        "Receiver's risk: a product that only just misses a limit is accepted "
        "%(times)s times in 100."
    )
    return [
        kind,
        supplier % {"times": format_value((100 * terms.supplier_risk).normalize())},
        receiver % {"times": format_value((100 * terms.probability).normalize())},
    ]


def stage_name(stage: Stage) -> str:
    return {
        Stage.RESULTS: _("First results"),
        Stage.RETEST: _("Retest"),
        Stage.REFEREE: _("Referee"),
    }[stage]


def step(taken: Step) -> str:
    """What a stage's results showed, and what followed from it."""
    details = {
        "values": "; ".join(map(format_value, taken.values)),
        "used": "; ".join(map(format_value, taken.used)),
        "spread": format_value(taken.spread),
        "allowed": figure(taken.allowed, [taken.spread]),
        "atv": figure(taken.atv, taken.values),
    }
    return _step_message(taken) % details


def _step_message(taken: Step) -> str:
    if taken.finding == Finding.AGREE and taken.stage == Stage.REFEREE:
        return _(
            "The three results (%(values)s) span %(spread)s, within 1.2 R = %(allowed)s. "
            "Their mean, %(atv)s, is the assigned test value."
        )
    return {
        Finding.SINGLE: _("The single result, %(values)s, is the assigned test value."),
        Finding.AGREE: _(
            "The two results (%(values)s) differ by %(spread)s, within R = %(allowed)s. "
            "Their mean, %(atv)s, is the assigned test value."
        ),
        Finding.DISAGREE: _(
            "The two results (%(values)s) differ by %(spread)s, more than R = %(allowed)s, "
            "so they give no assigned test value."
        ),
        Finding.CLOSEST_PAIR: _(
            "The three results (%(values)s) span %(spread)s, more than 1.2 R = %(allowed)s. "
            "The mean of the closest two (%(used)s), %(atv)s, is the assigned test value."
        ),
        Finding.MIDDLE: _(
            "The three results (%(values)s) span %(spread)s, more than 1.2 R = %(allowed)s, "
            "and are evenly spaced. The middle one, %(atv)s, is the assigned test value."
        ),
    }[taken.finding]


def verdict_name(decision: Decision | None) -> str:
    """A word or two, for a badge or a list."""
    return {
        None: _("Awaiting results"),
        Decision.CONFORMS: _("Conforms"),
        Decision.FAILS: _("Does not conform"),
        Decision.RETEST: _("Retest needed"),
        Decision.REFEREE: _("Referee needed"),
    }[decision]


def verdict(judgement: Judgement) -> str:
    """The verdict as a sentence, with its reason."""
    atv = judgement.atv
    if atv is None:
        return _("There is no assigned test value yet, so there is no verdict.")
    details = {"atv": atv_figure(judgement)}
    for limit in judgement.limits:
        if not limit.accepts(atv):
            message = _(
                "The product does not conform: the assigned test value, %(atv)s, "
                "does not meet the acceptance limit of %(limit)s."
            )
            return message % {**details, "limit": al_figure(judgement, limit)}
    message = _("The product conforms: the assigned test value, %(atv)s, meets the decision rule.")
    return message % details


def next_action(judgement: Judgement) -> str:
    return {
        Stage.RESULTS: _("Test the product: give one result, or one for each laboratory."),
        Stage.RETEST: _("Discard both results. Both laboratories test the product again."),
        Stage.REFEREE: _("Agree on a neutral referee laboratory, and have it test the product."),
        None: _("No more testing is needed."),
    }[judgement.next_stage]


def unused(judgement: Judgement) -> list[str]:
    """A warning for each stage whose results came after the case was settled."""
    message = _("%(stage)s: not used, since earlier results gave the assigned test value.")
    return [message % {"stage": stage_name(stage)} for stage in judgement.unused]
