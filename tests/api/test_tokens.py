import hashlib
import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.models import ApiToken, Role
from accounts.services.colleagues import remove_colleague
from accounts.services.tokens import create_token, revoke_token
from accounts.services.users import change_staff
from config.portal.privacy.anonymise import anonymise
from config.portal.privacy.export import export_personal_data
from core.models import AuditEntry
from tests.factories import api_client, make_laboratory, make_token, make_user

pytestmark = pytest.mark.django_db
PAGE = "/profile/tokens/"


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    cache.clear()


@pytest.fixture
def lab():
    return make_laboratory()


@pytest.fixture
def colleague(lab):
    return lab.affiliations.create(user=make_user()).user


def me(secret):
    return api_client(secret).get(reverse("api:me"))


def create(client, holder, **fields):
    return client.post(PAGE, {"name": "LIMS", "acts_for": holder, "days": 30, **fields})


def secret_in(response):
    found = re.search(r"prova_[\w-]{43}", response.text)
    return found and found[0]


def test_the_secret_is_shown_once_and_only_its_hash_is_kept(client, lab):
    client.force_login(lab.user)
    assert PAGE in client.get(reverse("accounts:profile")).text
    response = create(client, lab.pk)
    secret, token = secret_in(response), ApiToken.objects.get()
    assert "no-store" in response["Cache-Control"]
    assert token.digest == hashlib.sha256(secret.encode()).hexdigest()
    assert token.expires_at - token.created_at == timedelta(days=30)
    kept = [*ApiToken.objects.values(), *AuditEntry.objects.values(), response.cookies]
    assert secret not in str([*kept, Session.objects.get().get_decoded()])
    assert not secret_in(client.get(PAGE))
    assert AuditEntry.objects.get(action="token.created").laboratory_id == lab.pk
    assert me(secret).json()["laboratory"] == {"id": lab.pk, "name": lab.name, "is_member": True}
    assert ApiToken.objects.get().last_used_at


def test_reloading_the_page_makes_no_second_token(client, lab):
    client.force_login(lab.user)
    create(client, lab.pk, days=0)
    assert "already have a token" in create(client, lab.pk, days=0).text
    assert ApiToken.objects.get().expires_at is None


def test_no_token_for_a_right_that_the_user_lacks(client, lab):
    other = make_laboratory()
    client.force_login(lab.user)
    for holder, laboratory in {"staff": None, other.pk: other}.items():
        assert "acts_for" in create(client, holder).context["form"].errors
        with pytest.raises(PermissionDenied):
            create_token(actor=lab.user, laboratory=laboratory, name="x", lifetime=None)
    assert not ApiToken.objects.exists()


def test_a_token_is_a_laboratorys_or_staffs_never_both(client):
    lab = make_laboratory(user=make_user(is_secretariat=True))
    client.force_login(lab.user)
    own, staff = secret_in(create(client, lab.pk)), secret_in(create(client, "staff"))
    assert me(own).json()["roles"] == []
    assert (me(staff).json()["roles"], me(staff).json()["laboratory"]) == (["secretariat"], None)
    assert api_client(own).get(reverse("api:laboratories")).status_code == 403
    assert client.get(reverse("api:me")).status_code == 401, "a session is not a token"


def test_an_expired_token_opens_nothing(client, lab):
    secret = make_token(lab.user, lab, expires_at=timezone.now())
    client.force_login(lab.user)
    assert me(secret).status_code == 401
    assert "Token expired" in client.get(PAGE).text


def test_a_manager_revokes_a_colleagues_token_but_not_the_reverse(client, lab, colleague):
    secret = make_token(colleague, lab)
    make_token(lab.user, lab)
    make_token(colleague, make_laboratory(user=colleague))
    with pytest.raises(PermissionDenied):
        revoke_token(actor=colleague, token=lab.user.api_tokens.get())
    client.force_login(lab.user)
    assert set(client.get(PAGE).context["page"]) == set(lab.api_tokens.all())
    url = reverse("accounts:token_revoke", args=[lab.api_tokens.get(user=colleague).pk])
    client.get(url)
    assert me(secret).status_code == 200
    client.post(url)
    client.post(url)
    assert me(secret).status_code == 401
    assert AuditEntry.objects.get(action="token.revoked").actor_id == lab.user.pk


def test_rejoining_a_laboratory_revives_no_token(lab, colleague):
    secret = make_token(colleague, lab)
    elsewhere = make_token(colleague, make_laboratory(user=colleague))
    remove_colleague(actor=lab.user, affiliation=lab.affiliations.get(user=colleague))
    lab.affiliations.create(user=colleague)
    assert (me(secret).status_code, me(elsewhere).status_code) == (401, 200)


@pytest.mark.parametrize(
    ("roles", "is_active", "expected"),
    [([Role.EXPERT], False, [401, 401]), ([], True, [401, 200]), ([Role.EXPERT], True, [200, 200])],
)
def test_giving_a_right_back_revives_no_token(roles, is_active, expected):
    actor, user = make_user(is_administrator=True), make_user(is_coordinator=True)
    secrets = [make_token(user), make_token(user, make_laboratory(user=user))]
    change_staff(actor=actor, user=user, roles=roles, is_active=is_active)
    change_staff(actor=actor, user=user, roles=[Role.COORDINATOR], is_active=True)
    assert [me(secret).status_code for secret in secrets] == expected


def test_tokens_are_personal_data_to_export_and_to_forget():
    person = make_user(is_expert=True, is_active=False)
    make_token(person)
    [exported] = export_personal_data(actor=person, person=person)["api_tokens"]
    assert exported["name"] == "Test"
    assert "digest" not in exported
    anonymise(actor=make_user(is_administrator=True), person=person)
    assert person.api_tokens.get().revoked_at
    assert person.api_tokens.get().name != "Test"


def test_the_register_is_filtered_and_paged():
    make_laboratory(name="Altair", address="Via Inventata 1")
    make_laboratory(name="Bellatrix", member=False)
    secretariat = api_client(make_token(make_user(is_secretariat=True)))

    def listed(**query):
        return secretariat.get(reverse("api:laboratories"), query).json()["results"]

    assert [row["name"] for row in listed(standing="lapsed")] == ["Bellatrix"]
    assert [row["name"] for row in listed(page_size=1, page=2)] == ["Bellatrix"]
    assert [row["delivery_address"] for row in listed(q="alt")] == [["Altair", "Via Inventata 1"]]


@pytest.mark.parametrize("url", [PAGE, "/api/v1/laboratories/"])
def test_lists_make_as_many_queries_for_many_rows_as_for_one(url):
    lab = make_laboratory(user=make_user(is_secretariat=True))
    client = api_client(make_token(lab.user))
    client.force_login(lab.user)
    client.get(url)
    with CaptureQueriesContext(connection) as few:
        client.get(url)
    count = len(few)
    for _ in range(4):
        make_token(lab.affiliations.create(user=make_laboratory().user).user, lab)
    with CaptureQueriesContext(connection) as many:
        assert client.get(url).status_code == 200
    assert len(many) == count
