"""An evaluated round as JSON, as text, and as warnings."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from core.numbers import MISSING, format_fixed, format_score, format_statistic, format_value
from evaluation.runs.frozen import ParameterInput, RoundInputs, RoundOutcomes, entries
from ptstats import Outcome, Reason, ResultOutcome, Signal, Status, WarningCode


def as_json(inputs: RoundInputs, outcomes: RoundOutcomes) -> str:
    document = {
        "parameters": [_entry(*entry) for entry in entries(inputs, outcomes)],
        "settings": inputs.settings,
        "engine_version": outcomes.engine_version,
    }
    return msgspec.json.format(msgspec.json.encode(document), indent=2).decode()


def _entry(parameter: ParameterInput, outcome: Outcome) -> dict[str, Any]:
    """The outcome's own fields, with values as text and scores as numbers."""
    entry = {"parameter": parameter.name, "unit": parameter.unit, **msgspec.to_builtins(outcome)}
    censored = _censored_texts(parameter)
    for row, result in zip(entry["results"], outcome.results, strict=True):
        row["value"] = censored[result.lab] if result.value is None else f"{result.value:f}"
        row["score"], row["en"] = _number(result.score), _number(result.en)
    return entry


def _number(score: Decimal | None) -> float | None:
    return None if score is None else float(score)


def _censored_texts(parameter: ParameterInput) -> dict[str, str]:
    return {r.lab: r.censored_text for r in parameter.results if r.value is None}


def as_text(inputs: RoundInputs, outcomes: RoundOutcomes) -> str:
    certified = inputs.settings.traits.is_certified
    return "\n\n".join(
        "\n".join(_section(parameter, outcome, certified))
        for parameter, outcome in entries(inputs, outcomes)
    )


def _title(parameter: ParameterInput, outcome: Outcome) -> str:
    if outcome.group is None:
        return parameter.name
    return f"{parameter.name}, {outcome.group or _('no method')}"


def _section(parameter: ParameterInput, outcome: Outcome, certified: bool) -> Iterator[str]:
    title = _title(parameter, outcome) + (f" ({parameter.unit})" if parameter.unit else "")
    yield from (title, "=" * len(title))
    counts = {
        "supplied": outcome.supplied,
        "used": outcome.used,
        "w": outcome.count(Signal.WARNING),
        "a": outcome.count(Signal.ACTION),
    }
    if certified:
        yield _("Results: %(supplied)s supplied; %(w)s W, %(a)s A") % counts
    else:
        yield _("Results: %(supplied)s supplied, %(used)s used; %(w)s W, %(a)s A") % counts
    if outcome.assigned_value is not None:
        figures = {
            "x_pt": outcome.assigned_value,
            "u(x_pt)": outcome.u,
            "s": outcome.sd,
            "σ_pt": outcome.sigma_pt,
        }
        yield "   ".join(
            f"{symbol} = {format_statistic(x, parameter.digits.of_statistic(symbol))}"
            for symbol, x in figures.items()
        )
    if outcome.borrowed_from is not None:
        yield _("The assigned value is borrowed from “%(method)s”.") % {
            "method": outcome.borrowed_from
        }
    if outcome.reason:
        yield _not_evaluated(outcome.reason)
    if any(step.outlier for step in outcome.esd_steps):
        yield ""
        yield from _esd_table(outcome)
    if outcome.results:
        yield ""
        yield from _results_table(parameter, outcome, certified)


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


def _results_table(parameter: ParameterInput, outcome: Outcome, certified: bool) -> Iterator[str]:
    rows, censored = outcome.results, _censored_texts(parameter)
    spread = parameter.digits.of_spread
    own_sigma = any(row.sigma_pt != outcome.sigma_pt for row in rows)
    certificates = {
        result.lab: format_value(result.certificate.value)
        for result in parameter.results
        if result.certificate
    }

    columns = {
        _("Code"): [row.lab for row in rows],
        _("Method"): [row.method for row in rows],
        _("Value"): [censored.get(row.lab) or format_value(row.value) for row in rows],
        "x_pt": [certificates.get(row.lab, MISSING) if certified else "" for row in rows],
        "σ_pt": [format_statistic(row.sigma_pt, spread) if own_sigma else "" for row in rows],
        _("Score"): [_score(row) for row in rows],
        _("Signal"): [row.signal or "" for row in rows],
        "En": [
            "" if row.en is None else f"{format_score(row.en)} {row.en_signal or ' '}"
            for row in rows
        ],
        _("Note"): [_note(row.status) for row in rows],
    }
    return aligned(columns, right=(_("Value"), "x_pt", "σ_pt", _("Score"), "En"))


def _score(row: ResultOutcome) -> str:
    return "" if row.score is None else f"{format_score(row.score)} {row.score_type:<2}"


def aligned(columns: dict[str, list[str]], right: Collection[str]) -> Iterator[str]:
    """Lines of padded columns. A column with nothing in it is left out."""
    padded: list[Sequence[str]] = []
    for heading, cells in columns.items():
        if any(cells):
            width = max(map(len, [heading, *cells]))
            pad = str.rjust if heading in right else str.ljust
            padded.append([pad(cell, width) for cell in (heading, *cells)])
    return ("  ".join(line).rstrip() for line in zip(*padded, strict=True))


def _note(status: Status) -> str:
    return {
        Status.USED: "",
        Status.OUTLIER: _("outlier"),
        Status.BLUNDER: _("blunder"),
        Status.CENSORED: _("censored"),
        Status.OUTSIDE_CONSENSUS: _("outside the consensus"),
        Status.NO_CERTIFICATE: _("no certificate"),
    }[status]


def _not_evaluated(reason: Reason) -> str:
    return {
        Reason.TOO_FEW_RESULTS: _("Not evaluated: there are too few results."),
        Reason.SPREAD_TOO_WIDE: _("Not evaluated: the spread is too wide to serve as σ_pt."),
        Reason.NO_SIGMA: _("Not evaluated: there is no positive σ_pt at the assigned value."),
        Reason.NO_CERTIFICATE: _("Not evaluated: there are no certified values."),
        Reason.NOT_COMPUTABLE: _("Not evaluated: the figures are too large or small to compute."),
    }[reason]


def warnings(inputs: RoundInputs, outcomes: RoundOutcomes) -> Iterator[str]:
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
    for parameter in inputs.parameters:
        named = {*parameter.consensus.methods, *(given.method for given in parameter.statements)}
        for method in sorted(named - {"", *(result.method for result in parameter.results)}):
            unused = _("No result has the method “%(method)s”.") % {"method": method}
            yield f"{parameter.name}: {unused}"
    for parameter, outcome in entries(inputs, outcomes):
        title = _title(parameter, outcome)
        if outcome.reason:
            yield f"{title}: {_not_evaluated(outcome.reason)}"
        for warning in outcome.warnings:
            yield f"{title}: {texts[warning.code] % {'labs': ', '.join(warning.labs)}}"
