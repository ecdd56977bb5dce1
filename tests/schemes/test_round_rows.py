"""What can change in a round's parameters and statements, and until when."""

from decimal import Decimal

import pytest
from django.urls import reverse

from core.errors import BadInput, Refused
from core.models import AuditEntry
from schemes.models import Stage
from schemes.readiness import unconfirmed_statements
from schemes.services import round_rows
from schemes.services.round_statements import confirm_statements, remove_statement, save_statement
from schemes.services.rounds import announce_round
from tests.factories import DENSITY, make_method, make_round

pytestmark = pytest.mark.django_db


def density(round_):
    return {"parameter": round_.parameters.get(key="density"), "actor": round_.coordinator}


def reword(round_, text, **more):
    on = density(round_)
    return save_statement(**on, statement=on["parameter"].statements.get(), text=text, **more)


def test_an_edited_statement_must_be_confirmed_again():
    round_ = make_round(Stage.DRAFT)
    on = {"round_": round_, "actor": round_.coordinator}
    assert reword(round_, "0.5").confirmed_at
    statement = reword(round_, "0.6")
    with pytest.raises(Refused, match="Confirm 1 precision statement"):
        announce_round(**on)
    assert confirm_statements(**on) == 1
    statement.refresh_from_db()
    assert statement.confirmed_by == round_.coordinator
    assert announce_round(**on).stage == Stage.ANNOUNCED


def test_a_change_of_unit_withdraws_the_confirmation():
    round_ = make_round(Stage.DRAFT)
    round_rows.update_parameter(**density(round_), unit="g/cm³")
    assert unconfirmed_statements(round_).get().text == "0.5"


def test_a_statement_edited_by_a_colleague_is_not_confirmed_unseen(client):
    round_ = make_round(Stage.DRAFT)
    client.force_login(round_.coordinator)
    url = reverse("schemes:round_confirm", args=[round_.pk])
    read, unseen = reword(round_, "0.6").fingerprint, reword(round_, "6").fingerprint
    assert "Check it again" in client.post(url, {"statement": read}, follow=True).text
    client.post(url)
    assert unconfirmed_statements(round_).exists()
    client.post(url, {"statement": unseen})
    assert not unconfirmed_statements(round_).exists()


def test_a_statement_is_corrected_with_a_reason_until_publication():
    round_ = make_round(Stage.CLOSED)
    with pytest.raises(BadInput, match="give a reason"):
        reword(round_, "0.6")
    with pytest.raises(BadInput, match="ends too early"):
        reword(round_, "0.6 +", reason="Misprint")
    reword(round_, "0.6", reason="Misprint")
    entry = AuditEntry.objects.get(action="round.statement_saved", round_id=round_.pk)
    assert (entry.data["changes"]["text"], entry.data["reason"]) == (["0.5", "0.6"], "Misprint")
    with pytest.raises(Refused, match="published"):
        reword(make_round(Stage.PUBLISHED), "0.6", reason="Misprint")


def test_an_announced_round_keeps_its_default_statement():
    round_ = make_round(Stage.OPEN)
    default = density(round_)["parameter"].statements.get()
    with pytest.raises(Refused, match="must keep a statement"):
        remove_statement(statement=default, actor=round_.coordinator, reason="Wrong")
    with pytest.raises(Refused, match="must keep a statement"):
        reword(round_, "0.5", method=make_method("ASTM 2"), reason="Wrong")
    with pytest.raises(BadInput, match="already a statement"):
        save_statement(**density(round_), text="1", source="Invented", reason="Second")


def test_a_named_consensus_needs_methods_that_the_grid_offers():
    on = {**density(make_round(Stage.CLOSED)), "reason": "Two populations"}
    for methods in ([], [make_method("Elsewhere")]):
        with pytest.raises(BadInput):
            round_rows.set_consensus(**on, consensus="named", consensus_methods=methods)
    iso = [make_method("ISO 1")]
    round_rows.set_consensus(**on, consensus="named", consensus_methods=iso)
    assert on["parameter"].consensus_in_words == "ISO 1"
    round_rows.set_consensus(**on, consensus="all", consensus_methods=iso)
    assert not on["parameter"].consensus_methods.exists()


@pytest.mark.parametrize("stage", [Stage.OPEN, Stage.CLOSED])
def test_the_rows_are_fixed_from_dispatch(stage):
    round_ = make_round(stage)
    on, item, actor = density(round_), round_.items.get(), round_.coordinator
    for attempt in (
        lambda: round_rows.update_parameter(**on, unit="g/cm³"),
        lambda: round_rows.update_parameter(**on, decimals=0),
        lambda: round_rows.update_parameter(**on, methods=[make_method("ISO 1")]),
        lambda: round_rows.remove_parameter(**on),
        lambda: round_rows.update_material(item=item, actor=actor, name="Petrol"),
        lambda: round_rows.remove_material(item=item, actor=actor),
        lambda: round_rows.add_material(round_=round_, material=item.material, actor=actor),
        lambda: round_rows.add_parameters(item=item, parameters=[], actor=actor),
    ):
        with pytest.raises(Refused, match="rows of the grid are fixed"):
            attempt()


def test_after_dispatch_the_form_can_still_offer_a_method_and_widen_the_range(client):
    round_ = make_round(Stage.OPEN)
    parameter = density(round_)["parameter"]
    methods = [make_method(name).pk for name in ("ISO 1", "ASTM 2", "IP 3")]
    client.force_login(round_.coordinator)
    client.post(
        reverse("schemes:round_parameter", args=[round_.pk, parameter.pk]),
        {"position": 0, "methods": methods, "plausible_max": "900,5", "unit": "g/cm³"},
    )
    parameter.refresh_from_db()
    assert (parameter.methods.count(), parameter.unit) == (3, "kg/m³")
    assert parameter.plausible_max == Decimal("900.5")


def test_a_second_level_of_a_material_has_its_own_name_and_key():
    round_ = make_round(Stage.DRAFT)
    material, actor = round_.items.get().material, round_.coordinator
    item = round_rows.add_material(round_=round_, material=material, actor=actor)
    round_rows.add_parameters(item=item, parameters=material.parameters.all(), actor=actor)
    assert (item.name, item.key) == ("Diesel (2)", f"{material.key}-2")
    with pytest.raises(BadInput, match="already in the round"):
        round_rows.add_parameters(item=item, parameters=material.parameters.all(), actor=actor)


def test_an_announced_round_keeps_a_parameter():
    round_ = make_round(Stage.ANNOUNCED, parameters=[DENSITY])
    with pytest.raises(Refused, match="at least one parameter"):
        round_rows.remove_parameter(**density(round_))
    assert round_.parameters.count() == 1
