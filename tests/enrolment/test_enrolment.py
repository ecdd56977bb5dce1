import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from types import SimpleNamespace

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfReader

from core import documents, outbox
from core.errors import BadInput, Refused
from core.models import AuditEntry, Document, OutboxMessage
from enrolment import codes
from enrolment.models import Adhesion, Enrolment
from enrolment.services.enrolments import cancel_enrolment, enrol_all, enrol_latecomer
from schemes.models import Round, RulesVersion, Stage
from tests.factories import adhere, enrol, make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def office(client):
    user = make_user(is_secretariat=True)
    client.force_login(user)
    return user


def with_adhesions(count):
    round_ = make_round(Stage.ANNOUNCED)
    for _ in range(count):
        adhere(round_, make_laboratory())
    return round_


def script_draws(monkeypatch, *drawn):
    characters = iter("".join(drawn))
    monkeypatch.setattr(codes, "secrets", SimpleNamespace(choice=lambda _place: next(characters)))


def text_of(response):
    return " ".join(PdfReader(io.BytesIO(response.content)).pages[0].extract_text().split())


def test_all_who_adhered_get_their_own_code_by_mail(client, office, after_commit, mailoutbox):
    round_ = with_adhesions(3)
    adhere(round_, make_laboratory(), state=Adhesion.State.WITHDRAWN)
    with after_commit():
        client.post(reverse("enrolment:enrol_all", args=[round_.pk]))
    round_.refresh_from_db()
    assert round_.stage == Stage.ENROLLED
    code_of = dict(round_.enrolments.values_list("laboratory__users__email", "code"))
    assert len(set(code_of.values())) == len(mailoutbox) == 3
    trail = str(list(AuditEntry.objects.values()))
    for mail in mailoutbox:
        assert [code for code in code_of.values() if code in mail.body] == [code_of[mail.to[0]]]
        assert code_of[mail.to[0]] not in mail.subject + trail


def test_nobody_to_enrol_and_the_wrong_role_are_refused(office):
    round_ = with_adhesions(0)
    with pytest.raises(Refused, match="nobody to enrol"):
        enrol_all(round_=round_, actor=office)
    with pytest.raises(PermissionDenied):
        enrol_all(round_=round_, actor=round_.coordinator)


def test_a_failure_half_way_enrols_nobody(office, monkeypatch):
    round_ = with_adhesions(2)
    monkeypatch.setattr(outbox, "queue", lambda *args, **kwargs: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        enrol_all(round_=round_, actor=office)
    assert not Enrolment.objects.exists()
    assert Round.objects.get().stage == Stage.ANNOUNCED


@pytest.mark.django_db(transaction=True)
def test_two_parallel_calls_enrol_each_laboratory_once():
    round_, office, start = with_adhesions(8), make_user(is_secretariat=True), Barrier(2)

    def call(_):
        try:
            start.wait(timeout=30)
            return len(enrol_all(round_=round_, actor=office))
        except Refused:
            return 0
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(call, range(2))) == [0, 8]
    assert round_.enrolments.count() == OutboxMessage.objects.count() == 8
    assert AuditEntry.objects.filter(action="round.enrolled").count() == 1


def test_a_code_is_new_to_the_round_and_to_the_laboratory(office, monkeypatch):
    round_, first, second = with_adhesions(0), make_laboratory(name="A"), make_laboratory(name="B")
    enrol(make_round(), first, code="C222C")
    adhere(round_, first)
    adhere(round_, second)
    script_draws(monkeypatch, "C222C", "X333X", "X333X", "C222C")
    enrolled = enrol_all(round_=round_, actor=office)
    assert [(e.laboratory, e.code) for e in enrolled] == [(second, "C222C"), (first, "X333X")]


def test_a_retired_code_is_never_drawn_again(office, monkeypatch):
    round_ = make_round()
    gone = enrol(round_, code="C222C")
    cancel_enrolment(enrolment=gone, actor=office, reason="No analyst")
    script_draws(monkeypatch, "C222C", "F333F", "C222C", "H444H")
    for laboratory, code in [(make_laboratory(), "F333F"), (gone.laboratory, "H444H")]:
        assert enrol_latecomer(round_=round_, laboratory=laboratory, actor=office).code == code


def test_a_latecomer_gets_the_instructions_in_its_language(client, office):
    round_, late = make_round(), make_laboratory(language="it")
    issued = round_.instructions.create(revision=0, issued_by=round_.coordinator)
    for language in ("en", "it"):
        issued.documents.add(documents.store(b"%PDF", filename="ISTRU.pdf", language=language))
    form = {
        "laboratory": late.pk,
        "signed_by": "Ada Rossi",
        "signed_on": "2020-01-02",
        "rules": RulesVersion.objects.get().pk,
    }
    client.post(reverse("enrolment:latecomer", args=[round_.pk]), form)
    assert round_.enrolments.get().laboratory == late
    assert OutboxMessage.objects.get().attachments.get().language == "it"


def test_who_cannot_be_a_latecomer(office):
    round_ = make_round()
    excluded = enrol(round_, state=Enrolment.State.EXCLUDED).laboratory
    for where, laboratory, why in [
        (round_, excluded, "already been enrolled"),
        (round_, make_laboratory(member=False), "members only"),
        (make_round(Stage.CLOSED), make_laboratory(), "until results close"),
    ]:
        with pytest.raises(Refused, match=why):
            enrol_latecomer(round_=where, laboratory=laboratory, actor=office)


def test_cancelling_needs_a_reason_and_happens_once(office):
    enrolment = enrol(make_round())
    stale = Enrolment.objects.get()
    with pytest.raises(BadInput):
        cancel_enrolment(enrolment=enrolment, actor=office, reason=" ")
    cancel_enrolment(enrolment=enrolment, actor=office, reason="No analyst")
    with pytest.raises(Refused, match="already ended"):
        cancel_enrolment(enrolment=stale, actor=office, reason="Again")
    assert not Enrolment.objects.active().exists()
    assert "No analyst" in OutboxMessage.objects.get().body
    assert AuditEntry.objects.get().data == {"reason": "No analyst"}


@pytest.mark.parametrize("stage", [Stage.CLOSED, Stage.PUBLISHED, Stage.CANCELLED])
def test_no_cancelling_once_results_have_closed(office, stage):
    with pytest.raises(Refused, match="until results close"):
        cancel_enrolment(enrolment=enrol(make_round(stage)), actor=office, reason="Poor score")


def test_a_laboratory_cancels_by_itself_only_where_the_rules_say_so():
    lab = make_laboratory()
    with pytest.raises(PermissionDenied):
        cancel_enrolment(enrolment=enrol(make_round(), lab), actor=lab.user, reason="Busy")
    enrolment = enrol(make_round(cancelled_by=Round.Actor.LABORATORY), lab)
    cancel_enrolment(enrolment=enrolment, actor=lab.user, reason="Busy")
    assert Enrolment.objects.get(pk=enrolment.pk).state == "cancelled"


def test_receipts_are_rendered_once_and_outlive_the_membership(client, office):
    lab = make_laboratory(name="Rossi & Figli", member=False)
    enrolment = enrol(make_round(number=12), lab, code="K472X")
    receipt = reverse("enrolment:receipt", args=[enrolment.pk])
    cancellation = reverse("enrolment:cancellation_receipt", args=[enrolment.pk])
    client.force_login(lab.user)
    first = client.get(receipt)
    assert "Rossi & Figli is enrolled in PETR-FUEL 12 under this code: K472X" in text_of(first)
    assert "Version 1" in text_of(first)
    assert "PETR-FUEL_12_enrolment.pdf" in first["Content-Disposition"]
    assert client.get(cancellation).status_code == 409
    cancel_enrolment(enrolment=enrolment, actor=office, reason="No analyst")
    assert client.get(receipt).content == first.content
    assert "No analyst" in text_of(client.get(cancellation))
    assert Document.objects.count() == 2


def test_the_list_is_searched_by_name_or_code(client, office):
    round_ = make_round()
    rossi = enrol(round_, make_laboratory(name="Rossi"), code="K472X")
    other = enrol(round_, state=Enrolment.State.CANCELLED)
    url = reverse("enrolment:participants", args=[round_.pk])
    for query, found in [
        ({"q": "ross"}, [rossi]),
        ({"q": " k472x"}, [rossi]),
        ({"state": "cancelled"}, [other]),
        ({"q": "nobody", "state": "nonsense", "page": "x"}, []),
    ]:
        assert list(client.get(url, query).context["page"]) == found


@pytest.mark.parametrize(("stage", "add"), [(Stage.ANNOUNCED, adhere), (Stage.OPEN, enrol)])
def test_the_list_makes_as_many_queries_for_many_as_for_one(client, office, stage, add):
    round_, counts = make_round(stage), []
    for more in (1, 6):
        for _ in range(more):
            add(round_, make_laboratory())
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("enrolment:participants", args=[round_.pk]))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_coordinator_sees_counts_only(client):
    round_ = with_adhesions(2)
    client.force_login(round_.coordinator)
    page = client.get(reverse("enrolment:participants", args=[round_.pk])).text
    assert "<dt>Adhesions</dt> <dd>2</dd>" in page
    assert not [each for each in round_.adhesions.all() if each.laboratory.name in page]
