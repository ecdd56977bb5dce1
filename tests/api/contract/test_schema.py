"""The schema is valid, and the API keeps to it whatever is sent."""

import re

import pytest
import schemathesis
from django.contrib.staticfiles import finders
from django.core.cache import cache
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.test import Client, TestCase
from django.urls import reverse
from drf_spectacular.drainage import reset_generator_stats
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.factories import make_token
from tests.routes import harness
from tests.routes.test_routes import ROUTES, TABLES
from tests.typesetting import untypeset

pytestmark = pytest.mark.django_db

ROLES = [harness.LAB, harness.SECRETARIAT, harness.COORDINATOR]
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
DESCRIBED = [r for r in ROUTES if re.match("api:(?!schema$|docs$|unknown$)", r.name)]
CALLS = [(r, method) for r in DESCRIBED for method in ("get", "post", "put") if getattr(r, method)]
EXAMPLES = 5


def test_the_schema_is_valid_and_free_of_warnings(tmp_path):
    reset_generator_stats()
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")


def test_the_reference_needs_no_other_host_and_no_inline_code(client):
    cache.clear()
    page = client.get(reverse("api:docs"), headers={"Authorization": "Bearer stale"}).text
    assert not re.search(r"<style|style=|<script(?! src)", page)
    addresses = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(re.match("/[^/]|/$", address) for address in addresses)
    assert all(finders.find(name) for name in re.findall(r'"/static/([^"]*)"', page))
    script = client.get(next(address for address in addresses if "script" in address))
    assert reverse("api:schema") in script.text


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    """The rows of the role-by-route tables, which know a real id for every route."""
    with (
        django_db_blocker.unblock(),
        transaction.atomic(),
        untypeset(),
    ):
        world = harness.World()
        for table in TABLES:
            if any(route in DESCRIBED for route in table.ROUTES):
                with TestCase.captureOnCommitCallbacks(execute=True):
                    world.use(table)
        world.tokens = {r: make_token(world.users[r], world.laboratories.get(r)) for r in ROLES}
        cache.clear()
        described = Client().get(reverse("api:schema"), {"format": "json"}).json()
        world.schema = schemathesis.openapi.from_dict(described)
        world.schema.app = get_wsgi_application()
        # As Django's test client does: the connection holds the test's transaction.
        for signal in (request_started, request_finished):
            signal.disconnect(close_old_connections)
        yield world
        for signal in (request_started, request_finished):
            signal.connect(close_old_connections)
        transaction.set_rollback(True)


def operation_at(world, route, method):
    """The operation that the route's real address falls under, and the ids in that address."""
    url = reverse(route.name, args=route.args(world))
    for template in world.schema:
        if found := re.fullmatch(re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", template), url):
            return world.schema[template][method], found.groupdict()
    raise LookupError(f"{url} is not in the schema")


def check(world, case, role):
    cache.clear()  # the rate limits
    with transaction.atomic():
        response = case.call(headers={"Authorization": f"Bearer {world.tokens[role]}"})
        transaction.set_rollback(True)
    case.validate_response(response, checks=CHECKS)
    return response


def test_every_operation_is_tried(world):
    tried = {operation_at(world, *call)[0].label for call in CALLS}
    assert tried == {each.ok().label for each in world.schema.get_all_operations()}


@pytest.mark.parametrize(("call", "method"), CALLS, ids=lambda part: getattr(part, "name", part))
def test_answers_keep_to_the_schema(world, call, method):
    operation, ids = operation_at(world, call, method)
    body = {} if method == "get" else {"body": call.data(world), "media_type": "application/json"}
    for role in ROLES:
        answer = check(world, operation.Case(path_parameters=ids, **body), role)
        assert (answer.status_code not in {401, 403, 404}) == (role in getattr(call, method))
    if not (len(operation.query) or len(operation.body)):
        return
    for mode in GenerationMode:

        @given(operation.as_strategy(generation_mode=mode, path_parameters=ids))
        @settings(
            max_examples=EXAMPLES,
            derandomize=True,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        def generated(case):
            assert case.path_parameters == ids
            for role in sorted(getattr(call, method).intersection(ROLES)):
                check(world, case, role)

        generated()
