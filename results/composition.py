"""The sum of a composition, which is shown as a check and never refuses anything."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from schemes.models import RoundParameter

MOST_PERCENT = Decimal("100.5")  # leaves room for rounding


@dataclass(frozen=True)
class Total:
    name: str  # unique within a grid
    item_id: int
    replicate: int
    unit: str
    value: Decimal | None
    given: int
    components: int

    @property
    def is_too_high(self) -> bool:
        """A low sum proves nothing, because a round need not ask for every component."""
        return self.unit.startswith("%") and (self.value or 0) > MOST_PERCENT


def totals_of(
    values: Iterable[tuple[RoundParameter, Decimal | None]], replicate: int = 1
) -> list[Total]:
    """One for each material and unit that has two components or more."""
    groups: dict[tuple[int, str], list[Decimal | None]] = defaultdict(list)
    for parameter, value in values:
        if parameter.in_composition:
            groups[parameter.item_id, parameter.unit].append(value)
    totals = []
    for number, ((item_id, unit), components) in enumerate(groups.items()):
        given = [value for value in components if value is not None]
        if len(components) > 1:
            total = sum(given, Decimal(0)) if given else None
            name = f"total-{number}-{replicate}"
            totals.append(Total(name, item_id, replicate, unit, total, len(given), len(components)))
    return totals
