from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.models import Laboratory
from config.portal.todo.shipments import laboratory_tasks, secretariat_tasks
from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.models import Enrolment
from enrolment.models.shipments import Shipment, SpareRequest
from enrolment.services import shipments as services
from schemes.models import Round, Stage
from tests import factories

pytestmark = pytest.mark.django_db


@pytest.fixture
def round_():
    return factories.make_round()


def participant(round_, name, code):
    laboratory = factories.make_laboratory(name=name, address=f"Via {name} 1\nMilano")
    return factories.enrol(round_, laboratory, code=code)


@pytest.fixture
def zeta(round_):
    return participant(round_, "Zeta", "QXA1")


@pytest.fixture
def alfa(round_, zeta):
    """First by name, but last by code and by enrolment."""
    return participant(round_, "Alfa", "QXZ9")


@pytest.fixture
def secretary():
    return factories.make_user(is_secretariat=True)


def visit(user, name, *args, data=None):
    client = Client()
    client.force_login(user)
    url = reverse(f"enrolment:{name}", args=args)
    return client.get(url) if data is None else client.post(url, data)


def boxes(typed, opened=""):
    data = {f"{e.laboratory_id}-1": number for e, number in typed.items()}
    return {**data, **{f"initial-{key}": opened for key in data}, "courier": "Rapido"}


def ask(enrolment, ground="damaged"):
    user = enrolment.laboratory.user
    return services.request_spare(enrolment=enrolment, actor=user, ground=ground)


def test_the_csv_lists_active_laboratories_by_name_with_no_code(round_, alfa, secretary):
    factories.enrol(round_, state="cancelled")
    participant(round_, "=Mu", "QXM5")
    lines = visit(secretary, "shipping_csv", round_.pk).content.decode("utf-8-sig").splitlines()
    lines.remove("""'=Mu,"'=Mu, Via =Mu 1, Milano",First parcel,""")
    assert lines == [
        "Laboratory,Delivery address,Parcel,Tracking number",
        'Alfa,"Alfa, Via Alfa 1, Milano",First parcel,',
        'Zeta,"Zeta, Via Zeta 1, Milano",First parcel,',
    ]


@pytest.mark.parametrize("name", ["shipping_pdf", "shipments"])
def test_the_pdf_and_the_page_go_by_name_with_no_code(name, round_, alfa, secretary, typeset):
    text = visit(secretary, name, round_.pk).content.decode()
    assert text.index("Via Alfa 1") < text.index("Via Zeta 1")
    assert alfa.code not in text


def test_tracking_numbers_are_mailed_once_to_their_own_laboratory(round_, alfa, zeta, secretary):
    for _ in range(2):
        response = visit(secretary, "shipments", round_.pk, data=boxes({alfa: " TR-1 ", zeta: ""}))
        assert response.status_code == 302
    mail = OutboxMessage.objects.get()
    assert mail.to == alfa.laboratory.user.email
    assert "Courier: Rapido\nTracking number: TR-1\nDelivery address:\nAlfa\nVia Alfa" in mail.body
    assert alfa.code not in mail.body
    assert "TR-1" in visit(alfa.laboratory.user, "parcel", alfa.pk).text
    assert "TR-1" not in visit(zeta.laboratory.user, "parcel", zeta.pk).text


def test_an_untouched_box_does_not_undo_a_colleagues_number(round_, alfa, zeta, secretary):
    visit(secretary, "shipments", round_.pk, data=boxes({alfa: "TR-1", zeta: ""}))
    visit(secretary, "shipments", round_.pk, data=boxes({alfa: "", zeta: "TR-2"}))
    assert {s.tracking_number for s in Shipment.objects.all()} == {"TR-1", "TR-2"}
    visit(secretary, "shipments", round_.pk, data=boxes({alfa: ""}, opened="TR-1"))
    assert alfa.shipments.get().tracking_number == ""
    assert OutboxMessage.objects.count() == 2


@pytest.mark.parametrize(
    ("second", "error"), [("tr-1", "is given for both Alfa and Zeta"), ("9" * 61, "at most 60")]
)
def test_a_bad_number_saves_nothing_and_loses_nothing(second, error, round_, alfa, zeta, secretary):
    text = visit(secretary, "shipments", round_.pk, data=boxes({alfa: "TR-1", zeta: second})).text
    assert error in text
    assert 'value="TR-1"' in text
    assert not Shipment.objects.exists()
    assert not OutboxMessage.objects.exists()


def test_before_dispatch_there_is_a_list_but_no_tracking_or_spare(round_, alfa, secretary):
    Round.objects.update(stage=Stage.ENROLLED)
    assert visit(secretary, "shipping_csv", round_.pk).status_code == 200
    response = visit(secretary, "shipments", round_.pk, data=boxes({alfa: "TR-1"}))
    assert "has not been dispatched yet" in response.text
    assert "Arrival not confirmed" not in response.text
    assert not Shipment.objects.exists()
    with pytest.raises(Refused, match="not been dispatched"):
        ask(alfa)


def test_the_page_names_a_laboratory_with_no_address(round_, alfa, secretary):
    assert "No delivery address" not in visit(secretary, "shipments", round_.pk).text
    factories.enrol(round_)
    assert "No delivery address" in visit(secretary, "shipments", round_.pk).text


def test_receipt_is_confirmed_once_and_not_in_the_future(alfa):
    def confirm(day, number=1):
        user = alfa.laboratory.user
        return visit(user, "parcel_received", alfa.pk, number, data={"received_on": day})

    today = timezone.localdate()
    assert "and today" in confirm(today + timedelta(days=1)).text
    assert "and today" in confirm(today - timedelta(days=400)).text
    assert "not awaiting confirmation" in confirm(today, number=2).text
    assert confirm(today).status_code == 302
    assert "not awaiting confirmation" in confirm(today).text
    assert alfa.shipments.get().received_on == today


def test_a_spare_goes_to_the_new_address_and_the_first_keeps_the_old(round_, alfa, secretary):
    data = {"ground": "not-delivered", "details": "Alfa has moved"}
    visit(alfa.laboratory.user, "spare_request", alfa.pk, data=data)
    assert OutboxMessage.objects.get().to == secretary.email
    Laboratory.objects.filter(name="Alfa").update(address="Via Nuova 2")
    asked = SpareRequest.objects.get()
    sent = [
        visit(secretary, "spare_send", round_.pk, asked.pk, data={"tracking_number": "TR-9"})
        for _ in range(2)
    ]
    assert [response.status_code for response in sent] == [302, 409]
    assert [s.address for s in alfa.shipments.all()] == [
        "Alfa\nVia Alfa 1\nMilano",
        "Alfa\nVia Nuova 2",
    ]
    assert "TR-9" in OutboxMessage.objects.get(to=alfa.laboratory.user.email).body
    entries = AuditEntry.objects.filter(action__startswith="spare.", round_id=round_.pk)
    assert len(entries) == 2
    assert "Alfa" not in str([entry.data for entry in entries])


def test_a_declined_laboratory_is_told_why_and_may_ask_again(alfa, secretary):
    asked = ask(alfa)
    with pytest.raises(Refused, match="awaiting an answer"):
        ask(alfa)
    with pytest.raises(BadInput):
        services.decline_spare(request=asked, actor=secretary, reason=" ")
    services.decline_spare(request=asked, actor=secretary, reason="It was signed for")
    assert "It was signed for" in OutboxMessage.objects.get(to=alfa.laboratory.user.email).body
    assert "It was signed for" in visit(alfa.laboratory.user, "parcel", alfa.pk).text
    assert ask(alfa).state == "waiting"


def test_only_two_grounds_and_only_for_ones_own_enrolment(alfa, zeta):
    with pytest.raises(BadInput, match="only for non-delivery or damage"):
        ask(alfa, "used-up")
    with pytest.raises(PermissionDenied):
        services.request_spare(enrolment=alfa, actor=zeta.laboratory.user, ground="damaged")
    with pytest.raises(PermissionDenied):
        services.send_spare(request=ask(alfa), actor=alfa.laboratory.user)


@pytest.mark.parametrize(
    ("testing_ends_on", "extension", "last"),
    [
        (date(2027, 6, 10), None, datetime(2027, 6, 10, 21, 59, 59, tzinfo=UTC)),
        (None, None, datetime(2027, 6, 15, 15, tzinfo=UTC)),
        (None, datetime(2027, 6, 18, tzinfo=UTC), datetime(2027, 6, 18, tzinfo=UTC)),
    ],
)
def test_spares_end_with_testing(testing_ends_on, extension, last, alfa, zeta, secretary):
    deadline = datetime(2027, 6, 15, 15, tzinfo=UTC)
    Round.objects.update(testing_ends_on=testing_ends_on, deadline=deadline)
    Enrolment.objects.update(extended_deadline=extension)
    with time_machine.travel(last, tick=False):
        asked = ask(alfa)
    with time_machine.travel(last + timedelta(seconds=1), tick=False):
        data = {"ground": "damaged", "details": "Cracked"}
        text = visit(zeta.laboratory.user, "spare_request", zeta.pk, data=data).text
        assert "can no longer be sent" in text
        assert "Cracked" in text
        with pytest.raises(Refused, match="Testing ended on"):
            services.send_spare(request=asked, actor=secretary)
        services.decline_spare(request=asked, actor=secretary, reason="Too late")
    assert SpareRequest.objects.get().state == "declined"


def test_a_gas_round_points_to_the_cylinders(round_, alfa, secretary):
    asked, note = ask(alfa), "which cylinder replaces the first"
    assert note not in visit(secretary, "spare_send", round_.pk, asked.pk).text
    Round.objects.update(rule_set="certified")
    assert note in visit(secretary, "spare_send", round_.pk, asked.pk).text


def test_tasks_follow_the_parcel(alfa, secretary):
    def titles():
        rounds = Round.objects.all()
        tasks = [*laboratory_tasks(alfa.laboratory, rounds), *secretariat_tasks(rounds)]
        return [task.title for task in tasks]

    assert titles() == ["Confirm that the parcel arrived"]
    asked = ask(alfa)
    assert titles() == ["You asked for a spare portion", "Answer the requests for a spare portion"]
    services.send_spare(request=asked, actor=secretary)
    assert titles() == ["Confirm that the parcel arrived"]
    user, today = alfa.laboratory.user, timezone.localdate()
    services.confirm_receipt(enrolment=alfa, actor=user, number=2, received_on=today)
    assert titles() == []


def test_the_page_makes_as_many_queries_for_many_as_for_one(round_, zeta, secretary):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            visit(secretary, "shipments", round_.pk)
        return len(captured)

    ask(zeta)
    queries()
    for_one = queries()
    for _ in range(3):
        factories.enrol(round_)
        services.send_spare(request=ask(factories.enrol(round_)), actor=secretary)
    assert queries() == for_one
