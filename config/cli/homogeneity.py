"""Judge a material's homogeneity and stability from files, with the portal's own engine."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import MISSING, Digits, format_fixed, format_statistic, read_statement
from core.tables import read_table_file
from evaluation.runs.files import check_unit
from ptstats import homogeneity as engine
from schemes.material.status import cautions, digits_for
from schemes.material.tables import COLUMNS, read_portions


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="table of item, value: a row per measurement")
    add(
        "--sigma",
        metavar="STATEMENT",
        required=True,
        help="σ_pt, taken at the general mean: 0.5, 15%% or 0.02*X + 0.1",
    )
    add("--stability", type=Path, metavar="FILE", help="table of later measurements")
    add("--json", action="store_true", help="print JSON instead of a table")


def run(args: Namespace) -> int:
    try:
        statement = read_statement(args.sigma)
    except BadInput as error:
        raise BadInput(f"--sigma: {error}") from error
    units: dict[str, str] = {}
    before = _read(args.file, units, balanced=True)
    after = _read(args.stability, units, balanced=False) if args.stability else None
    sigma_pt = statement.at(engine.general_mean(before))
    figures = engine.assess_homogeneity(before, sigma_pt)
    shift = engine.assess_stability(before, after, sigma_pt) if after else None
    for caution in cautions(figures):
        _warn(caution)
    print(_as_json(figures, shift) if args.json else _as_text(figures, shift, digits_for(before)))
    return 0


def _read(path: Path, units: dict[str, str], *, balanced: bool) -> engine.Portions:
    table = read_table_file(path, required=COLUMNS, optional=["unit"])
    for row in table.rows:
        check_unit(row, units, "value")
    for warning in table.warnings:
        _warn(warning)
    return read_portions(table, balanced=balanced)


def _warn(warning: object) -> None:
    print(_("Warning: %(warning)s") % {"warning": warning}, file=sys.stderr)


def _as_json(figures: engine.Homogeneity, shift: engine.Stability | None) -> str:
    document = {
        **asdict(figures),
        "stability_mean": shift.mean_after if shift else None,
        "stability_difference": shift.difference if shift else None,
        "stable": shift.stable if shift else None,
    }
    return json.dumps(document, indent=2)


def _as_text(figures: engine.Homogeneity, shift: engine.Stability | None, digits: Digits) -> str:
    rows = list(_rows(figures, shift, digits))
    width = max(len(label) for label, _text in rows)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in rows)


def _rows(
    figures: engine.Homogeneity, shift: engine.Stability | None, digits: Digits
) -> Iterator[tuple[str, str]]:
    verdicts = {True: _("passes"), False: _("fails"), None: _("cannot be judged")}

    def compared(symbol: str, x: float, limit: float | None, passed: bool | None) -> str:
        if limit is None:
            return verdicts[None]
        sides = format_statistic(x, digits), format_statistic(limit, digits)
        return f"{verdicts[passed]}: {symbol} = {sides[0]} {'≤' if passed else '>'} {sides[1]}"

    yield _("Portions × measurements"), f"{figures.portions} × {figures.replicates}"
    yield _("General mean"), format_statistic(figures.mean, digits)
    for symbol in ("s_x", "s_w", "s_s"):
        yield symbol, format_statistic(getattr(figures, symbol), digits)
    yield "σ_pt", format_statistic(figures.sigma_pt, digits)
    critical = f"95%: {format_fixed(figures.cochran_critical_95, 3)}"
    cochran = f"{format_fixed(figures.cochran, 3)} ({critical})" if figures.cochran else MISSING
    yield _("Cochran's C"), cochran
    yield _("Homogeneity"), compared("s_s", figures.s_s, figures.limit, figures.passed)
    extended = compared("s_s", figures.s_s, figures.extended_limit, figures.passed_extended)
    yield _("Extended criterion"), extended
    if shift:
        yield _("Later mean"), format_statistic(shift.mean_after, digits)
        yield _("Stability"), compared("|Δ|", shift.difference, shift.limit, shift.stable)
