"""A round's inputs and outcomes, free of the database.

An evaluation stores both as JSON, and its report is rendered from them alone. Stored data must
load for ever: give every new field a default, and rename or remove none.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeVar

import msgspec

import ptstats
from core.numbers import Digits
from ptstats import Certificate, Consensus, Outcome, Settings, StatementKind
from ptstats.precision import Cell, LevelPrecision, estimate_precision

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class StatementInput:
    """A precision statement as typed."""

    text: str
    kind: StatementKind
    method: str = ""
    """The method whose results it scores; empty for the parameter's default statement."""
    source: str = ""
    repeatability: str = ""
    """The method's limit r, which only a collaborative round uses."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultInput:
    """A laboratory's result, known by its code alone."""

    lab: str
    value: Decimal | None
    """None for a censored result."""
    censored_text: str = ""
    """The bound of a censored result, such as "<0.5". It is printed, so it is never free text."""
    method: str = ""
    technique: str = ""
    conditions: tuple[tuple[str, str], ...] = ()
    """Operating conditions, as pairs of name and choice."""
    uncertainty: Decimal | None = None
    """Expanded, with coverage factor `k`."""
    k: Decimal | None = None
    blunder_reason: str = ""
    """Not empty when the result is a blunder or, in a collaborative round, its cell is excluded."""
    keep_reason: str = ""
    """Not empty when the result stays in the statistics although the outlier test flags it."""
    remark: str = ""
    """The laboratory's remark, only if the coordinator has released it."""
    certificate: Certificate | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ParameterInput:
    """One parameter of one material, with its results."""

    key: str
    """Unique in the round, and the same in each of its evaluations."""
    name: str
    name_it: str = ""
    material: str = ""
    material_it: str = ""
    unit: str = ""
    digits: Digits = field(default_factory=Digits)
    reference_method: str = ""
    statements: tuple[StatementInput, ...] = ()
    consensus: Consensus = field(default_factory=Consensus)
    results: tuple[ResultInput, ...] = ()
    """One for each laboratory or, in a collaborative round, for each replicate."""

    @property
    def default_statement(self) -> StatementInput | None:
        return next((statement for statement in self.statements if not statement.method), None)

    def by_lab(self) -> dict[str, list[ResultInput]]:
        cells: dict[str, list[ResultInput]] = {}
        for result in self.results:
            cells.setdefault(result.lab, []).append(result)
        return cells


@dataclass(frozen=True, slots=True, kw_only=True)
class RoundInputs:
    settings: Settings = field(default_factory=Settings)
    parameters: tuple[ParameterInput, ...] = ()
    silent_labs: tuple[str, ...] = ()
    """The codes of enrolled laboratories that sent nothing."""
    collaborative: bool = False
    """Whether the round measures a method's precision, and scores nobody."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ParameterOutcome:
    key: str
    groups: tuple[Outcome, ...]
    """One outcome, or one per method when methods are evaluated apart."""
    precision: LevelPrecision | None = None
    """What a collaborative round has in place of groups."""


@dataclass(frozen=True, slots=True, kw_only=True)
class RoundOutcomes:
    engine_version: str
    parameters: tuple[ParameterOutcome, ...]


def evaluate_round(
    inputs: RoundInputs, progress: Callable[[int, int], object] | None = None
) -> RoundOutcomes:
    """Evaluate every parameter, calling `progress(done, total)` after each.

    A parameter that cannot be evaluated has a reason in its outcome, and the others go on.
    """
    done = []
    for parameter in inputs.parameters:
        groups = () if inputs.collaborative else _evaluate(parameter, inputs.settings)
        precision = _precision(parameter) if inputs.collaborative else None
        done.append(ParameterOutcome(key=parameter.key, groups=groups, precision=precision))
        if progress:
            progress(len(done), len(inputs.parameters))
    return RoundOutcomes(engine_version=ptstats.ENGINE_VERSION, parameters=tuple(done))


def _evaluate(parameter: ParameterInput, settings: Settings) -> tuple[Outcome, ...]:
    results = [
        ptstats.Result(
            lab=result.lab,
            value=result.value,
            method=result.method,
            blunder=bool(result.blunder_reason),
            keep=bool(result.keep_reason),
            uncertainty=result.uncertainty,
            certificate=result.certificate,
        )
        for result in parameter.results
    ]
    try:
        precisions = tuple(
            ptstats.Precision(ptstats.parse_statement(given.text), given.kind, given.method)
            for given in parameter.statements
        )
    except ptstats.StatementError:
        return (ptstats.not_evaluated(results, ptstats.Reason.NO_SIGMA),)
    rules = ptstats.Parameter(
        precisions=precisions,
        consensus=parameter.consensus,
        decimals=parameter.digits.decimals,
        significant_figures=parameter.digits.significant_figures,
    )
    return ptstats.evaluate_parameter(results, rules, settings)


def _precision(parameter: ParameterInput) -> LevelPrecision:
    return estimate_precision(
        Cell(
            lab,
            tuple(result.value for result in results if result.value is not None),
            excluded=any(result.blunder_reason for result in results),
        )
        for lab, results in parameter.by_lab().items()
    )


Frozen = TypeVar("Frozen", RoundInputs, RoundOutcomes)


def dump(frozen: RoundInputs | RoundOutcomes) -> dict[str, Any]:
    """Plain data for a JSON column. Decimals become text, and so keep their digits."""
    return {"format": FORMAT_VERSION, **msgspec.json.decode(msgspec.json.encode(frozen))}


def load(data: dict[str, Any], kind: type[Frozen]) -> Frozen:
    """What `dump` was given: `load(data, RoundInputs)` or `load(data, RoundOutcomes)`."""
    if data.get("format") != FORMAT_VERSION:
        raise ValueError(f"unknown format of a stored evaluation: {data.get('format')!r}")
    return msgspec.convert(data, kind)
