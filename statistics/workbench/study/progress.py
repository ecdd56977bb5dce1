"""How far a draft has got. A template's budget names its sources before they have figures."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _
from msgspec.structs import replace

from workbench.study.assessment import findings
from workbench.study.files import problems
from workbench.study.findings import Finding
from workbench.study.format import Budget, Source, Study
from workbench.study.outline import ELEMENTS, Element


@dataclass(frozen=True)
class Panel:
    """An element in use. It has problems, or findings, or neither while it awaits its data."""

    element: Element
    problems: list[str]
    findings: list[Finding]


def without_placeholders(study: Study) -> Study:
    """Empty a budget that holds only a template's names, which a study file cannot express."""
    budget = study.budget
    if not (budget and budget.sources and budget.value is None):
        return study
    for each in budget.sources:
        if each != Source(name=each.name, group=each.group, calibration=each.calibration):
            return study
    return replace(study, budget=Budget())


def assessable(study: Study) -> Study:
    """Without the elements that await data or have a problem."""
    study = without_placeholders(study)
    for element in ELEMENTS.values():
        if getattr(study, element.section) == element.empty:
            study = element.removed_from(study)
    for section in {problem.path[0] for problem in problems(study)} & ELEMENTS.keys():
        study = ELEMENTS[section].removed_from(study)
    return study


def panels(study: Study, today: date) -> list[Panel]:
    sound, faults = assessable(study), problems(without_placeholders(study))
    found = [] if problems(sound) else findings(sound, today)
    return [
        Panel(
            element,
            [*dict.fromkeys(each.message for each in faults if each.path[0] == section)],
            [each for each in found if each.section == section],
        )
        for section, element in ELEMENTS.items()
        if element.is_in(study)
    ]


def obstacles(study: Study) -> list[str]:
    """What stands in the way of approval. A criterion that is not met does not."""
    study = without_placeholders(study)
    used = [element for element in ELEMENTS.values() if element.is_in(study)]
    found = [] if used else [_("Add at least one element.")]
    if not study.property.strip():
        found.append(_("Name the property that the method measures."))
    found += [
        _("%(element)s: enter its data, or remove it.") % {"element": element.title}
        for element in used
        if getattr(study, element.section) == element.empty
    ]
    for problem in problems(study):
        element = ELEMENTS.get(str(problem.path[0]))
        found.append(f"{element.title}: {problem.message}" if element else problem.message)
    return [*dict.fromkeys(found)]
