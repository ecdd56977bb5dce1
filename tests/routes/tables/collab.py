from schemes.models import RoundKind, Stage
from tests.evaluation.rounds import evaluate
from tests.routes.harness import COORDINATOR, EXPERT, Route


def prepare(world):
    world.collaborative = world.add_round(Stage.CLOSED, kind=RoundKind.COLLABORATIVE, replicates=2)
    evaluate(world.collaborative)


ROUTES = [Route("evaluation:precision", lambda w: [w.collaborative.pk], get={COORDINATOR, EXPERT})]
