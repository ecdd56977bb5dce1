from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.models import Affiliation
from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from reports.appeals import selectors, services
from reports.appeals.models import Appeal
from reports.appeals.permissions import possible_deciders
from schemes.models import Round, Stage
from tests.factories import enrol, make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db

CASE = "Our density was 835.27 all along. Vera  Rossi, VEGA Labs"


class Scene:
    """A lapsed laboratory that took part in a published round."""

    def __init__(self, client):
        self.client = client
        self.secretary, self.decider = make_user(is_secretariat=True), make_user(is_expert=True)
        self.chemist = make_user(name="Vera Rossi")
        self.lab = make_laboratory(name="Vega Labs", user=self.chemist, member=False)
        self.round = make_round(Stage.PUBLISHED, parameters=())
        enrol(self.round, self.lab, code="K7Q2")

    def lodge(self, **given):
        usual = {"kind": "appeal", "text": CASE, "round_": self.round, "actor": self.chemist}
        return services.lodge(laboratory=self.lab, **usual | given)

    def assigned(self, **given):
        appeal = self.lodge(**given)
        services.assign(appeal=appeal, decider=self.decider, actor=self.secretary)
        return appeal

    def uphold(self, appeal, instruction="Use 835.31 for Vega Labs."):
        services.decide(
            appeal=appeal,
            upheld=True,
            reasons="The bench sheet says 835.29.",
            instruction=instruction,
            actor=self.decider,
        )

    def move_to(self, stage):
        self.round.stage = stage
        Round.objects.update(stage=stage)

    def read(self, user, route, *args, **query):
        self.client.force_login(user)
        response = self.client.get(reverse(f"reports:{route}", args=args), query)
        assert response.status_code == 200
        return response.text

    def post(self, user, route, *args, **data):
        self.client.force_login(user)
        return self.client.post(reverse(f"reports:appeal_{route}", args=args), data)


@pytest.fixture
def scene(client):
    return Scene(client)


def mail(kind):
    return OutboxMessage.objects.filter(kind=f"appeals/{kind}")


def test_an_appeal_runs_from_lodging_to_being_carried_out(scene):
    coordinator = scene.round.coordinator
    scene.post(
        scene.chemist,
        "new",
        laboratory=scene.lab.pk,
        kind="appeal",
        round_=scene.round.pk,
        text=CASE,
    )
    appeal = selectors.awaiting_assignment().get()
    assert mail("acknowledged").get().to == scene.chemist.email
    assert appeal.reference in mail("acknowledged").get().subject

    scene.post(scene.secretary, "assign", appeal.pk, decider=scene.decider.pk)
    assert not selectors.awaiting_assignment()
    assert selectors.awaiting_decision(scene.decider).get() == appeal
    assert not Appeal.objects.visible_to(coordinator)

    scene.post(scene.decider, "write", appeal.pk, text="Which bench sheet?")
    assert mail("message").get().to == scene.chemist.email
    scene.post(
        scene.decider, "decide", appeal.pk, upheld="upheld", reasons="Proven.", instruction="Mend."
    )
    assert "Outcome: Upheld" in mail("decided").get(to=scene.chemist.email).body
    assert "Proven." in scene.read(scene.chemist, "appeal", appeal.pk)
    assert not selectors.awaiting_decision(scene.decider)
    assert selectors.awaiting_action(coordinator).get() == appeal

    scene.post(coordinator, "carry_out", appeal.pk, text="Supplement 1.")
    assert not selectors.awaiting_action(coordinator)
    assert Appeal.objects.upheld().get() == appeal
    steps = ["lodged", "acknowledged", "assigned", "message", "upheld", "carried_out"]
    assert [event.step for event in appeal.events.all()] == steps
    audited = AuditEntry.objects.order_by("id").values_list("action", "data")
    assert list(audited) == [(f"appeal.{step}", {}) for step in steps]


def test_the_coordinator_gets_the_code_and_the_instruction_alone(scene):
    appeal = scene.assigned()
    scene.uphold(appeal)
    message = mail("upheld").get(to=scene.round.coordinator.email)
    assert message.laboratory_id is None
    for text in (message.body, scene.read(scene.round.coordinator, "appeal", appeal.pk)):
        assert "K7Q2" in text
        assert "Use 835.31 for […]." in text
        assert not [word for word in ("Vega", "Rossi", "835.27", "835.29") if word in text]


def test_the_decider_reads_the_case_without_its_signature(scene):
    page = scene.read(scene.decider, "appeal", scene.assigned().pk)
    assert "Our density was 835.27 all along. […], […]" in page
    assert "Rossi" not in page
    assert "vega" not in page.lower()


def test_the_secretariat_reads_nothing_about_a_round_until_it_is_published(scene):
    scene.move_to(Stage.CLOSED)
    appeal = scene.assigned()
    assert scene.secretary not in possible_deciders(appeal)
    for route in ("appeal_assign", "appeal_write", "appeal_withdraw"):
        assert "835." not in scene.read(scene.secretary, route, appeal.pk)
    scene.uphold(appeal)
    assert "835." not in scene.read(scene.secretary, "appeal", appeal.pk)
    assert not OutboxMessage.objects.filter(body__contains="835.")
    scene.move_to(Stage.PUBLISHED)
    assert "835.27" in scene.read(scene.secretary, "appeal", appeal.pk)


def test_nobody_involved_may_decide(scene):
    expert, accused, insider, former = (make_user(is_expert=True) for _ in range(4))
    scene.round.experts.add(expert)
    Affiliation.objects.create(user=insider, laboratory=scene.lab)
    AuditEntry.objects.create(
        actor_id=former.pk, subject_type="reports.report", round_id=scene.round.pk
    )
    scene.round.enrolments.first().exclusions.create(
        ground="collusion", evidence="Identical results", excluded_by=make_user(is_coordinator=True)
    )
    gone = make_user(is_expert=True, is_active=False)
    appeal = scene.lodge(complained_of=[accused])
    assert set(possible_deciders(appeal)) == {scene.secretary, scene.decider}
    for user in (scene.round.coordinator, expert, accused, insider, former, gone, make_user()):
        with pytest.raises(Refused, match="cannot decide"):
            services.assign(appeal=appeal, decider=user, actor=scene.secretary)


@pytest.mark.parametrize(
    "change",
    [
        lambda scene: scene.round.experts.add(scene.decider),
        lambda scene: Affiliation.objects.create(user=scene.decider, laboratory=scene.lab),
        lambda scene: type(scene.decider).objects.update(is_expert=False),
    ],
)
def test_a_decider_who_becomes_unfit_loses_the_case(scene, change):
    appeal = scene.assigned()
    change(scene)
    assert selectors.awaiting_assignment().get() == appeal
    with pytest.raises(PermissionDenied):
        scene.uphold(appeal)


def test_a_decider_who_stands_down_is_not_offered_again(scene):
    appeal = scene.assigned()
    scene.post(scene.decider, "stand_down", appeal.pk, text="I wrote that method.")
    assert selectors.awaiting_assignment().get() == appeal
    assert scene.decider not in possible_deciders(appeal)
    assert not Appeal.objects.visible_to(scene.decider)


def test_a_secretary_complained_of_assigns_only_when_alone(scene):
    scene.assigned(complained_of=[scene.secretary])
    make_user(is_secretariat=True)
    with pytest.raises(Refused, match="a colleague"):
        scene.assigned(complained_of=[scene.secretary])


def test_the_secretariat_records_a_letter(scene):
    today = timezone.localdate()
    with pytest.raises(BadInput, match="future"):
        scene.lodge(actor=scene.secretary, received_on=today + timedelta(days=1))
    appeal = scene.lodge(actor=scene.secretary, received_on=today - timedelta(days=3))
    assert (appeal.events.first().step, (today - appeal.received_on).days) == ("recorded", 3)
    assert mail("acknowledged").get().to == scene.chemist.email


def test_a_case_must_be_the_laboratorys_own(scene):
    with pytest.raises(PermissionDenied):
        scene.lodge(actor=make_laboratory().user)
    with pytest.raises(BadInput, match="did not adhere"):
        scene.lodge(round_=make_round(parameters=()))
    with pytest.raises(BadInput, match="empty"):
        scene.lodge(text=" ")
    assert not Appeal.objects.exists()


def test_an_upheld_appeal_needs_an_instruction_and_a_complaint_grounds_no_correction(scene):
    with pytest.raises(BadInput, match="instruction"):
        scene.uphold(scene.assigned(), instruction="")
    scene.uphold(scene.assigned(kind="complaint"), instruction="")
    assert not Appeal.objects.upheld()
    assert not mail("upheld")


def test_a_rejection_is_final_and_the_coordinator_hears_nothing(scene):
    appeal = scene.assigned()
    scene.post(scene.decider, "decide", appeal.pk, upheld="rejected", reasons="No evidence.")
    assert "Outcome: Not upheld" in mail("decided").get(to=scene.chemist.email).body
    assert not Appeal.objects.visible_to(scene.round.coordinator)
    with pytest.raises(Refused, match="closed"):
        scene.uphold(appeal)


def test_reasons_typed_while_the_case_was_withdrawn_are_kept(scene):
    appeal = scene.assigned()
    scene.post(scene.chemist, "withdraw", appeal.pk, text="Our mistake.")
    page = scene.post(scene.decider, "decide", appeal.pk, upheld="rejected", reasons="At length.")
    assert "is closed" in page.text
    assert "At length." in page.text
    assert Appeal.objects.get().state == "withdrawn"


def test_filters_find_cases_but_tell_a_decider_no_name(scene):
    appeal, complaint = scene.assigned(), scene.lodge(kind="complaint", round_=None)
    assert list(selectors.search(scene.secretary, q="vega", state="open")) == [complaint, appeal]
    assert list(selectors.search(scene.secretary, kind="complaint")) == [complaint]
    assert list(selectors.search(scene.decider, q=appeal.reference.lower())) == [appeal]
    assert list(selectors.search(scene.decider, q=str(scene.round))) == [appeal]
    assert not selectors.search(scene.decider, q="vega")
    assert appeal.reference in scene.read(scene.secretary, "appeals", state="nonsense")


def test_the_list_makes_as_many_queries_for_many_as_for_one(scene):
    def queries():
        scene.lodge()
        scene.client.force_login(scene.secretary)
        with CaptureQueriesContext(connection) as made:
            scene.client.get(reverse("reports:appeals"))
        return len(made)

    assert queries() == queries() == queries()
