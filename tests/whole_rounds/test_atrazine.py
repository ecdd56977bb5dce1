"""The 34 results of ISO 13528:2022, E.3, from the grid to the published scores."""

from statistics import mean

import pytest
from django.urls import reverse

from evaluation.models import Score
from reports.models import Report
from results.forms import field_name
from results.rows import lines_of
from tests.factories import enrol, make_round
from tests.published import ATRAZINE

PARAMETER = {
    "name": "Atrazine",
    "unit": "µg/l",
    "decimals": 4,
    "compositional": True,
    "statement": "15%",
    "kind": "sigma",
}
OUTLIERS = {"1", "2", "34"}


@pytest.mark.django_db
def test_results_entered_through_the_portal_get_the_stated_scores(client, after_commit):
    round_ = make_round(parameters=[PARAMETER])
    (line,) = lines_of(round_)
    for code, value in ATRAZINE.items():
        enrolment = enrol(round_, code=code)
        client.force_login(enrolment.laboratory.user)
        cells = {field_name(line, "value"): value, field_name(line, "method"): "ISO 1"}
        client.post(
            reverse("results:grid", args=[enrolment.pk]),
            {"action": "submit", "revision": 0, **cells},
        )

    def press(route, **data):
        with after_commit():
            assert client.post(reverse(route, args=[round_.pk]), data).status_code == 302

    client.force_login(round_.coordinator)
    press("evaluation:close", confirm_early="on")
    press("reports:round", language="en")
    press("reports:publish", draft_id=Report.objects.get().draft_id)

    scores = {score.enrolment.code: score for score in Score.objects.in_force()}
    assert {code for code, score in scores.items() if score.status == "outlier"} == OUTLIERS
    assert (scores["1"].assigned_value, scores["1"].u) == pytest.approx(
        (0.25876, 0.00606), abs=5e-6
    )
    signals = {code: score.signal for code, score in scores.items() if score.signal}
    assert signals == {"1": "A", "2": "A", "3": "W", "34": "A"}
    x_pt = mean(value for code, value in ATRAZINE.items() if code not in OUTLIERS)
    assert {code: (score.score_type, score.score) for code, score in scores.items()} == {
        code: ("z", round((value - x_pt) / (x_pt * 15 / 100), 2))
        for code, value in ATRAZINE.items()
    }
    first = scores["1"].enrolment
    client.force_login(first.laboratory.users.get())
    assert "−5.64" in client.get(reverse("evaluation:scores", args=[first.pk])).text
