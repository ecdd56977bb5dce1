"""Assess a method validation study from its file, with the portal's own engine."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

import msgspec
from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core.errors import BadInput
from workbench.study.assessment import answers, findings
from workbench.study.files import MAX_BYTES, read_study
from workbench.study.findings import Finding, Grid
from workbench.study.format import Study
from workbench.study.report import outcome_label, render_study


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("study", type=Path, metavar="STUDY.json", help="a study, as the portal exports it")
    add("--json", action="store_true", help="print JSON instead of tables")
    add("--pdf", type=Path, metavar="FILE", help="also write the validation report")
    add("--laboratory", default="", metavar="NAME", help="the name that heads the report")


def run(args: Namespace) -> int:
    study, today = _read(args.study), timezone.localdate()
    found = findings(study, today)
    warnings = [f"{each.title}: {text}" for each in found for text in each.warnings]
    for warning in warnings if found else [_("The study has no sections to assess.")]:
        print(_("Warning: %(warning)s") % {"warning": warning}, file=sys.stderr)
    if args.pdf:
        _write_report(args, study)
    if args.json:
        print(msgspec.json.format(msgspec.json.encode(answers(study, today)), indent=2).decode())
    else:
        heading = " · ".join(filter(None, (study.property, study.method, study.matrix)))
        print("\n\n".join(filter(None, (heading, *("\n".join(_section(f)) for f in found)))))
    return 0


def _read(path: Path) -> Study:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        message = _("%(file)s cannot be read (%(cause)s).")
        raise BadInput(message % {"file": path, "cause": error.strerror or error}) from error
    return read_study(content, filename=str(path))


def _section(finding: Finding) -> Iterator[str]:
    title = f"{finding.title}: {outcome_label(finding.outcome)}"
    yield from (title, "=" * len(title), finding.verdict)
    if finding.criterion:
        yield f"{_('Criterion')}: {finding.criterion}"
    width = max((len(label) for label, _figure in finding.figures), default=0)
    yield from (f"  {label:<{width}}  {figure}" for label, figure in finding.figures)
    for grid in finding.tables:
        yield from ("", *_table(grid))


def _table(grid: Grid) -> Iterator[str]:
    lines = (grid.head, *grid.rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (
            cell.ljust(width) if place < grid.text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        yield f"  {'  '.join(cells)}".rstrip()


def _write_report(args: Namespace, study: Study) -> None:
    if args.pdf.resolve() == args.study.resolve():
        raise BadInput(_("--pdf would overwrite the study %(file)s.") % {"file": args.pdf})
    report = render_study(
        study,
        laboratory=args.laboratory,
        identifier=args.study.stem,
        revision=None,
        approved_by="",
        approved_at=None,
        draft=False,
        language=translation.get_language() or settings.LANGUAGE_CODE,
    )
    try:
        args.pdf.write_bytes(report)
    except OSError as error:
        message = _("%(file)s cannot be written (%(cause)s).")
        raise BadInput(message % {"file": args.pdf, "cause": error.strerror or error}) from error
