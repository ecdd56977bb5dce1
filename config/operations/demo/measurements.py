"""Invented results, scattered as the methods' precision says.

Every draw is seeded by what it is about. So a laboratory keeps its scope, methods and bias from
round to round, and a round comes out the same however often it is interrupted.
"""

from collections.abc import Sequence
from decimal import Decimal
from random import Random

from config.operations.demo.materials import LEVELS, REPORTING_STEPS
from ptstats import Precision, Settings, StatementKind, parse_statement
from results.certificates import Figures
from results.rows import GridParameter, Row
from schemes.models import RoundParameter

BIAS, NOISE = 0.6, 0.7
"""In σ_pt: between laboratories, and within one from round to round."""
SHARE_OF_GROSS_ERRORS = 0.01
SHARE_OF_REFERENCE_METHOD = 0.7

Certificate = dict[RoundParameter, Figures]


class Truth:
    """One parameter of a round: its true value, and how closely each method finds it."""

    def __init__(self, line: GridParameter) -> None:
        parameter = line.parameter
        self.line, self.parameter = line, parameter
        self.level = LEVELS[parameter.item.key][parameter.key]
        self._sigmas = {
            one.method_id: Precision(parse_statement(one.text), StatementKind(one.kind)).sigma_pt(
                self.level, Settings().r_factor
            )
            for one in parameter.statements.all()
        }

    def sigma(self, method_id: int | None = None) -> float:
        return self._sigmas.get(method_id) or self._sigmas.get(None) or 0

    def typed(self, value: float) -> str:
        """Rounded as the method prescribes. An amount is never less than one last digit."""
        parameter = self.parameter
        if step := REPORTING_STEPS.get(parameter.key):
            value = step * round(value / step)
        if parameter.decimals is None:
            return f"{Decimal(f'{value:#.{parameter.significant_figures}g}'):f}"
        if parameter.compositional or parameter.plausible_min == 0:
            value = max(value, 10**-parameter.decimals)
        return f"{value:.{parameter.decimals}f}"

    def with_value(self, row: Row, value: float) -> Row:
        """The row with that value in every replicate, confirmed in case it is implausible."""
        keys = (key for column in self.line.values for key in (column.key, column.confirmation))
        return row | dict.fromkeys(keys, self.typed(value))


def reports(laboratory: int, key: str) -> bool:
    """A laboratory tests from 30% to all of the parameters."""
    share = Random(f"scope {laboratory}").uniform(0.3, 1)
    return Random(f"scope {laboratory} {key}").random() < share


def invent_row(truth: Truth, laboratory: int, round_number: int, level: float | None = None) -> Row:
    """`level` is that of the laboratory's own cylinder, if it has one."""
    line = truth.line
    lasting = Random(f"{laboratory} {line.key}")
    today = Random(f"{laboratory} {line.key} {round_number}")
    methods = line.method.options
    is_usual = lasting.random() < SHARE_OF_REFERENCE_METHOD
    method = methods[0] if is_usual else lasting.choice(methods[1:] or methods)
    row = {"method": method.text}
    row |= {column.key: lasting.choice(column.options).text for column in line.details}
    error = lasting.gauss(0, BIAS) + today.gauss(0, NOISE)
    if today.random() < SHARE_OF_GROSS_ERRORS:
        error = today.choice([-1, 1]) * today.uniform(3, 5)
    sigma = truth.sigma(method.pk)
    mean = (truth.level if level is None else level) + error * sigma
    for column in line.values:
        value = truth.typed(today.gauss(mean, sigma / 3))
        row |= {column.key: value, column.confirmation: value}
    if line.uncertainty:
        row |= {"uncertainty": f"{2.5 * sigma:.4f}", "coverage_factor": "2"}
    return row


def invent_certificate(truths: Sequence[Truth], serial: int) -> Certificate:
    """Near the typical gas, with a composition that adds up to 100."""
    random = Random(f"cylinder {serial}")
    amounts = {
        one: one.level * random.gauss(1, 0.01 if one.parameter.in_composition else 0.0005)
        for one in truths
    }
    total = sum(amount for one, amount in amounts.items() if one.parameter.in_composition)
    return {
        one.parameter: (
            Decimal(one.typed(100 * amount / total if one.parameter.in_composition else amount)),
            Decimal(f"{0.6 * one.sigma():.4f}"),
            Decimal(2),
        )
        for one, amount in amounts.items()
    }


def invent_portions(truth: Truth) -> dict[str, list[Decimal]]:
    """Ten portions of a homogeneous material, each measured twice."""
    random = Random(f"portions {truth.line.key}")
    return {
        str(portion): [
            Decimal(f"{random.gauss(truth.level, truth.sigma() / 8):.3f}") for _ in range(2)
        ]
        for portion in range(1, 11)
    }
