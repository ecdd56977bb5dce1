"""Bringing together two colleagues' edits of one grid."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from results.columns import Column
from results.rows import GridParameter, Rows


class Side(StrEnum):
    MINE = "mine"
    THEIRS = "theirs"


@dataclass(frozen=True)
class Difference:
    line: GridParameter
    column: Column
    mine: str
    theirs: str
    changed_by: Side | None  # None if both changed it

    @property
    def name(self) -> str:
        return f"keep-{self.line.parameter.pk}-{self.column.key}"

    @property
    def sides(self) -> list[tuple[Side, str]]:
        return [
            (Side.MINE, self.column.show(self.mine)),
            (Side.THEIRS, self.column.show(self.theirs)),
        ]


def differences(
    lines: Iterable[GridParameter], *, opened: Rows, mine: Rows, theirs: Rows
) -> list[Difference]:
    """The cells on which two versions disagree. `opened` is what `mine` was edited from."""
    found = []
    for line in lines:
        for column in line.columns:
            was, my, their = (
                rows.get(line.key, {}).get(column.key, "") for rows in (opened, mine, theirs)
            )
            if my != their:
                changed_by = Side.THEIRS if my == was else Side.MINE if their == was else None
                found.append(Difference(line, column, my, their, changed_by))
    return found


def merge(mine: Rows, theirs: Rows, taken: Iterable[Difference]) -> Rows:
    """`mine` with the `taken` cells of `theirs`. A confirmation travels with its value."""
    merged = {key: dict(row) for key, row in mine.items()}
    for difference in taken:
        row = merged.setdefault(difference.line.key, {})
        their_row = theirs.get(difference.line.key, {})
        for key in (difference.column.key, difference.column.confirmation):
            row.pop(key, None)
            if key in their_row:
                row[key] = their_row[key]
    return merged
