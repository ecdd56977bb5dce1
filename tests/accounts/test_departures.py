"""Invitations end with their sender's right to send them, and rounds outlive a coordinator."""

import pytest
from django.urls import reverse

from accounts.services import colleagues, invitations
from accounts.services.users import change_staff
from config.portal.privacy.handover import hand_over
from config.portal.todo.members import administrator_tasks
from core.errors import BadInput
from tests.accounts.helpers import actions, last_mail, token_sent_to, url
from tests.factories import make_laboratory, make_round, make_user


def invite(actor, laboratory, email):
    invitations.invite_colleague(actor=actor, laboratory=laboratory, email=email, language="en")
    return token_sent_to(email)


@pytest.mark.parametrize(
    ("service", "more"),
    [(colleagues.remove_colleague, {}), (colleagues.set_manager, {"is_manager": False})],
)
def test_a_managers_invitations_end_with_the_role(lab, secretariat, service, more):
    theirs = invite(lab.user, lab, "a@example.org")
    elsewhere = invite(lab.user, make_laboratory(user=lab.user), "b@example.org")
    anothers = invite(secretariat, lab, "c@example.org")
    service(actor=secretariat, affiliation=lab.affiliations.get(), **more)
    assert invitations.open_invitation(theirs) is None
    assert invitations.open_invitation(elsewhere)
    assert invitations.open_invitation(anothers)


def test_a_deactivated_administrators_invitations_end(administrator):
    leaver, roles = make_user(is_administrator=True), ["is_administrator"]
    invitations.invite_staff(actor=leaver, email="a@example.org", language="en", roles=roles)
    token = token_sent_to("a@example.org")
    change_staff(actor=administrator, user=leaver, roles=roles, is_active=False)
    assert invitations.open_invitation(token) is None


def test_the_administrator_is_warned_and_hands_an_orphaned_round_over(client, administrator):
    round_, successor = make_round(), make_user(is_coordinator=True)
    shared = make_round(coordinator=round_.coordinator)
    shared.coordinators.add(successor)
    link, edit = reverse("handover", args=[round_.pk]), url("staff_edit", round_.coordinator.pk)
    client.force_login(administrator)
    warning = client.get(edit).text
    assert link in warning
    assert reverse("handover", args=[shared.pk]) not in warning
    assert link in client.post(edit, {"is_active": "on"}, follow=True).text
    assert [task.url for task in administrator_tasks()] == [link]

    client.post(
        link, {"successor": successor.pk, "leaving": round_.coordinator.pk, "reason": "Left"}
    )
    assert list(round_.coordinators.all()) == [successor]
    assert str(round_) in last_mail(successor.email).subject
    assert last_mail(round_.coordinator.email) is None
    assert actions()[-1] == "round.handed_over"
    assert not list(administrator_tasks())


@pytest.mark.parametrize(
    "fields", [{"is_expert": True}, {"is_coordinator": True, "is_active": False}]
)
def test_a_round_goes_only_to_a_serving_coordinator(administrator, fields):
    round_, successor = make_round(), make_user(**fields)
    with pytest.raises(BadInput, match="does not have that role"):
        hand_over(actor=administrator, round_=round_, successor=successor, leaving=[], reason="x")
