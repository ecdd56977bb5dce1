"""The API's calendar, rounds, adhesions and enrolments."""

from tests.routes.harness import (
    COORDINATOR,
    EVERYONE,
    EXPERT,
    LAB,
    LABS,
    SECRETARIAT,
    SIGNED_IN,
    Route,
)
from tests.routes.tables import rounds

RUNNERS = {SECRETARIAT, COORDINATOR}
OWNERS = {LAB, SECRETARIAT}


def prepare(world):
    world.use(rounds)


def announced(world):
    return [world.announced.pk]


def enrolment(world):
    return [world.enrolment(world.open).pk]


def reason(world):
    return {"reason": "The instrument is broken."}


ROUTES = [
    *(Route(f"api:{name}", get=EVERYONE) for name in ("schemes", "calendar", "rules")),
    Route("api:rounds", get=SIGNED_IN),
    Route("api:round", rounds.enrolled, get=SIGNED_IN),
    Route("api:round_istru", lambda w: [w.enrolled.pk, 0, "en"], get={EXPERT, *RUNNERS, *LABS}),
    Route("api:round_announce", rounds.draft, post={COORDINATOR}),
    Route("api:round_enrol_all", announced, post={SECRETARIAT}),
    Route("api:round_issue_istru", rounds.enrolled, post={COORDINATOR}),
    Route("api:round_dispatch", rounds.enrolled, post=RUNNERS),
    Route("api:round_dates", rounds.enrolled, post=RUNNERS, data=reason),
    Route("api:round_adhere", announced, post=LABS, data=lambda w: {"accept_rules_version": 1}),
    Route("api:round_enrol", announced, post=LABS),
    *(
        Route(f"api:{name}", get={SECRETARIAT, *LABS})
        for name in ("adhesions", "year_adhesions", "enrolments")
    ),
    Route("api:enrolment", enrolment, get=OWNERS),
    Route("api:enrolment_receipt", enrolment, get=OWNERS),
    Route("api:enrolment_cancellation_receipt", enrolment, get=OWNERS),
    Route("api:enrolment_cancel", enrolment, post={SECRETARIAT}, data=reason),
    Route("api:enrolment_ask_to_cancel", enrolment, post={LAB}, data=reason),
]
