from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from core.errors import BadInput, Refused
from core.models import AuditEntry
from enrolment.material import services
from reports.covers import cover_of
from reports.models import Report
from schemes.material import Finding, clearance, has_failed, statuses
from schemes.material.tables import Series
from schemes.models import HomogeneityCheck, Round, RoundStatement, Stage
from tests.factories import DENSITY, make_round, make_user
from tests.material import ARSENIC, ARSENIC_LATER, UNEVEN, as_table, clear_material

pytestmark = pytest.mark.django_db
PARAMETERS = (
    {"name": "Arsenic", "unit": "mg/kg", "decimals": 3, "statement": "15%", "kind": "sigma"},
    DENSITY,
    {"name": "Water", "decimals": 0},
)


@pytest.fixture
def round_(client):
    round_ = make_round(Stage.ENROLLED, parameters=PARAMETERS)
    client.force_login(round_.coordinator)
    return round_


def by(round_):
    return {"item": round_.items.get(), "actor": round_.coordinator}


def measure(round_, key, portions, sigma_pt=None, service=services.record_homogeneity):
    series = [Series(round_.parameters.get(key=key), portions, sigma_pt)]
    return service(**by(round_), series=series)[0]


def post(client, round_, name, **data):
    url = reverse(f"schemes:material_{name}", args=[round_.pk, round_.items.get().pk])
    return client.post(url, data)


def page(client, round_):
    return client.get(reverse("schemes:material_checks", args=[round_.pk])).text


def in_rdp(round_):
    materials = cover_of(Report(round=round_), timezone.now()).materials
    return render_to_string("reports/rdp/materials.html", {"materials": materials})


def test_arsenic_from_the_form_to_the_rdp(client, round_):
    arsenic = round_.parameters.get(key="arsenic").pk
    assert "homogeneity is not recorded" in clearance(round_).reason
    post(client, round_, "homogeneity", parameter=arsenic, text=as_table(ARSENIC).replace(".", ","))
    assert clearance(round_).reason == "Diesel: stability is not recorded."
    file = SimpleUploadedFile("later.csv", as_table(ARSENIC_LATER).encode())
    post(client, round_, "stability", parameter=arsenic, file=file)
    assert clearance(round_) and not has_failed(round_)
    assert HomogeneityCheck.objects.get().readings[5] == ["6", ["0.188", "0.180"]]
    for text in (page(client, round_), in_rdp(round_)):
        assert all(x in text for x in ("0.18715", "0.00556", "0.00060", "0.00842", "0.00660"))


def test_the_secretariat_and_the_audit_trail_get_verdicts_only(client, round_):
    for _attempt in range(2):
        measure(round_, "arsenic", ARSENIC)
    services.declare_stability(**by(round_), text="Stable at 0.187 mg/kg")
    client.force_login(make_user(is_secretariat=True))
    text = page(client, round_)
    assert "Declared by the producer" in text
    assert "0.18" not in text + str(list(AuditEntry.objects.values_list("data")))


def test_every_bad_row_is_listed_and_nothing_is_saved_or_lost(client, round_):
    text = "parameter;item;value\nDensity;1;835\nDensity;1;x\nLead;1;2\nWater;1;6.550"
    response = post(client, round_, "homogeneity", text=text)
    errors = response.context["form"].non_field_errors()
    assert [error.split(", ")[1] for error in errors] == ["row 3", "row 4", "row 5"]
    assert text in response.text
    assert not HomogeneityCheck.objects.exists()


def test_sigma_is_typed_only_where_there_is_no_statement(client, round_):
    rows = "".join(f"{p};{n};1{n}\n" for p in ("DENSITY", "water") for n in (1, 1, 2, 2))
    text = f"parameter;item;value;sigma\n{rows}"
    assert "Water: No statement" in post(client, round_, "homogeneity", text=text).text
    assert not HomogeneityCheck.objects.exists()
    post(client, round_, "homogeneity", text=f"{text.rstrip()};2,5")
    assert [a.sigma_pt for a in statuses(round_)[0].attempts] == pytest.approx([0.5 / 2.8, 2.5])
    with pytest.raises(BadInput, match="round's statement"):
        measure(round_, "density", UNEVEN, Decimal(99))


def test_the_latest_attempt_counts_and_an_acceptance_covers_only_its_own(round_):
    first = measure(round_, "water", UNEVEN, Decimal(1))
    accept = {"check": first, "actor": round_.coordinator}
    assert has_failed(round_)
    with pytest.raises(BadInput):
        services.accept_on_extended_criterion(**accept, text=" ")
    services.accept_on_extended_criterion(**accept, text="An imprecise method")
    assert not has_failed(round_) and "An imprecise method" in in_rdp(round_)
    measure(round_, "water", UNEVEN, Decimal(1))
    assert has_failed(round_) and len(statuses(round_)[0].superseded) == 1
    with pytest.raises(Refused):
        services.accept_on_extended_criterion(**accept, text="Again")


def test_a_failure_of_both_criteria_cannot_be_accepted(round_):
    check = measure(round_, "density", {"1": [Decimal(1)] * 2, "2": [Decimal(9)] * 2})
    with pytest.raises(Refused):
        services.accept_on_extended_criterion(check=check, actor=round_.coordinator, text="Fine")


def test_a_declaration_cannot_hide_measured_instability(round_):
    measure(round_, "arsenic", ARSENIC)
    services.declare_stability(**by(round_), text="Stable")
    measure(round_, "arsenic", UNEVEN, service=services.record_stability)
    assert clearance(round_).reason == "Diesel: the stability check failed."
    with pytest.raises(Refused):
        services.declare_stability(**by(round_), text="Stable")


def test_the_verdict_follows_a_corrected_statement_and_lapses_with_the_unit(round_):
    measure(round_, "arsenic", ARSENIC)
    RoundStatement.objects.update(text="0.001")
    assert has_failed(round_)
    round_.parameters.update(unit="µg/kg")
    assert statuses(round_)[0].homogeneity == Finding.PENDING


def test_certified_cylinders_need_only_the_declaration():
    round_ = make_round(Stage.ENROLLED, rule_set="certified")
    assert not clearance(round_)
    services.declare_stability(**by(round_), text="", text_it="Stabile per un anno")
    assert clearance(round_) and "Stabile per un anno" in in_rdp(round_)
    with pytest.raises(Refused):
        measure(round_, "density", UNEVEN)


def test_a_gas_is_dispatched_unchecked_and_judged_afterwards(client, round_):
    assert post(client, round_, "defer", text="A gas").status_code == 409
    Round.objects.update(rule_set="robust")
    round_.refresh_from_db()
    post(client, round_, "defer", text="A gas")
    post(client, round_, "declare", text="Stable")
    assert clearance(round_)
    assert post(client, round_, "judge", sufficient="no", text="Two modes").status_code == 409
    Round.objects.update(stage=Stage.CLOSED)
    post(client, round_, "judge", sufficient="no", text="Two modes")
    assert "Judged insufficient afterwards" in in_rdp(round_) and "Two modes" in in_rdp(round_)


def test_only_the_coordinator_records_and_never_after_publication(round_):
    with pytest.raises(PermissionDenied):
        services.declare_stability(item=round_.items.get(), actor=make_user(), text="Stable")
    Round.objects.update(stage=Stage.PUBLISHED)
    with pytest.raises(Refused, match="published"):
        measure(round_, "arsenic", ARSENIC)
    with pytest.raises(Refused, match="published"):
        services.declare_stability(**by(round_), text="Stable")


def test_more_checks_make_no_more_queries(client, round_):
    def queries():
        with CaptureQueriesContext(connection) as made:
            page(client, round_)
        return len(made)

    clear_material(round_)
    assert clearance(round_)
    queries()
    few = queries()
    for key in ("arsenic", "density", "density"):
        measure(round_, key, ARSENIC)
    assert queries() == few
