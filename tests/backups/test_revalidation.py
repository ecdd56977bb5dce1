from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.db.models import QuerySet

from config.cli import main
from core.models import Document
from evaluation.models import Evaluation, Score
from results.models import Result
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.whole_rounds.test_supplements import correct, issue


@pytest.fixture
def evaluation(db):
    return evaluate_and_publish(reported_round()).evaluation


@pytest.fixture
def differences(capsys):
    def revalidate():
        status = main(["revalidate"])
        *lines, summary = capsys.readouterr().out.splitlines()
        assert status == bool(lines) and summary.endswith(f"Differences: {len(lines)}.")
        return [line.partition("evaluation ")[2] or line for line in lines]

    return revalidate


def test_a_changed_score_or_outcome_is_named(evaluation, differences):
    assert differences() == []
    evaluation.outcomes["parameters"][0]["groups"][0]["assigned_value"] = 1.5
    evaluation.save()
    QuerySet(Score).filter(enrolment__code="L1").update(score="77.7")
    QuerySet(Score).filter(enrolment__code="L2").delete()
    outcome, score, deleted, part = differences()
    assert "that pages read differs" in part
    assert "[assigned_value]: stored 1.5, expected 83" in outcome
    assert score.endswith("[score]: stored 77.7, expected -0.60")
    assert deleted.endswith(": missing")


def test_a_changed_input_is_named(evaluation, differences):
    (parameter,) = evaluation.inputs["parameters"]
    parameter["results"][8]["value"] = "841.0"
    evaluation.save()
    found = differences()
    assert found[0] == f"1: results[L9, {parameter['key']}]: stored 841.0, expected 840.0"
    assert any(line.endswith("[score]: stored 10.00, expected 12.00") for line in found)


def test_a_changed_or_deleted_result_is_named(evaluation, differences):
    key = evaluation.inputs["parameters"][0]["key"]
    QuerySet(Result).filter(value="834.7").update(value="834.70")
    QuerySet(Result).filter(value="834.8").delete()
    assert differences() == [
        f"1: results[L1, {key}]: stored 834.7, expected 834.70",
        f"1: results[L2, {key}]: not expected",
    ]


def test_a_changed_or_missing_document_is_named(evaluation, differences):
    changed, missing = Document.objects.order_by("pk")[:2]
    Path(default_storage.path(changed.path)).write_bytes(b"%PDF-1.8")
    default_storage.delete(missing.path)
    assert differences() == [
        f"Document {changed.pk} ({changed.path}) does not match its SHA-256",
        f"Document {missing.pk} ({missing.path}) cannot be read: it is not in the store",
    ]


def test_corrections_exclusions_and_replicates_are_no_difference(evaluation, differences):
    round_ = Evaluation.objects.get().round
    round_.coordinator = round_.coordinators.first()
    correct(round_, "L9", "835.0")
    correct(round_, "L8", "")
    issue(round_)
    round_.enrolments.filter(code="L1").update(state="excluded")
    evaluate_and_publish(pitch_round(labs=5, number=2))
    assert Evaluation.objects.exclude(published_at=None).count() == 3
    assert differences() == []


def test_a_statistic_that_the_engine_gained_later_is_no_difference(evaluation, differences):
    (group,) = evaluation.outcomes["parameters"][0]["groups"]
    assert group.pop("u") > 0
    evaluation.parts.all().delete()
    evaluation.save()
    assert differences() == []
