import pytest

from core import broker


@pytest.fixture(autouse=True)
def fresh_broker(monkeypatch):
    """An outage in one test must not make the next one leave the broker alone."""
    monkeypatch.setattr(broker, "_rest", broker.Rest())


@pytest.fixture
def blank_pdfs(monkeypatch):
    """In the test's own process only: a worker still typesets."""
    monkeypatch.setattr("core.pdf.engine.typeset", lambda _html: b"%PDF-1.7")
