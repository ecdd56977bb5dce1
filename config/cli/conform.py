"""Judge a product against a specification, with the portal's own engine and no database."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from django.utils.translation import gettext as _

import ptstats
from core.errors import BadInput
from core.numbers import format_value, read_decimal, read_statement
from ptstats.conformity import DEFAULT_PROBABILITY, ConformityError, Judgement, Terms, judge
from workbench import conformity_wording as wording

T = TypeVar("T")
OPTIONS = {"minimum": "min", "maximum": "max"}  # where they differ from the engine's fields


def add_arguments(parser: ArgumentParser) -> None:
    # By itself argparse takes -20,5 and -1e-3 for options.
    parser._negative_number_matcher = re.compile(r"-[0-9.,]")
    add = parser.add_argument
    add("--reproducibility", metavar="STATEMENT", required=True, help="R, such as 0.7 or 1.38%%")
    add("--min", metavar="S", help="the specification's minimum")
    add("--max", metavar="S", help="the specification's maximum")
    add("--min-exclusive", action="store_true", help="the minimum reads > S")
    add("--max-exclusive", action="store_true", help="the maximum reads < S")
    add(
        "--probability",
        metavar="P",
        default=str(DEFAULT_PROBABILITY),
        help="of accepting a product that lies on a limit (default: %(default)s)",
    )
    add("--results", nargs="+", default=[], metavar=("A", "B"), help="one or two first results")
    add("--retest", nargs=2, default=[], metavar=("A", "B"), help="both laboratories' new results")
    add("--referee", metavar="C", help="the referee laboratory's result")
    add("--repeatability", metavar="STATEMENT", help="r, for means of replicates")
    add("--replicates", nargs="+", type=int, metavar=("K1", "K2"), help="in each reported mean")
    add("--json", action="store_true", help="print JSON instead of a table")


def run(args: Namespace) -> int:
    try:
        judgement = judge(
            _terms(args),
            [_read("results", text, read_decimal) for text in args.results],
            [_read("retest", text, read_decimal) for text in args.retest],
            _optional(args, "referee", read_decimal),
        )
    except ConformityError as error:
        option = OPTIONS.get(error.field, error.field)
        raise BadInput(f"--{option}: {wording.problem(error)}") from error
    for warning in _warnings(args, judgement):
        print(_("Warning: %(warning)s") % {"warning": warning}, file=sys.stderr)
    if args.json:
        encoded = msgspec.json.Encoder(decimal_format="number").encode(_document(judgement))
        print(msgspec.json.format(encoded, indent=2).decode())
    else:
        print("\n".join(_lines(judgement)))
    return 0


def _read(option: str, text: str, reader: Callable[[str], T]) -> T:
    try:
        return reader(text)
    except BadInput as error:
        raise BadInput(f"--{option}: {error}") from error


def _optional(args: Namespace, option: str, reader: Callable[[str], T]) -> T | None:
    text = getattr(args, option)
    return None if text is None else _read(option, text, reader)


def _terms(args: Namespace) -> Terms:
    return Terms(
        reproducibility=_read("reproducibility", args.reproducibility, read_statement),
        minimum=_optional(args, "min", read_decimal),
        maximum=_optional(args, "max", read_decimal),
        min_exclusive=args.min_exclusive,
        max_exclusive=args.max_exclusive,
        probability=_read("probability", args.probability, read_decimal),
        repeatability=_optional(args, "repeatability", read_statement),
        replicates=tuple(args.replicates or [1]),
    )


def _warnings(args: Namespace, judgement: Judgement) -> Iterator[str]:
    if args.repeatability and not args.replicates:
        yield _("--repeatability has no effect without --replicates.")
    if judgement.no_room:
        yield wording.decision_rule(judgement)
    yield from wording.unused(judgement)


def _number(figure: Decimal | None) -> float | None:
    return None if figure is None else float(figure)


def _document(judgement: Judgement) -> dict[str, Any]:
    return {
        "method_adequate": judgement.method_adequate,
        "al_min": _number(judgement.al_min),
        "al_max": _number(judgement.al_max),
        "no_room": judgement.no_room,
        "atv": _number(judgement.atv),
        "labs": judgement.labs,
        "verdict": judgement.verdict,
        "steps": [
            {
                "stage": step.stage,
                "finding": step.finding,
                "values": step.values,
                "spread": step.spread,
                "allowed": _number(step.allowed),
            }
            for step in judgement.steps
        ],
        "engine_version": ptstats.ENGINE_VERSION,
    }


def _lines(judgement: Judgement) -> Iterator[str]:
    terms = judgement.terms
    rows = [
        (_("Specification"), wording.specification(terms)),
        ("R", terms.reproducibility.text),
        ("P", format_value(terms.probability)),
        (_("Method"), wording.adequacy(judgement)),
        (_("Decision rule"), wording.decision_rule(judgement)),
        *((wording.stage_name(step.stage), wording.step(step)) for step in judgement.steps),
        (_("Verdict"), wording.verdict(judgement)),
    ]
    if judgement.next_stage:
        rows.append((_("Next step"), wording.next_action(judgement)))
    width = max(len(label) for label, _text in rows)
    return (f"{label:<{width}}  {text}" for label, text in rows)
