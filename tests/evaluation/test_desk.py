from dataclasses import replace
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from core.errors import Refused
from core.models import AuditEntry, OutboxMessage
from evaluation.models import Comment
from evaluation.review import hints
from evaluation.review.comments import add_comment
from evaluation.review.comparison import compare
from evaluation.review.evidence import Evidence
from evaluation.runs import frozen
from evaluation.scorecard import Audience, Scorecard
from ptstats import Certificate, Consensus, RuleSet, Settings, StatementKind
from schemes.models import RoundKind, RoundParameter, Stage
from tests.evaluation.rounds import DENSITIES, decide_on, draft, evaluate, reported_round
from tests.evaluation.test_pages import key, url
from tests.factories import DENSITY, enrol, make_method, make_round, make_user, submit

pytestmark = pytest.mark.django_db


def expert_of(round_):
    expert = make_user(is_expert=True)
    round_.experts.add(expert)
    return expert


def lines_for(results, rules=RuleSet.GESD, **fields):
    statement = frozen.StatementInput(text="0.5", kind=StatementKind.SIGMA)
    fields = {"statements": (statement,), "results": tuple(results), **fields}
    parameter = frozen.ParameterInput(key="a.density", name="Density", **fields)
    inputs = frozen.RoundInputs(settings=Settings(rules=rules), parameters=(parameter,))
    return Scorecard(inputs, frozen.evaluate_round(inputs), Audience.REVIEWER).parameters


def given(values, method=""):
    return [
        frozen.ResultInput(lab=f"{method}{lab}", value=Decimal(value), method=method)
        for lab, value in enumerate(values)
    ]


def test_a_likely_blunder_is_offered_until_it_is_marked_and_changes_no_score(client):
    round_ = reported_round()
    submit(enrol(round_, code="LX"), density="8351")
    stored = evaluate(round_).outcomes
    client.force_login(round_.coordinator)
    mark = url("decide", round_, key(round_), "LX", "blunder")
    for address in (url("review", round_), url("parameter", round_, key(round_))):
        text = client.get(address).text
        assert "10 times too large: 835.1 would fit." in text
        assert mark in text
    assert round_.evaluations.get().outcomes == stored
    decide_on(round_, "LX")
    assert mark not in client.get(url("review", round_)).text
    evaluate(round_)
    assert "times too large" not in client.get(url("review", round_)).text


def test_the_desk_says_what_a_decision_changed(client):
    round_ = reported_round()
    submit(enrol(round_, code="LX"), density="833.9")
    evaluate(round_)
    decide_on(round_, "LX", "keep")
    evaluate(round_)
    client.force_login(round_.coordinator)
    (change,) = client.get(url("review", round_)).context["changes"].differences
    assert change.causes == [("Kept in the statistics", ["LX"])]
    centres = [side.outcome.assigned_value for side in change.groups[0]]
    assert centres == pytest.approx([835, (8 * 835 + 833.9) / 9])
    (move,) = change.moves
    assert (move.lab, move.before.signal, move.after.signal) == ("LX", "W", "")


def test_the_other_rule_set_is_shown_and_not_stored(client):
    round_ = reported_round()
    decide_on(round_, "L1")
    decide_on(round_, "L2")
    evaluate(round_)
    client.force_login(round_.coordinator)
    (difference,) = client.get(url("review", round_)).context["alternative"].differences
    ((own, other),) = difference.groups
    assert (own.outcome.evaluated, other.outcome.reason) == (True, "too_few_results")
    assert round_.evaluations.count() == 1


def test_a_change_to_method_groups_compares_laboratory_by_laboratory():
    results = given(DENSITIES[:8], "A") + given([Decimal(x) + 4 for x in DENSITIES[:8]], "B")
    together, apart = lines_for(results), lines_for(results, consensus=Consensus(per_method=True))
    assert "two groups, around 835.00 and 839.00" in str(hints.findings(together[0]).warnings)
    assert hints.to_check(apart) == []
    (difference,) = compare(together, apart)
    assert difference.causes == [("Methods of the consensus changed", [])]
    assert (len(difference.groups), len(difference.moves)) == (3, 16)


def test_a_method_group_is_compared_with_its_own_statement():
    own = frozen.StatementInput(text="0.28", kind=StatementKind.REPRODUCIBILITY, method="A")
    (line,) = lines_for(
        given(DENSITIES, "A"), statements=(own,), consensus=Consensus(per_method=True)
    )
    limits = (line.round_reproducibility, line.stated_reproducibility)
    assert (line.spread_ratio, *map(float, limits)) == pytest.approx((2, 0.56, 0.28))


def test_identical_results_warn_only_where_they_form_a_consensus():
    (line,) = lines_for(given(["835"] * 8))
    assert "8 of 8 results are exactly 835" in str(hints.findings(line).warnings)
    certificate = Certificate(Decimal(835), Decimal(1), Decimal(2))
    results = [
        frozen.ResultInput(lab=lab, value=Decimal(835), certificate=certificate)
        for lab in "ABCDEFGH"
    ]
    assert hints.to_check(lines_for(results, RuleSet.CERTIFIED)) == []


def test_a_robust_round_shows_algorithm_a_and_who_borrows(client):
    round_ = reported_round(rule_set="robust")
    round_.parameters.update(consensus=RoundParameter.Consensus.PER_METHOD)
    submit(enrol(round_), density={"value": Decimal(835), "method_id": make_method("ASTM 2").pk})
    evaluate(round_)
    client.force_login(round_.coordinator)
    assert "borrows from ISO 1" in client.get(url("review", round_)).text
    page = client.get(url("parameter", round_, key(round_)))
    borrower, lender = (card for card, *_rest in page.context["groups"])
    assert (Evidence(borrower).clipping, borrower.spread_ratio) == (None, None)
    assert Evidence(lender).clipping.labs == ["L9"]
    assert page.text.count("From the median, 835.00") == 1


def test_a_certified_round_names_missing_certificates_and_has_no_other_rule_set(client):
    round_ = reported_round(rule_set="certified")
    evaluate(round_)
    client.force_login(round_.coordinator)
    for address in (url("review", round_), url("parameter", round_, key(round_))):
        text = client.get(address).text
        assert "Some results have no certified value" in text
        assert "other rule set" not in text


def test_copied_results_are_pointed_out_as_a_hint(client):
    names = [f"p{number}" for number in range(16)]
    round_ = make_round(Stage.CLOSED, parameters=[{**DENSITY, "name": name} for name in names])
    for lab in range(17):
        source = lab or 1
        values = {
            name: f"{835 + pow(source + at, 5 + 2 * at, 37) / 10}" for at, name in enumerate(names)
        }
        submit(enrol(round_, code=f"C{lab}"), **values)
    evaluate(round_)
    client.force_login(round_.coordinator)
    page = client.get(url("review", round_))
    pair = page.context["pairs"][0]
    assert (pair.labs, pair.identical) == (("C0", "C1"), 16)
    assert "proves nothing" in page.text


def test_an_expert_comments_and_the_coordinator_replies(client):
    round_ = reported_round()
    expert = expert_of(round_)
    evaluate(round_)
    client.force_login(expert)
    address = f"{url('comment', round_)}?parameter={key(round_)}"
    assert client.post(address, {"text": " "}).context["form"].errors
    page = client.post(address, {"text": "L9 looks <odd>"}, follow=True)
    assert "L9 looks &lt;odd&gt;" in page.text
    client.force_login(round_.coordinator)
    assert "1 comment awaits a reply" in client.get(url("review", round_)).text
    client.post(url("reply", round_, Comment.objects.get().pk), {"text": "Agreed"})
    text = client.get(url("review", round_)).text
    assert "Agreed" in text
    assert "awaits a reply" not in text.lower()
    mail = OutboxMessage.objects.filter(kind="evaluation/comment").order_by("pk")
    assert [message.to for message in mail] == [round_.coordinator.email, expert.email]
    assert "L9" not in mail[0].body


@pytest.mark.parametrize("stage", [Stage.OPEN, Stage.PUBLISHED])
def test_comments_belong_to_the_evaluation_stage(stage):
    round_ = make_round(stage)
    with pytest.raises(Refused):
        add_comment(round_=round_, text="Too soon or too late", actor=expert_of(round_))


def test_an_expert_is_led_to_the_draft_once_there_is_one(client):
    round_ = reported_round()
    evaluate(round_)
    client.force_login(expert_of(round_))
    link = reverse("reports:draft", args=[round_.pk])
    assert link not in client.get(url("review", round_)).text
    draft(round_)
    text = client.get(url("review", round_)).text
    assert link in text
    assert url("reveal", round_) not in text


def test_a_name_is_revealed_once_for_a_reason_and_audited(client):
    round_ = make_round(Stage.CLOSED)
    enrolment = enrol(round_, code="L1")
    elsewhere = enrol(make_round(Stage.CLOSED), code="L2")
    name, address = enrolment.laboratory.name, url("reveal", round_)
    revealed = AuditEntry.objects.filter(action="code.revealed")
    client.force_login(round_.coordinator)
    for data in ({"code": "L1", "reason": " "}, {"code": elsewhere.code, "reason": "Why"}):
        assert client.post(address, data).context["form"].errors
    assert not revealed.exists()
    page = client.post(address, {"code": "l1", "reason": "To ask about a unit"})
    assert name in page.text
    assert "no-store" in page["Cache-Control"]
    entry = revealed.get()
    assert (entry.actor_id, entry.subject_id) == (round_.coordinator.pk, enrolment.pk)
    assert entry.data == {"reason": "To ask about a unit"}
    assert name not in client.get(address, {"code": "L1", "reason": "Again"}).text


def test_a_collaborative_round_is_reviewed_on_its_precision_page(client):
    round_ = make_round(Stage.CLOSED, kind=RoundKind.COLLABORATIVE)
    client.force_login(round_.coordinator)
    assert client.get(url("review", round_)).url == url("precision", round_)


def test_a_certified_parameter_shows_each_certificate_and_en(client):
    round_ = reported_round(rule_set="certified")
    certificate = Certificate(Decimal("834.25"), Decimal("0.3"), Decimal(2))
    result = frozen.ResultInput(
        lab="L1", value=Decimal("835.0"), uncertainty=Decimal("0.4"), certificate=certificate
    )
    stored = evaluate(round_).frozen_inputs
    inputs = replace(
        stored,
        settings=replace(stored.settings, en=True),
        parameters=(replace(stored.parameters[0], results=(result,)),),
    )
    outcomes = frozen.evaluate_round(inputs)
    round_.evaluations.update(inputs=frozen.dump(inputs), outcomes=frozen.dump(outcomes))
    round_.evaluations.get().parts.all().delete()
    client.force_login(round_.coordinator)
    text = strip_tags(client.get(url("parameter", round_, key(round_))).text)
    assert "834.25" in text
    assert "1.50" in text  # En = 0.75 / √(0.4² + 0.3²)
    assert "En: 1" in strip_tags(client.get(url("review", round_)).text)
