"""`backup-1.zip` was made by release 1. Never make it, or `readings.json.gz`, again.

It has a published round of each kind (rounds 1 to 4), a supplemented one (5), a draft and an
evaluation that were still queued (6 and 7), waiting mail, an appeal, a dispute and a study.
"""

import gzip
import json
import re
from collections import Counter
from pathlib import Path

import pytest

from tests.backups.installations import Installation

HERE = Path(__file__).parent
RELEASED = json.loads(gzip.decompress((HERE / "readings.json.gz").read_bytes()))
FIGURE = re.compile(r"[<>−-]?\d+[.,]\d+")


@pytest.fixture(scope="module")
def restored(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("release") / "data")
    installation.prova("restore", HERE / "backup-1.zip")
    return installation


@pytest.fixture(scope="module")
def readings(restored):
    path = restored.folder.with_name("readings.json")
    restored.python(f"from tests.release.readings import write; write({str(path)!r})")
    return json.loads(path.read_text())


def test_it_revalidates(restored):
    assert restored.prova("revalidate").endswith("Differences: 0.\n")


def test_pages_documents_exports_and_tables_show_every_figure_that_they_did(readings):
    lost = {
        name: set(figures(corrected(name, text)) - figures(readings[name]))
        for name, text in RELEASED.items()
        if not name.startswith("json")
    }
    assert {name: gone for name, gone in lost.items() if gone} == {}


def test_json_keeps_every_key_and_value(readings):
    for name in (name for name in RELEASED if name.startswith("json")):
        released = json.loads(RELEASED[name])
        assert with_keys_of(released, json.loads(readings[name])) == released, name


def test_whoever_evaluated_a_round_still_cannot_decide_its_appeal(restored):
    """The bar reads the audit trail, so it holds after the coordinator has left the round."""
    deciders = restored.python("""
from django.db import transaction
from reports.appeals.permissions import possible_deciders
from reports.appeals.models import Appeal
with transaction.atomic():
    appeal = Appeal.objects.get(round=1)
    appeal.round.coordinators.clear()
    print(*possible_deciders(appeal).values_list("email", flat=True))
    transaction.set_rollback(True)
""").split()
    assert "decider@example.org" in deciders
    assert "coordinator@example.org" not in deciders


def test_the_jobs_and_mail_that_were_owed_are_carried_out(restored, readings):
    """It changes the installation, so it waits for the readings."""
    told = restored.python("""
from config.celery import app
from core.models import Job, OutboxMessage
app.conf.CELERY_TASK_ALWAYS_EAGER = True
app.loader.import_default_modules()
jobs = list(Job.objects.filter(state="queued").order_by("kind"))
mail = list(OutboxMessage.objects.filter(state="waiting"))
for name in ("core.jobs.dispatch_owed_jobs", "core.outbox.send_due_mail"):
    app.tasks[name].apply()
for row in (*jobs, *mail):
    row.refresh_from_db()
print(*(f"{job.kind} {job.state}" for job in jobs), *(one.state for one in mail), sep=", ")
""")
    assert told == "evaluation.evaluate done, reports.draft done, sent, sent\n"


def corrected(name, text):
    """Release 1's text, less the figures in which it disagreed with its own RdP."""
    if re.search("/rounds/[156]/evaluation/", name):  # the round's limit was 2.77 s
        text = re.sub(r"(limit is|di questo ciclo è) \S+(.*?: )\S+", r"\2", text)
    if " prova " in name:
        # The x_pt of a parameter that scored nobody, and the σ_pt of the default statement.
        text = re.sub(r"x_pt = .*σ_pt = —", "", text)
        text = re.sub(r"σ_pt = (0\.50|0\.011[23])\n", "\n", text)
        text = re.sub(r"(?m)^(L\d+ +B +\d\d\.\d) +1\.00", r"\1", text)
    return text


def figures(text):
    """A bound counts with either mark: release 1 gave it a point in Italian too."""
    return Counter(FIGURE.findall(re.sub(r"([<>]\d+),", r"\1.", text)))


def with_keys_of(released, today):
    """Today's JSON without the keys that have been added since."""
    if isinstance(released, dict) and isinstance(today, dict):
        return {key: with_keys_of(released[key], today[key]) for key in today if key in released}
    if isinstance(released, list) and isinstance(today, list):
        return [*map(with_keys_of, released, today), *today[len(released) :]]
    return today
