from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.member_list import read_members
from accounts.models import Invitation, Laboratory
from accounts.services.imports import import_members
from core.errors import Refused
from core.tables import TableError
from core.tables.writer import write_xlsx
from tests.factories import make_laboratory, make_user

pytestmark = pytest.mark.django_db

HEADER = "Laboratory;First day;Last day;Address;Language;Manager email\n"
GOOD = (
    HEADER
    + "Città Lab;01/02/2027;31/12/2027;Via Roma 1;Italiano;Anna@example.org\n"
    + "Beta;2027-01-01;2027-12-31;;;known@example.org\n"
    + "Gamma;2027-01-01;2027-12-31;;;\n"
).encode("cp1252")


@pytest.fixture
def office(client):
    client.force_login(make_user(is_secretariat=True))
    return client


def upload(client, data):
    file = SimpleUploadedFile("members.csv", data)
    return client.post(reverse("accounts:import"), {"file": file, "language": "en"})


def confirm(client, preview):
    return client.post(reverse("accounts:import_confirm"), preview.context["form"].initial)


def test_the_preview_saves_nothing_and_confirming_saves_all_once(office):
    known = make_user(email="known@example.org")
    preview = upload(office, GOOD)
    assert "1 Feb 2027" in preview.text
    assert not Laboratory.objects.exists()
    assert confirm(office, preview).status_code == 302
    laboratory = Laboratory.objects.get(name="Città Lab", address="Via Roma 1", language="it")
    period, invitation = laboratory.memberships.get(), Invitation.objects.get()
    assert (period.starts_on, period.ends_on) == (date(2027, 2, 1), date(2027, 12, 31))
    assert (invitation.email, invitation.is_manager) == ("anna@example.org", True)
    assert known.affiliations.get(is_manager=True).laboratory.name == "Beta"
    assert "already a laboratory named Beta" in confirm(office, preview).text
    assert Laboratory.objects.count() == 3


def test_every_bad_cell_is_listed():
    make_laboratory(name="Taken")
    make_user(email="gone@example.org", is_active=False)
    rows = [
        "TAKEN;2027-01-01;2027-12-31;;;",
        "A;2027-02-30;;;klingon;a@example.org, b@example.org",
        "a;2027-06-01;2027-01-01;;;gone@example.org",
        f"{'x' * 201};01/02/2027;12/31/2027;;;",
    ]
    with pytest.raises(TableError) as caught:
        read_members((HEADER + "\n".join(rows)).encode(), file="m.csv", language="en")
    assert {(problem.row, problem.column) for problem in caught.value.problems} == {
        (2, "laboratory"),
        *((3, column) for column in ("first_day", "last_day", "language", "manager_email")),
        *((4, column) for column in ("laboratory", "last_day", "manager_email")),
        *((5, column) for column in ("laboratory", "first_day", "last_day")),
    }


def test_a_spreadsheets_own_dates_are_read_under_italian_headings():
    row = ["Alfa", date(2027, 2, 1), date(2027, 12, 31)]
    data = write_xlsx(["Ragione sociale", "Dal", "Al"], [row])
    (member,) = read_members(data, file="m.xlsx", language="en").members
    assert [member.name, member.starts_on, member.ends_on] == row


@pytest.mark.parametrize(
    ("data", "cause"),
    [(HEADER.encode(), "no laboratories"), (b"x" * 1_000_001, "larger than 1 MB")],
    ids=["empty", "large"],
)
def test_a_bad_file_is_refused_with_its_cause(office, data, cause):
    assert cause in upload(office, data).text


def test_a_late_failure_leaves_nothing(office, monkeypatch):
    def refuse(**_arguments):
        raise Refused("Not now")

    monkeypatch.setattr("accounts.services.imports.invite_colleague", refuse)
    assert "Not now" in confirm(office, upload(office, GOOD)).text
    assert not Laboratory.objects.exists()


def test_only_the_secretariat_imports():
    with pytest.raises(PermissionDenied):
        import_members(actor=make_user(is_coordinator=True), content=GOOD, file="m", language="en")
