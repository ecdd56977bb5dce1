"""How far a draft has got, and what it lacks before it can be approved."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from workbench.study.assessment import findings
from workbench.study.checks import is_pending, line_of, problems
from workbench.study.findings import Finding
from workbench.study.format import Study
from workbench.study.outline import ELEMENTS, Element


@dataclass(frozen=True)
class Panel:
    """An element in use. It has problems, or findings, or neither while it awaits its data."""

    element: Element
    problems: list[str]
    findings: list[Finding]


def assessable(study: Study) -> Study:
    """Without the elements that have a problem or await their data."""
    for section in {str(problem.path[0]) for problem in problems(study)} & ELEMENTS.keys():
        study = ELEMENTS[section].removed_from(study)
    for element in _awaiting_data(study):
        study = element.removed_from(study)
    return study


def panels(study: Study, today: date) -> list[Panel]:
    sound, faults = assessable(study), problems(study)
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
    if faults := problems(study):
        return [_placed(str(each.path[0]), each.message) for each in faults]
    found, awaited = [], _awaiting_data(study)
    if not study.property.strip():
        found.append(_("Name the property that the method measures."))
    if not any(element.is_in(study) for element in ELEMENTS.values()):
        found.append(_("Add at least one element."))
    found += [
        _("%(element)s: enter its data, or remove it.") % {"element": element.title}
        for element in awaited
    ]
    if ELEMENTS["budget"] not in awaited and (names := _pending_sources(study)):
        message = _("Complete or remove these sources: %(names)s.")
        found.append(_placed("budget", message % {"names": ", ".join(names)}))
    return found


def _awaiting_data(study: Study) -> list[Element]:
    """Those still empty. A budget that only names its sources, as a template's does, is one."""
    empty = [each for each in ELEMENTS.values() if getattr(study, each.section) == each.empty]
    if study.budget and 0 < len(study.budget.sources) == len(_pending_sources(study)):
        empty.append(ELEMENTS["budget"])
    return empty


def _pending_sources(study: Study) -> list[str]:
    if (budget := study.budget) is None:
        return []
    line = line_of(study)
    return [source.name for source in budget.sources if is_pending(source, budget, line)]


def _placed(section: str, message: str) -> str:
    return f"{ELEMENTS[section].title}: {message}" if section in ELEMENTS else message
