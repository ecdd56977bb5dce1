from tests.routes.harness import COORDINATOR, LABS, MEMBERS, SIGNED_IN, STAFF, Route
from tests.routes.tables import evaluation
from tests.routes.tables.evaluation import REVIEWERS, closed

READERS = MEMBERS | STAFF


def prepare(world):
    world.use(evaluation)


def blunder(world):
    key, code = evaluation.density(world)[1], evaluation.unwatched_code(world)
    return {"parameter": key, "lab": code, "kind": "blunder", "reason": "Wrong unit"}


ROUTES = [
    Route("api:scores", get=LABS),
    Route("api:reports", get=SIGNED_IN),
    Route("api:report", lambda w: [w.report.pk], get=READERS),
    Route("api:report_results", lambda w: [w.report.pk], get=READERS),
    Route("api:report_pdf", lambda w: [w.report.pk, "en"], get=READERS),
    Route("api:round_close", lambda w: [w.open.pk], post={COORDINATOR}),
    Route("api:round_evaluation", closed, get=REVIEWERS, post={COORDINATOR}),
    Route("api:round_decisions", closed, data=blunder, post={COORDINATOR}),
    Route(
        "api:round_decision_withdraw", lambda w: [w.closed.pk, w.decision.pk], post={COORDINATOR}
    ),
    Route("api:round_report", closed, get=REVIEWERS, post={COORDINATOR}),
    Route("api:round_report_draft", closed, get=REVIEWERS),
    Route("api:round_report_publish", closed, data=lambda w: {"draft_id": 0}, post={COORDINATOR}),
]
