from tests.routes.harness import MEMBERS, STAFF, Route
from tests.routes.tables import evaluation

READERS = MEMBERS | STAFF


def prepare(world):
    world.use(evaluation)


ROUTES = [
    Route("reports:web", lambda w: [w.report.pk], get=READERS),
    Route(
        "reports:web_parameter",
        lambda w: [w.report.pk, w.published.parameters.first().full_key],
        get=READERS,
        post=READERS,
    ),
]
