import pytest

from core import broker


@pytest.fixture(autouse=True)
def fresh_broker(monkeypatch):
    """An outage in one test must not make the next one leave the broker alone."""
    monkeypatch.setattr(broker, "_rest", broker.Rest())
