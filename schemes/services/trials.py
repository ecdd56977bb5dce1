"""Trying a precision statement at a few levels, with the engine that will score by it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal

from core.numbers import read_statement
from ptstats.inputs import Precision, StatementKind
from schemes.models.shared import ParameterSpec, StatementSpec

LEVELS = 5
WIDE_RANGE = 50
"""A range whose ends differ by this factor is sampled in equal ratios, not equal steps."""


@dataclass(frozen=True)
class Trial:
    """None stands where the statement is undefined or not positive, or gives no such figure."""

    level: Decimal
    repeatability: float | None
    reproducibility: float | None
    sigma_pt: float | None


def suggested_levels(parameter: ParameterSpec) -> list[Decimal]:
    """The ends of the plausible range, and round figures between them."""
    low, high = parameter.plausible_min, parameter.plausible_max
    if low is None or high is None:
        return [end for end in (low, high) if end is not None] or [Decimal(10**n) for n in range(3)]
    shares = [Decimal(step) / (LEVELS - 1) for step in range(1, LEVELS - 1)]
    if low > 0 and high / low >= WIDE_RANGE:
        between = [Context(prec=2).plus(low * (high / low) ** share) for share in shares]
    else:
        step = Decimal(1).scaleb((high - low).adjusted() - 1)
        between = [((low + (high - low) * share) / step).to_integral() * step for share in shares]
    return sorted({low, high, *between})


def try_statement(
    statement: StatementSpec, levels: Sequence[Decimal], r_factor: Decimal
) -> list[Trial]:
    precision = Precision(read_statement(statement.text), StatementKind(statement.kind))
    gives_limit = precision.kind == StatementKind.REPRODUCIBILITY
    repeatability = read_statement(statement.repeatability) if statement.repeatability else None
    return [
        Trial(
            level=level,
            repeatability=repeatability.at(float(level)) if repeatability else None,
            reproducibility=precision.statement.at(float(level)) if gives_limit else None,
            sigma_pt=precision.sigma_pt(float(level), float(r_factor)),
        )
        for level in levels
    ]
