"""The demo's payment terms, a subcontractor, a complaint and a coordinator who has left."""

from datetime import date

from django.utils import timezone

from accounts.models import User
from config.operations.demo.people import People
from reports.appeals.services import lodge
from schemes.models import Round
from schemes.models.subcontractors import Activity
from schemes.services.programme import set_payment_terms
from schemes.services.subcontractors import qualify, save_subcontractor


def invent_office(people: People) -> None:
    actor, year = people.secretary, timezone.localdate().year
    for each in range(year - 4, year + 2):
        set_payment_terms(
            year=each,
            terms="Invented terms: pay the subcontractor for the material within 30 days.",
            terms_it="Condizioni inventate: pagare il materiale al subappaltatore entro 30 giorni.",
            actor=actor,
        )
    qualify(
        subcontractor=save_subcontractor(actor=actor, name="Demo Subcontractor"),
        actor=actor,
        activities=Activity.values,
        starts_on=date(year - 5, 1, 1),
        ends_on=date(year + 2, 12, 31),
        evidence="An invented audit.",
    )
    laboratory = people.members[2]
    lodge(
        laboratory=laboratory,
        kind="complaint",
        text="An invented complaint: our last parcel went to the wrong gate.",
        actor=laboratory.recipients()[0],
    )


def orphan(round_: Round) -> None:
    """Leave the round to a coordinator who has since left, for the administrator to hand over."""
    left = User(email="former@example.org", name="Demo Former Coordinator", is_active=False)
    left.set_unusable_password()
    left.save()
    round_.coordinators.set([left])
