"""Our own account routes, allauth's, and Django's admin site."""

from io import BytesIO

from PIL import Image

from accounts.models import Affiliation, Role
from accounts.services import invitations
from accounts.services.organiser import save_organiser
from tests import factories
from tests.accounts.helpers import token_sent_to
from tests.routes.harness import (
    ADMINISTRATOR,
    EVERYONE,
    EXPERT,
    LAB,
    SECRETARIAT,
    SIGNED_IN,
    Route,
)

KEEPERS = {SECRETARIAT}
MANAGERS = {SECRETARIAT, LAB}
ADMIN = {ADMINISTRATOR}


def prepare(world):
    administrator = world.users[ADMINISTRATOR]
    world.colleague = factories.make_user()
    Affiliation.objects.create(user=world.colleague, laboratory=world.lab)
    world.address = world.lab.delivery_addresses.create(addressee="Aldebaran", address="Gate 2")
    world.invitation = invitations.invite_colleague(
        actor=world.users[LAB], laboratory=world.lab, email="new@example.org", language="en"
    )
    world.staff_invitation = invitations.invite_staff(
        actor=administrator, email="staff@example.org", language="en", roles=[Role.EXPERT]
    )
    world.token = token_sent_to("staff@example.org")
    logo = BytesIO()
    Image.new("RGB", (4, 4)).save(logo, "PNG")
    logo.seek(0)
    save_organiser(
        actor=administrator, name="Prova", address="", email="", accreditation="", new_logo=logo
    )


def page(name, roles, args=lambda w: [], **more):
    """A route that the same roles may GET and POST."""
    return Route(name, args, get=roles, post=roles, **more)


def lab(w):
    return [w.lab.pk]


def period(w):
    return [w.lab.pk, w.lab.memberships.first().pk]


def colleague(w):
    return [w.lab.pk, w.colleague.pk]


ROUTES = [
    Route("accounts:laboratories", get=KEEPERS),
    Route("accounts:laboratory", lab, get=MANAGERS),
    page("accounts:laboratory_create", KEEPERS),
    page("accounts:laboratory_edit", KEEPERS, lab),
    page("accounts:membership_add", KEEPERS, lab),
    page("accounts:membership_edit", KEEPERS, period),
    page("accounts:membership_remove", KEEPERS, period),
    page("accounts:renewals", KEEPERS),
    page("accounts:membership_renew", KEEPERS, lab),
    page("accounts:membership_end", KEEPERS, lab),
    page("accounts:address_add", MANAGERS, lab),
    page("accounts:address_edit", MANAGERS, lambda w: [w.lab.pk, w.address.pk]),
    page("accounts:address_edit", set(), lambda w: [w.rival.pk, w.address.pk]),
    page("accounts:address_remove", MANAGERS, lambda w: [w.lab.pk, w.address.pk]),
    page("accounts:colleague_invite", MANAGERS, lab),
    page("accounts:colleague_edit", MANAGERS, colleague),
    page("accounts:colleague_remove", MANAGERS, colleague),
    Route("accounts:invitation_resend", lambda w: [w.invitation.pk], post=MANAGERS),
    Route("accounts:invitation_resend", lambda w: [w.staff_invitation.pk], post=ADMIN),
    Route("accounts:invitation_revoke", lambda w: [w.invitation.pk], post=MANAGERS),
    Route("accounts:invitation_revoke", lambda w: [w.staff_invitation.pk], post=ADMIN),
    page("accounts:invitation_accept", EVERYONE, lambda w: [w.token]),
    page("accounts:invitation_accept", set(), lambda w: ["never-sent"]),
    Route("accounts:staff", get=ADMIN),
    page("accounts:staff_invite", ADMIN),
    page("accounts:staff_edit", ADMIN, lambda w: [w.users[EXPERT].pk]),
    page("accounts:staff_edit", set(), lambda w: [w.users[LAB].pk]),
    page("accounts:organiser", ADMIN),
    Route("accounts:logo", get=EVERYONE),
    page("accounts:profile", SIGNED_IN),
    Route("accounts:language", post=EVERYONE, data=lambda w: {"language": "en"}),
    Route("accounts:switch_laboratory", post={LAB}, data=lambda w: {"laboratory": w.lab.pk}),
    page("accounts:not_offered", set()),
    page("account_login", EVERYONE),
    page("account_logout", EVERYONE),
    Route("account_inactive", get=EVERYONE),
    page("account_change_password", SIGNED_IN),
    page("account_reset_password", EVERYONE),
    Route("account_reset_password_done", get=EVERYONE),
    page("account_reset_password_from_key", EVERYONE, lambda w: ["1", "stale"]),
    Route("account_reset_password_from_key_done", get=EVERYONE),
    page("account_signup", set()),
    page("account_email", set()),
    page("account_email_verification_sent", set()),
    page("account_confirm_email", set(), lambda w: ["key"]),
    page("account_set_password", set()),
    page("account_confirm_login_code", set()),
    page("account_reauthenticate", set()),
    page("account_request_reauthentication_code", set()),
    page("account_confirm_reauthentication_code", set()),
    page("admin:*", ADMIN),
    page("admin:accounts_laboratory_changelist", ADMIN, reveals=ADMIN),
    page("admin:accounts_laboratory_change", ADMIN, lab, reveals=ADMIN),
    page("admin:accounts_laboratory_add", set()),
    page("admin:accounts_laboratory_delete", set(), lab),
]
