import hashlib
from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth import get_user
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from accounts.models import Affiliation, Invitation, Role, User
from accounts.services import invitations
from core.errors import Refused
from core.models import AuditEntry
from tests.accounts.helpers import NEW_PASSWORD, actions, last_mail, token_sent_to, url
from tests.factories import PASSWORD, make_laboratory, make_user

ADDRESS = "ada@example.org"
ACCOUNT = {"name": "Ada", "password": NEW_PASSWORD, "password_again": NEW_PASSWORD}


def invite(lab, email=ADDRESS, **more):
    given = {"actor": lab.user, "language": "en", **more}
    return invitations.invite_colleague(laboratory=lab, email=email, **given)


def link():
    return url("invitation_accept", token_sent_to(ADDRESS))


def test_a_manager_invites_and_the_colleague_ends_up_signed_in(client, lab):
    client.force_login(lab.user)
    client.post(url("colleague_invite", lab.pk), {"email": "Ada@Example.org", "language": "it"})
    client.logout()

    assert '<html lang="it">' in client.get(link()).text
    client.post(link(), ACCOUNT)

    user = get_user(client)
    assert (user.email, user.name, user.language, user.roles) == (ADDRESS, "Ada", "it", [])
    assert user.check_password(NEW_PASSWORD)
    assert not user.affiliations.get(laboratory=lab).is_manager
    assert actions() == ["invitation.sent", "invitation.accepted"]
    assert ADDRESS not in str(list(AuditEntry.objects.values()))


@pytest.mark.parametrize(("backend", "is_warned"), [("filebased", True), ("smtp", False)])
def test_mail_that_reaches_nobody_is_not_just_called_sent(
    client, settings, administrator, backend, is_warned
):
    settings.EMAIL_BACKEND = f"django.core.mail.backends.{backend}.EmailBackend"
    client.force_login(administrator)
    typed = {"email": ADDRESS, "language": "en", "roles": Role.EXPERT}
    pages = [
        client.post(url("staff_invite"), typed, follow=True),
        client.post(url("invitation_resend", Invitation.objects.get().pk), follow=True),
        client.get(reverse("outbox")),
    ]
    assert ["no mail reaches anyone" in page.text for page in pages] == [is_warned] * 3


def test_the_invitation_keeps_only_a_hash(lab):
    invitation, token = invite(lab), token_sent_to(ADDRESS)
    assert invitation.token_hash == hashlib.sha256(token.encode()).hexdigest()
    assert token not in str(list(Invitation.objects.values()))


def test_a_link_works_once(client, lab):
    invite(lab)
    client.post(link(), ACCOUNT)
    assert client.post(link(), ACCOUNT).status_code == 404
    with pytest.raises(Refused):
        invitations.accept_as_existing_user(token=token_sent_to(ADDRESS))


def test_a_link_expires_and_sending_again_replaces_it(client, lab):
    invitation, first = invite(lab), link()
    with time_machine.travel(timezone.now() + timedelta(days=14, seconds=1)):
        assert client.get(first).status_code == 404
        invitations.resend_invitation(actor=lab.user, invitation=invitation)
        assert client.get(link()).status_code == 200
    assert client.get(first).status_code == 404


def test_a_revoked_invitation_is_dead_for_good(client, lab):
    invitation = invite(lab)
    sent = link()
    invitations.revoke_invitation(actor=lab.user, invitation=invitation)
    assert client.post(sent, ACCOUNT).status_code == 404
    with pytest.raises(Refused):
        invitations.resend_invitation(actor=lab.user, invitation=invitation)


def test_inviting_twice_leaves_only_the_later_offer(client, lab):
    invite(lab, is_manager=True)
    first = link()
    later = invite(lab)
    assert list(Invitation.objects.unanswered()) == [later]
    assert client.get(first).status_code == 404


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"password": "short", "password_again": "short"}, "too short"),
        ({"password_again": "something else"}, "passwords differ"),
        ({"name": " "}, "required"),
    ],
)
def test_a_mistake_on_the_form_does_not_spend_the_link(client, lab, typed, message):
    invite(lab)
    assert message in client.post(link(), ACCOUNT | typed).text
    assert client.post(link(), ACCOUNT).status_code == 302


def test_an_existing_user_is_added_and_told(lab):
    user = make_user(email=ADDRESS)
    assert invite(lab, "ADA@example.org") == user
    assert user in lab.users.all()
    assert lab.name in last_mail(ADDRESS).body
    assert not Invitation.objects.exists()
    with pytest.raises(Refused, match="already acts"):
        invite(lab)


def test_an_invitation_never_takes_over_an_account_made_since(client, lab):
    invite(lab)
    user = make_user(email=ADDRESS, name="The owner")
    with pytest.raises(Refused, match="now has an account"):
        invitations.accept_as_new_user(
            token=token_sent_to(ADDRESS), name="Ada", password=NEW_PASSWORD, language="en"
        )

    client.post(link(), ACCOUNT)

    user.refresh_from_db()
    assert user.check_password(PASSWORD)
    assert user.name == "The owner"
    assert user in lab.users.all()
    assert get_user(client).is_anonymous


def test_accepting_while_signed_in_as_another_changes_account(client, lab):
    invite(lab)
    client.force_login(lab.user)
    client.post(link(), ACCOUNT)
    assert get_user(client).email == ADDRESS


def test_an_invitation_does_not_revive_a_deactivated_account(lab):
    make_user(email=ADDRESS, is_active=False)
    with pytest.raises(Refused, match="deactivated"):
        invite(lab)


def test_a_manager_cannot_show_the_laboratory_to_a_coordinator(lab, secretariat):
    coordinator = make_user(email=ADDRESS, is_coordinator=True)
    with pytest.raises(Refused, match="Only the secretariat"):
        invite(lab)
    assert invite(lab, actor=secretariat) == coordinator


@pytest.mark.parametrize("by_secretariat", [False, True])
def test_the_same_holds_for_one_who_became_a_coordinator_since(
    by_secretariat, client, lab, secretariat
):
    sender = secretariat if by_secretariat else lab.user
    invitations.invite_colleague(actor=sender, laboratory=lab, email="c@example.org", language="en")
    coordinator = make_user(email="c@example.org", is_coordinator=True)
    client.post(url("invitation_accept", token_sent_to(coordinator.email)))
    assert lab.affiliations.filter(user=coordinator).exists() == by_secretariat


def test_only_a_manager_of_that_laboratory_handles_its_invitations(lab, administrator):
    colleague, invitation = make_user(), invite(lab)
    Affiliation.objects.create(user=colleague, laboratory=lab)
    for actor in (colleague, make_laboratory().user, administrator):
        with pytest.raises(PermissionDenied):
            invite(lab, "other@example.org", actor=actor)
        with pytest.raises(PermissionDenied):
            invitations.revoke_invitation(actor=actor, invitation=invitation)


def test_a_staff_invitation_gives_its_roles_and_a_later_one_adds_to_them(client, administrator):
    offer = {"actor": administrator, "email": ADDRESS, "language": "en"}
    invitations.invite_staff(roles=[Role.EXPERT], **offer)
    assert "Roles: Expert" in last_mail(ADDRESS).body
    client.post(link(), ACCOUNT)
    invitations.invite_staff(roles=[Role.COORDINATOR], **offer)
    assert User.objects.get(email=ADDRESS).roles == [Role.COORDINATOR, Role.EXPERT]
