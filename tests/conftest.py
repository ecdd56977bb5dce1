from functools import partial

import pytest
from django.utils import translation


@pytest.fixture(autouse=True)
def english():
    """A request in Italian must not leave the next test speaking it."""
    with translation.override("en"):
        yield


@pytest.fixture
def after_commit(django_capture_on_commit_callbacks):
    """`with after_commit():` runs the jobs and sends the mail that its block queued."""
    return partial(django_capture_on_commit_callbacks, execute=True)
