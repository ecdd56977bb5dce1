"""What every kind of report opens with: its identity, and its chapters."""

from collections.abc import Mapping
from dataclasses import dataclass

from reports.rdp.cover import Cover


@dataclass(frozen=True, slots=True)
class Chapter:
    anchor: str
    number: int
    title: str


def numbered(titles: Mapping[str, str]) -> dict[str, Chapter]:
    """By anchor. A chapter with an empty title is left out."""
    present = [key for key, title in titles.items() if title]
    return {key: Chapter(key, number, titles[key]) for number, key in enumerate(present, 1)}


def front_context(cover: Cover, title: str, chapters: Mapping[str, Chapter]) -> dict[str, object]:
    return {
        **cover.local,
        "title": title,
        "identifier": cover.identifier,
        "draft": cover.draft,
        "cover": cover,
        "chapters": chapters,
    }
