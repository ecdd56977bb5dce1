"""What an RdP says besides the evaluation. It knows a laboratory by its code alone."""

import datetime
from dataclasses import dataclass

from core.models.base import localised
from core.numbers import Digits
from ptstats.homogeneity import Homogeneity, Stability
from schemes.material import Finding


class Worded:
    """Something with texts in both languages."""

    __slots__ = ()

    @property
    def local(self) -> dict[str, str]:
        """Each text in the active language. One written in the other alone is not lost."""
        names = [name.removesuffix("_it") for name in dir(self) if name.endswith("_it")]
        return {name: localised(self, name) or getattr(self, f"{name}_it") for name in names}


@dataclass(frozen=True, slots=True, kw_only=True)
class Check(Worded):
    """The measurements of one parameter, and the reason if the extended criterion was used."""

    name: str
    name_it: str = ""
    unit: str = ""
    digits: Digits
    figures: Homogeneity
    finding: Finding
    shift: Stability | None = None
    reason: str = ""
    reason_it: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Material(Worded):
    """A test material, how its portions were made, and whether they were alike and stable."""

    name: str
    name_it: str = ""
    preparation: str = ""
    preparation_it: str = ""
    homogeneity: Finding | None = None
    stability: Finding | None = None
    checks: tuple[Check, ...] = ()
    judgement: str = ""
    judgement_it: str = ""
    declaration: str = ""
    declaration_it: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Change(Worded):
    """One correction and its reason. The old and new figures are in the two evaluations."""

    kind: str
    key: str
    code: str = ""
    method: str = ""
    on_appeal: bool = False
    reason: str = ""
    reason_it: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Amendment:
    """What makes a report a supplement."""

    number: int
    amends: tuple[str, ...]
    """The RdP's identifier, then those of the earlier supplements."""
    changes: tuple[Change, ...] = ()
    withdrawn: tuple[str, ...] = ()
    """The codes whose results no longer count. A report never says why."""
    restored: tuple[str, ...] = ()
    """The codes whose results count again."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Cover(Worded):
    """The report's identity and the organiser's own words. What is empty is left out."""

    identifier: str
    """The report's number, printed on every page."""
    date: datetime.date
    scheme_code: str = ""
    scheme_name: str = ""
    scheme_name_it: str = ""
    round_number: int | None = None
    """None for results that were evaluated from files, outside any round of the portal."""
    draft: bool = False
    coordinators: tuple[str, ...] = ()
    authorised_by: str = ""
    client: str = ""
    materials: tuple[Material, ...] = ()
    subcontracting: str = ""
    subcontracting_it: str = ""
    comments: str = ""
    comments_it: str = ""
    amendment: Amendment | None = None
