"""A submission's results as the mail that acknowledges it lists them."""

from collections import defaultdict
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.numbers import format_value
from results.rows import GridParameter
from results.validation import Entry
from schemes.models import TestItem


@dataclass(frozen=True)
class ItemResults:
    item: TestItem
    entries: list[tuple[GridParameter, Entry]]

    @property
    def results(self) -> str:
        """One to a line, in the language that is active when this is read."""
        return "\n".join(_describe(line, entry) for line, entry in self.entries)


def acknowledged(lines: list[GridParameter], entries: list[Entry]) -> list[ItemResults]:
    """In the order of the grid."""
    place = {line.parameter.pk: index for index, line in enumerate(lines)}
    items = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (place[entry.parameter_id], entry.replicate)):
        line = lines[place[entry.parameter_id]]
        items[line.parameter.item].append((line, entry))
    return [ItemResults(*item) for item in items.items()]


def _describe(line: GridParameter, entry: Entry) -> str:
    if entry.value is None:
        parts = [entry.remark, f"({_('not scored')})"]
    else:
        spread = "" if entry.uncertainty is None else f"± {format_value(entry.uncertainty)}"
        parts = [format_value(entry.value), spread, line.parameter.unit]
    parts += [f"[{option.text}]" for option in line.method.options if option.pk == entry.method_id]
    return f"- {line.parameter}: {' '.join(filter(None, parts))}"
