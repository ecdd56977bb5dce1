"""How a section of a study is laid out as boxes and a table, and put together again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
from django import forms
from django.utils.functional import Promise

from workbench.editors.fields import ListField
from workbench.study.format import Study
from workbench.study.outline import ELEMENTS

Cells = dict[str, Any]
Text = str | Promise
Path = Sequence[str | int]
Place = tuple[int | None, str]
"""The index of a row, or None above the table, and the name of a box."""


@dataclass(frozen=True)
class Box:
    name: str
    label: Text
    field: Callable[..., forms.Field]
    help: Text = ""
    required: bool = False
    heading: str = ""
    """What a file calls its column, where that is not `name`."""

    @property
    def is_list(self) -> bool:
        return isinstance(self.field, type) and issubclass(self.field, ListField)


@dataclass(frozen=True, kw_only=True)
class Section:
    """`boxes` are the fields of `part`, and `columns` those of `row`.

    The rows are kept in the part's field `rows_at`. Without a part they are the whole section.
    """

    name: str
    title: Text
    intro: Text
    part: Any = None
    boxes: tuple[Box, ...] = ()
    row: Any = None
    columns: tuple[Box, ...] = ()
    rows_at: str = ""
    rows_title: Text = ""
    rows_help: Text = ""
    least_rows: int = 3

    @property
    def imported(self) -> tuple[Box, ...]:
        """What a file fills."""
        return self.columns or tuple(box for box in self.boxes if box.is_list)

    def show(self, study: Study) -> tuple[Cells, list[Cells]]:
        stored = getattr(study, self.name)
        if self.part is None:
            return {}, [self.show_row(row) for row in stored or ()]
        # An empty element holds stand-ins for its required figures, which must not be shown.
        if stored in (None, ELEMENTS[self.name].empty):
            fields = msgspec.structs.fields(self.part)
            return {one.name: one.default for one in fields if not one.required}, []
        rows = getattr(stored, self.rows_at) if self.rows_at else ()
        return msgspec.structs.asdict(stored), [self.show_row(row) for row in rows]

    def changes(self, boxes: Cells, rows: list[Cells]) -> Cells:
        """The fields of `Study` to replace. An empty box is absent from the cells."""
        made = tuple(self.make_row(row) for row in rows)
        if self.part is None:
            return {self.name: made}
        return {self.name: self.part(**boxes, **({self.rows_at: made} if self.rows_at else {}))}

    def show_row(self, row: Any) -> Cells:
        return msgspec.structs.asdict(row)

    def make_row(self, cells: Cells) -> Any:
        return self.row(**cells)

    def check_row(self, cells: Cells) -> dict[str, str]:
        """By column, what is wrong with a row whose cells are each right."""
        return {}

    def locate(self, path: Path, rows: list[Cells]) -> Place | None:
        """Where a path in the study file is on this page; None if it is in another section."""
        if not path or path[0] != self.name:
            return None
        rest = [step for step in path[1:] if step != self.rows_at]
        index = rest.pop(0) if rest and isinstance(rest[0], int) else None
        return (None if index is None else int(index)), (str(rest[0]) if rest else "")
