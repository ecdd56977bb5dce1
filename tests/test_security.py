"""The claims of docs/security.md that no one feature's tests make."""

import re
from datetime import timedelta
from email import message_from_bytes
from email.policy import default as modern

import pytest
from django.conf import settings
from django.contrib.auth import get_user
from django.core.cache import cache
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape

from accounts.models import Role
from accounts.services.colleagues import remove_colleague
from accounts.services.invitations import invite_colleague
from accounts.services.membership import end_early
from accounts.services.organiser import save_organiser
from accounts.services.users import change_staff
from core import documents
from tests.accounts.helpers import url
from tests.accounts.test_second_factor import window
from tests.accounts.test_sign_in import sign_in
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.factories import api_client, make_laboratory, make_token, make_user

pytestmark = pytest.mark.django_db
MARKUP = '"><b>Ré & Co</b>'
TWO_LINES = f"{MARKUP}\r\nX-Note: typed"


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    cache.clear()


def test_the_policy_allows_nothing_inline_and_no_other_host(client):
    policy = client.get(reverse("account_login"))["Content-Security-Policy"]
    sources = {name: rest for name, *rest in map(str.split, policy.split(";"))}
    assert sources["default-src"] == sources["frame-ancestors"] == ["'none'"]
    assert sources.pop("img-src") == ["'self'", "data:"]
    assert {source for each in sources.values() for source in each} == {"'self'", "'none'"}


def test_no_template_has_inline_script_or_style():
    """A PDF, which no browser runs, may have a style sheet of its own."""
    for path in (settings.ASSET_DIR / "templates").rglob("*.html"):
        text = path.read_text()
        assert not re.search(r"<script(?![^>]* src=)|\s(style|on[a-z]+)=[\"']", text), path
        assert "<style" not in text or "pdf/base.html" in text, path


def test_signing_in_answers_alike_whoever_has_an_account_up_to_the_pause():
    def answers(address):
        cache.clear()
        typed = {"login": address, "password": "mistyped"}
        pages = [Client().post(reverse("account_login"), typed) for _ in range(6)]
        return [(page.status_code, page.context["form"].errors) for page in pages]

    known = answers(make_user().email)
    assert known == answers("nobody@example.org") == answers(make_user(is_active=False).email)
    assert "Too many" in str(known[5]) and "Too many" not in str(known[4])


def test_the_pause_holds_under_every_name_of_the_portal(settings):
    """Django accepts an allowed host with any port."""
    settings.ALLOWED_HOSTS = ["testserver", "localhost"]
    user = make_user()
    assert not any(sign_in(Client(), user.email, "mistyped") for _ in range(5))
    for host in ("testserver:8001", "localhost"):
        assert not sign_in(Client(headers={"host": host}), user.email)


def test_one_client_cannot_try_many_accounts(client):
    for number in range(11):
        typed = {"login": f"nobody{number}@example.org", "password": "mistyped"}
        page = client.post(reverse("account_login"), typed)
    assert "Too many" in page.text


def test_resets_are_limited_alike_whoever_has_an_account(client):
    for address in (make_user().email, "nobody@example.org"):
        pages = [
            client.post(reverse("account_reset_password"), {"email": address}) for _ in range(6)
        ]
        assert [page.status_code for page in pages] == [302] * 5 + [429]


def test_a_deactivated_users_token_answers_like_an_invented_one():
    secrets = (make_token(make_user(is_expert=True, is_active=False)), "invented")
    one, other = (api_client(secret).get("/api/v1/me/") for secret in secrets)
    assert (one.status_code, one.json()) == (401, other.json())


def statuses(*visits):
    return [client.get(path).status_code for client, path in visits]


def test_removal_from_a_laboratory_shuts_an_open_session_and_a_token():
    lab, user = make_laboratory(), make_user()
    affiliation = lab.affiliations.create(user=user)
    visits = [
        (window(user), url("laboratory", lab.pk)),
        (api_client(make_token(user, lab)), "/api/v1/me/"),
    ]
    assert statuses(*visits) == [200, 200]
    remove_colleague(actor=lab.user, affiliation=affiliation)
    assert statuses(*visits) == [404, 401]


@pytest.mark.parametrize(("roles", "is_active"), [([], True), ([Role.SECRETARIAT], False)])
def test_leaving_the_staff_shuts_an_open_session_and_a_token(roles, is_active):
    user = make_user(is_secretariat=True)
    client = window(user)
    visits = [(client, url("laboratories")), (api_client(make_token(user)), "/api/v1/me/")]
    assert statuses(*visits) == [200, 200]
    actor = make_user(is_administrator=True)
    change_staff(actor=actor, user=user, roles=roles, is_active=is_active)
    assert statuses(*visits) == [403 if is_active else 302, 401]
    assert get_user(client).is_authenticated == is_active


def test_restoring_an_account_revives_no_session_and_no_token():
    user, actor = make_user(is_secretariat=True), make_user(is_administrator=True)
    visits = [(window(user), url("laboratories")), (api_client(make_token(user)), "/api/v1/me/")]
    for is_active in (False, True):
        change_staff(actor=actor, user=user, roles=[Role.SECRETARIAT], is_active=is_active)
    assert statuses(*visits) == [302, 401]


def test_the_end_of_a_membership_shuts_the_reports_to_a_session_and_a_token(typeset):
    report, lab = evaluate_and_publish(reported_round()), make_laboratory()
    visits = [
        (window(lab.user), reverse("reports:download", args=[report.pk, "en"])),
        (api_client(make_token(lab.user, lab)), f"/api/v1/reports/{report.pk}/pdf/en/"),
    ]
    assert statuses(*visits) == [200, 200]
    end_early(
        actor=make_user(is_secretariat=True),
        laboratory=lab,
        ends_on=timezone.localdate() - timedelta(days=1),
        reason="Resigned.",
    )
    assert statuses(*visits) == [404, 404]


def test_typed_text_stays_text_in_pages_mail_headers_and_file_names(after_commit, mailoutbox):
    """docs/security.md lists the tests that do the same for SVG, PDFs, calendars and workbooks."""
    save_organiser(
        actor=make_user(is_administrator=True),
        name=TWO_LINES,
        address=MARKUP,
        email="",
        accreditation=MARKUP,
    )
    lab = make_laboratory(name=TWO_LINES, address=MARKUP, user=make_user(name=MARKUP))
    client = window(lab.user)
    for path in (reverse("home"), url("profile"), url("laboratory", lab.pk), url("tokens")):
        page = client.get(path).text
        assert escape(MARKUP) in page and "<b>Ré" not in page

    with after_commit():
        invite_colleague(actor=lab.user, laboratory=lab, email="new@example.org", language="en")
    sent = message_from_bytes(mailoutbox[0].message().as_bytes(), policy=modern)
    assert sent["X-Note"] is None
    assert [each.addr_spec for each in sent["From"].addresses] == [settings.DEFAULT_FROM_EMAIL]
    assert MARKUP in sent["Subject"]

    for name in (f"{TWO_LINES}.csv", 'a"; b="c\r\n.csv'):
        header = documents.attachment(b"", name, "text/csv")["Content-Disposition"]
        assert re.fullmatch(r"attachment; filename\*=utf-8''[\w%./-]+", header)
