from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone

from accounts.models import Affiliation
from core.models import AuditEntry
from results.censoring import states_a_limit
from results.models import Sheet, Submission
from results.rows import lines_of
from results.selectors import working_rows
from results.services.sheets import save_draft, submit
from schemes.models import Stage, Technique
from tests import factories


@pytest.fixture
def autosave(client, enrolment):
    cell = f"p{enrolment.round.parameters.get(key='density').pk}-value"

    def post(text, revision):
        client.force_login(enrolment.laboratory.user)
        url = reverse("results:autosave", args=[enrolment.pk])
        return client.post(url, {cell: text, "revision": revision})

    return post


def opening(enrolment, key):
    rows = working_rows(enrolment, lines_of(enrolment.round), None)
    return rows[enrolment.round.parameters.get(key=key).full_key]


def test_an_autosave_can_be_repeated_but_never_overwrites(autosave):
    assert [autosave("835", 0).json()["revision"] for _ in range(2)] == [1, 1]
    stale = autosave("836", 0)
    assert (stale.status_code, stale.json()["cause"]) == (409, "conflict")
    assert list(Sheet.objects.get().cells.values()) == [{"value": "835"}]
    assert not Submission.objects.exists()


def test_a_late_autosave_is_refused_with_the_reason(enrolment, autosave):
    with time_machine.travel(enrolment.deadline + timedelta(seconds=1)):
        answer = autosave("835", 0).json()
    assert answer["cause"] == "refused"
    assert "The deadline passed" in answer["reason"]
    assert not Sheet.objects.exists()


def test_autosaves_are_audited_once_for_each_user_and_sitting(enrolment, rows_for):
    me, colleague = enrolment.laboratory.user, factories.make_user()
    Affiliation.objects.create(user=colleague, laboratory=enrolment.laboratory)

    def save(actor, text):
        rows = rows_for(enrolment, density=text)
        save_draft(enrolment=enrolment, actor=actor, rows=rows, automatic=True)
        return AuditEntry.objects.filter(action="results.draft_saved").count()

    assert [save(me, "8"), save(me, "83"), save(colleague, "835"), save(me, "836")] == [1, 1, 2, 3]
    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        assert save(me, "837") == 4


def test_method_and_technique_come_from_the_previous_round(enrolment, rows_for):
    density = enrolment.round.parameters.get(key="density")
    density.statements.update(method=density.reference_method)
    earlier = factories.enrol(factories.make_round(Stage.OPEN), enrolment.laboratory)
    earlier.round.parameters.filter(key="density").update(origin=density.origin)
    technique = Technique.objects.create(name="U-tube")
    for parameter in density.origin.uses.all():
        parameter.techniques.add(technique)
    choices = {"method": "ASTM 2", "technique": "U-tube"}
    rows = rows_for(earlier, density={"value": "835.2", **choices})
    submit(enrolment=earlier, actor=enrolment.laboratory.user, rows=rows)
    assert opening(enrolment, "density") == choices


def test_no_method_is_preselected_where_it_bears_on_the_score(enrolment):
    density = enrolment.round.parameters.get(key="density")
    density.statements.update(method=factories.make_method("ASTM 2"))
    assert opening(enrolment, "density") == {}
    assert opening(enrolment, "sulfur") == {"method": "ISO 1"}
    enrolment.round.parameters.update(consensus="per-method")
    assert opening(enrolment, "sulfur") == {}
    assert opening(enrolment, "pour-point") == {"method": "ISO 3"}  # the only one


@pytest.mark.parametrize(
    "remark",
    [
        *("<0,5", "< 0.5 mg/kg; hazy", "≤ −21", "< - 21", ">110 no flash", "<LOQ", "< l.o.d."),
        *("n.d.", "n.d., hazy", "not detected", "non rilevabile", "tracce", "over range"),
        *("below the detection limit", "less than 0.5", "above 110 °C", "over 300 kPa"),
        *("inferiore al limite di rilevabilità", "minore di 0,5", "al di sotto del LOQ"),
    ],
)
def test_a_bound_or_not_detected_is_a_limit(remark):
    assert states_a_limit(remark, "kPa")


@pytest.mark.parametrize(
    "remark",
    [
        *("", "under repair", "Under maintenance; <0.5 last year", "over 3 days late"),
        *("over the time limit", "more than one operator", "<see attachment>", "not determined"),
        *("sotto manutenzione", "oltre 2 settimane di ritardo", "non determinato"),
    ],
)
def test_other_remarks_are_not(remark):
    assert not states_a_limit(remark, "kPa")


def test_an_instrument_under_repair_is_not_a_censored_result(enrolment, rows_for):
    rows = rows_for(enrolment, sulfur={"remark": "under repair"})
    submission = submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)
    assert not submission.results.get().censored
