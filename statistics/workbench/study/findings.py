"""An element's outcome in words and formatted figures, for the page, the PDF and the command."""

from dataclasses import dataclass
from typing import Literal

Outcome = Literal["passed", "failed", "cannot_judge", "informative"]


@dataclass(frozen=True, kw_only=True)
class Grid:
    head: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    text_columns: int = 1
    """The leading columns that hold words. The rest hold figures."""


@dataclass(frozen=True, kw_only=True)
class Chart:
    svg: str
    caption: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    section: str
    """The field of `Study` that it comes from. The calibration gives three findings."""
    title: str
    outcome: Outcome
    verdict: str
    criterion: str = ""
    figures: tuple[tuple[str, str], ...] = ()
    """Each label, and its value with the unit."""
    tables: tuple[Grid, ...] = ()
    charts: tuple[Chart, ...] = ()
    warnings: tuple[str, ...] = ()
