"""Invented results, scattered as the methods' precision says."""

from decimal import Decimal
from random import Random

from config.demo.plans import LEVELS
from ptstats import parse_statement
from results.rows import Line, Row
from schemes.models import RoundParameter, RoundStatement

SHARE_OF_GROSS_ERRORS = 0.05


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


def invent_row(line: Line, random: Random, *, scale: float = 1) -> Row:
    """`scale` makes a blunder, such as a slip of the decimal mark."""
    parameter = line.parameter
    error = random.gauss(0, 0.9)
    if random.random() < SHARE_OF_GROSS_ERRORS:
        error = random.choice([-1, 1]) * random.uniform(2.5, 5)
    value = as_typed(scale * (level_of(parameter) + error * sigma_of(parameter)), parameter)
    methods = line.method.options
    method = methods[0] if random.random() < 0.7 else random.choice(methods)
    return {"value": value, "confirmed_value": value, "method": method.text}
