"""What an RdP says besides the evaluation. It holds nothing about any laboratory."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Material:
    """A test material, and how its portions were made."""

    name: str
    name_it: str = ""
    preparation: str = ""
    preparation_it: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Cover:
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
