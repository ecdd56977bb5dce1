"""Two-factor sign-in. The world's own users have it off, so changing it is refused (409)."""

from accounts.services.second_factor import turn_on
from tests import factories
from tests.accounts.helpers import APP_SECRET
from tests.routes.harness import ADMINISTRATOR, EVERYONE, SECRETARIAT, SIGNED_IN, Route
from tests.routes.tables.accounts import page


def prepare(world):
    world.staff_with_app = factories.make_user(is_expert=True)
    world.chemist_with_app = factories.make_user()
    for user in (world.staff_with_app, world.chemist_with_app):
        turn_on(actor=user, secret=APP_SECRET)


ROUTES = [
    Route("accounts:second_factor", get=SIGNED_IN),
    page("accounts:second_factor_on", SIGNED_IN),
    page("accounts:second_factor_off", SIGNED_IN),
    page("accounts:second_factor_codes", SIGNED_IN),
    page("accounts:second_factor_reset", {ADMINISTRATOR}, lambda w: [w.staff_with_app.pk]),
    page("accounts:second_factor_reset", {SECRETARIAT}, lambda w: [w.chemist_with_app.pk]),
    page("accounts:second_factor_reset", set(), lambda w: [w.users[ADMINISTRATOR].pk]),
    # Only between the password and the code. Anyone else is sent on, and shown nothing.
    page("mfa_authenticate", EVERYONE),
]
