"""Creating, setting up and announcing a round."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from schemes.models import Parameter, Round, Scheme, Stage
from schemes.readiness import gaps
from schemes.services import rounds
from schemes.services.stages import move
from tests.factories import DENSITY, make_round, make_user

pytestmark = pytest.mark.django_db


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


def dates():
    return {
        "adhesion_closes_on": day(10),
        "dispatch_on": day(20),
        "deadline": timezone.make_aware(datetime.combine(day(40), time(17))),
        "report_due_on": day(60),
    }


def typed_dates():
    return {**dates(), "deadline": f"{day(40)}T17:00"}


def test_a_new_round_takes_the_next_number_and_the_schemes_rules():
    earlier = make_round(Stage.PUBLISHED, number=11)
    Scheme.objects.update(rule_set="robust", r_factor=Decimal("2.77"))
    actor = make_user(is_coordinator=True)
    sulfur = Parameter.objects.filter(key="sulfur")
    round_ = rounds.create_round(scheme=earlier.scheme, parameters=sulfur, actor=actor, **dates())
    assert (str(round_), round_.stage, round_.year) == ("PETR-FUEL 12", "draft", day(20).year)
    assert (round_.rule_set, round_.r_factor) == ("robust", Decimal("2.77"))
    assert list(round_.coordinators.all()) == [actor]
    assert round_.parameters.get().statements.get().text == "0.1120*X + 1.12"


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"number": 11}, "PETR-FUEL already has a round 11"),
        ({"number": 0}, "Round number"),
        ({"parameters": []}, "at least one parameter"),
        ({"adhesion_closes_on": day(21)}, "Adhesion must close"),
        ({"testing_ends_on": day(41)}, "before testing ends"),
        ({"report_due_on": day(39)}, "RdP cannot come before"),
    ],
)
def test_bad_input_names_its_cause_and_saves_nothing(wrong, cause):
    earlier = make_round(number=11)
    values = {"parameters": Parameter.objects.all(), **dates(), **wrong}
    with pytest.raises(BadInput, match=cause):
        rounds.create_round(scheme=earlier.scheme, actor=earlier.coordinator, **values)
    assert Round.objects.count() == 1


def test_a_parameter_of_another_scheme_is_refused():
    actor, other = make_round().coordinator, Scheme.objects.create(code="GAS", name="Gas")
    with pytest.raises(BadInput, match="not on offer in GAS"):
        rounds.create_round(
            scheme=other, parameters=Parameter.objects.all(), actor=actor, **dates()
        )


def test_a_copy_keeps_the_rounds_own_edits_and_drops_retired_parameters():
    source = make_round(Stage.PUBLISHED, number=3, alpha=Decimal("0.01"))
    source.parameters.filter(key="density").update(decimals=2, consensus="per-method")
    Parameter.objects.filter(key="sulfur").update(is_retired=True)
    actor = make_user(is_coordinator=True)
    copy = rounds.copy_round(source=source, actor=actor, **dates())
    assert (copy.number, copy.stage, copy.alpha) == (4, "draft", Decimal("0.01"))
    assert list(copy.parameters.values_list("decimals", "consensus")) == [(2, "per-method")]
    assert set(copy.coordinators.all()) == {actor, source.coordinator}


def test_another_coordinators_commissioned_round_cannot_be_copied():
    source = make_round(kind="commissioned")
    with pytest.raises(PermissionDenied):
        rounds.copy_round(source=source, actor=make_user(is_coordinator=True), **dates())


@pytest.mark.parametrize(
    ("fields", "missing"),
    [
        ({"rule_set": "gesd"}, "statement for all methods to: Density"),
        ({"rule_set": "certified"}, "statement for all methods to: Density"),
        ({"rule_set": "robust", "kind": "commissioned"}, "Name the client"),
        ({"kind": "collaborative"}, "two replicates"),
        ({"rule_set": "robust", "enrolled_by": "laboratory"}, "first and last day"),
        ({"rule_set": "robust", "adhesion_closes_on": day(-1)}, "has passed"),
    ],
)
def test_an_incomplete_draft_cannot_be_announced(fields, missing):
    round_ = make_round(Stage.DRAFT, parameters=[{**DENSITY, "statement": None}], **fields)
    assert len(gaps(round_)) == 1
    with pytest.raises(Refused, match=missing):
        rounds.announce_round(round_=round_, actor=round_.coordinator)


def test_announcing_freezes_the_settings_but_not_the_people():
    draft = make_round(Stage.DRAFT)
    on = {"round_": draft, "actor": draft.coordinator}
    rounds.update_round(**on, max_outliers=3)
    assert rounds.announce_round(**on).stage == Stage.ANNOUNCED
    assert AuditEntry.objects.get(action="round.announced").data["settings"]["max_outliers"] == 3
    for change in ({"rule_set": "robust"}, {"alpha": Decimal("0.01")}, {"dispatch_on": day(61)}):
        with pytest.raises(Refused, match="fixed"):
            rounds.update_round(**on, **change)
    expert = make_user(is_expert=True)
    assert list(rounds.update_round(**on, experts=[expert]).experts.all()) == [expert]
    with pytest.raises(BadInput, match="does not have that role"):
        rounds.update_round(**on, experts=[make_user()])


def test_mail_that_waits_for_someone_taken_off_the_round_is_dropped():
    round_, expert = make_round(Stage.DRAFT), make_user(is_expert=True)
    round_.experts.add(expert)
    for user in (round_.coordinator, expert):
        OutboxMessage.objects.create(to=user.email, user_id=user.pk, round_id=round_.pk)
    rounds.update_round(round_=round_, actor=round_.coordinator, experts=[])
    assert OutboxMessage.objects.get().to == round_.coordinator.email


def test_only_a_draft_can_be_discarded():
    draft, announced = make_round(Stage.DRAFT), make_round(Stage.ANNOUNCED)
    rounds.discard_draft(round_=draft, actor=draft.coordinator)
    with pytest.raises(Refused):
        rounds.discard_draft(round_=announced, actor=announced.coordinator)
    assert list(Round.objects.all()) == [announced]


@pytest.mark.parametrize(
    ("stage", "to"),
    [
        (Stage.DRAFT, Stage.OPEN),
        (Stage.OPEN, Stage.PUBLISHED),
        (Stage.PUBLISHED, Stage.OPEN),
        (Stage.CANCELLED, Stage.ANNOUNCED),
    ],
)
def test_no_stage_is_skipped_and_none_follows_the_last(stage, to):
    with pytest.raises(Refused, match="cannot go from"):
        move(round_=make_round(stage), to=to, actor=None)


def test_a_coordinator_creates_edits_and_announces_a_round_by_form(client):
    earlier = make_round(number=1)
    material = earlier.items.get().material
    client.force_login(earlier.coordinator)
    url = reverse("schemes:round_from_catalogue", args=[earlier.scheme_id])
    assert "Tick at least one material" in client.get(url).text
    ticked = {f"material_{material.pk}": [material.parameters.first().pk]}
    client.post(f"{url}?materials={material.pk}", {"number": 2, **typed_dates(), **ticked})
    round_ = Round.objects.get(number=2)
    settings = reverse("schemes:round_settings", args=[round_.pk])
    shown = client.get(settings).context["form"].initial
    typed = {name: value for name, value in shown.items() if value is not None}
    assert client.post(settings, {**typed, "alpha": "0,01"}).status_code == 302
    client.post(reverse("schemes:round_announce", args=[round_.pk]))
    round_.refresh_from_db()
    assert (round_.stage, round_.alpha) == ("announced", Decimal("0.01"))
    assert round_.deadline == dates()["deadline"]


def test_dates_out_of_order_are_marked_on_the_form(client):
    source = make_round()
    client.force_login(source.coordinator)
    typed = {"number": 900, **typed_dates(), "adhesion_closes_on": day(25)}
    response = client.post(reverse("schemes:round_copy", args=[source.pk]), typed)
    assert list(response.context["form"].errors) == ["dispatch_on"]


def test_the_setup_page_makes_as_many_queries_for_many_parameters_as_for_one(client):
    counts = []
    for size in (1, 6):
        rows = [{**DENSITY, "name": f"Parameter {n}"} for n in range(size)]
        round_ = make_round(Stage.DRAFT, parameters=rows)
        client.force_login(round_.coordinator)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse("schemes:round_setup", args=[round_.pk])).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
