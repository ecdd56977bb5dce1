"""Score a round from files, with the portal's own engine and no database."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.utils.translation import gettext as _

from config.cli import output
from core.errors import BadInput
from evaluation.runs.files import read_round
from evaluation.runs.frozen import RoundInputs, RoundOutcomes, evaluate_round
from evaluation.scorecard import Scorecard
from ptstats import RuleSet, Settings


def add_arguments(parser: ArgumentParser) -> None:
    defaults = Settings()
    add = parser.add_argument
    add("results", type=Path, metavar="RESULTS", help="table of lab, parameter, value")
    add("--parameters", type=Path, metavar="FILE", required=True, help="table of parameters")
    add(
        "--rules",
        choices=[rules.value for rules in RuleSet],
        default=defaults.rules.value,
        help="where the assigned value comes from (default: %(default)s)",
    )
    add("--certificates", type=Path, metavar="FILE", help="table of certified values")
    add(
        "--alpha",
        type=float,
        metavar="A",
        default=defaults.alpha,
        help="significance level of the outlier test (default: %(default)s)",
    )
    add(
        "--max-outliers",
        type=int,
        metavar="M",
        help="most outliers to test for (default: a fifth of the results, and at least 2)",
    )
    add(
        "--r-factor",
        type=float,
        choices=(defaults.r_factor, 2.77),
        default=defaults.r_factor,
        help="what a reproducibility limit is divided by (default: %(default)s)",
    )
    add("--json", action="store_true", help="print JSON instead of tables")
    add("--pdf", type=Path, metavar="FILE", help="also write the round's report (RdP)")


def run(args: Namespace) -> int:
    inputs, file_warnings = read_round(
        results=args.results,
        parameters=args.parameters,
        certificates=args.certificates,
        settings=_settings(args),
    )
    outcomes = evaluate_round(inputs)
    scorecard = Scorecard(inputs, outcomes)
    for warning in (*file_warnings, *output.warnings(scorecard)):
        print(_("Warning: %(warning)s") % {"warning": warning}, file=sys.stderr)
    if args.pdf:
        _write_report(args, inputs, outcomes)
    print((output.as_json if args.json else output.as_text)(scorecard))
    return 0


def _settings(args: Namespace) -> Settings:
    rules = RuleSet(args.rules)
    if not 0 < args.alpha < 1:
        raise BadInput(_("--alpha must lie between 0 and 1, such as 0.05."))
    if args.max_outliers is not None and args.max_outliers < 0:
        raise BadInput(_("--max-outliers cannot be negative."))
    if rules.traits.is_certified != bool(args.certificates):
        raise BadInput(_("--rules certified and --certificates FILE go together."))
    return Settings(
        rules=rules,
        alpha=args.alpha,
        max_outliers=args.max_outliers,
        r_factor=args.r_factor,
        en=rules.traits.is_certified,
    )


def _write_report(args: Namespace, inputs: RoundInputs, outcomes: RoundOutcomes) -> None:
    tables = (args.results, args.parameters, args.certificates)
    if args.pdf.resolve() in {table.resolve() for table in tables if table}:
        raise BadInput(_("--pdf would overwrite the table %(file)s.") % {"file": args.pdf})
    # The PDF libraries take longer to load than everything else here takes to run.
    from reports.rdp import render_standalone

    try:
        args.pdf.write_bytes(render_standalone(inputs, outcomes, title=args.results.stem))
    except OSError as error:
        message = _("%(file)s cannot be written (%(cause)s).")
        raise BadInput(message % {"file": args.pdf, "cause": error.strerror or error}) from error
