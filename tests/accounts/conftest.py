import pytest
from django.core.cache import cache

from tests.factories import make_laboratory, make_user


@pytest.fixture(autouse=True)
def database_and_fresh_rate_limits(db):
    cache.clear()


@pytest.fixture
def lab():
    return make_laboratory()


@pytest.fixture
def secretariat():
    return make_user(is_secretariat=True)


@pytest.fixture
def administrator():
    return make_user(is_administrator=True)
