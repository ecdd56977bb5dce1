"""The names that release 1 stored or promised. None of them may go."""

import dataclasses
import inspect
import json
from pathlib import Path
from pkgutil import resolve_name
from typing import get_args, get_type_hints

import pytest
from django.apps import apps
from django.urls import URLResolver, get_resolver
from django.utils.module_loading import autodiscover_modules

from config.celery import app
from config.portal.records.actions import ACTIONS
from config.portal.records.kinds import KINDS
from core import jobs
from evaluation.runs.frozen import RoundInputs, RoundOutcomes
from evaluation.series.groups import Group
from reports.rdp.cover import Cover

RELEASED = json.loads((Path(__file__).parent / "release/names-1.json").read_text())


def models():
    """An audit entry's `subject_type` is one of these."""
    return [model._meta.label_lower for model in apps.get_models()]


def job_kinds():
    autodiscover_modules("tasks")
    for kind, handler in jobs._handlers.items():
        _job, *arguments = inspect.signature(handler).parameters.values()
        needed = [one.name for one in arguments if one.default is one.empty]
        yield f"{kind}({', '.join(needed)})"


def tasks():
    autodiscover_modules("tasks")
    return list(app.tasks)


def frozen_fields(kinds=(RoundInputs, RoundOutcomes, Cover, Group)):
    for kind in kinds:
        yield from frozen_fields(get_args(kind))
        if dataclasses.is_dataclass(kind):
            yield from (f"{kind.__name__}.{field.name}" for field in dataclasses.fields(kind))
            yield from frozen_fields(get_type_hints(kind).values())


def routes(resolver=None, namespace="", prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry, inner, f"{prefix}{entry.pattern}")
        else:
            yield f"{namespace}{entry.name} {prefix}{entry.pattern}"


TODAY = {
    "models": models,
    "audit actions": ACTIONS.keys,
    "mail kinds": KINDS.keys,
    "jobs": job_kinds,
    "tasks": tasks,
    "frozen fields": frozen_fields,
    "routes": routes,
}


@pytest.mark.parametrize("kind", TODAY)
def test_no_stored_or_promised_name_is_gone(kind):
    assert set(RELEASED[kind]) - set(TODAY[kind]()) == set()


def test_every_promised_dotted_name_can_be_imported():
    assert [name for name in RELEASED["dotted names"] if resolve_name(name) is None] == []


def test_beat_schedules_only_tasks_that_exist(settings):
    assert {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()} <= set(tasks())
