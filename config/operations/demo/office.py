"""The demo's payment terms, a subcontractor and a complaint."""

from datetime import date

from django.utils import timezone

from config.operations.demo.people import People
from reports.appeals.services import lodge
from schemes.models.subcontractors import Activity
from schemes.services.programme import set_payment_terms
from schemes.services.subcontractors import qualify, save_subcontractor


def invent_office(people: People) -> None:
    actor, year = people.secretary, timezone.localdate().year
    for each in (year - 1, year, year + 1):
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
        starts_on=date(year - 2, 1, 1),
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
