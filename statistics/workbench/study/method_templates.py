"""What a new study starts from. The templates are in petrol.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from msgspec.structs import replace

from workbench.study.format import Budget, Part, Source, Study
from workbench.study.outline import ELEMENTS

Text = tuple[str, str]


class _Source(Part, frozen=True):
    name: Text
    group: str
    calibration: bool = False


class Property(Part, frozen=True):
    name: Text
    methods: tuple[str, ...]
    unit: str = ""
    catalogue: str = ""
    determinations: int | None = None
    elements: tuple[str, ...] = ()
    adds: tuple[str, ...] = ()
    drops: tuple[str, ...] = ()
    materials: Text | None = None
    equation: str = ""
    sources: tuple[str, ...] = ()


class _File(Part, frozen=True):
    matrix: Text
    elements: tuple[str, ...]
    sources: dict[str, _Source]
    properties: dict[str, Property]


@dataclass(frozen=True)
class MethodTemplate:
    method: str
    measures: Property

    def __str__(self) -> str:
        return " · ".join(filter(None, [_local(self.measures.name), self.method]))

    def study(self) -> Study:
        """An empty study, worded in the active language."""
        file, entry = _read(), self.measures
        study = Study(
            method=self.method,
            property=_local(entry.name),
            matrix=_local(file.matrix),
            unit=entry.unit,
            min_determinations=entry.determinations,
        )
        if entry.materials:
            notes = _("Usual reference materials: %(materials)s.")
            study = replace(study, notes=notes % {"materials": _local(entry.materials)})
        for section in {*(entry.elements or file.elements), *entry.adds} - {*entry.drops}:
            study = ELEMENTS[section].added_to(study)
        return study if study.budget is None else replace(study, budget=self._budget())

    def _budget(self) -> Budget:
        entry = self.measures
        keys = entry.sources if entry.equation else (*entry.sources, "repeatability")
        sources = tuple(
            Source(name=_local(each.name), group=each.group, calibration=each.calibration)
            for each in (_read().sources[key] for key in keys)
        )
        return Budget(equation=entry.equation, sources=sources)


def method_templates() -> dict[str, MethodTemplate]:
    """By key, such as `sulfur-en-iso-20846`."""
    return {
        slugify(f"{key} {method}"): MethodTemplate(method, entry)
        for key, entry in _read().properties.items()
        for method in entry.methods
    }


@cache
def _read() -> _File:
    text = Path(__file__).with_name("petrol.toml").read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text), _File)


def _local(text: Text) -> str:
    return text[get_language() == "it"]
