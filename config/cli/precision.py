"""Estimate a method's precision from a file of replicates, with the portal's own engine."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import msgspec
from django.utils.translation import gettext as _

import ptstats
from config.cli.output import aligned
from core import numbers
from core.tables import Row
from evaluation.runs.files import check_unit, each_row
from evaluation.scorecard.levels import MARKS, caution, named_tests
from ptstats.precision import Cell, CellStatus, LevelPrecision, Mark, estimate_precision

Replicates = dict[str, dict[str, list[Decimal]]]  # by level, then by laboratory
TESTS = ("cochran", "grubbs_low", "grubbs_high")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="table of lab, level, value: a row per replicate")
    add("--json", action="store_true", help="print JSON instead of tables")


def run(args: Namespace) -> int:
    replicates: Replicates = {}
    table = each_row(
        args.file,
        partial(_add, replicates, {}),
        required=["lab", "level", "value"],
        optional=["unit"],
    )
    levels = {
        name: estimate_precision(Cell(lab, tuple(values)) for lab, values in cells.items())
        for name, cells in replicates.items()
    }
    for warning in (*table.warnings, *_warnings(levels)):
        print(_("Warning: %(warning)s") % {"warning": warning}, file=sys.stderr)
    if args.json:
        entries = [_entry(name, level) for name, level in levels.items()]
        document = {"levels": entries, "engine_version": ptstats.ENGINE_VERSION}
        print(msgspec.json.format(msgspec.json.encode(document), indent=2).decode())
    else:
        print("\n\n".join("\n".join(_section(name, level)) for name, level in levels.items()))
    return 0


def _add(replicates: Replicates, units: dict[str, str], row: Row) -> None:
    lab, level = row.read("lab", str, required=True), row.read("level", str, required=True)
    if not (lab and level):
        return
    check_unit(row, units, level)
    cell = replicates.setdefault(level, {}).setdefault(lab, [])
    if not row["value"]:
        row.warn("value", _("There is no value, so the row is left out."))
    elif numbers.is_censored(row["value"]):
        row.warn("value", _("The result is censored, so the row is left out."))
    elif (value := row.read("value", numbers.read_decimal)) is not None:
        cell.append(value)


def _title(name: str) -> str:
    return f"{_('Level')} {name}"


def _left_out(level: LevelPrecision) -> list[str]:
    return [cell.lab for cell in level.cells if cell.status != CellStatus.USED]


def _warnings(levels: dict[str, LevelPrecision]) -> Iterator[str]:
    for name, level in levels.items():
        if labs := _left_out(level):
            yield f"{_title(name)}: {_('Left out: fewer than two results')} ({', '.join(labs)})."
        if text := caution(level):
            yield f"{_title(name)}: {text}"


def _entry(name: str, level: LevelPrecision) -> dict[str, Any]:
    """A test's key holds its statistic, and the rest of it is under `tests`."""
    entry = {"level": name, **msgspec.to_builtins(level), "left_out": _left_out(level)}
    entry["cells"] = [cell for cell in entry["cells"] if cell["status"] == CellStatus.USED]
    entry["tests"] = {key: entry[key] for key in TESTS}
    return entry | {key: entry[key] and entry[key]["statistic"] for key in TESTS}


def _section(name: str, level: LevelPrecision) -> Iterator[str]:
    figure = partial(numbers.format_statistic, digits=numbers.Digits())
    yield _title(name)
    yield f"{_('Laboratories')} {level.labs}   {_('Mean')} {figure(level.mean)}"
    symbols = ("s_r", "s_L", "s_R", "r", "R")
    yield "   ".join(f"{symbol} {figure(getattr(level, symbol))}" for symbol in symbols)
    for title, test, verdict in named_tests(level):
        statistic, straggler, outlier = (
            numbers.format_fixed(x, 3)
            for x in (test.statistic, test.limits.straggler, test.limits.outlier)
        )
        labs = ", ".join(test.labs)
        yield f"{title} ({labs}): {statistic}   5% {straggler}   1% {outlier}   {verdict}"
    cells = [cell for cell in level.cells if cell.status == CellStatus.USED]
    columns = {
        _("Code"): [cell.lab for cell in cells],
        "n": [str(cell.n) for cell in cells],
        _("Mean"): [figure(cell.mean) for cell in cells],
        "s": [figure(cell.sd) for cell in cells],
        "h": [numbers.format_fixed(cell.h, 2) for cell in cells],
        "k": [numbers.format_fixed(cell.k, 2) for cell in cells],
        _("Note"): [_note(h=cell.h_mark, k=cell.k_mark) for cell in cells],
    }
    yield from aligned(columns, right=("n", _("Mean"), "s", "h", "k"))


def _note(**marks: Mark | None) -> str:
    return "; ".join(
        f"{k}: {MARKS[mark]}" for k, mark in marks.items() if mark and mark != Mark.CORRECT
    )
