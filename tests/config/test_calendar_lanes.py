from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from schemes.models import Stage
from tests.factories import make_round

pytestmark = pytest.mark.django_db


def test_rounds_that_overlap_are_drawn_in_lanes_of_their_own(client):
    def run(first, last):
        day, deadline = date(2021, first, 1), datetime(2021, last, 15, tzinfo=UTC)
        days = {"adhesion_closes_on": day, "dispatch_on": day, "deadline": deadline}
        return make_round(Stage.PUBLISHED, year=2021, **days)

    winter, spring, summer = run(1, 3), run(3, 4), run(7, 8)
    page = client.get(reverse("calendar"), {"year": 2021}, headers={"accept-language": "it"})
    lanes = [[bar.round for bar in lane] for lane in page.context["lanes"]]
    assert lanes == [[winter, summer], [spring]]
    assert '<rect x="0.0%" y="5" width="20.0%"' in page.text  # 73 of 365 days
