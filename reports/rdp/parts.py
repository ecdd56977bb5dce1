"""Where a long RdP is cut into parts."""

from collections.abc import Sequence
from itertools import groupby

from reports.rdp.sections import Section

SECTION_ROWS = 25
"""A parameter's heading, figures and charts take about as long to set as this many results."""
PART_ROWS = 500
"""Bounds the memory that a part needs, and the work to do again when one parameter changes."""
WHOLE_ROWS = 1000
"""A report up to this size is set in one go."""


def cut(sections: Sequence[Section]) -> list[list[Section]]:
    """Runs of whole parameters, or a single run for a short report.

    Only the numbers of results count, so no decision of the coordinator's moves a boundary.
    """
    parts: list[list[Section]] = []
    rows = total = 0
    for _identity, group in groupby(sections, lambda section: section.card.key):
        own = list(group)
        size = SECTION_ROWS + len(own[0].card.parameter.results)
        if not parts or rows + size > PART_ROWS:
            parts.append([])
            rows = 0
        parts[-1] += own
        rows += size
        total += size
    return parts if total > WHOLE_ROWS else [list(sections)]
