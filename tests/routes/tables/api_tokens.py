"""API tokens, and the API's own routes."""

from tests import factories
from tests.routes.harness import COORDINATOR, EVERYONE, LAB, SECRETARIAT, SIGNED_IN, Route
from tests.routes.tables.accounts import page


def prepare(world):
    colleague = factories.make_user(name="Aldebaran analyst")
    world.lab.affiliations.create(user=colleague)
    factories.make_token(colleague, world.lab)
    world.colleagues_token = colleague.api_tokens.get()


ROUTES = [
    page("accounts:tokens", SIGNED_IN),
    page("accounts:token_revoke", {LAB}, lambda w: [w.colleagues_token.pk]),
    page(
        "accounts:token_revoke",
        {COORDINATOR},
        lambda w: [w.users[COORDINATOR].api_tokens.first().pk],
    ),
    Route("api:schema", get=EVERYONE),
    Route("api:docs", get=EVERYONE),
    Route("api:unknown"),
    Route("api:me", get=SIGNED_IN),
    Route("api:laboratories", get={SECRETARIAT}),
    Route("api:laboratory", lambda w: [w.lab.pk], get={SECRETARIAT}),
]
