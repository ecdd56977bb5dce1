"""Writing the organiser's corrections to a published round.

These are steps of issuing a supplement, which holds the round's lock and has checked the grounds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from datetime import datetime

from django.db import transaction

from accounts.models import User
from core import audit
from enrolment.models import Enrolment
from results.certificates import Figures
from results.models import CertifiedValue, Cylinder, Result, Submission
from results.validation import Entry
from schemes.models import RoundParameter


@transaction.atomic
def submit_corrected(
    *, enrolment: Enrolment, cells: Mapping[int, Sequence[Entry]], actor: User, at: datetime
) -> Submission:
    """A new version: the latest, with these parameters' entries in place of its own."""
    latest = enrolment.submissions.first()
    kept = latest.results.exclude(parameter__in=cells) if latest else ()
    submission = Submission.objects.create(
        enrolment=enrolment,
        number=latest.number + 1 if latest else 1,
        source=Submission.Source.CORRECTION,
        submitted_by=actor,
        submitted_at=at,
    )
    rows = [{field.name: getattr(result, field.name) for field in fields(Entry)} for result in kept]
    rows += [asdict(entry) for entries in cells.values() for entry in entries]
    Result.objects.bulk_create(Result(submission=submission, **row) for row in rows)
    audit.record("results.corrected", actor=actor, subject=submission, version=submission.number)
    return submission


@transaction.atomic
def recertify(
    *, enrolment: Enrolment, parameter: RoundParameter, figures: Figures, actor: User
) -> None:
    """The earlier figures stay in the evaluation that was published with them."""
    cylinder = Cylinder.objects.in_use().get(item=parameter.item_id, enrolment=enrolment)
    value, uncertainty, k = figures
    CertifiedValue.objects.update_or_create(
        cylinder=cylinder,
        parameter=parameter,
        defaults={"value": value, "uncertainty": uncertainty, "coverage_factor": k},
    )
    audit.record("cylinder.changed", actor=actor, subject=cylinder, lines=1)
