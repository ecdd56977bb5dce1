"""An uncertainty budget, by first-order propagation of independent sources (GUM, 5.1)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from ptstats.expressions import Expression, Node, Operation, compute
from ptstats.inputs import LIMIT_FACTOR
from ptstats.scores import exceeds
from ptstats.validation.line import Line

_DERIVATIVES: Mapping[str, tuple[Callable[..., float], ...]] = {
    "+": (lambda a, b: 1, lambda a, b: 1),
    "-": (lambda a, b: 1, lambda a, b: -1),
    "*": (lambda a, b: b, lambda a, b: a),
    "/": (lambda a, b: 1 / b, lambda a, b: -a / b / b),
    "^": (lambda a, b: b * math.pow(a, b - 1), lambda a, b: math.pow(a, b) * math.log(a)),
    "negate": (lambda a: -1,),
    "sqrt": (lambda a: 0.5 / math.sqrt(a),),
    "ln": (lambda a: 1 / a,),
    "log10": (lambda a: 1 / (a * math.log(10)),),
    "exp": (math.exp,),
    "abs": (lambda a: a / abs(a),),
}
"""Each operation's partial derivative by each of its operands."""


class Plausibility(StrEnum):
    """What an expanded uncertainty looks like beside that from the standard's reproducibility."""

    SOUND = "sound"
    TOO_SMALL = "too_small"
    TOO_LARGE = "too_large"


@dataclass(frozen=True, slots=True)
class Quantity:
    """An input, with one source's standard uncertainty `u` in the unit of `value`."""

    name: str
    value: float
    u: float
    group: str = "other"


@dataclass(frozen=True, slots=True)
class Contribution:
    quantity: Quantity
    sensitivity: float
    u: float
    """In the unit of the result."""
    share: float | None
    """Its fraction of the combined variance."""


@dataclass(frozen=True, slots=True)
class Subtotal:
    group: str
    u: float
    share: float | None


@dataclass(frozen=True, slots=True)
class Uncertainty:
    value: float
    u: float
    k: float
    contributions: tuple[Contribution, ...]
    subtotals: tuple[Subtotal, ...]

    @property
    def expanded(self) -> float:
        return self.k * self.u


def from_tolerance(half_width: float, *, triangular: bool = False) -> float:
    return half_width / math.sqrt(6 if triangular else 3)


def from_purity(per_cent: float) -> float:
    return from_tolerance(100 - per_cent)


def from_certificate(expanded: float, k: float) -> float:
    return expanded / k


def from_temperature(volume: float, *, delta_t: float = 4, expansion: float = 1e-4) -> float:
    return from_tolerance(delta_t * expansion * abs(volume))


def from_line(line: Line, level: float) -> float:
    """What the line Y = aX + b adds to X = (Y − b) / a at `level`. It must not be flat."""
    variance = line.s_intercept**2 + (level * line.s_slope) ** 2 + 2 * level * line.covariance
    return math.sqrt(max(variance, 0)) / abs(line.slope)


def from_reproducibility(limit: float) -> float:
    """U_R, the expanded uncertainty (k = 2) that a reproducibility limit implies."""
    return limit / LIMIT_FACTOR * 2


def relative(u: float, value: float) -> float | None:
    ratio = u / abs(value) if value else math.inf
    return ratio if math.isfinite(ratio) else None


def combine(value: float, quantities: Sequence[Quantity], *, k: float = 2) -> Uncertainty:
    """Add relative uncertainties in quadrature. No quantity's value may be zero."""
    return _total(value, quantities, [value / quantity.value for quantity in quantities], k)


def propagate(
    equation: Expression, quantities: Sequence[Quantity], *, k: float = 2
) -> Uncertainty | None:
    """Propagate through the equation. Sources that share a name act on the same quantity.

    None where the equation or one of its derivatives is undefined or overflows.
    """
    values = {quantity.name: quantity.value for quantity in quantities}
    try:
        value, gradient = _differentiate(equation.root, values)
    except (ArithmeticError, ValueError):
        return None
    total = _total(value, quantities, [gradient.get(each.name, 0.0) for each in quantities], k)
    return total if math.isfinite(total.expanded) else None


def plausibility(expanded: float, from_standard: float) -> Plausibility:
    if exceeds(expanded, from_standard):
        return Plausibility.TOO_LARGE
    return Plausibility.SOUND if exceeds(expanded, from_standard / 10) else Plausibility.TOO_SMALL


def _differentiate(node: Node, values: Mapping[str, float]) -> tuple[float, dict[str, float]]:
    """The value and its derivative by each variable. The chain rule needs no step size."""
    if not isinstance(node, Operation):
        return (values[node], {node: 1.0}) if isinstance(node, str) else (node, {})
    parts = [_differentiate(operand, values) for operand in node.operands]
    operands = tuple(float(value) for value, _ in parts)
    value = compute(Operation(node.name, operands), {})
    if value is None:
        raise ArithmeticError
    gradient: dict[str, float] = {}
    for derivative, (_, inner) in zip(_DERIVATIVES[node.name], parts, strict=True):
        for name, slope in inner.items():
            gradient[name] = gradient.get(name, 0.0) + derivative(*operands) * slope
    return value, gradient


def _total(
    value: float, quantities: Sequence[Quantity], sensitivities: Sequence[float], k: float
) -> Uncertainty:
    terms = [(each, c, abs(c) * each.u) for each, c in zip(quantities, sensitivities, strict=True)]
    combined = math.hypot(*(u for _, _, u in terms))

    def share(u: float) -> float | None:
        return (u / combined) ** 2 if combined else None

    groups: dict[str, float] = {}
    for quantity, _, u in terms:
        groups[quantity.group] = math.hypot(groups.get(quantity.group, 0), u)
    return Uncertainty(
        value,
        combined,
        k,
        tuple(Contribution(quantity, c, u, share(u)) for quantity, c, u in terms),
        tuple(Subtotal(group, u, share(u)) for group, u in groups.items()),
    )
