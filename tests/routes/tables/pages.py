from tests.routes.harness import (
    COORDINATOR,
    EVERYONE,
    EXPERT,
    LABS,
    SECRETARIAT,
    SIGNED_IN,
    Route,
)
from tests.routes.tables import evaluation

ROUND_STAFF = {SECRETARIAT, COORDINATOR, EXPERT}


def prepare(world):
    world.use(evaluation)
    world.for_a_client = world.add_round("open", kind="commissioned", client="A client")


ROUTES = [
    Route("calendar", get=EVERYONE),
    Route("rules", get=EVERYONE),
    Route("health", get=EVERYONE),
    Route("home", get=SIGNED_IN),
    Route("rounds", get=SIGNED_IN),
    Route("round", lambda w: [w.draft.pk], get=ROUND_STAFF),
    Route("round", lambda w: [w.open.pk], get=SIGNED_IN),
    Route("round", lambda w: [w.published.pk], get=SIGNED_IN),
    Route("round", lambda w: [w.for_a_client.pk], get=ROUND_STAFF | LABS),
]
