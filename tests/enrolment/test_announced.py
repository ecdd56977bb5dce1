"""Changing an announced round's dates, and cancelling it."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format

from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.services.announced import cancel_round, change_dates
from schemes.models import Stage
from tests.factories import adhere, enrol, make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db
DAY = timedelta(days=1)


def by_coordinator(round_):
    return {"round_": round_, "actor": round_.coordinator, "reason": "Courier's strike"}


def test_those_who_adhered_are_told_the_old_and_new_date():
    round_, laboratory = make_round(Stage.ANNOUNCED), make_laboratory()
    adhere(round_, laboratory)
    adhere(round_, make_laboratory(), state="withdrawn")
    old = round_.dispatch_on
    assert change_dates(**by_coordinator(round_), dispatch_on=old + DAY).dispatch_on == old + DAY
    mail = OutboxMessage.objects.get()
    assert mail.to == laboratory.user.email
    assert f"Dispatch: {date_format(old + DAY)} (was {date_format(old)})" in mail.body
    assert "Courier's strike" in mail.body
    assert AuditEntry.objects.get().data["changes"] == {"dispatch_on": [str(old), str(old + DAY)]}


def test_after_dispatch_only_the_coordinator_moves_the_deadline_and_only_later():
    round_ = make_round(Stage.OPEN)
    enrol(round_)
    on, later = by_coordinator(round_), round_.deadline + DAY
    with pytest.raises(BadInput, match="only be moved later"):
        change_dates(**on, deadline=round_.deadline - DAY)
    with pytest.raises(Refused):
        change_dates(**on, dispatch_on=round_.dispatch_on + DAY)
    with pytest.raises(Refused):
        change_dates(**{**on, "actor": make_user(is_secretariat=True)}, deadline=later)
    assert not OutboxMessage.objects.exists()
    assert change_dates(**on, deadline=later).deadline == later
    assert "Deadline for results" in OutboxMessage.objects.get().body


def test_an_untouched_form_changes_nothing_even_if_the_deadline_has_seconds(client):
    deadline = timezone.localtime().replace(second=59) + 5 * DAY
    round_ = make_round(Stage.OPEN, deadline=deadline)
    client.force_login(round_.coordinator)
    typed = {"deadline": f"{deadline:%Y-%m-%dT%H:%M}", "report_due_on": round_.report_due_on}
    response = client.post(reverse("enrolment:dates", args=[round_.pk]), {**typed, "reason": "x"})
    assert response.context["form"].non_field_errors() == ["No date has been changed."]


def test_cancelling_tells_each_participant_once_and_is_final():
    round_ = make_round(Stage.ENROLLED)
    user = enrol(round_).laboratory.user
    with pytest.raises(PermissionDenied):
        cancel_round(round_=round_, actor=user, reason="No")
    assert cancel_round(**by_coordinator(round_)).stage == Stage.CANCELLED
    with pytest.raises(Refused, match="cancelled"):
        cancel_round(**by_coordinator(round_))
    mail = OutboxMessage.objects.get()
    assert (mail.to, mail.subject) == (user.email, f"{round_} is cancelled")


@pytest.mark.parametrize("stage", [Stage.DRAFT, Stage.PUBLISHED])
def test_a_draft_or_a_published_round_is_not_cancelled(stage):
    with pytest.raises(Refused):
        cancel_round(**by_coordinator(make_round(stage)))
