"""The register of subcontractors, their work in a round, and what the RdP says of it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from core.errors import BadInput, Refused
from schemes.models import Stage
from schemes.models.subcontractors import Subcontractor
from schemes.services import subcontractors as services
from schemes.subcontracting import all_qualified, subcontracts_of, summary
from tests.factories import make_round, make_user
from tests.material import make_subcontractor

pytestmark = pytest.mark.django_db


def assign(round_, **work):
    services.assign_subcontractors(round_=round_, actor=round_.coordinator, work=work)


def is_covered(round_):
    return bool(all_qualified(subcontracts_of(round_), timezone.localdate()))


@pytest.mark.parametrize(
    ("days", "activity", "expected"),
    [
        ((0, 0), "preparation", True),
        ((-9, -1), "preparation", False),
        ((1, 9), "preparation", False),
        ((-9, 9), "shipping", False),
    ],
)
def test_a_qualification_covers_its_own_activity_from_first_to_last_day(days, activity, expected):
    round_ = make_round(Stage.ENROLLED)
    assign(round_, **{activity: [make_subcontractor(days=days)]})
    assert is_covered(round_) == expected


def test_a_withdrawn_qualification_ends_today():
    round_, blender = make_round(Stage.ENROLLED), make_subcontractor()
    assign(round_, preparation=[blender])
    on = {"qualification": blender.qualifications.get(), "actor": round_.coordinator}
    services.withdraw_qualification(**on, reason="Failed audit")
    assert not is_covered(round_)
    with pytest.raises(Refused, match="already been withdrawn"):
        services.withdraw_qualification(**on, reason="Again")


def test_work_entrusted_after_dispatch_needs_a_qualification_at_once():
    round_, blender = make_round(Stage.OPEN), make_subcontractor()
    assign(round_, preparation=[blender])
    with pytest.raises(Refused, match="not qualified for “Storage”"):
        assign(round_, storage=[blender])
    assert round_.subcontracts.get().activity == "preparation"


def test_the_summary_follows_the_order_of_the_work_in_both_languages():
    round_ = make_round(Stage.ENROLLED)
    assert summary(round_) == ("", "")
    one, other = make_subcontractor("Alfa"), make_subcontractor("Beta S.p.A.")
    assign(round_, shipping=[other], preparation=[one, other])
    assert summary(round_) == (
        "Preparation: Alfa, Beta S.p.A. Shipping: Beta S.p.A.",
        "Preparazione: Alfa, Beta S.p.A. Spedizione: Beta S.p.A.",
    )


def test_a_name_is_registered_once():
    make_subcontractor("Alfa")
    with pytest.raises(BadInput, match="already a subcontractor"):
        services.save_subcontractor(actor=make_user(is_secretariat=True), name=" ALFA")


def test_the_secretariat_registers_qualifies_and_assigns_one(client):
    round_ = make_round(Stage.ENROLLED)
    client.force_login(make_user(is_secretariat=True))
    url = client.post(reverse("schemes:subcontractor_add"), {"name": "Alfa"}).url
    typed = {"activities": ["storage"], "starts_on": "2020-01-02", "evidence": "Audit"}

    def send(content, ends_on):
        pdf = SimpleUploadedFile("audit.pdf", content)
        return client.post(url, {**typed, "ends_on": ends_on, "pdf": pdf})

    assert "not a PDF" in send(b"text", "2021-01-01").text
    assert "cannot end before" in send(b"%PDF-1.7", "2020-01-01").text
    send(b"%PDF-1.7", "2021-01-01")
    alfa = Subcontractor.objects.get()
    evidence = reverse("schemes:qualification_evidence", args=[alfa.qualifications.get().pk])
    assert client.get(evidence).content == b"%PDF-1.7"
    work = reverse("schemes:round_subcontractors", args=[round_.pk])
    page = client.post(work, {"storage": [alfa.pk]}, follow=True)
    assert "Alfa is not qualified for “Storage”" in page.text
    client.post(work, {})
    assert not round_.subcontracts.exists()


def test_the_register_makes_as_many_queries_for_many_as_for_one(client):
    client.force_login(make_user(is_secretariat=True))
    counts = []
    for name in "ABC":
        make_subcontractor(name)
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("schemes:subcontractors"))
        counts.append(len(queries))
    assert counts[1] == counts[2]
