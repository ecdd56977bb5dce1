from reports.appeals import services
from schemes.models import Stage
from tests import factories
from tests.routes.harness import (
    ADMINISTRATOR,
    COORDINATOR,
    EVERYONE,
    LAB,
    LABS,
    SECRETARIAT,
    SIGNED_IN,
    Route,
)

DECIDER = ADMINISTRATOR
FOLLOWERS = {LAB, SECRETARIAT, DECIDER}


def prepare(world):
    """Two signed appeals on a published round: one under review, one upheld."""
    round_ = factories.make_round(Stage.PUBLISHED, coordinator=world.users[COORDINATOR])
    factories.enrol(round_, world.lab)
    world.appeal, world.upheld_appeal = under_review(world, round_), under_review(world, round_)
    services.decide(
        appeal=world.upheld_appeal,
        upheld=True,
        reasons="The unit was misprinted.",
        instruction=f"Convert the density of {world.lab}.",
        actor=world.users[DECIDER],
    )


def under_review(world, round_):
    appeal = services.lodge(
        laboratory=world.lab,
        kind="appeal",
        round_=round_,
        text=f"The unit was wrong. {world.users[LAB]}, {world.lab}",
        actor=world.users[LAB],
    )
    services.assign(appeal=appeal, decider=world.users[DECIDER], actor=world.users[SECRETARIAT])
    return appeal


def step(name, roles, appeal=lambda w: [w.appeal.pk]):
    return Route(f"reports:appeal_{name}", appeal, get=roles, post=roles)


ROUTES = [
    Route("reports:complaints", get=EVERYONE),
    Route("reports:appeals", get=SIGNED_IN),
    Route("reports:appeal", lambda w: [w.appeal.pk], get=FOLLOWERS),
    Route("reports:appeal", lambda w: [w.upheld_appeal.pk], get={*FOLLOWERS, COORDINATOR}),
    step("new", {*LABS, SECRETARIAT}, lambda w: []),
    step("assign", {SECRETARIAT}),
    step("decide", {DECIDER}),
    step("stand_down", {DECIDER}),
    step("write", FOLLOWERS),
    step("withdraw", {LAB, SECRETARIAT}),
    step("carry_out", {COORDINATOR}, lambda w: [w.upheld_appeal.pk]),
]
