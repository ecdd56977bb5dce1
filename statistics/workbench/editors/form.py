"""The one form that edits any section of a study."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec.structs import replace

from core.errors import BadInput
from core.tables.limits import MAX_BYTES
from workbench.editors import importing
from workbench.editors.fields import OptionField
from workbench.editors.layout import Box, Cells, Section
from workbench.editors.offers import offers_for
from workbench.editors.sections import SECTIONS
from workbench.models.studies import ValidationStudy
from workbench.study.checks import MAX_ROWS, Problem, problems

MORE_ROWS = 5
MAX_MESSAGES = 20


class SectionForm(forms.Form):
    """A valid one has `study`, the record's study with this section replaced.

    Pasted cells and files are first added to the boxes, for the user to check. While that
    happens, or more rows are asked for, the form `is_unfinished` and is not to be saved.
    """

    def __init__(
        self, section: Section, record: ValidationStudy, data: Any = None, files: Any = None
    ) -> None:
        super().__init__(None if data is None else data.copy(), files)
        self.section, self.study = section, record.study
        self.offers = offers_for(section.name, record.laboratory, self.study)
        self.notices: list[str] = []
        self.is_unfinished = "more" in self.data or "read" in self.data
        self._import_errors: dict[str, list[str]] = {}
        self.row_count = self._show_stored()
        self.initial["edits"] = record.edits
        if self.is_bound:
            self.row_count = sum(self._is_sent(index) for index in range(MAX_ROWS))
            self._import()
        spare = MORE_ROWS if "more" in self.data else 0 if self.is_bound else 1
        first_spare = self.row_count
        if section.columns:
            self.row_count = min(max(self.row_count + spare, section.least_rows), MAX_ROWS)
        self._add_fields()
        if "more" in self.data and first_spare < self.row_count:
            first_cell = self.fields[_cell(first_spare, section.columns[0].name)]
            first_cell.widget.attrs["autofocus"] = True

    @property
    def boxes(self) -> list[forms.BoundField]:
        return [self[box.name] for box in self.section.boxes]

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        names = [*(box.name for box in self.section.columns), "remove"]
        return [[self[_cell(index, name)] for name in names] for index in range(self.row_count)]

    def _show_stored(self) -> int:
        offered = {offer.part for offer in self.offers}
        study = self.study
        if offered and (stored := getattr(study, self.section.name)):
            typed = tuple(row for row in stored if row not in offered)
            study = replace(study, **{self.section.name: typed})
        boxes, rows = self.section.show(study)
        self.initial.update({box.name: boxes.get(box.name) for box in self.section.boxes})
        for index, row in enumerate(rows):
            self.initial.update({_cell(index, name): value for name, value in row.items()})
        self.initial["taken"] = [offer.key for offer in self.offers if offer.ticked]
        self._groups = {row["group"] for row in rows if "group" in row}
        return len(rows)

    def _add_fields(self) -> None:
        self.fields["edits"] = forms.IntegerField(widget=forms.HiddenInput)
        for box in self.section.boxes:
            self.fields[box.name] = box.field(
                label=box.label, help_text=box.help, required=box.required
            )
        self.fields["taken"] = forms.MultipleChoiceField(
            label=_("Include in the study"),
            choices=[(offer.key, offer.label) for offer in self.offers],
            widget=forms.CheckboxSelectMultiple,
            required=False,
            error_messages={
                "invalid_choice": _("This list has changed. Check the ticks and save again.")
            },
        )
        for index in range(self.row_count):
            for box in (*self.section.columns, Box("remove", _("Remove"), forms.BooleanField)):
                self._add_cell(index, box)
        self.fields["pasted"] = forms.CharField(
            label=_("Pasted cells"), required=False, strip=False, widget=forms.Textarea
        )
        self.fields["file"] = forms.FileField(label=_("CSV or spreadsheet file"), required=False)

    def _add_cell(self, index: int, box: Box) -> None:
        name = _cell(index, box.name)
        label = _("Row %(row)d, %(column)s") % {"row": index + 1, "column": box.label}
        field = self.fields[name] = box.field(label=label, required=False)
        field.widget.attrs["aria-label"] = label
        if isinstance(field, OptionField):
            if box.name == "group":  # a study file may name subtotals of its own
                known: Any = field.choices
                own = sorted(group for group in self._groups if not field.valid_value(group))
                field.choices = [*known, *zip(own, own, strict=True)]
            if self.is_bound:
                self.typed[name] = key = field.key_of(self.typed.get(name, ""))
                field.keep(key)

    @property
    def typed(self) -> QueryDict:
        return self.data  # type: ignore[return-value]

    def _is_sent(self, index: int) -> bool:
        return any(_cell(index, box.name) in self.data for box in self.section.columns)

    def _is_filled(self, index: int) -> bool:
        names = (_cell(index, box.name) for box in self.section.columns)
        return any(self.data.get(name, "").strip() for name in names)

    def _import(self) -> None:
        boxes, pasted = self.section.imported, self.data.get("pasted", "")
        for source, given in (("pasted", pasted.strip()), ("file", self.files.get("file"))):
            if not (given and boxes):
                continue
            self.is_unfinished = True
            try:
                rows, warnings = (
                    importing.read_pasted(pasted, boxes)
                    if source == "pasted"
                    else importing.read_file(given.read(MAX_BYTES + 1), given.name or "", boxes)
                )
                self._take(rows)
            except BadInput as error:
                self._import_errors[source] = str(error).splitlines()[:MAX_MESSAGES]
            else:
                self.typed[source] = ""
                self.notices += warnings[:MAX_MESSAGES]

    def _take(self, rows: list[importing.Texts]) -> None:
        """Add to what is already typed, replacing nothing."""
        if not self.section.columns:
            for row in rows:
                for name, text in row.items():
                    self.typed[name] = importing.joined(self.typed.get(name, "").strip(), text)
            self.notices.append(_("The values were added to the form."))
            return
        filled = [index for index in range(self.row_count) if self._is_filled(index)]
        start = max(filled, default=-1) + 1
        if start + len(rows) > MAX_ROWS:
            raise BadInput(_("Give at most %(limit)s entries.") % {"limit": MAX_ROWS})
        for index, row in enumerate(rows, start):
            self.typed.pop(_cell(index, "remove"), None)
            for name, text in row.items():
                self.typed[_cell(index, name)] = text
        self.row_count = max(self.row_count, start + len(rows))
        added = ngettext("%(count)d row was added.", "%(count)d rows were added.", len(rows))
        self.notices.append(added % {"count": len(rows)})

    def clean(self) -> None:
        for source, lines in self._import_errors.items():
            self.add_error(source, forms.ValidationError(lines))
        rows = {index: self._clean_row(index) for index in range(self.row_count)}
        kept = {index: cells for index, cells in rows.items() if cells}
        if self.errors:
            return
        boxes = self._cells({box.name: box.name for box in self.section.boxes})
        changes = self.section.changes(boxes, list(kept.values()))
        before = problems(self.study)
        # Offers are joined last, so that a problem's index counts the typed rows alone.
        for problem in problems(replace(self.study, **changes))[:MAX_MESSAGES]:
            self._report(problem, kept, is_new=problem not in before)
        if taken := [one.part for one in self.offers if one.key in self.cleaned_data["taken"]]:
            changes[self.section.name] = (*taken, *changes[self.section.name])
            if len(changes[self.section.name]) > MAX_ROWS:
                self.add_error("taken", _("Give at most %(limit)s entries.") % {"limit": MAX_ROWS})
        self.study = replace(self.study, **changes)

    def _cells(self, names: dict[str, str]) -> Cells:
        values = {name: self.cleaned_data.get(field) for name, field in names.items()}
        return {name: value for name, value in values.items() if value not in (None, "", ())}

    def _clean_row(self, index: int) -> Cells:
        names = {box.name: _cell(index, box.name) for box in self.section.columns}
        if self.cleaned_data[_cell(index, "remove")] or not self._is_filled(index):
            for name in names.values():
                self.errors.pop(name, None)
            return {}
        cells = self._cells(names)
        for box in self.section.columns:
            if box.required and box.name not in cells and names[box.name] not in self.errors:
                self.add_error(names[box.name], _("This cell is empty."))
        if not any(name in self.errors for name in names.values()):
            for column, message in self.section.check_row(cells).items():
                self.add_error(names[column], message)
        return cells

    def _report(self, problem: Problem, rows: dict[int, Cells], *, is_new: bool) -> None:
        """A problem of another section matters only if this edit is its cause."""
        place = self.section.locate(problem.path, list(rows.values()))
        if place is None:
            if is_new:
                title = SECTIONS.get(str(problem.path[0]), SECTIONS["general"]).title
                self.add_error(None, f"{title}: {problem.message}")
            return
        index, name = place
        if index is not None:
            name = _cell(list(rows)[index], name)
        self.add_error(name if name in self.fields else None, problem.message)


def _cell(index: int, name: str) -> str:
    return f"r{index}-{name}"
