"""The audit trail and the outbox of a whole round, as each role reads them."""

import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import connection, transaction
from django.template.loader import get_template
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.services.invitations import invite_colleague, invite_staff
from config.portal.records.actions import ACTIONS
from config.portal.records.kinds import KINDS
from core import audit, outbox
from core.models import AuditEntry, OutboxMessage
from enrolment.models.shipments import SpareRequest
from enrolment.services import shipments
from enrolment.services.adhesions import record_adhesions
from enrolment.services.announced import change_dates
from enrolment.services.dispatch import dispatch_round
from enrolment.services.enrolments import cancel_enrolment, enrol_all
from enrolment.services.instructions import issue_instructions
from evaluation.review.reveal import reveal_laboratory
from evaluation.runs.services import close_round
from reports.appeals import services as appeals
from reports.corrections.services import Grounds, correct_result
from reports.services.reports import publish, request_supplement
from results.services.sheets import submit
from schemes.models import Stage
from tests import factories
from tests.evaluation.rounds import DENSITIES, evaluate_and_publish, with_jobs
from tests.factories import make_laboratory, make_round, make_user
from tests.material import clear_material

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


@pytest.fixture
def secretary():
    return make_user(is_secretariat=True, name="Sara Secretary")


@pytest.fixture
def played(secretary):
    """A round from adhesion to the last submission, with one cancellation and one name revealed."""
    round_ = make_round(Stage.ANNOUNCED, parameters=[factories.DENSITY])
    coordinator, parameter = round_.coordinator, round_.parameters.get()
    labs = [
        make_laboratory(
            name=f"Vega {letter}",
            user=make_user(name=f"Vega user {letter}", email=f"{letter}@vega.example"),
        )
        for letter in "abcdefghijklmnop"[: len(DENSITIES) + 1]
    ]
    record_adhesions(round_=round_, laboratories=labs, actor=secretary)
    enrolments = enrol_all(round_=round_, actor=secretary)
    *active, gone = enrolments
    cancel_enrolment(enrolment=gone, actor=secretary, reason=f"{gone.laboratory} has moved")
    later = round_.report_due_on + timedelta(days=1)
    change_dates(round_=round_, actor=secretary, reason="A holiday", report_due_on=later)
    clear_material(round_)
    issue_instructions(round_=round_, actor=coordinator)
    dispatch_round(round_=round_, actor=secretary)
    for enrolment, value in zip(active, DENSITIES, strict=True):
        enrolment = round_.enrolments.get(pk=enrolment.pk)
        rows = {parameter.full_key: {"method": "ISO 1", "value": value}}
        submit(enrolment=enrolment, actor=enrolment.laboratory.users.get(), rows=rows)
    reveal_laboratory(
        round_=round_, code=active[0].code, reason="Is 835.0 right?", actor=coordinator
    )
    return SimpleNamespace(round=round_, active=active, gone=gone, all=enrolments)


@pytest.fixture
def finished(played, secretary):
    """The same round with spare portions, then published, appealed against and supplemented."""
    round_, coordinator = played.round, played.round.coordinator
    for enrolment in played.active[1:3]:
        laboratory = enrolment.laboratory
        asked = shipments.request_spare(
            enrolment=enrolment,
            actor=laboratory.users.get(),
            ground=SpareRequest.Ground.values[0],
            details=f"Nothing reached {laboratory}",
        )
        if enrolment == played.active[1]:
            shipments.send_spare(request=asked, actor=secretary)
        else:
            shipments.decline_spare(request=asked, actor=secretary, reason=f"{laboratory} signed")
    with_jobs(close_round, round_=round_, actor=coordinator, confirm_early=True)
    evaluate_and_publish(round_)

    appellant, decider = played.active[-1], make_user(is_expert=True)
    laboratory, user = appellant.laboratory, appellant.laboratory.users.get()
    signed = f"{appellant.code} is {laboratory}. {user.name}, {user.email}"
    case = {"laboratory": laboratory, "round_": round_, "text": signed, "actor": user}
    complaint, appeal = (appeals.lodge(kind=kind, **case) for kind in ("complaint", "appeal"))
    for each in (complaint, appeal):
        appeals.assign(appeal=each, decider=decider, actor=secretary)
        appeals.write(appeal=each, text=signed, actor=user)
    appeals.withdraw(appeal=complaint, text=signed, actor=user)
    appeals.decide(appeal=appeal, upheld=True, reasons=signed, instruction=signed, actor=decider)
    correct_result(
        parameter=round_.parameters.get(),
        code=appellant.code,
        row={"value": "835.0", "method": "ISO 1"},
        grounds=Grounds(appeal=appeal, reason="Misread", reason_it="Letto male"),
        actor=coordinator,
    )
    draft = with_jobs(request_supplement, round_=round_, actor=coordinator)
    draft.refresh_from_db()
    with_jobs(publish, report=draft, actor=coordinator)
    appeals.carry_out(appeal=appeal, text=f"Corrected {appellant.code}", actor=coordinator)
    outbox.send_due_mail()
    return SimpleNamespace(**vars(played), appellant=appellant)


@pytest.fixture
def read(client):
    def read(user, route, *args, **query):
        client.force_login(user)
        response = client.get(reverse(route, args=args), query)
        assert response.status_code == 200
        return response

    return read


@pytest.fixture
def enrolment():
    laboratory = make_laboratory(
        name="Vega", user=make_user(name="Vega user", email="a@vega.example")
    )
    round_ = make_round()
    return factories.enrol(round_, laboratory, code="K472X")


def note(action, actor, subject, **data):
    with transaction.atomic():
        audit.record(action, actor=actor, subject=subject, **data)


def letter(enrolment, kind="enrolment/dispatched", **fields):
    user = enrolment.laboratory.user
    defaults = {"subject": "The subject", "body": "The body", "state": "sent"}
    return OutboxMessage.objects.create(
        kind=kind,
        to=user.email,
        user_id=user.pk,
        round_id=enrolment.round_id,
        laboratory_id=enrolment.laboratory_id,
        **defaults | fields,
    )


def test_no_mail_or_record_of_a_whole_round_links_a_code_to_a_name(
    finished, secretary, mailoutbox, read
):
    """Only the secretariat may know who takes part; a coordinator, only the appellant's code."""
    coordinator = finished.round.coordinator
    late = {kind for kind in KINDS if re.search("appeals/|spare|supplement", kind)}
    assert late <= set(OutboxMessage.objects.values_list("kind", flat=True))
    assert len(mailoutbox) == OutboxMessage.objects.count()
    assert set(AuditEntry.objects.values_list("action", flat=True)) <= set(ACTIONS)

    for mail in mailoutbox:
        (address,) = mail.recipients()
        text = f"{mail.subject} {mail.body} {mail.extra_headers} {mail.reply_to} {mail.attachments}"
        for other in finished.all:
            user = other.laboratory.users.get()
            secrets = {other.code, other.laboratory.name, user.email, user.name}
            if address == secretary.email:
                secrets.remove(other.laboratory.name)
            elif address == coordinator.email and other == finished.appellant:
                secrets.remove(other.code)
            assert address == user.email or not [each for each in secrets if each in text]

    def every_page(user, route, *args):
        numbers = read(user, route, *args).context["page"].paginator.page_range
        return "".join(read(user, route, *args, page=number).text for number in numbers)

    expert, administrator = make_user(is_expert=True), make_user(is_administrator=True)
    finished.round.experts.add(expert)
    trail = every_page(coordinator, "round_audit", finished.round.pk)
    assert "Results corrected" in trail and "vega" not in trail.lower()
    for text in (
        every_page(expert, "round_audit", finished.round.pk),
        every_page(coordinator, "outbox"),
        every_page(administrator, "outbox"),
        every_page(administrator, "audit"),
    ):
        assert "vega" not in text.lower()
        assert not [each for each in finished.all if re.search(rf"\b{each.code}\b", text)]


def test_a_coordinator_reads_codes_and_no_order_of_enrolment(played, read):
    coordinator, first = played.round.coordinator, played.active[0]
    response = read(coordinator, "round_audit", played.round.pk)
    assert f"Laboratory {first.code}" in response.text
    assert "Is 835.0 right?" in response.text
    assert "vega" not in response.text.lower()

    joining = read(coordinator, "round_audit", played.round.pk, topic="participation")
    assert "Laboratory enrolled" in joining.text
    assert not [each for each in played.all if each.code in joining.text]
    found = read(coordinator, "round_audit", played.round.pk, q=first.code.lower())
    assert [line.what for line in found.context["lines"]] == [
        "Laboratory's name revealed",
        "Results submitted",
    ]
    for guess in ("Vega", played.gone.code):
        assert not read(coordinator, "round_audit", played.round.pk, q=guess).context["lines"]


def test_the_secretariat_reads_names_and_codes_and_no_result(played, secretary, read):
    gone = played.gone
    lines = read(secretary, "round_audit", played.round.pk, q=gone.code).context["lines"]
    assert [(line.what, line.about, line.reason) for line in lines] == [
        ("Enrolment cancelled", gone.laboratory.name, f"{gone.laboratory} has moved"),
        ("Laboratory enrolled", gone.laboratory.name, ""),
    ]
    trail = read(secretary, "round_audit", played.round.pk).text
    mail = read(secretary, "outbox").text
    assert "Receipt for results" in mail
    assert played.active[0].laboratory.users.get().email in mail
    assert not [value for value in DENSITIES if value in trail + mail]


def test_an_expert_reads_the_review_and_nothing_on_participants(played, read):
    expert = make_user(is_expert=True)
    played.round.experts.add(expert)
    note("decision.made", played.round.coordinator, played.round)
    lines = read(expert, "round_audit", played.round.pk).context["lines"]
    assert [line.what for line in lines] == ["Decision made in the review"]


def test_an_unknown_action_or_mail_shows_the_least(enrolment, secretary, read):
    note("new.thing", enrolment.laboratory.user, enrolment, reason="Vega said 835.2", user=[1])
    letter(enrolment, "new/thing", state="failed", error="SMTPError: a@vega.example")
    coordinator = enrolment.round.coordinator
    for user in (secretary, coordinator):
        text = read(user, "round_audit", enrolment.round_id).text + read(user, "outbox").text
        assert "Other change" in text
        assert ("Other message" in text) == (user == secretary)
        assert not re.search("vega|K472X|835|The body|The subject", text, re.IGNORECASE)


def test_staff_who_act_for_a_laboratory_are_not_named_beside_its_code(enrolment, read):
    note("results.submitted", make_user(is_expert=True, name="Two Hats"), enrolment)
    (line,) = read(enrolment.round.coordinator, "round_audit", enrolment.round_id).context["lines"]
    assert line.who == "Laboratory K472X"


def test_days_filter_the_trail_and_a_bad_one_is_explained(enrolment, secretary, read):
    note("results.submitted", enrolment.laboratory.user, enrolment)
    today, pk = timezone.localdate(), enrolment.round_id
    assert read(secretary, "round_audit", pk, since=today, until=today).context["lines"]
    assert not read(secretary, "round_audit", pk, since=today + timedelta(1)).context["lines"]
    assert not read(secretary, "round_audit", pk, until=today - timedelta(1)).context["lines"]
    assert "Enter a valid date" in read(secretary, "round_audit", pk, since="soon").text


def test_outside_rounds_each_office_reads_its_own_people(secretary, read):
    administrator = make_user(is_administrator=True)
    laboratory = make_laboratory(name="Vega", user=make_user(name="Vega user"))
    invite_colleague(actor=secretary, laboratory=laboratory, email="b@vega.example", language="en")
    invite_staff(actor=administrator, email="new@staff.example", language="en", roles=["is_expert"])
    note("user.password_changed", laboratory.user, laboratory.user)

    office = read(secretary, "audit").text + read(secretary, "outbox").text
    assert all(text in office for text in ("Vega user", "b@vega.example"))
    assert "staff.example" not in office
    technical = read(administrator, "audit").text + read(administrator, "outbox").text
    assert "new@staff.example" in technical
    assert "vega" not in technical.lower()
    for message in OutboxMessage.objects.all():
        assert re.search(r"http\S+", message.body)[0] not in office + technical


def test_a_failure_shows_its_address_only_to_the_secretariat(enrolment, secretary, read):
    letter(enrolment, state="failed", error="SMTPRecipientsRefused: {'a@vega.example': 550}")
    assert "550" in read(secretary, "outbox", state="trouble").text
    for user in (enrolment.round.coordinator, make_user(is_administrator=True)):
        text = read(user, "outbox").text
        assert "SMTPRecipientsRefused" in text
        assert not re.search("vega|The body|The subject", text)
    assert not read(user, "outbox", q="vega").context["letters"]
    assert not read(make_user(is_coordinator=True), "outbox").context["letters"]


@pytest.mark.parametrize(("state", "rows"), [("failed", 1), ("sent", 2)])
def test_a_resend_goes_out_and_is_audited(
    state, rows, enrolment, secretary, client, after_commit, mailoutbox
):
    message = letter(enrolment, state=state, attempts=outbox.MAX_ATTEMPTS)
    client.force_login(secretary)
    with after_commit():
        client.post(reverse("outbox_resend", args=[message.pk]))
    assert [(mail.to, mail.body) for mail in mailoutbox] == [(["a@vega.example"], "The body")]
    assert list(OutboxMessage.objects.values_list("state", flat=True)) == ["sent"] * rows
    entry = AuditEntry.objects.get(action="mail.resent")
    assert (entry.actor_id, entry.round_id) == (secretary.pk, enrolment.round_id)


def test_a_sent_invitation_cannot_be_resent(secretary, client, after_commit):
    with after_commit():
        invite_colleague(
            actor=secretary, laboratory=make_laboratory(), email="b@vega.example", language="en"
        )
    client.force_login(secretary)
    response = client.post(reverse("outbox_resend", args=[OutboxMessage.objects.get().pk]))
    assert (response.status_code, "no longer kept" in response.text) == (409, True)


def test_mail_does_not_follow_someone_who_has_left(
    enrolment, secretary, client, after_commit, mailoutbox
):
    stayed = factories.enrol(enrolment.round)
    message = letter(enrolment, state="failed")
    letter(stayed, state="waiting", error="TimeoutError: no answer")
    enrolment.laboratory.affiliations.all().delete()
    client.force_login(secretary)
    with after_commit():
        assert client.post(reverse("outbox_resend", args=[message.pk])).status_code == 409
        client.post(reverse("outbox_resend_failures"))
    assert [mail.to for mail in mailoutbox] == [[stayed.laboratory.user.email]]


def test_long_lists_take_no_more_queries(enrolment, secretary, read):
    def queries(more):
        for _ in range(more):
            other = factories.enrol(enrolment.round)
            note("results.submitted", other.laboratory.user, other)
            note("user.password_changed", other.laboratory.user, other.laboratory.user)
            letter(factories.enrol(make_round()))
        read(secretary, "outbox")
        with CaptureQueriesContext(connection) as captured:
            read(secretary, "round_audit", enrolment.round_id)
            read(secretary, "audit")
            read(secretary, "outbox")
        return len(captured)

    assert queries(1) == queries(4)


def test_every_listed_kind_of_mail_exists():
    assert all(get_template(f"mail/{kind}.txt") for kind in KINDS)


@pytest.mark.parametrize(
    ("kind", "status"), [("enrolment/spare_requested", 302), ("results/submitted", 409)]
)
def test_staff_get_again_only_what_is_meant_for_staff(kind, status, enrolment, secretary, client):
    message = letter(enrolment, kind, state="failed")
    OutboxMessage.objects.update(to=secretary.email, user_id=secretary.pk)
    client.force_login(secretary)
    assert client.post(reverse("outbox_resend", args=[message.pk])).status_code == status
