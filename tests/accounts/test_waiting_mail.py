"""Mail that waits, as it does while the mail server is down, never follows someone who has left."""

import pytest
from django.urls import reverse

from accounts.models import Invitation, Role
from accounts.services import invitations
from accounts.services.colleagues import remove_colleague
from accounts.services.users import change_staff
from config.portal.privacy.handover import hand_over
from core import outbox
from core.models import OutboxMessage
from tests.accounts.helpers import token_sent_to
from tests.factories import make_laboratory, make_round, make_user


def waiting(user, subject, **filed):
    OutboxMessage.objects.create(to=user.email, user_id=user.pk, subject=subject, **filed)


@pytest.fixture
def delivered(mailoutbox):
    def delivered(address):
        outbox.send_due_mail()
        return [mail.subject for mail in mailoutbox if mail.to == [address]]

    return delivered


def test_a_removed_user_gets_nothing_more_of_that_laboratory(lab, secretariat, delivered):
    leaver, colleague = lab.user, make_user()
    lab.affiliations.create(user=colleague)
    waiting(leaver, "The code", laboratory_id=lab.pk)
    waiting(leaver, "Sent before", laboratory_id=lab.pk, state="sent")
    waiting(leaver, "Elsewhere", laboratory_id=make_laboratory(user=leaver).pk)
    waiting(colleague, "The code", laboratory_id=lab.pk)
    remove_colleague(actor=secretariat, affiliation=lab.affiliations.get(user=leaver))
    assert delivered(leaver.email) == ["Elsewhere", f"You no longer act for {lab}"]
    assert delivered(colleague.email) == ["The code"]
    assert OutboxMessage.objects.filter(subject="Sent before").exists()


@pytest.mark.parametrize(
    ("roles", "is_active", "subjects"),
    [
        ([Role.SECRETARIAT, Role.COORDINATOR], True, ["Account", "Own", "Another's", "Round"]),
        ([Role.SECRETARIAT, Role.EXPERT], True, ["Account", "Own", "Another's"]),
        ([Role.COORDINATOR], True, ["Account", "Own", "Round"]),
        ([], True, ["Account", "Own"]),
        ([Role.SECRETARIAT], False, []),
    ],
)
def test_staff_mail_ends_with_a_role(roles, is_active, subjects, lab, administrator, delivered):
    user, round_ = make_user(is_secretariat=True, is_coordinator=True, is_expert=True), make_round()
    waiting(user, "Account")
    waiting(user, "Own", round_id=round_.pk, laboratory_id=make_laboratory(user=user).pk)
    waiting(user, "Another's", laboratory_id=lab.pk)
    waiting(user, "Round", round_id=round_.pk)
    change_staff(actor=administrator, user=user, roles=roles, is_active=is_active)
    assert delivered(user.email) == subjects


def test_a_coordinator_who_leaves_a_round_is_told_only_that(administrator, delivered):
    round_, successor = make_round(), make_user(is_coordinator=True)
    leaver = round_.coordinator
    waiting(leaver, "An appeal, with its code", round_id=round_.pk)
    waiting(leaver, "Another round", round_id=make_round(coordinator=leaver).pk)
    hand_over(actor=administrator, round_=round_, successor=successor, leaving=[leaver], reason="x")
    assert delivered(leaver.email) == ["Another round", *delivered(successor.email)]


def test_an_upheld_appeal_is_resent_only_to_a_coordinator_of_the_round(client, administrator):
    round_ = make_round()
    waiting(round_.coordinator, "A code", kind="appeals/upheld", round_id=round_.pk, body="K472X")
    OutboxMessage.objects.update(state="sent")
    resend = reverse("outbox_resend", args=[OutboxMessage.objects.get().pk])
    client.force_login(administrator)
    assert client.post(resend).status_code == 302
    round_.coordinators.clear()
    assert client.post(resend).status_code == 409


def test_only_an_invitation_that_works_goes_out(lab, mailoutbox):
    def invite(laboratory):
        return invitations.invite_colleague(
            actor=laboratory.user, laboratory=laboratory, email="a@example.org", language="en"
        )

    other = make_laboratory()
    invitations.resend_invitation(actor=other.user, invitation=invite(other))
    token = token_sent_to("a@example.org")
    invitations.revoke_invitation(actor=lab.user, invitation=invite(lab))
    outbox.send_due_mail()
    assert [token in mail.body for mail in mailoutbox] == [True]
    assert invitations.open_invitation(token) == Invitation.objects.get(laboratory=other)
