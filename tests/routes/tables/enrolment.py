from django.utils import timezone

from enrolment.models import Adhesion, Enrolment
from schemes.models import RoundKind, RulesVersion, Stage
from tests import factories
from tests.routes.harness import COORDINATOR, LAB, LABS, SECRETARIAT, Route

OFFICE = {SECRETARIAT}
OWN = {LAB, SECRETARIAT}
RUNNERS = {SECRETARIAT, COORDINATOR}


def prepare(world):
    collaborative = world.add_round(Stage.ANNOUNCED, kind=RoundKind.COLLABORATIVE)
    world.request_to_join = factories.adhere(
        collaborative, world.lab, state=Adhesion.State.REQUESTED
    )
    world.cancelled_enrolment = world.enrolment(world.add_round(Stage.ENROLLED))
    Enrolment.objects.filter(pk=world.cancelled_enrolment.pk).update(
        state=Enrolment.State.CANCELLED, ended_at=timezone.now(), end_reason="No analyst"
    )
    world.year_adhesion = world.lab.year_adhesions.create(
        scheme=collaborative.scheme, year=2020, entered_by=world.lab.user
    )


def acceptance(world):
    return {"version": RulesVersion.objects.first().number, "accept": "on"}


def request_to_join(world):
    return [world.request_to_join.pk]


def own_enrolment(world):
    return [world.enrolment(world.open).pk]


ROUTES = [
    Route("enrolment:adhere", lambda w: [w.announced.pk], get=LABS, post=LABS, data=acceptance),
    Route("enrolment:adhere", lambda w: [w.open.pk], get=LABS, post=LABS),
    Route("enrolment:withdraw", request_to_join, get=OWN, post=OWN),
    Route("enrolment:accept", request_to_join, post=OFFICE),
    Route("enrolment:decline", request_to_join, get=OFFICE, post=OFFICE),
    Route("enrolment:participants", lambda w: [w.announced.pk], get=RUNNERS),
    Route("enrolment:participants", lambda w: [w.open.pk], get=RUNNERS),
    Route("enrolment:record_adhesions", lambda w: [w.announced.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:enrol_all", lambda w: [w.announced.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:latecomer", lambda w: [w.open.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:cancel", own_enrolment, get=OFFICE, post=OFFICE),
    Route("enrolment:ask_to_cancel", own_enrolment, get={LAB}, post={LAB}),
    Route("enrolment:decline_cancellation", own_enrolment, get=OFFICE, post=OFFICE),
    Route("enrolment:enrol_itself", lambda w: [w.announced.pk], post=LABS),
    Route("enrolment:announce_window", lambda w: [w.announced.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:close_enrolment", lambda w: [w.announced.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:payment", lambda w: [w.open.pk, w.lab.pk], get=OFFICE, post=OFFICE),
    Route("enrolment:withdraw_year", lambda w: [w.year_adhesion.pk], get=OWN, post=OWN),
    Route("enrolment:year_receipt", lambda w: [w.year_adhesion.pk], get=OWN),
    Route("enrolment:adhesion_receipt", request_to_join, get=OWN),
    Route("enrolment:receipt", own_enrolment, get=OWN),
    Route("enrolment:cancellation_receipt", lambda w: [w.cancelled_enrolment.pk], get=OWN),
]
