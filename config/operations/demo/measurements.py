"""Invented results, scattered as the methods' precision says."""

from collections.abc import Sequence
from decimal import Decimal
from random import Random

from config.operations.demo.plans import LEVELS
from ptstats import parse_statement
from results.certificates import Figures
from results.rows import GridParameter, Row
from schemes.models import RoundParameter, RoundStatement

SHARE_OF_GROSS_ERRORS = 0.05

Certificate = dict[RoundParameter, Figures]


def level_of(parameter: RoundParameter) -> float:
    return LEVELS[parameter.item.material.key][parameter.key]


def sigma_of(parameter: RoundParameter) -> float:
    statement = parameter.statements.all()[0]
    figure = parse_statement(statement.text).at(level_of(parameter)) or 0
    return figure / 2.8 if statement.kind == RoundStatement.Kind.REPRODUCIBILITY else figure


def as_typed(value: float, parameter: RoundParameter) -> str:
    if parameter.decimals is not None:
        return f"{value:.{parameter.decimals}f}"
    return f"{Decimal(f'{value:#.{parameter.significant_figures}g}'):f}"


def invent_row(
    line: GridParameter, random: Random, *, true_value: float | None = None, scale: float = 1
) -> Row:
    """`scale` makes a blunder, such as a slip of the decimal mark."""
    parameter, round_ = line.parameter, line.parameter.round
    sigma = sigma_of(parameter)
    error = random.gauss(0, 0.9)
    if random.random() < SHARE_OF_GROSS_ERRORS:
        error = random.choice([-1, 1]) * random.uniform(2.5, 5)
    mean = (level_of(parameter) if true_value is None else true_value) + error * sigma
    methods = line.method.options
    row = {"method": (methods[0] if random.random() < 0.7 else random.choice(methods)).text}
    for column in line.values:
        value = as_typed(scale * random.gauss(mean, sigma / 3), parameter)
        row |= {column.key: value, column.confirmation: value}
    if round_.asks_uncertainty:
        row |= {"uncertainty": f"{2.5 * sigma:.3f}", "coverage_factor": "2"}
    return row


def invent_certificate(parameters: Sequence[RoundParameter], random: Random) -> Certificate:
    """A composition near the typical one, which adds up to 100."""
    amounts = [level_of(parameter) * random.gauss(1, 0.01) for parameter in parameters]
    return {
        parameter: (
            Decimal(as_typed(100 * amount / sum(amounts), parameter)),
            Decimal(f"{0.6 * sigma_of(parameter):.3f}"),
            Decimal(2),
        )
        for parameter, amount in zip(parameters, amounts, strict=True)
    }


def invent_portions(parameter: RoundParameter, random: Random) -> dict[str, list[Decimal]]:
    """Ten portions of a homogeneous material, each measured twice."""
    level, spread = level_of(parameter), sigma_of(parameter) / 8
    return {
        str(portion): [Decimal(f"{random.gauss(level, spread):.3f}") for _ in range(2)]
        for portion in range(1, 11)
    }
