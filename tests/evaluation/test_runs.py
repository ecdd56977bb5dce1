from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

import ptstats
from core.errors import BadInput, Refused
from core.models import AuditEntry
from evaluation.models import Decision
from evaluation.review.decisions import decide, withdraw_decision
from evaluation.runs.freezing import current_results, freeze
from evaluation.runs.services import close_round, request_evaluation
from evaluation.runs.staleness import differs, is_stale
from schemes.models import Condition, Stage, Technique
from tests.evaluation.rounds import decide_on, density_of, evaluate, reported_round, with_jobs
from tests.factories import DENSITY, SULFUR, enrol, make_method, make_round, make_user, submit

pytestmark = pytest.mark.django_db


def overdue_round(**fields):
    return reported_round(Stage.OPEN, deadline=timezone.now() - timedelta(hours=1), **fields)


def close(round_, **options):
    return with_jobs(close_round, round_=round_, actor=round_.coordinator, **options)


def test_closing_evaluates_the_round():
    round_ = overdue_round()
    enrol(round_, code="SILENT")
    evaluation = close(round_)
    evaluation.refresh_from_db()
    round_.refresh_from_db()
    outcome, rows = density_of(evaluation)
    assert (round_.stage, evaluation.number, evaluation.job.state) == ("closed", 1, "done")
    assert evaluation.engine_version == ptstats.ENGINE_VERSION
    assert (outcome.assigned_value, outcome.sd) == pytest.approx((835.0, 0.2))
    assert (rows["L9"].status, rows["L9"].score, rows["L1"].score) == (
        "outlier",
        10,
        Decimal("-.6"),
    )
    assert evaluation.frozen_inputs.silent_labs == ("SILENT",)


def test_closing_early_needs_every_submission_and_a_confirmation():
    round_ = reported_round(Stage.OPEN)
    late = enrol(round_)
    with pytest.raises(Refused, match="every laboratory has submitted"):
        close(round_, confirm_early=True)
    submit(late, density="835.0")
    with pytest.raises(Refused, match="Confirm"):
        close(round_)
    close(round_, confirm_early=True)
    assert AuditEntry.objects.get(action="round.closed").data["early"] is True


def test_an_extension_holds_the_round_open_unless_its_laboratory_has_left():
    round_ = overdue_round()
    late = enrol(round_, extended_deadline=timezone.now() + timedelta(days=1))
    with pytest.raises(Refused, match="Results can be sent until"):
        close(round_, confirm_early=True)
    late.state = late.State.CANCELLED
    late.save()
    assert close(round_).number == 1


def test_only_its_coordinator_closes_a_round_and_only_once():
    round_ = overdue_round()
    with pytest.raises(PermissionDenied):
        close_round(round_=round_, actor=make_user(is_coordinator=True, is_secretariat=True))
    close(round_)
    with pytest.raises(Refused):
        close(round_)
    assert round_.evaluations.count() == 1


def test_replicates_outside_a_collaborative_round_are_never_scored():
    round_ = overdue_round(replicates=2)
    assert close(round_) is None
    with pytest.raises(Refused, match="Only a collaborative round"):
        evaluate(round_)


def test_a_round_without_results_says_so():
    outcome, _rows = density_of(evaluate(make_round(Stage.CLOSED)))
    assert (outcome.evaluated, outcome.reason) == (False, "too_few_results")


def test_asking_again_makes_a_new_evaluation_only_after_a_change():
    round_ = reported_round()
    first = evaluate(round_)
    assert evaluate(round_) == first
    decide_on(round_, "L9")
    assert evaluate(round_).number == 2
    first.refresh_from_db()
    assert density_of(first)[1]["L9"].status == "outlier"


def test_a_queued_evaluation_is_not_queued_twice():
    round_ = reported_round()
    twice = [request_evaluation(round_=round_, actor=round_.coordinator) for _ in range(2)]
    assert twice[0] == twice[1]


def test_only_the_latest_submission_of_an_active_laboratory_is_frozen():
    round_ = make_round(Stage.CLOSED)
    corrected = enrol(round_, code="A")
    submit(corrected, density="800.0", sulfur="8.0")
    submit(corrected, density="835.10")
    submit(enrol(round_, code="B", state="cancelled"), density="835.2")
    submit(enrol(round_, code="C", state="excluded"), density="835.3")
    inputs = freeze(round_)
    density, sulfur = inputs.parameters
    assert [(result.lab, str(result.value)) for result in density.results] == [("A", "835.10")]
    assert (sulfur.results, inputs.silent_labs) == ((), ())


def test_a_laboratorys_words_are_frozen_only_when_released():
    round_ = make_round(Stage.CLOSED)
    submit(
        enrol(round_, code="A"),
        density={"censored": True, "remark": "< 700 at the Acme refinery"},
        sulfur={"remark": "Acme's analyser is broken"},
    )
    density, sulfur = freeze(round_).parameters
    assert "Acme" not in repr(freeze(round_))
    assert (density.results[0].censored_text, sulfur.results) == ("<700", ())
    decide_on(round_, "A", Decision.Kind.RELEASE)
    assert freeze(round_).parameters[0].results[0].remark == "< 700 at the Acme refinery"


def test_the_rounds_settings_and_a_results_details_are_frozen():
    round_ = make_round(Stage.CLOSED, alpha=Decimal("0.01"), max_outliers=3, r_factor="2.77")
    round_.parameters.update(consensus="named")
    round_.parameters.first().consensus_methods.add(make_method("ASTM 2"))
    option = Condition.objects.create(name="Bath").options.create(name="Oil")
    details = {"technique": Technique.objects.create(name="U-tube"), "conditions": [option.pk]}
    submit(enrol(round_), density={"value": Decimal(835), **details})
    inputs = freeze(round_)
    assert inputs.settings == ptstats.Settings(alpha=0.01, max_outliers=3, r_factor=2.77)
    assert inputs.parameters[0].consensus.methods == ("ASTM 2",)
    (result,) = inputs.parameters[0].results
    assert (result.technique, result.conditions) == ("U-tube", (("Bath", "Oil"),))


def test_freezing_takes_as_many_queries_for_a_large_round_as_for_a_small_one():
    counts = []
    for laboratories, parameters in ((1, [DENSITY]), (6, [DENSITY, SULFUR])):
        round_ = make_round(Stage.CLOSED, parameters=parameters)
        for _ in range(laboratories):
            enrolment = enrol(round_)
            submit(enrolment, **{given["name"].lower(): "8.0" for given in parameters})
            decide_on(round_, enrolment.code)
        with CaptureQueriesContext(connection) as queries:
            freeze(round_)
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    "change",
    [
        lambda round_: decide_on(round_, "L9"),
        lambda round_: submit(round_.enrolments.get(code="L4"), density="835"),
        lambda round_: round_.enrolments.filter(code="L1").update(state="excluded"),
        lambda round_: round_.parameters.get().statements.update(text="0.6"),
        lambda round_: setattr(round_, "max_outliers", 1),
        lambda round_: round_.evaluations.update(engine_version="0.9"),
    ],
    ids=["decision", "digits", "exclusion", "statement", "setting", "engine"],
)
def test_any_change_makes_an_evaluation_stale(change):
    round_ = reported_round()
    evaluation = evaluate(round_)
    assert not differs(evaluation, freeze(round_))
    assert not is_stale(evaluation, round_)
    change(round_)
    evaluation.refresh_from_db()
    assert differs(evaluation, freeze(round_))
    assert is_stale(evaluation, round_)


def test_a_blunder_is_left_out_and_scored_until_the_decision_is_withdrawn():
    round_ = reported_round()
    decision = decide_on(round_, "L9")
    outcome, rows = density_of(evaluate(round_))
    assert (outcome.used, rows["L9"].status, rows["L9"].signal) == (8, "blunder", "A")
    for _ in range(2):
        withdraw_decision(decision=decision, actor=round_.coordinator)
    assert density_of(evaluate(round_))[1]["L9"].status == "outlier"
    assert AuditEntry.objects.filter(action="decision.withdrawn").count() == 1


def test_only_a_flagged_value_can_be_kept():
    round_ = reported_round()
    evaluate(round_)
    with pytest.raises(Refused, match="flags as an outlier"):
        decide_on(round_, "L1", Decision.Kind.KEEP)
    decide_on(round_, "L9", Decision.Kind.KEEP)
    outcome, rows = density_of(evaluate(round_))
    assert (outcome.assigned_value, rows["L9"].kept) == (pytest.approx(7520 / 9), True)


def test_a_decision_follows_its_value_and_not_a_new_one():
    round_ = reported_round()
    enrolment, judged = round_.enrolments.get(code="L9"), decide_on(round_, "L9").result
    submit(enrolment, density="840.0")
    assert density_of(evaluate(round_))[1]["L9"].status == "blunder"
    submit(enrolment, density="835.0")
    assert density_of(evaluate(round_))[1]["L9"].status == "used"
    with pytest.raises(Refused, match="replaced"):
        decide(result=judged, kind=Decision.Kind.BLUNDER, reason="x", actor=round_.coordinator)


def test_a_release_does_not_cover_a_reworded_remark():
    round_ = make_round(Stage.CLOSED)
    enrolment = enrol(round_, code="A")
    submit(enrolment, density={"value": Decimal(835), "remark": "Cloudy"})
    decide_on(round_, "A", Decision.Kind.RELEASE)
    submit(enrolment, density={"value": Decimal(835), "remark": "Cloudy, says Acme"})
    assert freeze(round_).parameters[0].results[0].remark == ""


def test_decisions_that_make_no_sense_are_refused():
    round_ = reported_round()
    submit(enrol(round_, code="LOW"), density={"censored": True, "remark": "<700"})
    decide_on(round_, "L9")
    for code, kind, message in [
        ("L9", Decision.Kind.BLUNDER, "already a decision"),
        ("L9", Decision.Kind.KEEP, "already a decision"),
        ("L1", Decision.Kind.RELEASE, "Only a remark"),
        ("LOW", Decision.Kind.BLUNDER, "no value"),
    ]:
        with pytest.raises(Refused, match=message):
            decide_on(round_, code, kind)
    with pytest.raises(BadInput):
        decide_on(round_, "L1", reason=" ")
    expert = make_user(is_expert=True)
    round_.experts.add(expert)
    with pytest.raises(PermissionDenied):
        decide(result=current_results(round_)[0], kind="blunder", reason="x", actor=expert)
