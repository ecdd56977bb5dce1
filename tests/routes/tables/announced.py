"""Subcontractors, rescheduling and exclusions."""

from core import documents
from enrolment.services.exclusions import exclude_laboratory
from schemes.models import Stage
from tests.material import make_subcontractor
from tests.routes.harness import COORDINATOR, COORDINATORS, EXPERT, SECRETARIAT, Route

KEEPERS = {"get": {SECRETARIAT, *COORDINATORS}, "post": {SECRETARIAT, *COORDINATORS}}
RUNNERS = {"get": {SECRETARIAT, COORDINATOR}, "post": {SECRETARIAT, COORDINATOR}}
OWNER = {"get": {COORDINATOR}, "post": {COORDINATOR}}


def prepare(world):
    world.subcontractor = make_subcontractor(document=documents.store(b"audit", filename="a.txt"))
    world.held = world.add_round(Stage.ENROLLED)
    world.held.holds.create(laboratories_told=3)
    world.with_exclusion = world.add_round(Stage.OPEN)
    world.excluded_code = world.enrolment(world.with_exclusion).code
    exclude_laboratory(
        round_=world.with_exclusion,
        actor=world.users[COORDINATOR],
        code=world.excluded_code,
        ground="falsification",
        evidence="It reported 871.3 before the parcel arrived.",
    )


def subcontractor(world):
    return [world.subcontractor.pk]


def qualification(world):
    return [world.subcontractor.qualifications.get().pk]


def with_exclusion(world):
    return [world.with_exclusion.pk]


ROUTES = [
    Route("schemes:subcontractors", get=KEEPERS["get"]),
    Route("schemes:subcontractor_add", **KEEPERS),
    Route("schemes:subcontractor_edit", subcontractor, **KEEPERS),
    Route("schemes:subcontractor_qualify", subcontractor, **KEEPERS),
    Route("schemes:qualification_withdraw", qualification, **KEEPERS),
    Route("schemes:qualification_evidence", qualification, get=KEEPERS["get"]),
    Route("schemes:round_subcontractors", lambda w: [w.held.pk], **RUNNERS),
    Route("enrolment:reschedule", lambda w: [w.held.pk], **RUNNERS),
    Route("enrolment:exclusions", with_exclusion, get={SECRETARIAT, COORDINATOR, EXPERT}),
    Route("enrolment:exclude", with_exclusion, **OWNER),
    Route("enrolment:reinstate", lambda w: [w.with_exclusion.pk, w.excluded_code], **OWNER),
]
