from schemes.models import Stage
from tests.evaluation.rounds import evaluate_and_publish
from tests.factories import submit
from tests.routes.harness import LAB, LABS, Route


def prepare(world):
    round_ = world.add_round(Stage.CLOSED, base=812)
    enrolment = world.enrolment(round_)
    submit(enrolment, density="822.0")
    evaluate_and_publish(round_)
    world.action_signal = enrolment.scores.get(signal="A")


def result(world):
    return [world.action_signal.enrolment_id, world.action_signal.parameter_id]


ROUTES = [
    Route("evaluation:history", get=LABS),
    Route(
        "evaluation:history_parameter", lambda w: [w.action_signal.parameter.origin_id], get=LABS
    ),
    Route("evaluation:dossier", get=LABS),
    Route("evaluation:dossier_options", get=LABS, post=LABS, data=lambda w: {"exact": "on"}),
    Route("evaluation:actions", get=LABS),
    Route("evaluation:action", result, get={LAB}, post={LAB}, data=lambda w: {"revision": 0}),
    Route("evaluation:reopen_action", result, post={LAB}),
]
