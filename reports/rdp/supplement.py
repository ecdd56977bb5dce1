"""A supplement: what changed and why, whose scores moved, and the corrected sections."""

from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext as _

from core.models import Organiser
from core.models.base import localised
from core.numbers import MISSING, format_formula, format_value
from core.pdf import render_pdf
from evaluation.runs.amending import Revision
from evaluation.runs.frozen import ParameterInput, RoundOutcomes, StatementInput
from evaluation.scorecard import Scorecard
from evaluation.scorecard.results import printed_value
from ptstats import StatementKind
from reports.rdp.cover import Amendment, Change, Cover
from reports.rdp.front import front_context, numbered
from reports.rdp.render import results_context


@dataclass(frozen=True)
class Described:
    """A change in words, in the active language."""

    change: Change
    parameter: str
    unit: str
    subject: str
    before: str
    after: str


def describe(amendment: Amendment, revision: Revision) -> list[Described]:
    old, new = (
        {parameter.key: parameter for parameter in inputs.parameters}
        for inputs in (revision.earlier_inputs, revision.inputs)
    )
    return [_describe(change, old[change.key], new[change.key]) for change in amendment.changes]


def _describe(change: Change, old: ParameterInput, new: ParameterInput) -> Described:
    subject = {
        "result": _("Result of code %(code)s"),
        "certificate": _("Certified value for code %(code)s"),
        "statement": _("Precision statement") + (" (%(method)s)" if change.method else ""),
    }[change.kind]
    return Described(
        change,
        parameter=f"{localised(new, 'material')}: {localised(new, 'name')}",
        unit=new.unit,
        subject=subject % {"code": change.code, "method": change.method},
        before=_reading(change, old) or MISSING,
        after=_reading(change, new) or MISSING,
    )


def _reading(change: Change, parameter: ParameterInput) -> str:
    if change.kind == "statement":
        return "".join(_statement(s) for s in parameter.statements if s.method == change.method)
    cell = parameter.by_lab().get(change.code)
    if not cell:
        return ""
    first = cell[0]
    if change.kind == "certificate":
        line = first.certificate
        figures = (line.value, line.uncertainty, line.k) if line else ()
        return "{} (U = {}; k = {})".format(*map(format_value, figures)) if line else ""
    details = [first.method, first.technique, *(choice for _name, choice in first.conditions)]
    if first.uncertainty is not None and first.k is not None:
        details[:0] = [f"U = {format_value(first.uncertainty)}", f"k = {format_value(first.k)}"]
    values, detail = "; ".join(map(printed_value, cell)), "; ".join(filter(None, details))
    return f"{values} ({detail})" if detail else values


def _statement(statement: StatementInput) -> str:
    symbol = "σ" if statement.kind == StatementKind.SIGMA else "R"
    repeatability = f"; r = {statement.repeatability}" if statement.repeatability else ""
    return f"{symbol} = {format_formula(statement.text + repeatability)} ({statement.source})"


def render_supplement(
    revision: Revision,
    outcomes: RoundOutcomes,
    *,
    cover: Cover,
    amendment: Amendment,
    organiser: Organiser,
    language: str,
) -> bytes:
    with translation.override(language):
        context = _context(revision, outcomes, cover, amendment)
    template = "reports/supplement/report.html"
    return render_pdf(template, context, organiser=organiser, language=language)


def _context(
    revision: Revision, outcomes: RoundOutcomes, cover: Cover, amendment: Amendment
) -> dict[str, object]:
    changed, comments = revision.changed, cover.local["comments"]
    titles = {
        "changes": _("What changed and why"),
        "effects": "" if changed.collaborative else _("Scores and signals that moved"),
        "results": _("Corrected sections"),
        "comments": _("Comments and recommendations") if comments else "",
    }
    chapters = numbered(titles)
    keys = {parameter.key for parameter in changed.parameters}
    found = Scorecard(revision.inputs, outcomes).studies
    return {
        **results_context(Scorecard(changed, outcomes), chapter=chapters["results"].number),
        **front_context(cover, _("Supplement %(number)s") % {"number": amendment.number}, chapters),
        "amendment": amendment,
        "changes": describe(amendment, revision),
        "effects": revision.effects(outcomes, amendment.withdrawn),
        "studies": [s for s in found if any(level.key in keys for level in s.levels)],
    }
