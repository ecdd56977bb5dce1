import re

import pytest
from django.contrib.auth import get_user
from django.urls import reverse

from core.models import OutboxMessage
from tests.accounts.helpers import NEW_PASSWORD, actions, last_mail, url
from tests.factories import PASSWORD, make_laboratory, make_user

TWICE = {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}


def sign_in(client, address, password=PASSWORD):
    client.post(reverse("account_login"), {"login": address, "password": password})
    return get_user(client).is_authenticated


def test_signing_in_ignores_case_and_only_a_post_signs_out(client):
    assert sign_in(client, make_user().email.upper())
    client.get(reverse("account_logout"))
    assert get_user(client).is_authenticated
    client.post(reverse("account_logout"))
    assert get_user(client).is_anonymous


def test_five_wrong_passwords_pause_the_account(client):
    user = make_user()
    assert not any(sign_in(client, user.email, "mistyped") for _ in range(5))
    assert not sign_in(client, user.email)


def test_a_reset_goes_through_the_outbox_and_its_link_works_once(client, settings, mailoutbox):
    settings.BASE_URL = "https://pt.example.org"
    user = make_user()
    client.post(reverse("account_reset_password"), {"email": user.email})
    assert not mailoutbox
    path = re.search(r"https://pt\.example\.org(/\S+)", last_mail(user.email).body)[1]

    client.post(client.get(path).url, TWICE)

    assert "already been used" in client.get(path, follow=True).text
    assert sign_in(client, user.email, NEW_PASSWORD)
    assert actions() == ["user.password_changed"]


def test_a_reset_does_not_tell_who_has_an_account(client):
    for address in ("nobody@example.org", make_user(is_active=False).email):
        answer = client.post(reverse("account_reset_password"), {"email": address})
        assert answer.url == reverse("account_reset_password_done")
    assert not OutboxMessage.objects.exists()


def test_a_change_of_password_is_announced(client):
    user = make_user()
    client.force_login(user)
    client.post(reverse("account_change_password"), {"oldpassword": PASSWORD, **TWICE})
    assert get_user(client).check_password(NEW_PASSWORD)
    assert last_mail(user.email).kind == "accounts/password_changed"


def test_the_profile_changes_name_and_language_only(client):
    user = make_user(email="ada@example.org")
    client.force_login(user)
    client.post(url("profile"), {"name": "Ada", "language": "it", "email": "x@example.org"})
    user.refresh_from_db()
    assert (user.name, user.language, user.email) == ("Ada", "it", "ada@example.org")


@pytest.mark.parametrize(
    ("target", "reached"), [("/rounds/?q=1", "/rounds/?q=1"), ("//example.org/", "/"), ("", "/")]
)
def test_a_visitor_switches_language_and_stays_on_the_portal(client, target, reached):
    assert client.post(url("language"), {"language": "it", "next": target}).url == reached
    assert '<html lang="it">' in client.get(reverse("account_login")).text


def test_a_users_switch_is_kept_for_mail(client):
    client.force_login(make_user(language="en"))
    client.post(url("language"), {"language": "it"})
    assert client.post(url("language"), {"language": "de"}).status_code == 400
    assert get_user(client).language == "it"


def test_switching_laboratory_lasts_only_while_the_user_acts_for_it(client):
    first = make_laboratory(name="Altair")
    second = make_laboratory(name="Deneb", user=first.user)
    client.force_login(first.user)
    client.post(url("switch_laboratory"), {"laboratory": second.pk})
    assert client.get(url("profile")).wsgi_request.laboratory == second
    second.affiliations.all().delete()
    assert client.get(url("profile")).wsgi_request.laboratory == first
