"""The generator gives a round of real size, with each trouble that a real one has."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.urls import reverse

from config.operations import demo
from config.operations.demo import plans, troubles
from config.operations.demo.play import play
from core.models import Job
from evaluation.history import history_of
from evaluation.review import hints
from evaluation.scorecard import Audience
from evaluation.scorecard.stored import scorecard_of
from results.models import Cylinder
from schemes.models import Round, Stage

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("typeset")]


@pytest.fixture
def people(monkeypatch):
    monkeypatch.setattr("reports.rdp.parts.WHOLE_ROWS", 10**6)  # HTML cannot be bound
    return demo.prepare()


def results_of(round_, people):
    """The scorecard, and a function from a parameter's key and a laboratory to its result."""
    scorecard = scorecard_of(round_.evaluations.first(), Audience.REVIEWER)
    codes = dict(round_.enrolments.values_list("laboratory", "code"))

    def result(key, laboratory):
        return scorecard.of_parameter(key)[0].result_of([codes[people.members[laboratory].pk]])

    return scorecard, result


def test_the_fuel_round_has_its_size_and_every_trouble(people, client):
    round_ = play(plans.CLOSED, people)
    scorecard, result = results_of(round_, people)
    cards = {card.key: card for card in scorecard.parameters}
    totals = scorecard.totals
    assert (totals["laboratories"], totals["silent"], totals["parameters"]) == (57, 3, 68)
    shares = Counter(one.lab for card in cards.values() for one in card.results).values()
    assert min(shares) < 0.4 * 68 and max(shares) > 0.95 * 68

    swapped = {
        one.blunder.lab for one in hints.suspects(scorecard.parameters) if one.other_material
    }
    assert swapped == {result("diesel.density", troubles.SWAPS_MATERIALS).lab}
    assert result("diesel.water", troubles.WATER_IN_MG_PER_KG).given.value == 80
    assert result("petrol.density", troubles.DENSITY_IN_G_PER_CM3).given.value == Decimal("0.7")
    assert 130 < result("diesel.flash-point", troubles.FLASH_POINT_IN_F).given.value < 160
    assert result("diesel.sulfur", troubles.FINDS_NO_SULFUR).given.censored_text == "<3"

    pour_points = Counter(cards["diesel.pour-point"].distribution)
    assert {value % 3 for value in pour_points} == {0}
    assert pour_points[-21] > 0.7 * pour_points.total()
    lead = Counter(one.given.censored_text for one in cards["petrol.lead"].results)
    assert lead["<2.5"] > 2 * lead[""] >= 16
    assert "two groups" in str(hints.findings(cards["petrol.vapour-pressure"]).warnings)
    by_method = {one.method: str(one.sigma_pt) for one in cards["jet-fuel.net-heat"].methods}
    assert by_method == {"ASTM D3338": "0.016", "ASTM D240": "0.143"}  # 0.046 and 0.40, over 2.8
    unscored = {key for key, card in cards.items() if not card.is_evaluated}
    assert unscored == {"petrol.induction-period", "diesel.ash"}
    (pair,) = hints.agreeing_pairs(scorecard.inputs)
    copying = (troubles.ORIGINAL, troubles.COPIES)
    assert set(pair.labs) == {result("diesel.density", one).lab for one in copying}

    client.force_login(people.coordinator)
    page = client.get(reverse("evaluation:parameter", args=[round_.pk, "diesel.sulfur"]))
    assert "ASTM D7039" in page.text


def test_the_gas_round_has_its_troubles(people):
    round_ = play(plans.GAS, people)
    scorecard, result = results_of(round_, people)
    assert (scorecard.totals["laboratories"], scorecard.totals["parameters"]) == (20, 16)
    assert 10 < result("natural-gas.gross-calorific-value", troubles.KWH_PER_M3).given.value < 12
    for key in ("natural-gas.isobutane", "natural-gas.n-butane"):
        assert result(key, troubles.SWAPS_BUTANES).outcome.signal == "A"
    assert Cylinder.objects.exclude(replaced_at=None).count() == 1


def test_the_years_before_show_one_drift_and_one_steady_bias(people):
    only = ("density", "viscosity-40", "t50")
    for plan in plans.EARLIER:
        play(replace(plan, materials=("diesel",), only=only), people)
    found = {
        (series.parameter.key, finding.trend.pattern)
        for series in history_of(people.members[0]).values()
        for finding in series.current_findings
        if finding.trend.pattern != "warnings"
    }
    assert found == {("viscosity-40", "drift"), ("density", "run")}


class Killed(BaseException):
    pass


def test_a_round_that_is_killed_in_each_of_its_jobs_is_finished_all_the_same(people, monkeypatch):
    def die_in(_task, job_id):
        def die():
            Job.objects.filter(pk=job_id).update(state="running")
            raise Killed

        transaction.on_commit(die)

    monkeypatch.setattr("core.jobs.wake_after_commit", die_in)
    plan = replace(plans.GAS, laboratories=10, is_untidy=False, only=("methane", "ethane"))
    for _job in ("evaluation", "draft", "issue"):
        with pytest.raises(Killed):
            play(plan, people)
    round_ = play(plan, people)
    assert round_.stage == Stage.PUBLISHED
    assert round_.evaluations.get().scores.count() == 2 * 11  # the lapsed one was a member then
    assert round_.reports.get().issued_at.date() == round_.dispatch_on + timedelta(days=35)


def test_a_round_that_a_visitor_has_spoilt_does_not_stop_the_next(people, monkeypatch):
    first = replace(plans.GAS, laboratories=3, is_untidy=False, until="enrol")
    monkeypatch.setattr(plans, "LATER", [first, replace(first, number=2, until="adhere")])
    monkeypatch.setattr(demo, "_run_jobs_here", lambda: None)  # it would outlast this test
    people.secretary.is_secretariat = False
    people.secretary.save()
    assert list(demo.carry_on(0)) == [1, 2]
    assert Round.objects.get(number=2).adhesions.exists()
