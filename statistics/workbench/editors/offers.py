"""Rows that the portal already holds, which a study takes with a tick instead of typing."""

from dataclasses import dataclass
from hashlib import sha256

import msgspec
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from core.numbers import format_value
from workbench.rounds import published_rounds
from workbench.study.format import Part, ReferenceMaterial, Study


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
