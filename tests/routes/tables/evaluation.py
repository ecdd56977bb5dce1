from tests.evaluation.rounds import decide_on, draft, evaluate, evaluate_and_publish
from tests.routes.harness import COORDINATOR, EXPERT, LAB, MEMBERS, SIGNED_IN, STAFF, Route

ONLY_COORDINATOR = {"get": {COORDINATOR}, "post": {COORDINATOR}}
REVIEWERS = {COORDINATOR, EXPERT}


def prepare(world):
    world.report = evaluate_and_publish(world.published)
    world.decision = decide_on(world.closed, world.enrolment(world.closed, world.rival).code)
    evaluate(world.closed)
    draft(world.closed)


def closed(world):
    return [world.closed.pk]


def density(world):
    return [world.closed.pk, world.decision.result.parameter.full_key]


def unwatched_code(world):
    """A page repeats its own address, which for a watched code would read as a leak."""
    return world.closed.enrolments.exclude(laboratory__in=world.laboratories.values())[0].code


ROUTES = [
    Route("evaluation:close", lambda w: [w.open.pk], **ONLY_COORDINATOR),
    Route("evaluation:review", closed, get=REVIEWERS),
    Route("evaluation:evaluate", closed, post={COORDINATOR}),
    Route("evaluation:parameter", density, get=REVIEWERS),
    Route(
        "evaluation:decide",
        lambda w: [*density(w), unwatched_code(w), "blunder"],
        data=lambda w: {"reason": "Wrong unit"},
        **ONLY_COORDINATOR,
    ),
    Route("evaluation:withdraw", lambda w: [w.closed.pk, w.decision.pk], post={COORDINATOR}),
    Route("evaluation:scores", lambda w: [w.enrolment(w.published).pk], get={LAB}),
    Route("reports:round", closed, data=lambda w: {"language": "en"}, **ONLY_COORDINATOR),
    Route("reports:draft", closed, get=REVIEWERS),
    Route("reports:publish", closed, **ONLY_COORDINATOR),
    Route("reports:list", get=SIGNED_IN),
    Route("reports:download", lambda w: [w.report.pk, "en"], get=MEMBERS | STAFF),
]
