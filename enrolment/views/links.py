from django.urls import reverse

from accounts.models import Laboratory, User
from enrolment.models import Adhesion, Enrolment
from schemes.models import Round


def adhesion_url(round_: Round, laboratory: Laboratory) -> str:
    return reverse("enrolment:adhere", args=[round_.pk], query={"laboratory": laboratory.pk})


def page_of(user: User, entry: Adhesion | Enrolment) -> str:
    """The page on which this user sees the adhesion or enrolment."""
    if user.is_secretariat:
        return reverse("enrolment:participants", args=[entry.round_id])
    return adhesion_url(entry.round, entry.laboratory)
