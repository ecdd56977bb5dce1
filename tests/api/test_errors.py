"""One error shape, tried on a view of the test's own that has the API's defaults."""

import django_filters
import pytest
from django.core.cache import cache
from django.urls import path
from rest_framework import generics, serializers
from rest_framework.response import Response
from rest_framework.throttling import SimpleRateThrottle

from accounts.models import ApiToken
from config import urls
from core.errors import Refused
from tests.factories import api_client, make_token, make_user

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]
ME, REGISTER, PROBE = "/api/v1/me/", "/api/v1/laboratories/", "/probe/"


class Row(serializers.Serializer):
    value = serializers.IntegerField()


class Rows(serializers.Serializer):
    rows = Row(many=True)


class ByUser(django_filters.FilterSet):
    user = django_filters.NumberFilter()
    name = django_filters.CharFilter()


class Probe(generics.ListAPIView):
    queryset, serializer_class, filterset_class = ApiToken.objects.all(), Rows, ByUser

    def post(self, request):
        Rows(data=request.data).is_valid(raise_exception=True)
        return Response(request.data)

    def delete(self, request):
        raise Refused("Not now.")


urlpatterns = [path("probe/", Probe.as_view()), *urls.urlpatterns]


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    cache.clear()
    yield
    cache.clear()


@pytest.fixture
def api():
    return api_client(make_token(make_user(is_expert=True)))


def error_of(response, status, code):
    assert (response.status_code, response["Content-Type"]) == (status, "application/json")
    [(key, error)] = response.json().items()
    assert (key, set(error), error["code"]) == ("error", {"code", "message", "details"}, code)
    assert error["message"]
    for detail in error["details"]:
        assert set(detail) == {"message", "field", "row", "parameter", "code"}
    return error


def send(api, body, content_type="application/json"):
    return api.generic("POST", PROBE, body, content_type)


def places(error):
    return [(detail["row"], detail["field"]) for detail in error["details"]]


def test_every_bad_row_is_named(api):
    response = send(api, '{"rows": [{"value": "x"}, {"value": 1}, {}, 4]}')
    assert places(error_of(response, 400, "invalid")) == [(1, "value"), (3, "value"), (4, "rows")]


@pytest.mark.parametrize(
    "body",
    [b"{", b"\xff\xfe", b'{"a": NaN}', b'{"a": 1, "a": 2}', b"[" * 100_000, b"9" * 5000],
    ids=["cut short", "not UTF-8", "NaN", "repeated key", "endless nesting", "endless number"],
)
def test_malformed_json(api, body):
    error_of(send(api, body), 400, "parse_error")


@pytest.mark.parametrize("body", ["null", "[]", "3", "[" * 100 + "]" * 100, r'{"\u0000": 1}'])
def test_json_of_the_wrong_shape(api, body):
    error_of(send(api, body), 400, "invalid")


@pytest.mark.parametrize("character", [r"\u0000", r"\ud800"])
def test_text_that_cannot_be_stored(api, character):
    response = send(api, f'{{"rows": [{{"value": 1}}, {{"value": 2, "note": "{character}"}}]}}')
    assert places(error_of(response, 400, "invalid")) == [(2, "note")]


def test_a_byte_order_mark_is_harmless(api):
    assert send(api, b'\xef\xbb\xbf{"rows": []}').json() == {"rows": []}


@pytest.mark.parametrize(
    ("secret", "code"), [(None, "not_authenticated"), ("wrong", "authentication_failed")]
)
def test_no_valid_token(secret, code):
    response = api_client(secret).get(ME)
    error_of(response, 401, code)
    assert response["WWW-Authenticate"] == "Bearer"


def test_other_refusals(api, settings):
    error_of(api.get(REGISTER), 403, "permission_denied")
    error_of(api.put(ME), 405, "method_not_allowed")
    assert error_of(api.delete(PROBE), 409, "refused")["message"] == "Not now."
    error_of(send(api, " " * (settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)), 413, "too_large")
    error_of(send(api, "a,b", "text/csv"), 415, "unsupported_media_type")


@pytest.mark.parametrize("rest", ["0/", "9" * 18 + "/", "9" * 5000 + "/", "%00/", "x", "?page=9"])
def test_nothing_there(rest):
    secretariat = api_client(make_token(make_user(is_secretariat=True)))
    error_of(secretariat.get(REGISTER + rest), 404, "not_found")


@pytest.mark.parametrize("query", ["user=1e30", "user=-" + "9" * 19, "user=nan", "name=%00"])
def test_a_filter_that_the_database_could_not_take(api, query):
    error = error_of(api.get(f"{PROBE}?{query}"), 400, "invalid")
    assert places(error) == [(None, query.partition("=")[0])]


def test_errors_are_json_whatever_is_accepted_and_in_the_callers_language(api):
    response = api.get(REGISTER, headers={"Accept": "application/pdf", "Accept-Language": "it"})
    assert "autorizzazione" in error_of(response, 403, "permission_denied")["message"]


@pytest.fixture
def two_a_minute(monkeypatch):
    monkeypatch.setattr(SimpleRateThrottle, "THROTTLE_RATES", {"anon": "2/min", "user": "2/min"})


@pytest.mark.parametrize(("url", "status"), [(ME, 200), (REGISTER, 403)])
def test_a_token_is_throttled(api, two_a_minute, url, status):
    assert [api.get(url).status_code for _ in range(2)] == [status, status]
    response = api.get(url)
    error_of(response, 429, "throttled")
    assert 0 < int(response["Retry-After"]) <= 60


def test_wrong_tokens_are_throttled_without_shutting_out_a_good_one(api, two_a_minute):
    tries = [api_client(secret).get(ME).status_code for secret in ("a", None, "b", None)]
    assert tries == [401, 401, 429, 429]
    assert api.get(ME).status_code == 200
