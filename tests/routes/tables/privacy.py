"""Personal data, and handing a round over."""

from tests import factories
from tests.routes.harness import ADMINISTRATOR, EXPERT, LAB, SECRETARIAT, SIGNED_IN, Route
from tests.routes.tables.accounts import ADMIN, KEEPERS, page


def prepare(world):
    world.departed_user = factories.make_user()
    world.departed_expert = factories.make_user(is_expert=True, is_active=False)


def understood(w):
    return {"understood": "on"}


ROUTES = [
    Route("own_data", post=SIGNED_IN),
    Route("people", get={SECRETARIAT, ADMINISTRATOR}),
    Route("personal_data", lambda w: [w.users[LAB].pk], post=KEEPERS),
    Route("personal_data", lambda w: [w.users[EXPERT].pk], post=ADMIN),
    page("anonymise", KEEPERS, lambda w: [w.departed_user.pk], data=understood),
    page("anonymise", ADMIN, lambda w: [w.departed_expert.pk], data=understood),
    Route("handovers", get=ADMIN),
    page("handover", ADMIN, lambda w: [w.closed.pk]),
]
