from datetime import timedelta
from html.parser import HTMLParser

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

from accounts.models import Affiliation
from results.models import Result, Sheet, Submission
from results.rows import recent_lines_of
from schemes.models import Method, Round, Stage
from tests import factories


class Controls(HTMLParser):
    """What a browser would send from a page."""

    def __init__(self, html):
        super().__init__()
        self.data = {}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag == "select":
            self.select = found["name"]
        elif tag == "option" and "selected" in found:
            self.data[self.select] = found["value"]
        elif tag == "input" and (found["type"] not in {"checkbox", "radio"} or "checked" in found):
            self.data[found["name"]] = found.get("value", "")


class Tab:
    """A browser tab with the grid open."""

    def __init__(self, enrolment, user=None):
        self.client = Client()
        self.client.force_login(user or enrolment.laboratory.user)
        self.url = reverse("results:grid", args=[enrolment.pk])
        self.prefixes = {p.key: f"p{p.pk}" for p in enrolment.round.parameters.all()}
        self.text = self.client.get(self.url).text

    def name(self, key, column="value"):
        return f"{self.prefixes[key]}-{column}"

    def cell(self, key, column="value"):
        return Controls(self.text).data[self.name(key, column)]

    def press(self, action, extra=None, **values):
        typed = {self.name(key): text for key, text in values.items()}
        data = {**Controls(self.text).data, **typed, "action": action, **(extra or {})}
        response = self.client.post(self.url, data, follow=True)
        self.text = response.text
        return response


def test_the_banner_follows_the_state(enrolment):
    tab = Tab(enrolment)
    tab.press("save", density="835,2")
    assert "<h2>Not submitted</h2>" in tab.text
    tab.press("submit")
    assert "<h2>Submitted: version 1</h2>" in tab.text
    tab.press("save", density="835,3")
    assert "<h2>Changes not submitted</h2>" in tab.text
    assert str(Result.objects.get().value) == "835.2"


def test_a_failed_submission_is_saved_as_typed(enrolment):
    Tab(enrolment).press("submit", density="835,25", sulfur="8.1")
    later = Tab(enrolment)
    assert (later.cell("density"), later.cell("sulfur")) == ("835,25", "8.1")
    assert later.text.count("has too many digits") == 2  # in the summary and beside the cell
    assert not Submission.objects.exists()


def test_a_submission_that_meets_a_server_error_is_saved_as_typed(enrolment, monkeypatch):
    monkeypatch.setattr("core.outbox.queue", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Tab(enrolment).press("submit", density="835,2")
    assert Tab(enrolment).cell("density") == "835,2"
    assert not Submission.objects.exists()


def test_recent_lines_follow_the_language_at_once_and_the_catalogue_in_seconds(enrolment):
    def method():
        column = recent_lines_of(enrolment.round)[0].method
        return column.label, column.options[0].text

    with time_machine.travel(enrolment.deadline, tick=False) as clock:
        assert method() == ("Method", "ISO 1")
        with translation.override("it"):
            assert method() == ("Metodo", "ISO 1")
        Method.objects.filter(designation="ISO 1").update(designation="ISO 1:2026")
        clock.shift(6)
        assert method() == ("Method", "ISO 1:2026")


def test_one_click_moves_a_limit_to_the_remarks(enrolment):
    tab = Tab(enrolment)
    tab.press("submit", sulfur="<0.5")
    assert f'name="move" value="{tab.name("sulfur")}"' in tab.text
    tab.press("", {"move": tab.name("sulfur")})
    tab.press("submit")
    assert Result.objects.values_list("value", "censored", "remark").get() == (None, True, "<0.5")


def test_an_implausible_value_is_confirmed_without_showing_the_range(enrolment):
    tab = Tab(enrolment)
    tab.press("submit", density="950")
    assert "950 kg/m³ is unusually high for this parameter. Check" in tab.text
    tab.press("submit", {tab.name("density", "confirmed_value"): "950"})
    tab.press("submit", density="960")
    assert Result.objects.get().value == 950


def test_checking_saves_nothing(enrolment):
    tab = Tab(enrolment)
    url = reverse("results:check", args=[enrolment.pk])
    assert "Zero is not accepted" in tab.client.post(url, {tab.name("sulfur"): "0"}).text
    assert not Sheet.objects.exists()


def test_two_colleagues_lose_nothing(enrolment):
    colleague = factories.make_user(name="Bianca")
    Affiliation.objects.create(user=colleague, laboratory=enrolment.laboratory)
    mine, hers = Tab(enrolment), Tab(enrolment, colleague)
    hers.press(
        "save", {hers.name("density", "confirmed_value"): "950"}, density="950", sulfur="8.1"
    )
    assert mine.press("submit", sulfur="8.7", **{"pour-point": "-21"}).status_code == 409
    assert all(text in mine.text for text in ["Bianca", "> 8.1<", "> 8.7<"])
    assert mine.press("merge").status_code == 409  # sulfur is still undecided
    choice = {f"keep-{mine.name('sulfur')[1:]}": "mine"}
    hers.press("save", sulfur="8.2")
    assert mine.press("merge", choice).status_code == 409  # it was made against 8.1
    mine.press("merge", choice)
    assert not Submission.objects.exists()
    mine.press("submit")
    assert [str(result.value) for result in Result.objects.all()] == ["950", "8.7", "-21"]


def test_a_late_attempt_is_refused_and_still_shown(enrolment):
    with time_machine.travel(enrolment.deadline - timedelta(minutes=1)) as clock:
        tab = Tab(enrolment)
        tab.press("submit", density="835.2")
        clock.shift(timedelta(minutes=2))
        assert tab.press("submit", density="836,9").status_code == 409
        assert "The deadline passed" in tab.text
        assert "836,9" in tab.text
        assert "Submit results</button>" not in Tab(enrolment).text
    assert Submission.objects.count() == 1


def test_the_grid_opens_with_this_laboratorys_last_method(enrolment):
    density = enrolment.round.parameters.get(key="density")
    earlier = factories.make_round(Stage.PUBLISHED)
    earlier.parameters.filter(key="density").update(origin=density.origin)
    other = {"value": 835, "method_id": factories.make_method("ASTM 2").pk}
    factories.submit(factories.enrol(earlier), density=other)
    assert Tab(enrolment).cell("density", "method") == "ISO 1"
    factories.submit(factories.enrol(earlier, enrolment.laboratory), density=other)
    assert Tab(enrolment).cell("density", "method") == "ASTM 2"


def test_results_that_came_another_way_fill_the_grid(enrolment):
    factories.submit(enrolment, density="950.0", sulfur={"censored": True, "remark": "<3"})
    tab = Tab(enrolment)
    assert (tab.cell("density"), tab.cell("sulfur", "remark")) == ("950.0", "<3")
    tab.press("submit")
    assert "Nothing has changed" in tab.text


def test_the_coordinator_extends_by_form(client, enrolment):
    client.force_login(enrolment.round.coordinator)
    year = enrolment.deadline.year + 1
    data = {"until": f"{year}-01-15T17:00", "reason": "Courier strike"}
    page = client.post(reverse("results:extend", args=[enrolment.round_id]), data, follow=True)
    assert f"15 Jan {year}, 17:00 CET" in page.text
    assert enrolment.laboratory.name not in page.text
    assert Round.objects.get().deadline.hour == 16  # UTC


@pytest.mark.parametrize("route", ["grid", "submissions", "progress"])
def test_queries_do_not_grow_with_rows(client, db, route):
    def queries(size):
        parameters = [{"name": f"P{n}", "decimals": 1} for n in range(size)]
        round_ = factories.make_round(parameters=parameters)
        enrolments = [factories.enrol(round_) for _ in range(size)]
        for enrolment in enrolments + enrolments[:1] * size:
            factories.submit(enrolment, **{f"p{n}": "1.5" for n in range(size)})
        is_staff = route == "progress"
        client.force_login(round_.coordinator if is_staff else enrolments[0].laboratory.user)
        url = reverse(f"results:{route}", args=[round_.pk if is_staff else enrolments[0].pk])
        with CaptureQueriesContext(connection) as captured:
            assert client.get(url).status_code == 200
        return len(captured)

    assert queries(1) == queries(5)
