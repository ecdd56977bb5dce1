from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from evaluation.review.decisions import withdraw_decision
from evaluation.runs import frozen
from evaluation.runs.publication import publish_evaluation
from results.models import Sheet
from schemes.models import Stage
from tests.evaluation.rounds import decide_on, evaluate, reported_round
from tests.factories import enrol, make_laboratory, make_user, submit

pytestmark = pytest.mark.django_db


def url(name, round_, *more):
    return reverse(f"evaluation:{name}", args=[round_.pk, *more])


def key(round_):
    return round_.parameters.first().full_key


def test_the_close_page_names_drafts_by_code_and_offers_no_button_too_early(client):
    round_ = reported_round(Stage.OPEN)
    for enrolment in (enrol(round_, code="DRAFT"), round_.enrolments.get(code="L2")):
        Sheet.objects.create(enrolment=enrolment, has_unsubmitted_changes=True)
    enrol(round_, code="SILENT")
    client.force_login(round_.coordinator)
    page = client.get(url("close", round_))
    turnout = page.context["turnout"]
    assert (turnout.draft_only, turnout.changed_since) == (["DRAFT"], ["L2"])
    assert turnout.silent == ["SILENT"]
    assert "DRAFT" in page.text
    assert "Close and evaluate" not in page.text


def test_the_review_shows_progress_then_a_failure_and_retries(client, after_commit, monkeypatch):
    round_ = reported_round(Stage.OPEN)
    client.force_login(round_.coordinator)
    with monkeypatch.context() as broken, after_commit():
        broken.setattr(frozen, "evaluate_round", lambda *_: 1 / 0)
        page = client.post(url("close", round_), {"confirm_early": "on"}, follow=True)
        assert 'data-job="pending"' in page.text
    page = client.get(url("review", round_))
    assert "ZeroDivisionError" in page.text
    assert url("evaluate", round_) in page.text
    with after_commit():
        client.post(url("evaluate", round_))
    assert "Evaluation 1" in client.get(url("review", round_)).text


def test_marking_a_blunder_and_evaluating_again(client, after_commit):
    round_ = reported_round()
    evaluate(round_)
    client.force_login(round_.coordinator)
    mark = url("decide", round_, key(round_), "L1", "blunder")
    assert mark in client.get(url("parameter", round_, key(round_))).text
    assert client.post(mark, {"reason": ""}).context["form"].errors
    page = client.post(mark, {"reason": "Wrong unit"}, follow=True)
    assert "out of date" in page.text
    assert mark not in page.text
    with after_commit():
        client.post(url("evaluate", round_))
    text = client.get(url("review", round_)).text
    assert "out of date" not in text
    assert text.index("Fewer than 8 results remain") < text.index("<h2>Summary")


def test_the_review_says_when_a_decision_no_longer_applies(client):
    round_ = reported_round()
    decide_on(round_, "L9")
    evaluate(round_)
    client.force_login(round_.coordinator)
    assert "No longer applies" not in client.get(url("review", round_)).text
    submit(round_.enrolments.get(code="L9"), density="835.0")
    assert "No longer applies" in client.get(url("review", round_)).text


def test_an_expert_sees_no_action_and_no_unreleased_remark(client):
    round_, expert = reported_round(), make_user(is_expert=True)
    round_.experts.add(expert)
    submit(enrol(round_), density={"value": Decimal(835), "remark": "Acme result"})
    submit(enrol(round_), density={"remark": "Acme excuse"})
    evaluate(round_)
    for user, sees in ((round_.coordinator, True), (expert, False)):
        client.force_login(user)
        text = client.get(url("parameter", round_, key(round_))).text
        assert "<svg" in text
        assert {words in text for words in ("Acme result", "Acme excuse", "Mark blunder")} == {sees}


def test_review_pages_make_as_many_queries_for_many_decisions_as_for_one(client):
    round_ = reported_round()
    client.force_login(round_.coordinator)
    counts = []
    evaluate(round_)  # so that both pages have one to compare with
    for codes in (["L9"], ["L1", "L2", "L3"]):
        for code in codes:
            withdraw_decision(decision=decide_on(round_, code), actor=round_.coordinator)
            decide_on(round_, code)
        evaluate(round_)
        with CaptureQueriesContext(connection) as queries:
            client.get(url("review", round_))
            client.get(url("parameter", round_, key(round_)))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_lapsed_laboratory_sees_its_scores_from_publication_on(client):
    round_, laboratory = reported_round(), make_laboratory(member=False)
    enrolment = enrol(round_, laboratory)
    submit(enrolment, density="830.0")
    evaluate(round_)
    client.force_login(laboratory.user)
    address = reverse("evaluation:scores", args=[enrolment.pk])
    assert "No scores yet" in client.get(address).text
    publish_evaluation(evaluation=evaluate(round_), actor=round_.coordinator, at=timezone.now())
    text = client.get(address).text
    assert (
        text.index("Signals to look into") < text.index("−10.00") < text.index("All your results")
    )
    assert "Get the RdP" not in text


def test_a_laboratory_gets_no_assigned_value_that_the_rdp_withholds(client):
    round_ = reported_round()
    round_.parameters.get().statements.update(text="X - 900")  # negative at 835
    evaluation = evaluate(round_)
    publish_evaluation(evaluation=evaluation, actor=round_.coordinator, at=timezone.now())
    enrolment = round_.enrolments.get(code="L1")
    client.force_login(enrolment.laboratory.users.get())
    page = client.get(url("scores", enrolment)).text
    assert "no valid standard deviation" in page
    assert list(enrolment.scores.values_list("assigned_value", "u")) == [(None, None)]
