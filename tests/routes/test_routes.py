"""Every route, as every role, by GET and POST, with other laboratories' data present."""

import io
import os
import pkgutil
import re
import zipfile
from importlib import import_module

import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.test import Client, TestCase
from django.urls import URLResolver, get_resolver, reverse
from pypdf import PdfReader

from enrolment.models import Enrolment
from schemes.models import Stage
from tests.factories import api_client, make_token
from tests.routes import harness, tables

TABLES = [
    import_module(f"{tables.__name__}.{module.name}")
    for module in pkgutil.iter_modules(tables.__path__)
]
ROUTES = [route for table in TABLES for route in table.ROUTES]
WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
CASES = [
    pytest.param(route, method, marks=pytest.mark.xdist_group(f"routes-{number % WORKERS}"))
    for number, route in enumerate(ROUTES)
    for method in ("get", "post", "put")
    if method != "put" or route.name.startswith("api:")
]


@pytest.fixture(scope="module")
def world(request, django_db_setup, django_db_blocker):
    """With the rows of every table that has a route among the tests selected."""
    cases = [item.callspec.params for item in request.session.items if hasattr(item, "callspec")]
    selected = {id(case.get("route")) for case in cases}
    with django_db_blocker.unblock(), transaction.atomic():
        world = harness.World()
        for table in TABLES:
            if selected.intersection(map(id, table.ROUTES)):
                with TestCase.captureOnCommitCallbacks(execute=True):
                    world.use(table)
        world.sessions = {role: sign_in(user) for role, user in world.users.items()}
        world.tokens = {
            role: make_token(user, world.laboratories.get(role))
            for role, user in world.users.items()
        }
        world.secrets = {role: secrets_from(role, world) for role in harness.EVERYONE}
        yield world
        transaction.set_rollback(True)


def sign_in(user):
    client = Client()
    client.force_login(user)
    return client.session.session_key


def secrets_from(role, world):
    """The names that the role must never see, and the codes and values of unpublished rounds."""
    names, others = [], []
    for owner, laboratory in world.laboratories.items():
        if owner == role:
            continue
        if role != harness.SECRETARIAT:
            names.append(laboratory.name)
        if role in {harness.COORDINATOR, harness.EXPERT}:
            continue
        unpublished = Enrolment.objects.filter(laboratory=laboratory).exclude(
            round__stage=Stage.PUBLISHED
        )
        if role != harness.SECRETARIAT:
            others += unpublished.values_list("code", flat=True)
        others += unpublished.filter(submissions__results__parameter__key="density").values_list(
            "submissions__results__value", flat=True
        )
    return names, {str(secret) for secret in others if secret}


def readable(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if content.startswith(b"%PDF"):
        pdf = PdfReader(io.BytesIO(content))
        return f"{pdf.metadata} {' '.join(page.extract_text() for page in pdf.pages)}"
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b" ".join(archive.read(name) for name in archive.namelist())
    return f"{response.headers} {content.decode(errors='replace')}"


def visit(world, role, method, route):
    client, options = Client(), {}
    if route.name.startswith("api:"):
        client = api_client(world.tokens.get(role))
        options = {"content_type": "application/json"}
    elif role in world.sessions:
        client.cookies[settings.SESSION_COOKIE_NAME] = world.sessions[role]
    url = reverse(route.name.replace("*", "index"), args=route.args(world))
    send = getattr(client, method)
    cache.clear()  # the rate limits
    with transaction.atomic():
        response = client.get(url) if method == "get" else send(url, route.data(world), **options)
        transaction.set_rollback(True)
    return response


def lets_in(response):
    sent_to_sign_in = re.match(r"/(accounts|admin)/login/\?", response.get("Location", ""))
    return not sent_to_sign_in and response.status_code not in {401, 403, 404, 405}


@pytest.mark.django_db
@pytest.mark.parametrize(("route", "method"), CASES, ids=lambda part: getattr(part, "name", part))
def test_only_its_roles_get_in_and_nothing_leaks(world, route, method):
    let_in = set()
    for role in sorted(harness.EVERYONE):
        response = visit(world, role, method, route)
        assert response.status_code < 500, role
        if lets_in(response):
            let_in.add(role)
        text = readable(response).replace(response.request["PATH_INFO"], "")
        names, others = world.secrets[role]
        if role not in route.reveals:
            assert not [name for name in names if name.lower() in text.lower()], role
        assert not [secret for secret in others if secret in text], role
    assert let_in == getattr(route, method)


def route_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{prefix}{entry.namespace}:" if entry.namespace else prefix
            yield from route_names(entry, inner)
        else:
            yield f"{prefix}{entry.name or entry.pattern}"


def test_every_route_is_in_a_table():
    covered = {route.name for route in ROUTES}
    missing = {
        name
        for name in route_names(get_resolver())
        if name not in covered and f"{name.partition(':')[0]}:*" not in covered
    }
    assert not missing
