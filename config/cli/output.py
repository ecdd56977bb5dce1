"""An evaluated round as JSON, as text, and as warnings."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from core.numbers import format_fixed, format_value
from evaluation.scorecard import ParameterCard, Scorecard
from ptstats import Outcome, Reason, ResultOutcome, WarningCode


def as_json(scorecard: Scorecard) -> str:
    document = {
        "parameters": [_entry(card) for card in scorecard.parameters],
        "settings": scorecard.settings,
        "engine_version": scorecard.outcomes.engine_version,
    }
    return msgspec.json.format(msgspec.json.encode(document), indent=2).decode()


def _entry(card: ParameterCard) -> dict[str, Any]:
    """The engine's own fields, unrounded, with values as text and scores as numbers."""
    entry = {"parameter": card.name, "unit": card.unit, **msgspec.to_builtins(card.outcome)}
    for row, result in zip(entry["results"], card.results, strict=True):
        given, found = result.given, result.outcome
        row["value"] = given.censored_text if given.value is None else f"{given.value:f}"
        row["score"], row["en"] = _number(found.score), _number(found.en)
    return entry


def _number(score: Decimal | None) -> float | None:
    return None if score is None else float(score)


def as_text(scorecard: Scorecard) -> str:
    return "\n\n".join("\n".join(_section(card)) for card in scorecard.parameters)


def _section(card: ParameterCard) -> Iterator[str]:
    outcome, title = card.outcome, card.title + (f" ({card.unit})" if card.unit else "")
    yield from (title, "=" * len(title))
    counts = {
        "supplied": outcome.supplied,
        "used": outcome.used,
        "w": card.warnings,
        "a": card.actions,
    }
    if card.is_certified:
        yield _("Results: %(supplied)s supplied; %(w)s W, %(a)s A") % counts
    else:
        yield _("Results: %(supplied)s supplied, %(used)s used; %(w)s W, %(a)s A") % counts
    if card.assigned_value is not None:
        figures = {
            "x_pt": format_value(card.assigned_value),
            "u(x_pt)": format_value(card.u),
            "s": format_value(card.sd),
            "σ_pt": _("by method") if card.sigma_varies else format_value(card.sigma_pt),
        }
        yield "   ".join(f"{symbol} = {text}" for symbol, text in figures.items())
    if outcome.borrowed_from is not None:
        yield _("The assigned value is borrowed from “%(method)s”.") % {
            "method": outcome.borrowed_from
        }
    if outcome.reason:
        yield _not_evaluated(outcome.reason)
    if any(step.outlier for step in outcome.esd_steps):
        yield ""
        yield from _esd_table(outcome)
    if card.results:
        yield ""
        yield from _results_table(card)


def _esd_table(outcome: Outcome) -> Iterator[str]:
    """The steps that found outliers, and the one after."""
    steps = outcome.esd_steps[: sum(step.outlier for step in outcome.esd_steps) + 1]
    columns = {
        _("Outlier test"): [step.lab for step in steps],
        _("Value"): [format_value(step.value) for step in steps],
        "R": [format_fixed(step.statistic, 4) for step in steps],
        "λ": [format_fixed(step.critical, 4) for step in steps],
        "": [_("outlier") if step.outlier else "" for step in steps],
    }
    return aligned(columns, right=(_("Value"), "R", "λ"))


def _results_table(card: ParameterCard) -> Iterator[str]:
    results, rows = card.results, [result.outcome for result in card.results]
    own_sigma = any(result.sigma_pt != card.sigma_pt for result in results)
    columns = {
        _("Code"): [row.lab for row in rows],
        _("Method"): [row.method for row in rows],
        _("Value"): [result.printed_value for result in results],
        "x_pt": [format_value(one.assigned_value) for one in results if card.is_certified],
        "σ_pt": [format_value(result.sigma_pt) for result in results if own_sigma],
        _("Score"): [_score(row) for row in rows],
        _("Signal"): [row.signal or "" for row in rows],
        "En": [
            "" if row.en is None else f"{format_value(row.en)} {row.en_signal or ' '}"
            for row in rows
        ],
        _("Note"): [result.mark for result in results],
    }
    return aligned(columns, right=(_("Value"), "x_pt", "σ_pt", _("Score"), "En"))


def _score(row: ResultOutcome) -> str:
    return "" if row.score is None else f"{format_value(row.score)} {row.score_type:<2}"


def aligned(columns: dict[str, list[str]], right: Collection[str]) -> Iterator[str]:
    """Lines of padded columns. A column with nothing in it is left out."""
    padded: list[Sequence[str]] = []
    for heading, cells in columns.items():
        if any(cells):
            width = max(map(len, [heading, *cells]))
            pad = str.rjust if heading in right else str.ljust
            padded.append([pad(cell, width) for cell in (heading, *cells)])
    return ("  ".join(line).rstrip() for line in zip(*padded, strict=True))


def _not_evaluated(reason: Reason) -> str:
    return {
        Reason.TOO_FEW_RESULTS: _("Not evaluated: there are too few results."),
        Reason.SPREAD_TOO_WIDE: _("Not evaluated: the spread is too wide to serve as σ_pt."),
        Reason.NO_SIGMA: _("Not evaluated: there is no positive σ_pt at the assigned value."),
        Reason.NO_CERTIFICATE: _("Not evaluated: there are no certified values."),
        Reason.NOT_COMPUTABLE: _("Not evaluated: the figures are too large or small to compute."),
    }[reason]


def warnings(scorecard: Scorecard) -> Iterator[str]:
    texts = {
        WarningCode.FEW_RESULTS: _("Fewer than 8 results remain to form the assigned value."),
        WarningCode.MASKED_OUTLIERS: _(
            "The mean is over 0.3 σ_pt from the median: gross errors may be hiding one another."
        ),
        WarningCode.COARSE_ROUNDING: _(
            "Outliers one reporting step from the median may be due to rounding: %(labs)s."
        ),
        WarningCode.NO_CERTIFICATE: _("Not scored, for lack of a certificate: %(labs)s."),
        WarningCode.NO_SIGMA: _("Not scored, for lack of σ_pt: %(labs)s."),
    }
    for parameter in scorecard.inputs.parameters:
        named = {*parameter.consensus.methods, *(given.method for given in parameter.statements)}
        for method in sorted(named - {"", *(result.method for result in parameter.results)}):
            unused = _("No result has the method “%(method)s”.") % {"method": method}
            yield f"{parameter.name}: {unused}"
    for card in scorecard.parameters:
        title, outcome = card.title, card.outcome
        if outcome.reason:
            yield f"{title}: {_not_evaluated(outcome.reason)}"
        for warning in outcome.warnings:
            yield f"{title}: {texts[warning.code] % {'labs': ', '.join(warning.labs)}}"
