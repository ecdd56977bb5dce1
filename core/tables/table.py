"""A table's rows, and the problems found in them."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import StoredNumber

T = TypeVar("T")

_YES = {"yes", "y", "true", "1", "x", "sì", "si", "s", "vero"}
_NO = {"no", "n", "false", "0", "falso"}
_UNIT_SPELLINGS = str.maketrans("µμº˚−", "uu°°-", "^()[]·⋅*")


def fold(name: str) -> str:
    """The form in which names are compared: letter case and spacing do not matter."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def same_unit(one: str, other: str) -> bool:
    """Whether two spellings are one unit: µg/L and ug/l are, and mPa and MPa are not."""
    a, b = (
        "".join(unicodedata.normalize("NFKC", unit.translate(_UNIT_SPELLINGS)).split()).strip("-—")
        for unit in (one, other)
    )
    if {a[:1], b[:1]} == {"m", "M"} and a[1:] == b[1:]:
        return False
    return a.casefold() == b.casefold()


def read_yes_no(text: str) -> bool:
    if fold(text) not in _YES | _NO:
        raise BadInput(_("Write yes or no, not “%(text)s”.") % {"text": text})
    return fold(text) in _YES


@dataclass(frozen=True, slots=True)
class Problem:
    """A cause and its place. Rows are counted as in the file, header included."""

    file: str
    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(_("row %(row)s") % {"row": self.row})
        if self.column is not None:
            place.append(_("column “%(column)s”") % {"column": self.column})
        return f"{', '.join(place)}: {self.cause}"


class TableError(BadInput):
    """Every problem found in a table, one to a line."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)
        super().__init__("\n".join(map(str, self.problems)))


@dataclass(slots=True)
class Table:
    file: str
    rows: list["Row"] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    """What was read all the same, but should be told to whoever sent the file."""

    def check(self) -> None:
        """Raise TableError if any problem has been noted."""
        if self.problems:
            raise TableError(self.problems)


@dataclass(frozen=True, slots=True)
class Row:
    table: Table = field(repr=False, compare=False)
    number: int
    cells: Mapping[str, str]
    numbers: tuple[str, ...] = ()
    """The columns in which a spreadsheet stored a number, and not text."""
    refused: tuple[str, ...] = ()
    """The columns whose problem the reader has already noted, such as a formula error."""

    def __getitem__(self, column: str) -> str:
        """The cell's trimmed text, which is empty if the file lacks the column."""
        return self.cells.get(column, "")

    def read(self, column: str, reader: Callable[[str], T], *, required: bool = False) -> T | None:
        """The cell through `reader`. None if it is empty, or bad, which is noted as a problem."""
        if column in self.refused:
            return None
        if not self[column]:
            if required:
                self.reject(column, _("This cell is empty."))
            return None
        try:
            return reader(StoredNumber(self[column]) if column in self.numbers else self[column])
        except BadInput as error:
            self.reject(column, str(error))
            return None

    def reject(self, column: str | None, cause: str) -> None:
        if column not in self.refused:
            self.table.problems.append(Problem(self.table.file, cause, self.number, column))

    def warn(self, column: str | None, cause: str) -> None:
        self.table.warnings.append(Problem(self.table.file, cause, self.number, column))
