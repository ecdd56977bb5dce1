"""The three sections whose pages are not shaped like their part of the study file."""

from itertools import groupby
from operator import itemgetter

import msgspec
from django.utils.translation import gettext_lazy as _

from workbench.editors.layout import Cells, Path, Place, Section
from workbench.study.format import Calibration, Source, Standard, Study

KINDS = {
    "rectangular": _("Tolerance, a/√3"),
    "triangular": _("Tolerance, a/√6"),
    "expanded": _("Certificate, U/k"),
    "u": _("Standard uncertainty"),
    "purity": _("Purity, per cent"),
    "delta_t": _("Temperature, ΔT"),
    "calibration": _("Calibration line"),
}
_FIGURES = ("tolerance", "expanded", "u", "purity", "delta_t")
_FACTORS = {"expanded": "k", "delta_t": "expansion"}


class GeneralSection(Section):
    def show(self, study: Study) -> tuple[Cells, list[Cells]]:
        return msgspec.structs.asdict(study) | msgspec.structs.asdict(study.standard), []

    def changes(self, boxes: Cells, rows: list[Cells]) -> Cells:
        texts = {box.name: boxes.get(box.name, "") for box in self.boxes}
        standard = Standard(texts.pop("repeatability"), texts.pop("reproducibility"))
        return {**texts, "standard": standard}

    def locate(self, path: Path, rows: list[Cells]) -> Place | None:
        if path and path[0] in ("standard", "method", "property", "matrix", "unit", "notes"):
            return None, str(path[-1])
        return None


class CalibrationSection(Section):
    """A row is one level with all its responses."""

    def show(self, study: Study) -> tuple[Cells, list[Cells]]:
        line = study.calibration or Calibration()
        levels = groupby(zip(line.x, line.y, strict=False), key=itemgetter(0))
        return {}, [{"x": x, "y": tuple(y for _x, y in points)} for x, points in levels]

    def changes(self, boxes: Cells, rows: list[Cells]) -> Cells:
        x = tuple(row["x"] for row in rows for _y in row["y"])
        return {self.name: Calibration(x, tuple(y for row in rows for y in row["y"]))}

    def locate(self, path: Path, rows: list[Cells]) -> Place | None:
        if not (place := super().locate(path, rows)):
            return None
        owners = [index for index, row in enumerate(rows) for _y in row["y"]]
        point = path[-1] if isinstance(path[-1], int) else 0
        return (owners[point] if point < len(owners) else None), place[1] or "x"


class BudgetSection(Section):
    """A source's kind says which of its fields the figure and the factor are."""

    def show_row(self, row: Source) -> Cells:
        cells = {"name": row.name, "group": row.group, "value": row.value}
        held = next((name for name in _FIGURES if getattr(row, name) is not None), None)
        if held is None:
            return {**cells, "kind": "calibration" if row.calibration else ""}
        kind = row.distribution if held == "tolerance" else held
        factor = getattr(row, _FACTORS[held]) if held in _FACTORS else None
        return {**cells, "kind": kind, "figure": getattr(row, held), "factor": factor}

    def check_row(self, cells: Cells) -> dict[str, str]:
        if "kind" not in cells:  # a source may be named now and given its figures later
            has_figures = cells.keys() & {"value", "figure", "factor"}
            return {"kind": str(_("This cell is empty."))} if has_figures else {}
        problems = {}
        if cells["kind"] == "calibration" and "figure" in cells:
            problems["figure"] = str(_("Leave this empty: the calibration line gives it."))
        if cells["kind"] != "calibration" and "figure" not in cells:
            problems["figure"] = str(_("Enter a number."))
        if cells["kind"] not in _FACTORS and "factor" in cells:
            problems["factor"] = str(_("Only a certificate or a temperature has a factor."))
        return problems

    def make_row(self, cells: Cells) -> Source:
        if "kind" not in cells:
            return Source(**cells)
        fields = dict(cells)
        kind, figure = fields.pop("kind"), fields.pop("figure", None)
        if "factor" in fields:
            fields[_FACTORS[kind]] = fields.pop("factor")
        if kind == "calibration":
            return Source(**fields, calibration=True)
        if kind in _FIGURES:
            return Source(**fields, **{kind: figure})
        return Source(**fields, tolerance=figure, distribution=kind)

    def locate(self, path: Path, rows: list[Cells]) -> Place | None:
        place = super().locate(path, rows)
        if place is None or place[0] is None:
            return place
        columns = {
            **dict.fromkeys(_FIGURES, "figure"),
            **dict.fromkeys(_FACTORS.values(), "factor"),
            **dict.fromkeys(("calibration", "distribution"), "kind"),
        }
        return place[0], columns.get(place[1], place[1])
