from tests.evaluation.scored import add_scores
from tests.routes.harness import LAB, LABS, Route


def prepare(world):
    (world.action_signal,) = add_scores(world.lab, ["3.40"])


def result(world):
    return [world.action_signal.enrolment_id, world.action_signal.parameter_id]


ROUTES = [
    Route("evaluation:history", get=LABS),
    Route(
        "evaluation:history_parameter", lambda w: [w.action_signal.parameter.origin_id], get={LAB}
    ),
    Route("evaluation:dossier", get=LABS),
    Route("evaluation:dossier_options", get=LABS, post=LABS, data=lambda w: {"exact": "on"}),
    Route("evaluation:actions", get=LABS),
    Route("evaluation:action", result, get={LAB}, post={LAB}, data=lambda w: {"revision": 0}),
    Route("evaluation:reopen_action", result, post={LAB}),
]
