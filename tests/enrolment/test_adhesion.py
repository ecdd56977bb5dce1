from datetime import UTC, date, datetime

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.models import Membership
from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.models import Adhesion
from enrolment.permissions import can_adhere
from enrolment.services import adhesions
from enrolment.services.enrolments import enrol_all
from reports.appeals.forms import LodgeForm
from schemes.models import RoundKind, RulesVersion, Stage
from tests import factories
from tests.factories import make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db
TICKED = {"version": "1", "accept": "on"}


@pytest.fixture
def lab(client):
    laboratory = make_laboratory(name="Rossi & Figli")
    client.force_login(laboratory.user)
    return laboratory


@pytest.fixture
def office():
    return make_user(is_secretariat=True)


def url(round_):
    return reverse("enrolment:adhere", args=[round_.pk])


def adhere(round_, laboratory):
    rules = RulesVersion.objects.first()
    return adhesions.adhere(
        round_=round_, laboratory=laboratory, rules=rules, actor=laboratory.user
    )


def test_adhering_keeps_who_accepted_which_rules_and_when(client, lab):
    round_ = make_round(Stage.ANNOUNCED)
    assert "Discuss no results." in client.get(url(round_)).text
    before = datetime.now(UTC)
    assert "Withdraw the adhesion" in client.post(url(round_), TICKED, follow=True).text
    adhesion = round_.adhesions.get()
    assert (adhesion.entered_by, adhesion.rules.number, adhesion.state) == (lab.user, 1, "accepted")
    assert before <= adhesion.entered_at <= datetime.now(UTC)
    assert AuditEntry.objects.get(action="adhesion.entered").data == {"rules": 1}
    assert "Rossi & Figli" in OutboxMessage.objects.get(to=lab.user.email).body


def test_the_box_must_be_ticked_and_a_second_post_adds_nothing(client, lab):
    round_ = make_round(Stage.ANNOUNCED)
    assert "Tick the box" in client.post(url(round_), {"version": "1"}).text
    assert not round_.adhesions.exists()
    assert [client.post(url(round_), TICKED).status_code for _ in range(2)] == [302, 409]
    assert round_.adhesions.count() == 1


def test_a_tick_does_not_carry_over_to_rules_that_were_never_shown(client, lab):
    round_ = make_round(Stage.ANNOUNCED)
    old = RulesVersion.objects.get()
    RulesVersion.objects.create(number=2, text="Return the bottles.")
    response = client.post(url(round_), TICKED)
    assert "rules have just changed" in response.text
    assert "Return the bottles." in response.text
    form = response.context["form"]
    assert (form["version"].value(), form["accept"].value()) == ("2", False)
    with pytest.raises(Refused, match="just changed"):
        adhesions.adhere(round_=round_, laboratory=lab, rules=old, actor=lab.user)
    assert not round_.adhesions.exists()


@pytest.mark.parametrize(
    ("stage", "fields", "member", "why"),
    [
        (Stage.ANNOUNCED, {}, False, "for members only"),
        (Stage.ANNOUNCED, {"kind": RoundKind.COLLABORATIVE}, False, "for members only"),
        (Stage.ANNOUNCED, {"adhesion_closes_on": date(2020, 3, 2)}, True, "was 2 Mar 2020"),
        (Stage.ENROLLED, {}, True, "Adhesion is over"),
        (Stage.CANCELLED, {}, True, "has been cancelled"),
    ],
)
def test_a_laboratory_that_cannot_adhere_is_told_why(client, stage, fields, member, why):
    round_, laboratory = make_round(stage, **fields), make_laboratory(member=member)
    client.force_login(laboratory.user)
    assert why in client.get(url(round_)).text
    assert client.post(url(round_), TICKED).status_code == 409
    with pytest.raises(Refused, match=why):
        adhere(round_, laboratory)


def test_the_last_day_ends_at_midnight_in_the_organisers_zone():
    with time_machine.travel(datetime(2027, 3, 1, 22, 59, tzinfo=UTC), tick=False) as clock:
        round_ = make_round(Stage.ANNOUNCED, adhesion_closes_on=date(2027, 3, 1))
        lab = make_laboratory()
        assert can_adhere(lab.user, lab, round_)
        clock.shift(60)
        assert not can_adhere(lab.user, lab, round_)


def test_the_form_acts_for_the_laboratory_that_it_named(client, lab):
    round_, second = make_round(Stage.ANNOUNCED), make_laboratory(name="Zeta", user=lab.user)
    client.post(f"{url(round_)}?laboratory={second.pk}", TICKED)
    assert (
        client.post(f"{url(round_)}?laboratory={make_laboratory().pk}", TICKED).status_code == 404
    )
    assert round_.adhesions.get().laboratory == second


def test_withdrawing_is_possible_until_enrolment(client, lab, office):
    round_ = make_round(Stage.ANNOUNCED)
    client.post(reverse("enrolment:withdraw", args=[adhere(round_, lab).pk]))
    again = adhere(round_, lab)
    assert [each.state for each in round_.adhesions.all()] == ["withdrawn", "accepted"]
    enrol_all(round_=round_, actor=office)
    with pytest.raises(Refused, match="only before enrolment"):
        adhesions.withdraw_adhesion(adhesion=again, actor=lab.user)


def test_a_commissioned_round_takes_the_clients_list_only(client, lab, office):
    round_ = make_round(Stage.ANNOUNCED, kind=RoundKind.COMMISSIONED)
    outsider = make_laboratory(member=False)
    assert client.get(url(round_)).status_code == 404
    with pytest.raises(Refused, match="client's list"):
        adhere(round_, lab)
    client.force_login(office)
    client.post(
        reverse("enrolment:record_adhesions", args=[round_.pk]), {"laboratories": [outsider.pk]}
    )
    assert round_.adhesions.get().channel == "client"
    assert not OutboxMessage.objects.exists()
    assert [each.laboratory for each in enrol_all(round_=round_, actor=office)] == [outsider]


def test_paper_forms_are_recorded_all_or_none(lab, office):
    round_, lapsed = make_round(Stage.ANNOUNCED), make_laboratory(member=False, name="Lapsed")
    with pytest.raises(Refused, match="Lapsed is not a member"):
        adhesions.record_adhesions(round_=round_, laboratories=[lab, lapsed], actor=office)
    adhesions.record_adhesions(round_=round_, laboratories=[lab, lab], actor=office)
    adhesion = round_.adhesions.get()
    assert (adhesion.channel, adhesion.entered_by, adhesion.rules.number) == ("paper", office, 1)


def test_a_collaborative_round_enrols_only_accepted_requests(lab, office):
    round_, other = make_round(Stage.ANNOUNCED, kind=RoundKind.COLLABORATIVE), make_laboratory()
    welcome, unwelcome = adhere(round_, lab), adhere(round_, other)
    assert welcome.state == Adhesion.State.REQUESTED
    with pytest.raises(PermissionDenied):
        adhesions.accept_request(adhesion=welcome, actor=round_.coordinator)
    adhesions.accept_request(adhesion=welcome, actor=office)
    with pytest.raises(Refused, match="every request"):
        enrol_all(round_=round_, actor=office)
    with pytest.raises(BadInput):
        adhesions.decline_request(adhesion=unwelcome, actor=office, reason=" ")
    adhesions.decline_request(adhesion=unwelcome, actor=office, reason="Another method")
    assert "Another method" in OutboxMessage.objects.get(kind="enrolment/declined").body
    with pytest.raises(Refused, match="declined"):
        adhere(round_, other)
    assert [each.laboratory for each in enrol_all(round_=round_, actor=office)] == [lab]


def test_the_secretariat_is_warned_before_enrolling(client, lab, office):
    round_, silent = make_round(Stage.ANNOUNCED), make_laboratory()
    for laboratory in (lab, silent):
        factories.adhere(round_, laboratory)
    Membership.objects.filter(laboratory=lab).delete()
    silent.users.update(is_active=False)
    client.force_login(office)
    response = client.get(reverse("enrolment:enrol_all", args=[round_.pk]))
    assert "Adhesion is still open" in response.text
    assert "Enrol 2 laboratories" in response.text
    assert list(response.context["lapsed"]) == [lab]
    assert list(response.context["unreachable"]) == [silent]


def test_a_clients_list_is_hidden_from_a_laboratory_until_it_is_enrolled(client, lab, office):
    round_ = make_round(Stage.ANNOUNCED, kind=RoundKind.COMMISSIONED)
    listed = adhesions.record_adhesions(round_=round_, laboratories=[lab], actor=office)
    assert list(Adhesion.objects.visible_to(office)) == listed
    assert not Adhesion.objects.visible_to(lab.user).exists()
    assert not LodgeForm(user=lab.user).fields["round_"].queryset.exists()
    enrol_all(round_=round_, actor=office)
    assert list(Adhesion.objects.visible_to(lab.user)) == listed
    assert list(LodgeForm(user=lab.user).fields["round_"].queryset) == [round_]
