from evaluation.review.comments import add_comment
from tests.routes.harness import COORDINATOR, EXPERT, Route
from tests.routes.tables import evaluation

COMMENTING = {
    "get": evaluation.REVIEWERS,
    "post": evaluation.REVIEWERS,
    "data": lambda w: {"text": "Agreed."},
}


def prepare(world):
    world.use(evaluation)
    world.review_comment = add_comment(
        round_=world.closed, text="The spread is wide.", actor=world.users[EXPERT]
    )


ROUTES = [
    Route("evaluation:comment", evaluation.closed, **COMMENTING),
    Route("evaluation:reply", lambda w: [w.closed.pk, w.review_comment.pk], **COMMENTING),
    Route(
        "evaluation:reveal",
        evaluation.closed,
        data=lambda w: {"code": w.enrolment(w.closed).code, "reason": "To ask about a unit"},
        reveals={COORDINATOR},
        **evaluation.ONLY_COORDINATOR,
    ),
]
