"""Turns the starter files into catalogue rows."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db import transaction

from core import audit
from core.models import AuditEntry
from schemes.models import (
    Condition,
    ConditionOption,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    RulesVersion,
    Scheme,
    Technique,
)

FOLDER = Path(__file__).parent
LOADED = "catalogue.starter_loaded"
POSITION_STEP = 10  # leaves room to put a parameter between two others

Entry = dict[str, Any]
Choices = dict[str, dict[str, int]]
"""The ids of the methods, techniques and conditions, under the names that the files use."""


@transaction.atomic
def load() -> bool:
    """Add the starter catalogue and the first rules, and say whether anything was done.

    It acts once in a database's life, so what the organiser has since edited, renamed or
    deleted stays that way. A scheme, material or method that is already there is left alone.
    """
    if AuditEntry.objects.filter(action=LOADED).exists():
        return False
    schemes = {}
    for code, entry in _read("schemes.toml").items():
        del entry["earlier_rule_set"]
        defaults = entry | _texts(entry, "name")
        schemes[code], _new = Scheme.objects.get_or_create(code=code, defaults=defaults)
    choices = _load_choices()
    properties = _read("properties.toml")
    rows: list[_Row] = []
    for path in sorted(FOLDER.glob("materials/*.toml")):
        for key, entry in _read(path).items():
            material, is_new = Material.objects.get_or_create(
                scheme=schemes[entry["scheme"]],
                key=key,
                defaults=_texts(entry, "name", "storage", "handling", "safety"),
            )
            if is_new:
                rows += _rows(material, entry, properties, choices)
    _store(rows, choices)
    texts = {field: text.strip() for field, text in _read("rules.toml").items()}
    rules, _created = RulesVersion.objects.get_or_create(number=1, defaults=texts)
    audit.record(LOADED, actor=None, subject=rules, parameters=len(rows))
    return True


def rule_sets(code: str) -> tuple[str, str] | None:
    """How a starter scheme is scored in the 2023 edition and in the earlier one."""
    entry = _read("schemes.toml").get(code)
    return (entry["rule_set"], entry["earlier_rule_set"]) if entry else None


@dataclass(frozen=True)
class _Row:
    parameter: Parameter
    entry: Entry


def _read(name: str | Path) -> Entry:
    return tomllib.loads((FOLDER / name).read_text(encoding="utf-8"), parse_float=Decimal)


def _texts(entry: Entry, *fields: str) -> dict[str, str]:
    return {
        field + suffix: text
        for field in fields
        for suffix, text in zip(("", "_it"), entry[field], strict=True)
    }


def _load_choices() -> Choices:
    Method.objects.bulk_create(
        (Method(designation=name, title=title) for name, title in _read("methods.toml").items()),
        ignore_conflicts=True,
    )
    choices: Choices = {
        "methods": dict(Method.objects.values_list("designation", "pk")),
        "techniques": {},
        "conditions": {},
    }
    listed = _read("choices.toml")
    for key, (name, name_it) in listed["techniques"].items():
        technique, _new = Technique.objects.get_or_create(name=name, defaults={"name_it": name_it})
        choices["techniques"][key] = technique.pk
    for key, entry in listed["conditions"].items():
        names = _texts(entry, "name")
        condition, is_new = Condition.objects.get_or_create(name=names["name"], defaults=names)
        choices["conditions"][key] = condition.pk
        if is_new:
            ConditionOption.objects.bulk_create(
                ConditionOption(condition=condition, name=name, name_it=name_it)
                for name, name_it in entry["options"]
            )
    return choices


def _rows(material: Material, listed: Entry, properties: Entry, choices: Choices) -> Iterator[_Row]:
    for number, (key, own) in enumerate(listed["parameters"].items(), start=1):
        common = listed["components"] if properties[key].get("in_sum") else {}
        entry = properties[key] | common | own
        parameter = Parameter(
            material=material,
            key=key,
            position=number * POSITION_STEP,
            unit=entry.get("unit", ""),
            decimals=entry.get("decimals"),
            significant_figures=entry.get("significant"),
            compositional=entry.get("compositional", False),
            in_composition=entry.get("in_sum", False),
            plausible_min=Decimal(entry["range"][0]),
            plausible_max=Decimal(entry["range"][1]),
            reference_method_id=choices["methods"][entry["methods"][0]],
            **_texts(entry, "name"),
        )
        yield _Row(parameter, entry)


def _store(rows: list[_Row], choices: Choices) -> None:
    Parameter.objects.bulk_create(row.parameter for row in rows)
    for relation, ids in choices.items():
        link = getattr(Parameter, relation).through
        column = f"{relation.removesuffix('s')}_id"
        link.objects.bulk_create(
            link(parameter_id=row.parameter.pk, **{column: ids[name]})
            for row in rows
            for name in row.entry.get(relation, ())
        )
    PrecisionStatement.objects.bulk_create(
        _statement(row, entry, choices["methods"])
        for row in rows
        for entry in row.entry.get("precision", ())
    )


def _statement(row: _Row, entry: Entry, methods: dict[str, int]) -> PrecisionStatement:
    kinds, standings = PrecisionStatement.Kind, PrecisionStatement.Standing
    return PrecisionStatement(
        parameter=row.parameter,
        method_id=methods[entry["method"]] if "method" in entry else None,
        kind=kinds.REPRODUCIBILITY if "R" in entry else kinds.SIGMA,
        text=entry.get("R") or entry["sigma"],
        repeatability=entry.get("r", ""),
        by_perception=entry.get("perception", False),
        # An unchecked figure is not attributed to a standard that may not hold it.
        source=entry.get("cited", "Prova starter catalogue"),
        standing=standings.CITED if "cited" in entry else standings.ILLUSTRATIVE,
    )
