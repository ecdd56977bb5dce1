from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from results.certificates import certificates_of, cylinders_missing
from results.models import Cylinder
from results.services import cylinders
from schemes.models import Round, Stage
from schemes.services.stages import lock_round
from tests.factories import enrol, make_laboratory, make_round, make_user, submit

COMPONENT = {"unit": "% mol", "decimals": 3, "compositional": True, "in_composition": True}
GAS = [
    {"name": "Methane", **COMPONENT, "plausible_min": Decimal(55)},
    {"name": "Ethane", "name_it": "Etano", **COMPONENT},
    {"name": "THT", "unit": "mg/m³", "decimals": 1},
]
HEADER = "serial;parameter;value;uncertainty;k;certificate;code\n"


@pytest.fixture
def gas(db, client):
    round_ = make_round(Stage.ENROLLED, parameters=GAS, rule_set="certified")
    round_.first, round_.second = enrol(round_, code="G1"), enrol(round_, code="G2")
    client.force_login(round_.coordinator)
    return round_


def add(round_, serial, methane="91.2370", code=None, actor=None):
    values = {round_.parameters.get(key="methane"): (Decimal(methane), Decimal("0.026"), 2)}
    actor = actor or round_.coordinator
    cylinder = cylinders.save_cylinder(
        item=round_.items.get(), actor=actor, serial=serial, values=values
    )
    if code:
        cylinders.assign_cylinders(round_=round_, actor=actor, codes={cylinder: code})
    return cylinder


def move(round_, stage):
    Round.objects.filter(pk=round_.pk).update(stage=stage)


def certified(round_):
    return {code: str(line.value) for (code, _), line in certificates_of(round_).items()}


def url(name, *rows):
    return reverse(f"results:{name}", args=[row.pk for row in rows])


def upload(client, round_, rows):
    table = SimpleUploadedFile("gas.csv", (HEADER + rows).encode())
    return client.post(url("cylinders_import", round_), {"table": table})


def test_a_certificate_is_typed_with_its_digits_and_errors_lose_nothing(client, gas):
    methane, ethane, tht = (f"p{parameter.pk}" for parameter in gas.parameters.all())
    typed = {"serial": "B-1", f"{methane}-value": "91,2370", f"{methane}-k": "2", f"{tht}-k": "2"}
    address = url("cylinder_add", gas, gas.items.get())
    zero = {f"{ethane}-value": "0", f"{ethane}-uncertainty": "0.1", f"{ethane}-k": "95"}

    refused = client.post(address, typed | zero)
    assert set(refused.context["form"].errors) == {
        *(f"{methane}-uncertainty", f"{ethane}-value", f"{ethane}-k")
    }
    assert 'value="91,2370"' in refused.text
    assert not Cylinder.objects.exists()

    client.post(address, typed | {f"{methane}-uncertainty": "0,026"})
    cylinder = Cylinder.objects.get()
    line = cylinder.certified.get()
    assert (str(line.value), str(line.uncertainty)) == ("91.2370", "0.026")
    assert 'value="91.2370"' in client.get(url("cylinder_edit", gas, cylinder)).text
    with pytest.raises(BadInput, match="already a cylinder"):
        add(gas, "b-1")


def test_an_import_is_previewed_and_then_stored(client, gas):
    add(gas, "B-1")
    preview = upload(
        client, gas, "b-1;Etano;5,10;0,026;2;C7;G1\nB-2;methane;9.12;0.05;2;;\nB-2;THT;30;1;2;;G2\n"
    )
    assert "row 3, column “value”: 9.12 is unusual" in preview.text
    assert Cylinder.objects.count() == 1

    client.post(url("cylinders_import", gas), preview.context["previewed"].initial)
    found = sorted((code, str(line.value)) for (code, _), line in certificates_of(gas).items())
    assert found == [("G1", "5.10"), ("G1", "91.2370"), ("G2", "30"), ("G2", "9.12")]
    assert Cylinder.objects.get(serial="B-1").certificate_number == "C7"


def test_an_import_lists_every_bad_row_and_stores_nothing(client, gas):
    rows = [
        "B-1;methane;91;0.1;2;C1;G1",
        "B-1;methane;92;0.1;2;;",
        "B-1;ethane;5;0.1;2;C2;",
        "B-2;argon;1;0.1;2;;",
        "B-2;ethane;abc;0.1;2;;",
        "B-2;methane;91;0;2;;",
        "B-3;methane;91;0.1;2;;G1",
        ";methane;91;0.1;2;;",
        f"{'9' * 41};methane;91;0.1;2;;",
    ]
    problems = upload(client, gas, "\n".join(rows)).context["problems"]
    columns = [
        "parameter",
        "certificate",
        "parameter",
        "value",
        "uncertainty",
        "code",
        "serial",
        "serial",
    ]
    assert [problem.partition(":")[0] for problem in problems] == [
        f"gas.csv, row {row}, column “{column}”" for row, column in enumerate(columns, start=3)
    ]
    with pytest.raises(BadInput):
        content = (HEADER + "\n".join(rows)).encode()
        cylinders.import_cylinders(round_=gas, actor=gas.coordinator, content=content, file="f")
    assert not Cylinder.objects.exists()


def test_a_draw_serves_everyone_or_no_one_and_only_before_dispatch(gas):
    draw = {"round_": gas, "actor": gas.coordinator}
    add(gas, "B-1")
    with pytest.raises(Refused, match="too few"):
        cylinders.assign_cylinders(**draw)
    assert cylinders_missing(gas)
    add(gas, "B-2")
    assert cylinders.assign_cylinders(**draw) == 2
    assert not cylinders_missing(gas)
    move(gas, Stage.OPEN)
    with pytest.raises(Refused, match="dispatched"):
        cylinders.assign_cylinders(**draw)
    assert not cylinders_missing(enrol(make_round()).round)


def test_a_cylinder_and_a_laboratory_are_paired_once_until_that_is_undone(client, gas):
    first, second = add(gas, "B-1"), add(gas, "B-2", "90")
    client.post(url("cylinder_assign", gas, first), {"code": "G1"})
    for codes in ({first: "G2"}, {second: "G1"}, {second: "G9"}):
        with pytest.raises(Refused):
            cylinders.assign_cylinders(round_=gas, actor=gas.coordinator, codes=codes)
    assert "already assigned" in client.post(url("cylinder_delete", gas, first)).text
    client.post(url("cylinder_unassign", gas, first), {"reason": "Misread"})
    client.post(url("cylinder_delete", gas, first))
    client.post(url("cylinder_assign", gas, second), {"code": "G1"})
    assert (certified(gas), Cylinder.objects.count()) == ({"G1": "90"}, 1)


def test_a_replacement_brings_its_certificate_and_the_laboratory_is_told(client, gas):
    old, new = add(gas, "B-1", code="G1"), add(gas, "B-2", "90.8765")
    move(gas, Stage.OPEN)
    submit(gas.first, methane="91.1")
    client.post(url("cylinder_replace", gas, old), {"replacement": new.pk, "reason": "Leaking"})

    assert certified(gas) == {"G1": "90.8765"}
    listed = client.get(url("cylinders", gas)).text
    assert "Leaking" in listed
    assert "Nothing submitted since the replacement" in listed
    mail = OutboxMessage.objects.get().body
    assert "B-2 replaces cylinder B-1" in mail
    client.force_login(gas.first.laboratory.user)
    page = client.get(url("grid", gas.first)).text
    assert "scored against cylinder B-2" in page
    trail = str(list(AuditEntry.objects.values_list("data")))
    assert not [text for text in (page, mail, trail) if "90.8765" in text or "91.237" in text]
    submit(gas.first, methane="90.9")
    assert "scored against cylinder" not in client.get(url("grid", gas.first)).text


def test_publication_freezes_the_cylinders(client, gas):
    used, spare = add(gas, "B-1", code="G1"), add(gas, "B-2")
    move(gas, Stage.PUBLISHED)
    for service, arguments in [
        (cylinders.save_cylinder, {"item": used.item, "serial": "B-3", "values": {}}),
        (cylinders.import_cylinders, {"round_": gas, "content": b"", "file": "f"}),
        (cylinders.assign_cylinders, {"round_": gas, "codes": {spare: "G2"}}),
        (cylinders.delete_cylinder, {"cylinder": spare}),
        (cylinders.unassign_cylinder, {"cylinder": used, "reason": "x"}),
        (cylinders.replace_cylinder, {"cylinder": used, "replacement": spare, "reason": "x"}),
    ]:
        with pytest.raises(Refused, match="published"):
            service(actor=gas.coordinator, **arguments)
    assert "91.2370" in strip_tags(client.get(url("cylinder", gas, used)).text)


def test_nobody_who_takes_part_reaches_the_certificates(client, gas):
    with pytest.raises(PermissionDenied):
        add(gas, "B-1", actor=gas.first.laboratory.user)
    enrol(gas, make_laboratory(user=gas.coordinator))
    assert client.get(url("cylinders", gas)).status_code == 409


def test_the_list_makes_as_many_queries_for_many_cylinders(client, gas):
    client.force_login(make_user(is_secretariat=True))
    counts = []
    for _ in range(3):
        enrolment = enrol(gas)
        add(gas, f"B-{enrolment.code}", code=enrolment.code)
        with CaptureQueriesContext(connection) as queries:
            assert enrolment.laboratory.name in client.get(url("cylinders", gas)).text
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_the_grid_sums_the_composition_when_checked_and_when_saved(client, gas):
    move(gas, Stage.OPEN)
    client.force_login(gas.first.laboratory.user)
    names = [f"p{parameter.pk}-value" for parameter in gas.parameters.all()]
    typed = dict(zip(names, ["94,9", "5.087", "30.0"], strict=True))
    saved = client.post(url("grid", gas.first), {**typed, "revision": 0}, follow=True)
    for page in (saved, client.post(url("check", gas.first), typed)):
        assert "<strong>99.987</strong>" in page.text
        assert "More than 100" not in page.text
    assert "More than 100" in client.post(url("check", gas.first), typed | {names[1]: "50.87"}).text
    unreadable = client.post(url("check", gas.first), typed | {names[1]: "<1"}).text
    assert "Components: 1 of 2" in unreadable


def test_results_that_overtake_a_replacement_count_as_before_it(gas, monkeypatch):
    old, new = add(gas, "A1", code="G1"), add(gas, "A2")
    move(gas, Stage.OPEN)
    with time_machine.travel(timezone.now(), tick=False) as clock:

        def wait(round_id):
            clock.shift(timedelta(seconds=1))
            submit(gas.first, methane="91.237")
            clock.shift(timedelta(seconds=1))
            return lock_round(round_id)

        monkeypatch.setattr(cylinders, "lock_round", wait)
        cylinders.replace_cylinder(
            cylinder=old, replacement=new, actor=gas.coordinator, reason="A leaking valve"
        )
    assert Cylinder.objects.in_use().with_timing().get().came_after_results
