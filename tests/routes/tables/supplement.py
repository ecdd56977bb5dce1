from reports.corrections.services import Grounds, correct_result
from schemes.models import Stage
from tests.evaluation.rounds import evaluate_and_publish
from tests.routes.harness import COORDINATOR, Route

ONLY_COORDINATOR = {"get": {COORDINATOR}, "post": {COORDINATOR}}


def prepare(world):
    world.amended = world.add_round(Stage.CLOSED, base=835)
    evaluate_and_publish(world.amended)
    world.correction = correct_result(
        parameter=world.amended.parameters.get(key="density"),
        code=world.enrolment(world.amended).code,
        row={"value": "835.9", "method": "ISO 1"},
        grounds=Grounds(reason="Mistyped from the paper form"),
        actor=world.users[COORDINATOR],
    )


def amended(world):
    return [world.amended.pk]


ROUTES = [
    Route("reports:corrections", amended, data=lambda w: {"language": "en"}, **ONLY_COORDINATOR),
    Route("reports:correct", amended, **ONLY_COORDINATOR),
    Route(
        "reports:discard_correction", lambda w: [w.amended.pk, w.correction.pk], post={COORDINATOR}
    ),
]
