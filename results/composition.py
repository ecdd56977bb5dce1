"""The sum of a composition, which is shown as a check and never refuses anything."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from schemes.models import RoundParameter

MOST_PERCENT = Decimal("100.5")  # leaves room for rounding


@dataclass(frozen=True)
class Total:
    after: int  # the id of its last component, under which the grid shows it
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
    groups: dict[tuple[int, str], dict[int, Decimal | None]] = defaultdict(dict)
    for parameter, value in values:
        if parameter.in_composition:
            groups[parameter.item_id, parameter.unit][parameter.pk] = value
    totals = []
    for (_item_id, unit), components in groups.items():
        given = [value for value in components.values() if value is not None]
        if len(components) > 1:
            total = sum(given, Decimal(0)) if given else None
            last = list(components)[-1]
            totals.append(Total(last, replicate, unit, total, len(given), len(components)))
    return totals
