import re

import pytest
from allauth.mfa.models import Authenticator
from django.contrib.auth import get_user
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from accounts.services import second_factor
from accounts.services.invitations import invite_staff
from config.portal.privacy.anonymise import anonymise
from core.models import AuditEntry
from tests.accounts.helpers import (
    APP_SECRET,
    NEW_PASSWORD,
    actions,
    app_code,
    last_mail,
    token_sent_to,
    url,
)
from tests.accounts.test_sign_in import TWICE, sign_in
from tests.factories import PASSWORD, api_client, make_laboratory, make_token, make_user


def protected(**fields):
    user = make_user(**fields)
    second_factor.turn_on(actor=user, secret=APP_SECRET)
    return user


def window(user):
    client = Client()
    client.force_login(user)
    return client


def gets_in(user, code):
    client = Client()
    assert not sign_in(client, user.email)
    client.post(reverse("mfa_authenticate"), {"code": code})
    return get_user(client).is_authenticated


def key_shown(client):
    return re.search("<code>(.+)</code>", client.get(url("second_factor_on")).text)[1].replace(
        " ", ""
    )


def codes_in(page):
    return re.findall(r'class="code">(\d{8})<', page.text)


def test_setting_up_shows_the_recovery_codes_once_and_ends_other_sessions():
    user = make_user()
    here, elsewhere = window(user), window(user)
    typed = {"password": PASSWORD, "code": app_code(key_shown(here))}
    assert len(codes_in(here.post(url("second_factor_on"), typed, follow=True))) == 10
    assert not codes_in(here.get(url("second_factor")))
    assert get_user(elsewhere).is_anonymous
    assert actions() == ["user.second_factor_on"]
    assert "is now on" in last_mail(user.email).body


@pytest.mark.parametrize("wrong", [{"password": "mistyped"}, {"code": "12345"}, {"code": "è٣"}])
def test_a_mistake_in_setting_up_keeps_the_key_already_scanned(wrong):
    user = make_user()
    client = window(user)
    key = key_shown(client)
    page = client.post(
        url("second_factor_on"), {"password": PASSWORD, "code": app_code(key)} | wrong
    )
    assert set(page.context["form"].errors) == set(wrong)
    assert key_shown(client) == key
    assert not second_factor.is_on(user)


def test_each_code_works_once_and_under_another_secret_key(settings):
    user = protected()
    codes = [app_code(), second_factor.unused_codes(user)[0]]
    settings.SECRET_KEY = "the key of the server that the backup was restored to"
    assert [gets_in(user, code) for code in codes * 2] == [True, True, False, False]


def test_five_wrong_codes_pause_the_account():
    user = protected()
    assert not any(gets_in(user, "12345") for _ in range(5))
    assert not gets_in(user, app_code())


def test_a_post_without_a_code_opens_nothing(client):
    sign_in(client, protected().email)
    assert client.post(reverse("mfa_authenticate")).status_code == 200
    assert get_user(client).is_anonymous


def test_new_codes_replace_the_old():
    user = protected()
    old = second_factor.unused_codes(user)
    page = window(user).post(url("second_factor_codes"), {"password": PASSWORD}, follow=True)
    assert (gets_in(user, old[0]), gets_in(user, codes_in(page)[0])) == (False, True)


def test_turning_off_needs_the_password():
    user = protected()
    client = window(user)
    client.post(url("second_factor_off"), {"password": "mistyped"})
    assert second_factor.is_on(user)
    client.post(url("second_factor_off"), {"password": PASSWORD})
    assert not Authenticator.objects.exists()
    assert actions()[-1] == "user.second_factor_off"


def test_in_production_staff_reach_nothing_without_it(settings, administrator, lab):
    settings.PRODUCTION = True
    client = window(administrator)
    staff_token = api_client(make_token(administrator))
    own_laboratory = api_client(make_token(administrator, make_laboratory(user=administrator)))
    pages = [reverse("home"), url("staff"), url("tokens"), reverse("admin:index")]

    for page in pages:
        assert client.get(page).url == client.post(page).url == url("second_factor_on")
    assert "two-factor" in staff_token.get("/api/v1/me/").json()["error"]["message"]
    assert own_laboratory.get("/api/v1/me/").status_code == 200
    assert window(lab.user).get(reverse("home")).status_code == 200

    client.post(
        url("second_factor_on"), {"password": PASSWORD, "code": app_code(key_shown(client))}
    )
    assert {client.get(page).status_code for page in pages} == {200}
    assert staff_token.get("/api/v1/me/").status_code == 200


def test_a_promotion_binds_the_open_session(settings, administrator, lab):
    settings.PRODUCTION = True
    client = window(lab.user)
    invite_staff(actor=administrator, email=lab.user.email, language="en", roles=["is_secretariat"])
    assert client.get(url("laboratories")).url == url("second_factor_on")


def test_an_invitation_leads_staff_only_to_the_set_up(settings, client, administrator):
    settings.PRODUCTION = True
    invite_staff(actor=administrator, email="a@example.org", language="en", roles=["is_expert"])
    typed = {"name": "Ada", "password": NEW_PASSWORD, "password_again": NEW_PASSWORD}
    page = client.post(url("invitation_accept", token_sent_to("a@example.org")), typed, follow=True)
    assert page.request["PATH_INFO"] == url("second_factor_on")


def test_a_new_password_by_mail_still_needs_the_code(client):
    user = protected()
    client.post(reverse("account_reset_password"), {"email": user.email})
    path = re.search(r"/accounts/\S+", last_mail(user.email).body)[0]
    client.post(client.get(path).url, TWICE)
    assert get_user(client).is_anonymous
    assert not sign_in(client, user.email, NEW_PASSWORD)
    client.post(reverse("mfa_authenticate"), {"code": app_code()})
    assert get_user(client) == user


def test_the_admin_site_signs_nobody_in(client, administrator):
    typed = {"username": protected(is_administrator=True).email, "password": PASSWORD}
    client.post(reverse("admin:login"), typed)
    assert get_user(client).is_anonymous
    client.force_login(administrator)
    client.post(reverse("admin:login"), typed)
    assert get_user(client) == administrator


def test_the_administrator_resets_a_colleagues(administrator):
    person = protected(is_coordinator=True)
    theirs, client, page = (
        window(person),
        window(administrator),
        url("second_factor_reset", person.pk),
    )
    assert page in client.get(url("staff")).text
    client.post(page, {"reason": "Phone lost."})
    entry = AuditEntry.objects.get(action="user.second_factor_reset")
    assert (entry.actor_id, entry.subject_id) == (administrator.pk, person.pk)
    assert get_user(theirs).is_anonymous
    assert "has reset" in last_mail(person.email).body
    assert sign_in(Client(), person.email)


def test_the_secretariat_resets_a_laboratorys_user(secretariat):
    lab = make_laboratory(user=protected())
    client, page = window(secretariat), url("second_factor_reset", lab.user.pk)
    assert page in client.get(url("laboratory", lab.pk)).text
    assert page not in window(lab.user).get(url("laboratory", lab.pk)).text
    client.post(page, {"reason": "Phone lost."})
    assert not second_factor.is_on(lab.user)


def test_the_operator_resets_the_only_administrators():
    person = protected(is_administrator=True)
    call_command("reset_second_factor", person.email, reason="Phone lost.")
    assert not second_factor.is_on(person)
    for address, said in ((person.email, "is off"), ("nobody@example.org", "No account")):
        with pytest.raises(CommandError, match=said):
            call_command("reset_second_factor", address, reason="Again.")


def test_anonymising_removes_it(secretariat):
    anonymise(actor=secretariat, person=protected())
    assert not Authenticator.objects.exists()
