from tests.evaluation.past import imported
from tests.routes.harness import COORDINATOR, COORDINATORS, EXPERT, Route
from tests.routes.tables import evaluation

STUDENTS = {EXPERT, *COORDINATORS}
ANY_COORDINATOR = {"get": COORDINATORS, "post": COORDINATORS}


def prepare(world):
    world.use(evaluation)
    world.studied = world.published.parameters.get(key="density").origin
    material, actor = world.studied.material, world.users[COORDINATOR]
    world.past_round = imported(material, actor)
    world.past_preview = imported(material, actor, name="Autumn", add=False)


ROUTES = [
    Route("evaluation:series", get=STUDENTS),
    Route("evaluation:series_parameter", lambda w: [w.studied.pk], get=STUDENTS),
    Route("evaluation:import_past_round", **ANY_COORDINATOR),
    Route("evaluation:past_round", lambda w: [w.past_round.pk], get=STUDENTS),
    Route("evaluation:add_past_round", lambda w: [w.past_preview.pk], post={COORDINATOR}),
    Route("evaluation:remove_past_round", lambda w: [w.past_round.pk], **ANY_COORDINATOR),
]
