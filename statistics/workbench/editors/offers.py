"""Rows that the portal already holds, which a study takes with a tick instead of typing."""

import re
from dataclasses import dataclass
from hashlib import sha256

import msgspec
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from core import organiser
from core.numbers import Digits, format_statistic, format_value, read_decimal
from core.tables import fold, same_unit
from evaluation.history import scores_of
from evaluation.models import Score
from workbench.study.format import Comparison, Part, ReferenceMaterial, Study
from workbench.study.method_templates import method_templates


@dataclass(frozen=True)
class Offer:
    part: Part
    label: str
    ticked: bool

    @property
    def key(self) -> str:
        """It changes with the content, so that what is saved is what the page showed."""
        return sha256(msgspec.json.encode(self.part)).hexdigest()[:16]


def offers_for(section: str, laboratory: Laboratory, study: Study) -> list[Offer]:
    if section == "reproducibility":
        return _rounds(laboratory, study)
    if section == "traceability":
        return _materials(laboratory, study)
    return []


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
    digits = Digits(parameter.decimals, parameter.significant_figures)
    return Comparison(
        result=score.value,
        mean=read_decimal(format_statistic(score.assigned_value, digits)),
        round=f"{round_}, {parameter.item.name}, {parameter.name}",
        organiser=organiser_name,
        day=round_.dispatch_on,
        from_portal=True,
    )


def _rounds(laboratory: Laboratory, study: Study) -> list[Offer]:
    """An empty element takes every round. After that, a round that was left out stays out."""
    taken = [row for row in study.reproducibility or () if row.from_portal]
    published = published_rounds(laboratory, study)
    offers = []
    for row in dict.fromkeys([*published, *taken]):
        label = _("%(round)s: your result %(result)s, assigned value %(mean)s") % {
            "round": f"{row.round} ({date_format(row.day)})" if row.day else row.round,
            "result": format_value(row.result),
            "mean": format_value(row.mean),
        }
        if row not in published:
            label += " " + _("(copied earlier; no published result matches it now)")
        offers.append(Offer(row, label, row in taken or not study.reproducibility))
    return offers


def _materials(laboratory: Laboratory, study: Study) -> list[Offer]:
    register = laboratory.reference_materials.select_related("document")
    entries = dict.fromkeys(material.entry for material in register)
    return [Offer(one, _describe(one), one in (study.traceability or ())) for one in entries]


def _describe(material: ReferenceMaterial) -> str:
    details = [material.name, material.lot]
    if material.value is not None:
        details.append(f"{format_value(material.value)} {material.unit}".strip())
    if material.expires:
        details.append(_("expiry %(day)s") % {"day": date_format(material.expires)})
    return ", ".join(filter(None, details))
