"""What dispatch needs, and the way back to it from a failed check."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape
from pytest_django.asserts import assertContains

from accounts.models import Laboratory
from core.errors import BadInput, Refused
from core.models import OutboxMessage
from enrolment.material import services as material
from enrolment.services.dispatch import dispatch_round
from enrolment.services.instructions import issue_instructions
from enrolment.services.rescheduling import reschedule
from enrolment.shipments import parcels_in
from ptstats import RuleSet
from schemes.material.tables import Series
from schemes.models import Round, Stage
from tests.factories import enrol, make_laboratory, make_round, make_user
from tests.material import EVEN, LAYERED, clear_material, make_subcontractor

pytestmark = pytest.mark.django_db
DAY = timedelta(days=1)


@pytest.fixture
def round_(typeset):
    round_ = make_round(Stage.ENROLLED)
    enrol(round_)
    issue_instructions(round_=round_, actor=round_.coordinator)
    return round_


def dispatch(round_):
    return dispatch_round(round_=round_, actor=round_.coordinator)


def measure(round_, portions, service=material.record_homogeneity):
    series = [Series(round_.parameters.get(key="density"), portions)]
    service(item=round_.items.get(), actor=round_.coordinator, series=series)


def postpone(round_, by=DAY):
    on = {"round_": round_, "actor": round_.coordinator, "reason": "A new batch"}
    return reschedule(**on, dispatch_on=round_.dispatch_on + by)


def mails(kind):
    return OutboxMessage.objects.filter(kind=f"schemes/material_{kind}")


def test_dispatch_leads_the_secretariat_on_to_the_tracking_numbers(round_, client):
    clear_material(round_)
    client.force_login(make_user(is_secretariat=True))
    page = client.post(reverse("enrolment:dispatch", args=[round_.pk]), follow=True)
    assertContains(page, "Save and mail the tracking numbers")
    assertContains(page, "Arrival not confirmed")


def test_dispatch_waits_for_the_material_and_for_qualified_subcontractors(round_, client):
    lapsed = make_subcontractor(days=(-9, -1))
    round_.subcontracts.create(activity="preparation", subcontractor=lapsed)
    client.force_login(round_.coordinator)
    page = client.post(reverse("enrolment:dispatch", args=[round_.pk])).text
    assert "homogeneity is not recorded" in page
    assert "Invented Blends is not qualified" in page
    clear_material(round_)
    with pytest.raises(Refused, match=r"^Invented Blends is not qualified"):
        dispatch(round_)
    lapsed.qualifications.update(ends_on=timezone.localdate())
    assert dispatch(round_).stage == Stage.OPEN


def test_the_page_warns_of_laboratories_without_a_cylinder(client):
    round_ = make_round(Stage.ENROLLED, rule_set=RuleSet.CERTIFIED)
    enrol(round_)
    client.force_login(round_.coordinator)
    page = client.get(reverse("enrolment:dispatch", args=[round_.pk]))
    assert "1 laboratory has no cylinder" in page.text


def test_a_failure_is_told_once_to_the_enrolled_and_without_figures(round_):
    enrol(round_, state="cancelled")
    measure(round_, LAYERED)
    measure(round_, LAYERED)
    mail = mails("failed").get()
    assert mail.to == round_.enrolments.active().get().laboratory.users.get().email
    assert not re.search(r"\d[.,]\d", re.sub(r"http\S+", "", mail.body))
    with pytest.raises(Refused, match="homogeneity check failed"):
        dispatch(round_)


def test_a_failure_after_new_dates_is_told_again(round_):
    measure(round_, LAYERED)
    postpone(round_)
    assert mails("failed").count() == 1
    measure(round_, LAYERED)
    assert mails("failed").count() == 2


def test_the_hold_is_lifted_only_when_the_material_is_wholly_cleared(round_):
    measure(round_, EVEN)
    measure(round_, {"1": [Decimal("840.0")] * 2}, material.record_stability)
    assert mails("failed").count() == 1
    measure(round_, EVEN)
    assert not mails("cleared").exists()
    material.declare_stability(item=round_.items.get(), actor=round_.coordinator, text="Stable")
    assert mails("cleared").count() == 1


def test_rescheduling_needs_a_failure_and_a_day_to_come(round_):
    with pytest.raises(Refused, match="No check of the material has failed"):
        postpone(round_)
    measure(round_, LAYERED)
    with pytest.raises(BadInput, match="has passed"):
        postpone(round_, -6 * DAY)


@pytest.mark.parametrize("route", ["dates", "reschedule"])
def test_an_old_form_does_not_mail_a_date_back_to_what_it_was(round_, client, route):
    measure(round_, LAYERED)
    client.force_login(round_.coordinator)
    address, later = reverse(f"enrolment:{route}", args=[round_.pk]), round_.report_due_on + DAY
    page = client.get(address)
    assertContains(page, escape(page.context["opened_with"]))
    form = page.context["form"]
    opened = {field.name: field.field.widget.format_value(field.value()) or "" for field in form}
    opened |= {"opened_with": page.context["opened_with"], "reason": "A new batch"}
    assert client.post(address, opened | {"report_due_on": later}).status_code == 302
    stopped = client.post(address, opened | {"dispatch_on": round_.dispatch_on + DAY})
    assertContains(stopped, "Someone changed this while you had it open")
    assert client.post(address, dict(stopped.context["form"].data)).status_code == 302
    saved = Round.objects.get()
    assert (saved.dispatch_on, saved.report_due_on) == (round_.dispatch_on + DAY, later)


def test_a_check_that_fails_on_a_corrected_statement_is_told_with_the_new_dates(round_):
    measure(round_, {"1": [Decimal("835.20")] * 2, "2": [Decimal("835.25")] * 2})
    round_.parameters.get(key="density").statements.update(text="0.01")
    assert not mails("failed").exists()
    postpone(round_)
    assert mails("failed").count() == 1


def test_a_move_after_dispatch_does_not_change_where_the_parcel_went(round_):
    enrol(round_, make_laboratory(name="Moving", address="Via Vecchia 1"))
    enrol(round_, make_laboratory(name="Unaddressed", address=""))
    clear_material(round_)
    dispatch(round_)
    Laboratory.objects.update(address="Via Nuova 2")
    addresses = {parcel.address for parcel in parcels_in(round_)}
    assert {"Moving\nVia Vecchia 1", "Unaddressed\nVia Nuova 2"} <= addresses
