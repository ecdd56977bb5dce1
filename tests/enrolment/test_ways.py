"""The earlier edition's ways, paper forms, payments and requests to cancel."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from config.portal.todo import laboratory as laboratory_todo
from config.portal.todo import secretariat as secretariat_todo
from core.errors import Refused
from core.models import AuditEntry, OutboxMessage
from enrolment import selectors
from enrolment.services import adhesions, cancellations, enrolments
from schemes.models import Round, RoundKind, RulesVersion, Stage
from tests.enrolment.test_enrolment import text_of
from tests.factories import adhere, enrol, make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def secretary(client):
    client.force_login(user := make_user(is_secretariat=True))
    return user


@pytest.fixture
def lab():
    return make_laboratory()


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


def yearly(**fields):
    return make_round(Stage.ANNOUNCED, adhesion_mode="year", **fields)


def windowed(opens=0, closes=0):
    return yearly(
        enrolled_by="laboratory", enrolment_opens_on=day(opens), enrolment_closes_on=day(closes)
    )


def join(round_, lab):
    return adhesions.adhere(
        round_=round_, laboratory=lab, rules=RulesVersion.objects.first(), actor=lab.user
    )


def url(name, *rows):
    return reverse(f"enrolment:{name}", args=[row.pk for row in rows])


def told(kind):
    return list(OutboxMessage.objects.filter(kind=f"enrolment/{kind}").values_list("to", flat=True))


def titles(tasks):
    return [task.title for task in tasks if task.is_wanted]


def test_a_year_covers_rounds_announced_later_and_no_others(lab, secretary):
    adhesion = join(yearly(), lab)
    later = yearly()
    for other in (
        yearly(year=later.year + 1),
        yearly(kind=RoundKind.COLLABORATIVE),
        yearly(kind=RoundKind.COMMISSIONED),
        yearly(adhesion_closes_on=day(-1)),
        make_round(Stage.ANNOUNCED),
    ):
        assert not selectors.adherents(other)
    with pytest.raises(Refused, match="already adhered"):
        join(later, lab)
    assert [task.detail for task in secretariat_todo.tasks(Round.objects.filter(pk=later.pk))] == [
        "Adhesions: 1"
    ]
    enrolments.enrol_all(round_=later, actor=secretary)
    assert later.adhesions.get().year_adhesion == adhesion
    assert told("year_adhered") == told("enrolled") == [lab.user.email]


def test_withdrawing_a_year_keeps_enrolments(client, lab, secretary):
    first, second = yearly(), yearly()
    adhesion = join(first, lab)
    enrolments.enrol_all(round_=first, actor=secretary)
    client.force_login(lab.user)
    client.post(url("withdraw_year", adhesion))
    assert first.enrolments.get().is_active
    assert not selectors.adherents(second)
    assert told("year_withdrawn") == [lab.user.email]
    assert join(second, lab) != adhesion


def test_a_paper_form_keeps_who_signed_and_when(client, lab, secretary):
    round_ = yearly()
    form = {"laboratory": lab.pk, "signed_by": "Ada Rossi", "rules": RulesVersion.objects.get().pk}
    refused = client.post(url("record_adhesions", round_), {**form, "signed_on": day(1)})
    assert "in the future" in refused.text
    client.post(url("record_adhesions", round_), {**form, "signed_on": day(-3)})
    adhesion = lab.year_adhesions.get()
    assert (adhesion.channel, adhesion.signed_on) == ("paper", day(-3))
    assert "Signed by Ada Rossi" in client.get(url("participants", round_)).text
    assert "Signed by Ada Rossi" in text_of(client.get(url("year_receipt", adhesion)))
    assert "Rossi" not in str(list(AuditEntry.objects.values()))


def test_self_enrolment_from_the_announcement_to_preparation(client, lab, secretary):
    round_, idle = windowed(), make_laboratory()
    join(round_, lab)
    join(round_, idle)
    with pytest.raises(Refused, match="will announce"):
        enrolments.enrol_itself(round_=round_, laboratory=lab, actor=lab.user)
    assert titles(secretariat_todo.tasks(Round.objects.all())) == ["Announce the enrolment window"]
    client.post(url("announce_window", round_))
    assert sorted(told("window")) == sorted([lab.user.email, idle.user.email])
    assert titles(laboratory_todo.tasks(lab, Round.objects.all())) == ["Enrol the laboratory"]

    client.force_login(lab.user)
    assert client.post(url("enrol_itself", round_)).status_code == 302
    assert client.post(url("enrol_itself", round_)).status_code == 409
    assert round_.enrolments.get().code in client.get(url("adhere", round_)).text
    with pytest.raises(Refused, match="can enrol until"):
        enrolments.close_enrolment(round_=round_, actor=secretary)

    Round.objects.update(enrolment_opens_on=day(-2), enrolment_closes_on=day(-1))
    enrolments.close_enrolment(round_=round_, actor=secretary)
    assert Round.objects.get().stage == Stage.ENROLLED
    assert told("not_enrolled") == [idle.user.email]
    assert enrolments.enrol_latecomer(round_=round_, laboratory=idle, actor=secretary).is_active


@pytest.mark.parametrize(("opens", "closes", "why"), [(1, 2, "opens on"), (-2, -1, "last day")])
def test_nobody_enrols_outside_the_window(lab, opens, closes, why):
    round_ = windowed(opens, closes)
    round_.window_notices.create()
    join(round_, lab)
    with pytest.raises(Refused, match=why):
        enrolments.enrol_itself(round_=round_, laboratory=lab, actor=lab.user)


def test_one_that_cancels_in_the_window_is_enrolled_again_only_by_itself(lab, secretary):
    round_ = windowed()
    round_.window_notices.create()
    join(round_, lab)
    first = enrolments.enrol_itself(round_=round_, laboratory=lab, actor=lab.user)
    enrolments.cancel_enrolment(enrolment=first, actor=secretary, reason="By mistake")
    assert not selectors.awaiting_enrolment(round_)
    assert enrolments.enrol_itself(round_=round_, laboratory=lab, actor=lab.user).code != first.code


def test_a_request_to_cancel_is_declined_then_granted(client, lab, secretary):
    enrolment = enrol(make_round(), lab)
    cancellations.ask_to_cancel(enrolment=enrolment, actor=lab.user, reason="No analyst")
    with pytest.raises(Refused, match="already asked"):
        cancellations.ask_to_cancel(enrolment=enrolment, actor=lab.user, reason="Again")
    assert told("cancellation_to_decide") == [secretary.email]
    assert "Requests to cancel" in titles(secretariat_todo.tasks(Round.objects.all()))
    assert "No analyst" in client.get(url("participants", enrolment.round)).text
    client.post(url("decline_cancellation", enrolment), {"reason": "Already shipped"})
    assert told("cancellation_asked") == told("cancellation_declined") == [lab.user.email]

    asked = cancellations.ask_to_cancel(enrolment=enrolment, actor=lab.user, reason="No analyst")
    client.post(url("cancel", enrolment), {"reason": "On request"})
    asked.refresh_from_db()
    assert asked.answered_at == asked.enrolment.ended_at is not None
    assert "No analyst" not in str(list(AuditEntry.objects.values()))


def test_an_old_form_does_not_replace_a_colleagues_note_of_payment(client, lab, secretary):
    round_ = make_round(Stage.ENROLLED)
    enrol(round_, lab)
    client.force_login(secretary)
    address = reverse("enrolment:payment", args=[round_.pk, lab.pk])
    opened = {"opened_with": client.get(address).context["opened_with"], "paid_on": "2020-01-02"}
    client.post(address, opened | {"reference": "Invoice 7"})
    assert "Someone changed this" in client.post(address, opened).text
    assert round_.payments.get().reference == "Invoice 7"


def test_a_payment_is_noted_and_removed(client, lab, secretary):
    round_ = yearly()
    assert client.get(url("payment", round_, lab)).status_code == 409
    join(round_, lab)
    assert "in the future" in client.post(url("payment", round_, lab), {"paid_on": day(1)}).text
    client.post(url("payment", round_, lab), {"paid_on": day(0), "reference": "INV-7"})
    assert "INV-7" in client.get(url("participants", round_)).text
    client.post(url("payment", round_, lab), {})
    assert not round_.payments.exists()
    assert told("payment") == [lab.user.email] * 2


def test_lists_make_as_many_queries_for_many_as_for_one(client, lab, secretary):
    round_, counts = windowed(), []
    for more in (1, 1, 3):
        for _ in range(more):
            join(round_, make_laboratory())
            adhere(round_, make_laboratory())
            asker = enrol(round_)
            asker.cancellation_requests.create(reason="No analyst")
            windowed()
        with CaptureQueriesContext(connection) as queries:
            client.get(url("participants", round_))
            list(secretariat_todo.tasks(Round.objects.select_related("scheme")))
            list(laboratory_todo.tasks(asker.laboratory, Round.objects.select_related("scheme")))
        counts.append(len(queries))
    assert counts[1] == counts[2]
