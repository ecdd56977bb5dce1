"""Every reader lays out the same scorecard, so all of them say the same."""

import csv
import io
import json
import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from config.cli import output
from config.operations.revalidation import evaluation_differences
from evaluation.models import Decision, Evaluation
from evaluation.review.decisions import withdraw_decision
from evaluation.runs.staleness import is_stale
from evaluation.scorecard import Audience
from evaluation.scorecard.stored import scorecard_of
from schemes.models import Method, Stage
from tests.evaluation.rounds import (
    DENSITIES,
    decide_on,
    evaluate,
    evaluate_and_publish,
    reported_round,
)
from tests.factories import DENSITY, api_client, enrol, make_method, make_round, make_token, submit

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]

# By hand: without L9 the mean is 835 and s is 0.2, so u = 0.2 / √8 and 2.8 s = 0.56. Everybody
# used the method whose own σ_pt is 1, and not the default 0.5. L9 is 5 above.
X_PT, U, S, SIGMA, LIMIT, Z = "835.00", "0.071", "0.20", "1.00", "0.56", "5.00"
DEFAULT_SIGMA, LIMIT_BY_DIVISOR = "0.50", "0.55"
UNSCORED_MEAN = "8.45"  # of sulfur, which has no statement: 8.1 to 8.8


@pytest.fixture
def report():
    sulfur = {"name": "Sulfur", "unit": "mg/kg", "decimals": 1}
    parameters = [{**DENSITY, "kind": "sigma"}, sulfur]
    round_ = make_round(Stage.CLOSED, parameters=parameters, r_factor=Decimal("2.77"))
    own = make_method("ASTM 2")
    density = round_.parameters.get(key="density")
    confirmed = density.statements.get().confirmed_at
    density.statements.create(method=own, kind="sigma", text="1", confirmed_at=confirmed)
    for number, value in enumerate(DENSITIES, 1):
        submit(
            enrol(round_, code=f"L{number}"),
            density={"value": Decimal(value), "method_id": own.pk},
            sulfur=f"8.{number}" if number < 9 else {"censored": True, "remark": "<0.5"},
        )
    return evaluate_and_publish(round_)


def readings(client, report, language):
    """What each reader says of density and of sulfur, as text."""
    round_, enrolment = report.round, report.round.enrolments.get(code="L9")
    keys = [parameter.full_key for parameter in round_.parameters.all()]
    staff, chemist = round_.coordinators.get(), enrolment.laboratory.users.get()

    def pages(user, *places):
        user.language = language
        user.save()
        client.force_login(user)
        paths = (reverse(name, args=arguments) for name, *arguments in places)
        return " ".join(client.get(path).text for path in paths)

    with translation.override(language):
        command = output.as_text(scorecard_of(report.evaluation))
    found = {
        "desk": pages(staff, *(("evaluation:parameter", round_.pk, key) for key in keys)),
        "PDF": pages(chemist, ("reports:download", report.pk, language)),
        "web": pages(
            chemist,
            ("reports:web", report.pk),
            *(("reports:web_parameter", report.pk, key) for key in keys),
        ),
        "export": pages(chemist, ("reports:export_table", report.pk, "csv")),
        "own export": pages(chemist, ("reports:export_scores", enrolment.pk, "csv")),
        "scores": pages(chemist, ("evaluation:scores", enrolment.pk)),
        "individual": pages(chemist, ("reports:individual", enrolment.pk, language)),
    }
    figures = r"(?:<|&lt;)?\d+\.\d+" if language == "en" else r"(?:<|&lt;)?\d+,\d+"
    plain = {
        name: text if "export" in name else strip_tags(re.sub(r"(?=<t[dh])", " ", text))
        for name, text in found.items()
    }
    return {
        name: {one.replace("&lt;", "<").replace(",", ".") for one in re.findall(figures, text)}
        for name, text in {**plain, "command": command}.items()
    }


@pytest.mark.parametrize("language", ["en", "it"])
def test_all_readers_agree(client, report, language):
    for name, figures in readings(client, report, language).items():
        assert {X_PT, U, SIGMA, Z, "<0.5"} <= figures, name
        assert (LIMIT in figures) == (name in {"desk", "PDF", "web"}), name
        assert not {DEFAULT_SIGMA, LIMIT_BY_DIVISOR} & figures, name
        # The desk shows a consensus that scored nobody. The reports print each method's mean.
        assert (UNSCORED_MEAN in figures) == (name in {"desk", "PDF", "web"}), name

    laboratory = report.round.enrolments.get(code="L9").laboratory
    api = api_client(make_token(laboratory.users.get(), laboratory))
    density, sulfur = api.get(f"/api/v1/reports/{report.pk}/results/").json()["parameters"]
    own_density, own_sulfur = api.get("/api/v1/scores/").json()["results"]
    for row in (density, own_density):
        assert (row["assigned_value"], row["u"], row["sigma_pt"]) == (X_PT, U, SIGMA)
    assert (density["sd"], density["results"][-1]["score"], own_density["score"]) == (S, Z, Z)
    for row in (sulfur, *sulfur["results"], own_sulfur):
        assert row["assigned_value"] is None
    assert own_sulfur["censored_text"] == "<0.5"


def test_only_a_reviewer_sees_a_consensus_that_scored_nobody(report):
    public, reviewer = (scorecard_of(report.evaluation, one).parameters[1] for one in Audience)
    assert (public.assigned_value, public.u, public.sd, public.centre) == (None,) * 4
    assert {result.assigned_value for result in public.results} == {None}
    assert reviewer.assigned_value == Decimal(UNSCORED_MEAN)


def test_the_commands_json_keeps_the_engines_own_figures(report):
    density, sulfur = json.loads(output.as_json(scorecard_of(report.evaluation)))["parameters"]
    assert (density["sigma_pt"], density["u"]) == pytest.approx((0.5, 0.2 / 8**0.5))
    assert sulfur["assigned_value"] == pytest.approx(8.45)


def test_stored_scores_give_the_rows_of_the_whole_export(client):
    round_ = reported_round()
    evaluate(round_)
    decide_on(round_, "L9", Decision.Kind.KEEP, "A sound result")
    report, enrolment = evaluate_and_publish(round_), round_.enrolments.get(code="L9")
    client.force_login(enrolment.laboratory.users.get())
    whole, own = (
        list(csv.DictReader(io.StringIO(client.get(reverse(name, args=[pk, "csv"])).text)))[-1]
        for name, pk in (
            ("reports:export_table", report.pk),
            ("reports:export_scores", enrolment.pk),
        )
    )
    assert whole == {**own, "Code": "L9"}
    assert (own["Mark"], own["Explanation"]) == ("kept in", "A sound result")


def test_a_page_about_one_parameter_or_laboratory_never_reads_the_whole_round(client, report):
    closed = reported_round(coordinator=report.round.coordinators.get())
    evaluate(closed)
    decide_on(closed, "L1")
    evaluate(closed)
    make_method("Unrelated")
    assert not is_stale(Evaluation.objects.latest_of(closed), closed)
    decide_on(closed, "L9")
    enrolment = report.round.enrolments.first()
    chemist = enrolment.laboratory.users.get()
    for user, name, *arguments in (
        (closed.coordinator, "evaluation:parameter", closed.pk, closed.parameters.get().full_key),
        (chemist, "reports:web_parameter", report.pk, report.round.parameters.first().full_key),
        (chemist, "reports:export_scores", enrolment.pk, "csv"),
        (chemist, "evaluation:scores", enrolment.pk),
    ):
        client.force_login(user)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(name, args=arguments)).status_code == 200
        assert not [one for one in queries if re.search(r'"(inputs|outcomes)"', one["sql"])], name


def test_missing_parts_are_made_again_and_wrong_ones_fail_revalidation(report):
    evaluation = Evaluation.objects.get()
    whole = scorecard_of(evaluation).parameters
    evaluation.parts.all().delete()
    assert scorecard_of(evaluation, only=[whole[1].key]).parameters == whole[1:]
    assert list(evaluation_differences(evaluation)) == []
    first, second = evaluation.parts.all()
    evaluation.parts.filter(pk=first.pk).update(data=second.data)
    (difference,) = evaluation_differences(evaluation)
    assert f"the copy of {first.key}" in difference


def test_the_quick_check_of_staleness_is_exact():
    round_ = reported_round()
    evaluation = evaluate(round_)
    decision = decide_on(round_, "L9")
    assert is_stale(evaluation, round_)
    withdraw_decision(decision=decision, actor=round_.coordinator)
    submit(round_.enrolments.get(code="L1"), density=DENSITIES[0])  # the same result again
    make_method("Unrelated")
    assert not is_stale(evaluation, round_)
    assert evaluate(round_) == evaluation
    evaluation.refresh_from_db()
    Method.objects.filter(designation="ISO 1").update(designation="ISO 1:2026")
    assert is_stale(evaluation, round_)
