"""A laboratory's record over a period, as a PDF for its auditor."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from core import organiser
from core.charts.history import history_chart
from core.pdf import render_pdf
from evaluation.corrective.selectors import Case, cases_of
from evaluation.history.selectors import Period, Series, by_parameter, scores_of, tally
from evaluation.models import Score
from results.models import Submission
from schemes.models import Stage

MASK = "[…]"
_FIGURE = re.compile(r"(?<![\d.,])\d+(?:[.,](\d+))?(?![.,]?\d)")


def render_dossier(laboratory: Laboratory, period: Period, *, exact: bool) -> bytes:
    """Without `exact` it has no score, value or code, which an RdP would tie to the laboratory."""
    scores = list(scores_of(laboratory, period))
    codes = list(laboratory.enrolments.values_list("code", flat=True))
    published = Score.objects.filter(enrolment__laboratory=laboratory)
    figures = {
        abs(x)
        for row in published.values_list("value", "score", "en")
        for x in row
        if x is not None
    }
    today = timezone.localdate()
    context = {
        "title": _("Proficiency testing record"),
        "identifier": f"{laboratory.name} · {today.isoformat()}",
        "laboratory": laboratory,
        "period": period,
        "today": today,
        "exact": exact,
        "total": tally(scores),
        "rounds": participation(laboratory, period, scores),
        "history": [
            (series, chart_of(series, height=150) if exact and len(series.scores) > 1 else "")
            for series in by_parameter(scores).values()
        ],
        "cases": [
            (case, _texts(case, codes, figures, exact=exact))
            for case in reversed(cases_of(laboratory, period))
        ],
    }
    return render_pdf(
        "evaluation/history/dossier.html",
        context,
        organiser=organiser.current(),
        language=translation.get_language(),
    )


def chart_of(series: Series, height: int = 220) -> str:
    name = _("Scores for %(parameter)s, round by round") % {"parameter": series.parameter}
    return history_chart(series.points, name=name, height=height)


def participation(laboratory: Laboratory, period: Period, scores: Iterable[Score]) -> list[Any]:
    """Each enrolment in a published round with its tally, oldest first. Exclusions are shown."""
    by_enrolment = defaultdict(list)
    for score in scores:
        by_enrolment[score.enrolment_id].append(score)
    enrolments = (
        laboratory.enrolments.standing()
        .filter(period.covering("round"), round__stage=Stage.PUBLISHED)
        .annotate(submitted=Exists(Submission.objects.filter(enrolment=OuterRef("pk"))))
        .select_related("round__scheme")
        .order_by("round__dispatch_on", "round_id")
    )
    return [(enrolment, tally(by_enrolment[enrolment.pk])) for enrolment in enrolments]


def masked(
    text: str, codes: Iterable[str], figures: Collection[Decimal], others: Collection[Decimal] = ()
) -> str:
    """Without the codes, or the figures written in full or rounded to one decimal or more.

    `others` are too many to mask when rounded, or when shorter than three digits.
    """

    def mask(match: re.Match[str]) -> str:
        written = Decimal(match[0].replace(",", "."))
        if written in others and sum(map(str.isdigit, match[0])) >= 3:
            return MASK
        slack = Decimal("0.5").scaleb(-len(match[1])) if match[1] else 0
        return MASK if any(abs(abs(x) - written) <= slack for x in figures) else match[0]

    for code in codes:
        text = re.sub(rf"\b{re.escape(code)}\b", MASK, text, flags=re.IGNORECASE)
    return _FIGURE.sub(mask, text)


def _texts(
    case: Case, codes: list[str], others: Collection[Decimal], *, exact: bool
) -> list[tuple[str, str]]:
    if case.record is None:
        return []
    texts = [
        (_("Cause"), case.record.cause),
        (_("Action taken"), case.record.action),
        (_("Evidence"), case.record.evidence),
    ]
    if exact:
        return texts
    rows = [row for row in (case.score, case.in_force) if row]
    figures = [x for row in rows for x in (row.value, row.score, row.en) if x is not None]
    return [(label, masked(text, codes, figures, others)) for label, text in texts]
