"""The validation report. It is the laboratory's document, so the organiser is not on it."""

from datetime import datetime

from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import pdf
from workbench.study.assessment import findings
from workbench.study.findings import Outcome
from workbench.study.format import Study


def outcome_label(outcome: Outcome) -> str:
    return {
        "passed": _("Criterion met"),
        "failed": _("Criterion not met"),
        "cannot_judge": _("Cannot be judged"),
        "informative": _("For information"),
    }[outcome]


def render_study(
    study: Study,
    *,
    laboratory: str,
    identifier: str,
    revision: int | None,
    approved_by: str,
    approved_at: datetime | None,
    draft: bool,
    language: str,
) -> bytes:
    """An approved study is judged as on the day of approval, so later expiries do not alter it."""
    day = timezone.localdate(approved_at)
    with translation.override(language):
        found = findings(study, day)
        context = {
            "title": _("Method validation report"),
            "organiser": {"name": laboratory},  # whom the base template names as the issuer
            "language": language,
            "study": study,
            "identifier": identifier,
            "revision": revision,
            "approved_by": approved_by,
            "approved_at": approved_at,
            "day": day,
            "draft": draft,
            "findings": [(finding, outcome_label(finding.outcome)) for finding in found],
            "failed": [each.title for each in found if each.outcome == "failed"],
            "unjudged": [each.title for each in found if each.outcome == "cannot_judge"],
            "any_passed": any(each.outcome == "passed" for each in found),
            "any_warning": any(each.warnings for each in found),
        }
        html = render_to_string("workbench/report/report.html", context)
    return pdf.typeset(html)
