import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.test import Client
from django.urls import reverse

from accounts.services import invitations
from accounts.services.colleagues import remove_colleague
from accounts.services.users import change_staff
from config.portal.privacy.anonymise import anonymise
from core import audit, outbox
from core.errors import Refused
from core.models import OutboxMessage
from evaluation.models import Comment
from tests.accounts.helpers import NEW_PASSWORD, token_sent_to, url
from tests.factories import enrol, make_laboratory, make_round, make_user, submit


def download(client, reader, person=None):
    client.force_login(reader)
    path = reverse("personal_data", args=[person.pk]) if person else reverse("own_data")
    return client.post(path)


def take_part(lab):
    enrolment = enrol(make_round(), lab, code="QZ77")
    with transaction.atomic():
        audit.record("results.submitted", actor=lab.user, subject=enrolment)
    OutboxMessage.objects.create(
        kind="results/submitted", to=lab.user.email, laboratory_id=lab.pk, body="QZ77: 835.2"
    )
    return enrolment


def test_the_text_of_mail_is_only_for_a_user_still_in_the_laboratory(client, lab, secretariat):
    take_part(lab)
    own = download(client, lab.user).json()
    assert own["account"]["email"] == lab.user.email
    assert own["laboratories"] == [{"name": lab.name, "is_manager": True}]
    assert own["mail"][0]["body"] == "QZ77: 835.2"
    kept = download(client, secretariat, lab.user)
    assert kept.json()["activity"][0]["laboratory"] == lab.name
    assert "835.2" not in kept.text
    remove_colleague(actor=secretariat, affiliation=lab.affiliations.get())
    departed = download(client, lab.user).text
    assert "QZ77" not in departed
    assert lab.name not in departed


def test_the_administrator_learns_nothing_of_a_staff_members_laboratory(client, administrator):
    expert = make_user(is_expert=True)
    lab = make_laboratory(user=expert)
    round_ = take_part(lab).round
    round_.experts.add(expert)
    Comment.objects.create(round=round_, author=expert, by_coordinator=False, text="871.9 is off")
    copy = download(client, administrator, expert)
    assert [copy.json()[key] for key in ("laboratories", "mail", "activity")] == [[], [], []]
    assert "871.9" not in copy.text
    assert lab.name not in client.get(reverse("people")).text
    assert "871.9" in download(client, expert).text


def test_a_coordinators_own_activity_names_no_laboratory(client, lab):
    enrolment = enrol(make_round(), lab)
    with transaction.atomic():
        audit.record("deadline.extended", actor=enrolment.round.coordinator, subject=enrolment)
    [entry] = download(client, enrolment.round.coordinator).json()["activity"]
    assert (entry["round"], entry["laboratory"]) == (str(enrolment.round), None)


def test_a_link_that_opens_the_account_is_never_exported(client, lab):
    outbox.queue("accounts/password_reset", to=[lab.user], about=lab, context={"path": "/k3y/"})
    assert "k3y" not in download(client, lab.user).text


def tables_holding(text):
    models = apps.get_models()
    return {m.__name__ for m in models if text in str(list(m._base_manager.values())).lower()}


def test_anonymising_leaves_no_trace_in_any_table_and_breaks_no_record(
    client, lab, secretariat, after_commit
):
    email = "z.quilleran@example.org"
    with after_commit():
        invitations.invite_colleague(
            actor=lab.user, laboratory=lab, email=email, language="en", is_manager=True
        )
        person = invitations.accept_as_new_user(
            token=token_sent_to(email), name="Zoe Quilleran", password=NEW_PASSWORD, language="en"
        )
        colleague = make_user()
        invitations.invite_colleague(
            actor=person, laboratory=lab, email=colleague.email, language="en"
        )
    submission = submit(enrol(make_round(), lab), density="835.2")
    submission.submitted_by = person
    submission.save()
    lab.delivery_addresses.create(addressee="Stores", address="Gate 2", contact="Zoe Quilleran")
    theirs = Client()
    theirs.force_login(person)
    remove_colleague(actor=secretariat, affiliation=person.affiliations.get())
    assert tables_holding("quilleran") >= {"User", "EmailAddress", "Invitation", "OutboxMessage"}

    client.force_login(secretariat)
    path = reverse("anonymise", args=[person.pk])
    assert "stay as issued" in client.get(path).text
    client.post(path, {"understood": "on"})

    assert tables_holding("quilleran") == set()
    assert list(Session.objects.values_list("pk", flat=True)) == [client.session.session_key]
    submission.refresh_from_db()
    assert str(submission.submitted_by) == f"Former user {person.pk}"
    assert not submission.submitted_by.has_usable_password()
    assert str(submission.results.get().value) == "835.2"
    assert not OutboxMessage.objects.filter(user_id=person.pk, state="waiting").exists()
    assert client.get(path).status_code == 404


def test_only_someone_who_has_left_is_anonymised(lab, secretariat, administrator):
    with pytest.raises(Refused, match="still acts for a laboratory"):
        anonymise(actor=secretariat, person=lab.user)
    with pytest.raises(Refused, match="still on the staff"):
        anonymise(actor=administrator, person=administrator)
    coordinator = make_round().coordinator
    change_staff(actor=administrator, user=coordinator, roles=[], is_active=True)
    with pytest.raises(Refused, match="Hand over"):
        anonymise(actor=administrator, person=coordinator)
    with pytest.raises(PermissionDenied):
        anonymise(actor=secretariat, person=coordinator)


def test_an_anonymised_account_cannot_be_restored(client, administrator):
    expert = make_user(is_expert=True, is_active=False)
    anonymise(actor=administrator, person=expert)
    client.force_login(administrator)
    assert client.get(url("staff_edit", expert.pk)).status_code == 404
    with pytest.raises(Refused, match="anonymised"):
        change_staff(actor=administrator, user=expert, roles=["is_expert"], is_active=True)
