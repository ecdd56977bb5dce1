from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.forms.models import model_to_dict
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.errors import BadInput, Refused
from core.models import AuditEntry
from schemes import starter
from schemes.models import Condition, Material, Method, Parameter, Scheme, Stage, Technique
from schemes.services import catalogue, editions, trials
from tests.factories import make_method, make_parameter, make_round, make_user


@pytest.fixture
def round_(db, client):
    made = make_round(Stage.ANNOUNCED)
    client.force_login(made.coordinator)
    return made


@pytest.fixture
def density(round_):
    return Parameter.objects.get(key="density")


def url(name, *entries):
    return reverse(f"schemes:{name}", args=[getattr(entry, "pk", entry) for entry in entries])


def edit(client, kind, entry, **changes):
    entry.refresh_from_db()
    data = {
        name: [row.pk for row in value] if isinstance(value, list) else value
        for name, value in model_to_dict(entry).items()
        if value is not None
    }
    response = client.post(url(f"{kind}_edit", entry), data | changes)
    entry.refresh_from_db()
    return response


def test_a_coordinator_builds_a_scheme_down_to_its_statement(client, round_):
    rules = model_to_dict(round_.scheme, exclude=["id"])
    client.post(url("scheme_add"), rules | {"code": "WAX", "name": "Waxes", "r_factor": "2.77"})
    client.post(url("material_add", Scheme.objects.get(code="WAX")), {"name": "Paraffin wax"})
    material = Material.objects.get(key="paraffin-wax")
    method = make_method("ISO 3841")
    fields = {"name": "Melting point", "position": 1, "decimals": 1, "plausible_min": "40,5"}
    client.post(url("parameter_add", material), fields | {"reference_method": method.pk})
    parameter = material.parameters.get(key="melting-point", methods=method)
    statement = {"kind": "reproducibility", "text": "2%", "source": "Invented"}
    client.post(url("statement_add", parameter), statement)

    page = client.get(url("parameter", parameter), {"levels": "55,4; 0"})

    good, gap = page.context["trials"][0]["rows"]
    assert (good.reproducibility, good.sigma_pt) == pytest.approx((1.108, 0.4))
    assert gap.sigma_pt is None
    assert "could not be scored" in page.text
    assert parameter.plausible_min == Decimal("40.5")
    assert AuditEntry.objects.filter(action="catalogue.added").count() == 4


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"significant_figures": 3}, "decimals"),
        ({"decimals": ""}, "decimals"),
        ({"decimals": "x"}, "decimals"),
        ({"plausible_min": "9", "plausible_max": "8"}, "plausible_max"),
        ({"key": "SULFUR"}, "key"),
        ({"key": "", "name": "°"}, "key"),
        ({"key": "", "name": ""}, "name"),
    ],
)
def test_a_bad_parameter_is_refused_beside_its_field(client, density, changes, field):
    response = edit(client, "parameter", density, **changes)
    assert list(response.context["form"].errors) == [field]
    assert not AuditEntry.objects.exists()


def test_a_method_with_its_own_statement_stays_offered(client, density):
    density.statements.create(method=make_method("ASTM 2"), text="1", source="Invented")
    assert "Delete that first" in edit(client, "parameter", density, methods=[]).text


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"text": "0,5"}, "decimal point"),
        ({"repeatability": "2*Y"}, "is unknown"),
        ({"method": ""}, "already a statement"),
    ],
)
def test_a_bad_statement_is_explained(client, density, changes, error):
    data = {"method": make_method("ASTM 2").pk, "kind": "sigma", "text": "1", "source": "Invented"}
    assert error in client.post(url("statement_add", density), data | changes).text
    assert density.statements.count() == 1


def test_editing_withdraws_the_confirmation_and_leaves_the_round_alone(client, round_, density):
    density.statements.update(standing="cited")
    statement = density.statements.get()
    assert edit(client, "statement", statement).status_code == 302
    assert statement.confirmed_at

    edit(client, "statement", statement, text="0.6")

    assert (statement.confirmed_at, statement.standing) == (None, "own")
    assert AuditEntry.objects.get().data["changes"]["text"] == ["0.5", "0.6"]
    copy = round_.parameters.get(key="density").statements.get()
    assert copy.text == "0.5"
    assert copy.confirmed_at


def test_a_new_unit_or_reference_method_withdraws_what_it_affects(client, density):
    other, now = make_method("ASTM 2"), density.statements.get().confirmed_at
    density.statements.create(method=other, text="1", source="Invented", confirmed_at=now)
    confirmed = density.statements.filter(confirmed_at=now)

    edit(client, "parameter", density, name="Mass density")
    assert confirmed.count() == 2
    edit(client, "parameter", density, reference_method=other.pk)
    assert confirmed.get().method == other
    edit(client, "parameter", density, unit="g/ml")
    assert not confirmed.exists()


def test_only_the_statement_that_was_shown_is_confirmed(client, round_, density):
    density.statements.update(confirmed_at=None, standing="illustrative")
    address = url("statement_confirm", density.statements.get())
    page = client.get(address)
    assert "Illustrative" in page.text
    stale = page.context["form"].initial | {"source": "ISO 1:2024, 13.2"}
    density.statements.update(text="5")

    assert "changed while" in client.post(address, stale).text
    assert density.statements.get().confirmed_at is None

    client.post(address, stale | client.get(address).context["form"].initial)
    statement = density.statements.get()
    assert (statement.confirmed_by, statement.source) == (round_.coordinator, "ISO 1:2024, 13.2")
    assert AuditEntry.objects.get().action == "catalogue.confirmed"


def test_what_a_round_uses_is_never_deleted(client, round_, density):
    technique = Technique.objects.create(name="Manual")
    condition = Condition.objects.create(name="Bath")
    option = condition.options.create(name="Water")
    round_.parameters.first().techniques.add(technique)
    round_.parameters.first().conditions.add(condition)
    used = {
        "scheme": round_.scheme,
        "material": density.material,
        "parameter": density,
        "method": make_method("ASTM 2"),
        "technique": technique,
        "condition": condition,
        "option": option,
    }
    for kind, entry in used.items():
        assert client.post(url(f"{kind}_delete", entry)).status_code == 409, kind
        entry.refresh_from_db()


def test_an_unused_entry_is_deleted_once_nothing_offers_it(client, density):
    spare = make_parameter(density.material, name="Ash", decimals=2, methods=["EN 3", "EN 4"])
    method = make_method("EN 4")
    assert "offered for Ash" in client.post(url("method_delete", method)).text

    assert client.post(url("parameter_delete", spare)).url == url("material", density.material)
    client.post(url("method_delete", method))

    assert not Method.objects.filter(designation="EN 4").exists()
    assert [entry.data["label"] for entry in AuditEntry.objects.all()] == ["EN 4", "Ash"]


def test_retiring_and_offering_again(client, density):
    offered = Parameter.objects.filter(is_retired=False)
    client.post(url("material_retire", density.material))
    assert not offered.exists()
    assert "Offer again" in client.get(url("parameter", density)).text
    client.post(url("parameter_retire", density), {"restore": "1"})
    assert offered.get() == density
    assert "Offer again" not in client.get(url("parameter", density)).text
    assert AuditEntry.objects.count() == 2


def test_names_that_announced_rounds_print_are_fixed(client, round_):
    method = make_method("ASTM 2")
    edit(client, "method", method, designation="ASTM 9", title="Density")
    assert (method.designation, method.title) == ("ASTM 2", "Density")
    with pytest.raises(Refused):
        catalogue.save_entry(actor=round_.coordinator, entry=round_.scheme, code="NEW")


def test_duplicates_are_refused_by_the_form_and_by_the_service(client, round_):
    assert "already taken" in client.post(url("method_add"), {"designation": "astm 2"}).text
    with pytest.raises(BadInput):
        catalogue.save_entry(actor=round_.coordinator, entry=Method(), designation="ASTM 2")


def test_services_are_for_coordinators(density):
    actor = make_user(is_secretariat=True, is_expert=True, is_administrator=True)
    statement = density.statements.get()
    for service, arguments in [
        (catalogue.save_entry, {"entry": density.material}),
        (catalogue.save_parameter, {"entry": density}),
        (catalogue.save_statement, {"entry": statement}),
        (catalogue.confirm_statement, {"statement": statement, "source": "", "seen": ""}),
        (catalogue.set_retired, {"entry": density, "retired": True}),
        (catalogue.delete_entry, {"entry": statement}),
    ]:
        with pytest.raises(PermissionDenied):
            service(actor=actor, **arguments)


@pytest.mark.parametrize(
    ("code", "current", "earlier", "en"),
    [
        ("PETR-LUBE", "gesd", "robust", False),
        ("GAS-PGPL", "certified", "robust", False),
        ("GAS-GASQ", "certified", "certified", True),
        ("OUR-WAX", "gesd", "robust", False),
        ("OUR-GAS", "certified", "certified", True),
    ],
)
def test_an_edition_is_applied_in_one_step_and_undone(client, round_, code, current, earlier, en):
    scheme = Scheme.objects.create(code=code, name=code, rule_set=current)
    before = model_to_dict(scheme)

    client.post(url("scheme_edition", scheme, "earlier"))
    scheme.refresh_from_db()
    assert (scheme.rule_set, scheme.asks_uncertainty, scheme.adhesion_mode) == (earlier, en, "year")
    assert scheme.enrolled_by == scheme.cancelled_by == "laboratory"
    assert editions.edition_of(scheme) == "earlier"

    client.post(url("scheme_edition", scheme, "2023"))
    scheme.refresh_from_db()
    assert model_to_dict(scheme) == before


@pytest.mark.parametrize(
    ("low", "high", "levels"),
    [("780", "900", "780 810 840 870 900"), ("0.01", "100", "0.01 0.1 1 10 100")],
)
def test_suggested_levels_span_the_plausible_range(low, high, levels):
    parameter = Parameter(plausible_min=Decimal(low), plausible_max=Decimal(high))
    assert trials.suggested_levels(parameter) == [Decimal(level) for level in levels.split()]


def test_search_filters_and_counts(client, density):
    make_parameter(density.material, name="Ash", name_it="Ceneri", decimals=2, methods=["EN 3"])
    density.statements.update(confirmed_at=None)

    def found(**query):
        return [row.key for row in client.get(url("parameters"), query).context["page"]]

    assert found(q="diesel ceneri") == found(state="missing") == found(q="EN 3") == ["ash"]
    assert found(state="unconfirmed") == ["density"]
    assert found(state="confirmed", method=make_method("ASTM 2").pk) == ["sulfur"]
    material = client.get(url("material", density.material)).context["material"]
    assert (material.offered, material.unconfirmed, material.unstated) == (3, 1, 1)
    uses = client.get(url("methods")).context["entries"]
    assert [(str(entry), count) for entry, count in uses] == [
        ("ASTM 2", 2),
        ("EN 3", 1),
        ("ISO 1", 2),
    ]
    assert "not a number" in client.get(url("parameter", density), {"levels": "1 x"}).text


def test_lists_make_as_many_queries_for_many_rows(client, round_):
    Technique.objects.create(name="By eye")
    Condition.objects.create(name="Bath")
    lists = ["catalogue", "parameters", "methods", "techniques", "conditions"]

    def queries(address):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(address).status_code == 200
        return len(captured)

    queries(url("catalogue"))
    few = [queries(url(name)) for name in lists]
    starter.load()
    assert [queries(url(name)) for name in lists] == few
