"""Scores are worked by hand from `reported_round`, where σ_pt is 0.5 and L9 is an outlier."""

import html
import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils.html import strip_tags

from core import documents, outbox
from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.material.services import defer_homogeneity, judge_homogeneity
from evaluation.models import Evaluation, Score
from evaluation.runs import frozen
from evaluation.runs.freezing import freeze
from reports.appeals.models import Appeal
from reports.corrections import services as corrections
from reports.corrections.next_supplement import NextSupplement
from reports.corrections.services import Grounds
from reports.models import Correction, Report
from reports.services.reports import publish, request_supplement
from results.models import Cylinder
from schemes.models import RoundKind, Stage
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import (
    decide_on,
    draft,
    evaluate,
    evaluate_and_publish,
    reported_round,
    with_jobs,
)
from tests.factories import DENSITY, SULFUR, enrol, make_round, make_user, submit

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]

OWN_ERROR = Grounds(reason="Mistyped from the paper form", reason_it="Errore di trascrizione")


def published(round_):
    evaluate_and_publish(round_)
    return round_


@pytest.fixture
def round_():
    return published(reported_round(number=12))


def correct(round_, code="L9", value="835.0", grounds=OWN_ERROR, actor=None, **row):
    return corrections.correct_result(
        parameter=round_.parameters.first(),
        code=code,
        row={"value": value, "method": "ISO 1", **row},
        grounds=grounds,
        actor=actor or round_.coordinator,
    )


def drafted(round_):
    report = with_jobs(request_supplement, round_=round_, actor=round_.coordinator)
    return Report.objects.get(pk=report.pk)


def issue(round_):
    with_jobs(publish, report=drafted(round_), actor=round_.coordinator)
    report = round_.reports.order_by("number").last()
    assert report.state == "issued", report.job.error
    assert frozen.dump(freeze(round_)) == report.evaluation.inputs
    return report


def words(markup):
    return re.sub(r"\s+", " ", html.unescape(strip_tags(markup.replace("<t", " <t"))))


def text_of(report, language="en"):
    return words(documents.read(report.documents.get(language=language)).decode())


def scores(round_):
    in_force = Score.objects.in_force().filter(evaluation__round=round_)
    return {code: str(score) for code, score in in_force.values_list("enrolment__code", "score")}


def page_of(client, round_, code, route="evaluation:scores"):
    enrolment = round_.enrolments.get(code=code)
    client.force_login(enrolment.laboratory.users.first())
    return words(client.get(reverse(route, args=[enrolment.pk])).text)


def appeal_of(round_, code, **fields):
    laboratory = round_.enrolments.get(code=code).laboratory
    given = {"kind": "appeal", "state": "upheld", "round": round_, **fields}
    return Appeal.objects.create(laboratory=laboratory, decider=make_user(is_expert=True), **given)


def test_laboratories_see_nothing_until_the_supplement_is_issued(round_, client):
    routes = ("evaluation:scores", "results:submissions")
    before = [page_of(client, round_, "L9", route) for route in routes]
    mails = OutboxMessage.objects.count()
    correct(round_)
    assert drafted(round_).draft.filename == "PETR-FUEL_12_RdP_S1_draft.pdf"
    assert [page_of(client, round_, "L9", route) for route in routes] == before
    assert "S1" not in client.get(reverse("reports:list")).text
    assert (OutboxMessage.objects.count(), Evaluation.objects.latest_of(round_).number) == (
        mails,
        1,
    )


def test_a_supplement_keeps_the_original_and_shows_what_moved(round_, client):
    correct(round_, value="835,0")
    report = issue(round_)
    assert report.documents.get(language="en").filename == "PETR-FUEL_12_RdP_S1.pdf"
    assert (scores(round_)["L9"], scores(round_)["L1"]) == ("0.00", "-0.60")
    versions = round_.enrolments.get(code="L9").submissions.all()
    assert [(v.source, str(v.results.get().value)) for v in versions] == [
        ("correction", "835.0"),
        ("grid", "840.0"),
    ]
    text = text_of(report)
    assert "amends report PETR-FUEL_12_RdP," in text
    assert "840.0 (ISO 1) 835.0 (ISO 1) Mistyped from the paper form" in text
    assert "Code L9 10.00 A 0.00 Changed" in text
    assert "Code L1" not in text
    assert "Errore di trascrizione" in text_of(report, "it")
    assert not any(one.laboratory.name in text for one in round_.enrolments.all())
    bodies = [mail.body for mail in OutboxMessage.objects.filter(kind="reports/supplement")]
    assert (len(bodies), sum("At least one score" in body for body in bodies)) == (9, 1)
    assert "as amended by supplement 1" in page_of(client, round_, "L9")
    assert "10.00" in page_of(client, round_, "L9").partition("no longer in force")[2]
    assert "changed none" in page_of(client, round_, "L1")
    assert client.get(reverse("reports:list")).text.count("Amended by supplement 1") == 1
    original = reverse("reports:download", args=[round_.reports.get(number=0).pk, "en"])
    assert "840.0" in client.get(original).text
    assert not re.search("L9|835|Mistyped", str(list(AuditEntry.objects.values_list("data"))))


def test_a_second_supplement_builds_on_the_first(round_):
    correct(round_)
    issue(round_)
    corrections.correct_statement(
        parameter=round_.parameters.get(),
        kind="sigma",
        text="0.25",
        source="Invented, second edition",
        grounds=OWN_ERROR,
        actor=round_.coordinator,
    )
    text = text_of(issue(round_))
    # u = 0.187 / 3 is under 0.3 × 0.25, so L1 has z = −0.3 / 0.25.
    assert scores(round_)["L1"] == "-1.20"
    assert "PETR-FUEL_12_RdP_S2" in text
    assert "PETR-FUEL_12_RdP, PETR-FUEL_12_RdP_S1" in text
    assert "σ = 0.5 (Invented) σ = 0.25" in text
    assert "Code L1 −0.60 −1.20" in text
    assert "840.0" not in text
    assert round_.parameters.get().statements.get().confirmed_by == round_.coordinator


def test_only_the_corrected_parameter_is_evaluated_and_printed_again():
    round_ = make_round(Stage.CLOSED, parameters=(DENSITY, SULFUR))
    for n in range(1, 10):
        submit(enrol(round_, code=f"L{n}"), density=f"835.{n}", sulfur=f"8.{n}")
    rdp = evaluate_and_publish(round_)
    correct(round_, value="<800")
    report = issue(round_)
    assert report.evaluation.outcomes["parameters"][1] == rdp.evaluation.outcomes["parameters"][1]
    assert "835.9 (ISO 1) <800 (ISO 1)" in text_of(report)
    assert SULFUR["name"] not in text_of(report)


def test_a_result_can_be_taken_out_and_a_lost_one_put_in():
    round_ = reported_round()
    enrol(round_, code="L0")
    decide_on(round_, "L9")
    published(round_)
    correct(round_, value="")
    correct(round_, code="L0")
    issue(round_)
    assert (scores(round_)["L0"], "L9" in scores(round_)) == ("0.00", False)


def test_an_exclusion_is_reported_only_as_a_withdrawal(round_, client):
    correct(round_, value="836.0")
    round_.enrolments.filter(code="L9").update(state="excluded")
    assert scores(round_)["L9"] == "10.00"
    text = text_of(issue(round_))
    assert "The results of code L9 were withdrawn." in text
    assert (text.count("L9"), "L9" in scores(round_)) == (1, False)
    told = OutboxMessage.objects.filter(kind="reports/supplement")
    assert (told.count(), told.filter(body__contains="withdrawn").count()) == (9, 1)
    assert not NextSupplement(round_)
    round_.enrolments.update(state="active")
    corrections.discard_correction(correction=Correction.objects.get(), actor=round_.coordinator)
    assert "The results of code L9 were restored." in text_of(issue(round_))
    assert scores(round_)["L9"] == "10.00"


def test_a_certified_value_is_corrected():
    round_ = make_round(
        Stage.CLOSED, parameters=[{**DENSITY, "kind": "sigma"}], rule_set="certified"
    )
    enrolment, parameter = enrol(round_, code="G1"), round_.parameters.get()
    submit(enrolment, density="835.5")
    cylinder = Cylinder.objects.create(item=parameter.item, serial="A1", enrolment=enrolment)
    cylinder.certified.create(parameter=parameter, value=853, uncertainty="0.1", coverage_factor=2)
    published(round_)
    figures = Decimal("835.0"), Decimal("0.1"), Decimal(2)
    corrections.correct_certificate(
        parameter=parameter, code="G1", figures=figures, grounds=OWN_ERROR, actor=round_.coordinator
    )
    assert cylinder.certified.get().value == 853
    # z′ = −17.5 / √(0.5² + 0.05²), and then 0.5 over the same.
    assert "Code G1 −34.83 A 1.00 Changed" in text_of(issue(round_))


def test_a_collaborative_round_is_corrected_by_the_cell():
    round_ = published(pitch_round(labs=4))
    correct(round_, code="P01", value="90.1", value_2="90.3")
    text = text_of(issue(round_))
    assert "90.1; 90.3" in text
    assert "Scores and signals" not in text


def test_a_commissioned_supplement_is_attached():
    round_ = published(reported_round(kind=RoundKind.COMMISSIONED, number=3))
    correct(round_)
    issue(round_)
    mail = OutboxMessage.objects.filter(kind="reports/supplement").first()
    assert mail.attachments.get().filename == "PETR-FUEL_3_RdP_S1.pdf"


def test_only_that_laboratorys_upheld_appeal_on_that_round_is_a_ground(round_):
    upheld = appeal_of(round_, "L9")
    for appeal in (
        appeal_of(round_, "L1"),
        appeal_of(round_, "L9", state="rejected"),
        appeal_of(round_, "L9", kind="complaint"),
        appeal_of(round_, "L9", round=make_round()),
    ):
        with pytest.raises(Refused, match="upheld appeal"):
            correct(round_, grounds=Grounds(appeal=appeal, reason="Asked for"))
    grounds = Grounds(appeal=upheld, reason="Shown by the raw data")
    correct(round_, grounds=grounds)
    text = text_of(issue(round_))
    assert "Upheld appeal" in text
    assert upheld.reference not in text
    with pytest.raises(Refused, match="only once"):
        correct(round_, value="835.1", grounds=grounds)


def test_bad_corrections_are_refused(round_):
    for arguments, error, message in (
        ({"value": "840.0"}, BadInput, "nothing to correct"),
        ({"value": "835.123"}, BadInput, "decimal"),
        ({"grounds": Grounds(reason=" ")}, BadInput, "reason"),
        ({"code": "L77"}, Refused, "L77"),
        ({"actor": make_user(is_coordinator=True)}, PermissionDenied, None),
    ):
        with pytest.raises(error, match=message):
            correct(round_, **arguments)
    with pytest.raises(Refused, match="is published"):
        correct(reported_round())
    with pytest.raises(Refused, match="no correction"):
        drafted(round_)
    assert not Correction.objects.exists()


def test_a_draft_that_no_longer_says_what_is_pending_cannot_be_issued(round_):
    correct(round_)
    for change in (
        lambda: correct(round_, value="835.1"),
        lambda: correct(round_, value="835.1", grounds=Grounds(reason="Another reason")),
        lambda: round_.enrolments.filter(code="L1").update(state="excluded"),
        lambda: corrections.discard_correction(
            correction=Correction.objects.pending(round_).get(), actor=round_.coordinator
        ),
    ):
        report = drafted(round_)
        change()
        with pytest.raises(Refused, match="Make a new draft"):
            publish(report=report, actor=round_.coordinator)


def test_a_failed_issue_changes_nothing_and_can_be_retried(round_, monkeypatch):
    correct(round_)
    with monkeypatch.context() as broken:
        broken.setattr(outbox, "queue", lambda *_, **__: 1 / 0)
        with_jobs(publish, report=drafted(round_), actor=round_.coordinator)
    assert scores(round_)["L9"] == "10.00"
    assert round_.enrolments.get(code="L9").submissions.count() == 1
    assert issue(round_).number == 1


def test_the_form_keeps_what_was_typed_and_names_no_laboratory(round_, client):
    appeal = appeal_of(round_, "L9")
    client.force_login(round_.coordinator)
    form = reverse("reports:correct", args=[round_.pk])
    subject = f"parameter={round_.parameters.get().full_key}&code=L9"
    assert 'value="0.5"' in client.get(f"{form}?kind=statement&{subject}").text
    typed = {"value": "8x", "method": "ISO 1", "ground": appeal.reference, "reason": "Long story"}
    assert "Long story" in client.post(f"{form}?kind=result&{subject}", typed).text
    page = client.post(f"{form}?kind=result&{subject}", typed | {"value": "835,0"}, follow=True)
    assert "Code L9 10.00 A 0.00" in words(page.text)
    assert appeal.laboratory.name not in page.text
    assert Correction.objects.get().appeal == appeal


def test_a_draft_whose_cover_has_changed_cannot_be_published():
    round_ = reported_round()
    evaluate(round_)
    report = draft(round_)
    round_.items.update(preparation="Blended twice")
    with pytest.raises(Refused, match="Make a new draft"):
        publish(report=report, actor=round_.coordinator)
    assert "Blended twice" in text_of(evaluate_and_publish(round_))


def test_publication_waits_for_a_deferred_judgement_of_homogeneity():
    round_ = reported_round(Stage.ENROLLED, rule_set="robust")
    about = {"item": round_.items.get(), "actor": round_.coordinator, "text": "From the spread"}
    defer_homogeneity(**about)
    type(round_).objects.update(stage=Stage.CLOSED)
    evaluate(round_)
    with pytest.raises(Refused, match="still to be judged"):
        publish(report=draft(round_), actor=round_.coordinator)
    judge_homogeneity(**about, sufficient=True)
    assert evaluate_and_publish(round_).state == "issued"


@pytest.mark.parametrize(
    ("others", "printed"), [([], "= 0.25"), (["835.0"], "= 0.50 (no method); 0.25 (ISO 1)")]
)
def test_the_sigma_that_moved_is_the_one_that_scored_not_the_default(others, printed):
    round_ = reported_round()
    for value in others:
        submit(enrol(round_), density={"value": Decimal(value), "method_id": None})
    parameter = published(round_).parameters.get()
    parameter.methods.add(parameter.reference_method)
    corrections.correct_statement(
        parameter=parameter,
        method=parameter.reference_method,
        kind="sigma",
        text="0.25",
        source="ISO 1",
        grounds=OWN_ERROR,
        actor=round_.coordinator,
    )
    moved = text_of(issue(round_)).split("Assigned value")[1].split("Code")[0]
    assert moved.split("·")[-1].strip().endswith(printed)


def test_an_expert_is_led_to_a_draft_supplement_while_it_is_current(round_, client):
    expert = make_user(is_expert=True)
    round_.experts.add(expert)
    client.force_login(expert)
    desk, link = (
        reverse(name, args=[round_.pk]) for name in ("evaluation:review", "reports:draft")
    )
    correction = correct(round_)
    assert link not in client.get(desk).text
    drafted(round_)
    assert link in client.get(desk).text
    assert "PETR-FUEL_12_RdP_S1_draft.pdf" in client.get(link)["Content-Disposition"]
    corrections.discard_correction(correction=correction, actor=round_.coordinator)
    assert link not in client.get(desk).text
    correct(round_)
    issue(round_)
    assert link not in client.get(desk).text


def test_a_forgotten_code_keeps_what_was_chosen_for_correction(round_, client):
    client.force_login(round_.coordinator)
    chosen = {"kind": "result", "parameter": round_.parameters.last().full_key}
    page = client.get(reverse("reports:correct", args=[round_.pk]), chosen, follow=True).text
    assert "Choose the code of the laboratory concerned." in page
    assert all(f'<option value="{value}" selected>' in page for value in chosen.values())


def test_an_answered_appeal_asks_to_be_marked_as_carried_out(round_, client):
    appeal, prompt = appeal_of(round_, "L9"), "A supplement has answered this appeal."
    correct(round_, grounds=Grounds(appeal=appeal, reason="Upheld"))
    client.force_login(round_.coordinator)
    assert prompt not in client.get(appeal.get_absolute_url()).text
    issue(round_)
    assert prompt in client.get(appeal.get_absolute_url()).text
