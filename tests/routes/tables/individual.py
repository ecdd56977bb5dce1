from tests.routes.harness import EVERYONE, LAB, Route
from tests.routes.tables import evaluation


def prepare(world):
    world.use(evaluation)


def own(world):
    return [world.enrolment(world.published).pk, "en"]


ROUTES = [
    Route("reports:individual", own, get={LAB}),
    Route("reports:participation", own, get={LAB}),
    Route("reports:verify", data=lambda w: {"sha256": "0" * 64}, get=EVERYONE, post=EVERYONE),
]
