"""A laboratory's published results, as the rows of a study's reproducibility."""

import re
from decimal import Decimal
from typing import cast

from accounts.models import Laboratory
from core import organiser
from core.tables import fold, same_unit
from evaluation.history.selectors import scores_of
from evaluation.models import Score
from workbench.study.format import Comparison, Study
from workbench.study.method_templates import method_templates


def published_rounds(laboratory: Laboratory, study: Study) -> list[Comparison]:
    """The laboratory's results in force by the study's method, for its property, in its unit."""
    scores = [
        score
        for score in scores_of(laboratory).exclude(value=None).exclude(assigned_value=None)
        if _designation(score.method) == _designation(study.method) != ""
        and (not study.unit or same_unit(score.parameter.unit, study.unit))
    ]
    wanted = _words(study.property)
    properties = (template.measures for template in method_templates().values())
    keys = {each.catalogue for each in properties if study.property in each.name}
    # "Density" and "Density at 15 °C" are one property, unless a name matches exactly.
    exact = [s for s in scores if wanted in _names(s) or s.parameter.key in keys]
    near = [s for s in scores if wanted and any(n <= wanted or wanted <= n for n in _names(s))]
    name = organiser.current().name
    return [_comparison(score, name) for score in exact or near]


def superseded_rounds(laboratory: Laboratory, study: Study) -> list[Comparison]:
    """The study's rows whose result or assigned value a supplement has changed or withdrawn.

    A row that was never published here, as in a study from another portal, is not one of them.
    """
    taken = [row for row in study.reproducibility or () if row.from_portal]
    if not taken:
        return []
    scores = (
        Score.objects.filter(enrolment__laboratory=laboratory)
        .filter(enrolment__round__dispatch_on__in={row.day for row in taken})
        .exclude(value=None)
        .exclude(assigned_value=None)
        .select_related("enrolment__round__scheme", "parameter__item")
    )
    once = {_quoted(_comparison(score, "")) for score in scores}
    still = {_quoted(_comparison(score, "")) for score in scores.in_force()}
    return [row for row in taken if _quoted(row) in once - still]


def _quoted(row: Comparison) -> tuple[object, ...]:
    """Without the organiser's name, which may change."""
    return row.round, row.result, row.mean


def _designation(method: str) -> str:
    """An ISO method is the same one when it is adopted as EN ISO or UNI EN ISO."""
    return re.sub(r"^(?:uni)?(?:en)?(?=iso)|^uni(?=en)|:\d{4}$", "", fold(method).replace(" ", ""))


def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", fold(name)))


def _names(score: Score) -> set[frozenset[str]]:
    parameter = score.parameter
    return {_words(name) for name in (parameter.name, parameter.name_it, parameter.key) if name}


def _comparison(score: Score, organiser_name: str) -> Comparison:
    parameter, round_ = score.parameter, score.enrolment.round
    return Comparison(
        result=score.value,
        mean=cast(Decimal, score.card.round_level(score.assigned_value)),
        round=f"{round_}, {parameter.item.name}, {parameter.name}",
        organiser=organiser_name,
        day=round_.dispatch_on,
        from_portal=True,
    )
