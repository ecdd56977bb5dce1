from django.urls import include, path, re_path

from accounts.views import (
    addresses,
    administration,
    colleagues,
    invitations,
    laboratories,
    membership,
    profile,
)

UNUSED_ALLAUTH_PAGES = [
    "signup",
    "email",
    "confirm-email",
    "reauthenticate",
    "login/code",
    "password/set",
]

one_laboratory = [
    path("", laboratories.detail, name="laboratory"),
    path("edit/", laboratories.edit, name="laboratory_edit"),
    path("membership/new/", laboratories.membership, name="membership_add"),
    path("membership/<int:period>/", laboratories.membership, name="membership_edit"),
    path(
        "membership/<int:period>/remove/", laboratories.membership_remove, name="membership_remove"
    ),
    path("membership/renew/", membership.renew_one, name="membership_renew"),
    path("membership/end/", membership.end, name="membership_end"),
    path("addresses/new/", addresses.edit, name="address_add"),
    path("addresses/<int:address>/", addresses.edit, name="address_edit"),
    path("addresses/<int:address>/remove/", addresses.remove, name="address_remove"),
    path("users/invite/", colleagues.invite, name="colleague_invite"),
    path("users/<int:user>/", colleagues.edit, name="colleague_edit"),
    path("users/<int:user>/remove/", colleagues.remove, name="colleague_remove"),
]

urlpatterns = [
    path("laboratories/", laboratories.index, name="laboratories"),
    path("laboratories/new/", laboratories.create, name="laboratory_create"),
    path("laboratories/renewals/", membership.renewals, name="renewals"),
    path("laboratories/<int:pk>/", include(one_laboratory)),
    path("invitations/<int:pk>/resend/", invitations.resend, name="invitation_resend"),
    path("invitations/<int:pk>/revoke/", invitations.revoke, name="invitation_revoke"),
    path("join/<slug:token>/", invitations.accept, name="invitation_accept"),
    path("staff/invite/", administration.staff_invite, name="staff_invite"),
    path("organiser/", administration.organiser_details, name="organiser"),
    path("organiser/logo.png", administration.logo, name="logo"),
    path("profile/", profile.profile, name="profile"),
    path("language/", profile.switch_language, name="language"),
    path("acting-for/", profile.switch_laboratory, name="switch_laboratory"),
    # Allauth has no setting that turns these pages off, so these routes come before its own.
    *(
        re_path(f"^accounts/{page}/", profile.not_offered, name="not_offered")
        for page in UNUSED_ALLAUTH_PAGES
    ),
]
