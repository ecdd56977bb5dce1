"""What a study shows: its elements, then its budget. The study must have no `problems`."""

from datetime import date
from typing import Any

from workbench.study import budget, elements
from workbench.study.findings import Finding
from workbench.study.format import Study


def answers(study: Study, today: date) -> dict[str, Any]:
    """Unrounded figures for JSON, with a key for each section that the study has."""
    found = elements.answers(study, today)
    return found | {"budget": budget.answer(study, study.budget)} if study.budget else found


def findings(study: Study, today: date) -> list[Finding]:
    """The same in the active language. `today` decides which materials have expired."""
    last = [budget.finding(study, study.budget)] if study.budget else []
    return [*elements.findings(study, today), *last]
