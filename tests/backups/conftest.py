import pytest

from config.cli import main
from core import documents
from core.models import Organiser
from tests.evaluation.rounds import evaluate_and_publish, reported_round


@pytest.fixture(autouse=True)
def quick(typeset, monkeypatch):
    monkeypatch.setattr("django.setup", lambda: None)


@pytest.fixture
def backup(transactional_db, tmp_path):
    evaluate_and_publish(reported_round())
    Organiser.objects.create(pk=1, name="Società", logo=bytes(range(256)))
    documents.store(b"last", filename="last.pdf")
    assert main(["backup", str(tmp_path / "backup.zip")]) == 0
    return tmp_path / "backup.zip"
