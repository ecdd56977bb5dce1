"""Worked figures are from A. Gallonzelli (Innovhub, 2022); the others are worked in comments."""

import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from config.operations.demo.dispute import invent_dispute
from core.errors import Refused
from core.models import AuditEntry
from ptstats.conformity import Finding
from schemes.models import PrecisionStatement
from tests.evaluation.scored import add_scores
from tests.factories import make_laboratory, make_round, make_user
from workbench.dispute.judging import BadField, judge_case
from workbench.models.cases import Case
from workbench.services import cases as services

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]
NEW = "workbench:new_case"
TYPED = {
    "revision": "0",
    "title": "Batch 7",
    "parameter": "Viscosity at 100 °C",
    "unit": "mm²/s",
    "minimum": "9,3",
    "maximum": "12.5",
    "maximum_exclusive": "on",
    "reproducibility": "1.38%",
    "probability": "0.05",
    "supplier_replicates": "1",
    "receiver_replicates": "1",
}


@pytest.fixture
def lab(client):
    laboratory = make_laboratory(member=False)
    client.force_login(laboratory.user)
    return laboratory


def make_case(lab, *steps, **fields):
    terms = {"title": "Batch 7", "parameter": "Loss", "maximum": Decimal(10)}
    terms |= {"reproducibility": "0.7", **fields}
    case = services.open_case(laboratory=lab, actor=lab.user, **terms)
    for step in steps:
        parties = ["referee"] if len(step) == 1 else ["supplier", "receiver"]
        results = {party: x and Decimal(x) for party, x in zip(parties, step, strict=True)}
        case = services.enter_results(case=case, actor=lab.user, **results)
    return case


def url(name, case):
    return reverse(f"workbench:{name}", args=[case.pk])


def words(response):
    return " ".join(re.sub(r"<[^>]*>", " ", response.text).split())


def test_trying_terms_shows_the_published_limits_and_saves_nothing(client, lab):
    text = words(client.post(reverse(NEW), {**TYPED, "title": "", "try": "1"}))
    assert "The method is adequate" in text
    assert re.search(r"9\.35[34]\d", text) and re.search(r"12\.4(2[5-9]|3[0-4])", text)
    assert "rejected 95 times in 100" in text and "Probability of acceptance" in text
    assert not Case.objects.exists()


@pytest.mark.parametrize(("p", "verdict"), [("0.05", "conforms"), ("0.025", "does not conform")])
def test_a_published_case_from_the_form_to_its_verdict(client, lab, mailoutbox, p, verdict):
    page = client.post(reverse(NEW), {**TYPED, "probability": p}).url
    results = {"revision": 0, "supplier": "9,400", "receiver": "9.320"}
    text = words(client.post(page, results, follow=True))
    assert f"The product {verdict}: the assigned test value, 9.360" in text
    assert not AuditEntry.objects.exists() and not mailoutbox


@pytest.mark.parametrize(
    ("field", "typed", "others"),
    [
        ("probability", "95", {}),
        ("probability", "0", {}),
        ("minimum", "13", {}),
        ("minimum", "n.d.", {}),
        ("maximum", "", {"minimum": ""}),
        ("reproducibility", "0.1*Y", {}),
        ("reproducibility", "X - 10", {}),
        ("reproducibility", "exp(50*X)", {}),
        ("repeatability", "", {"receiver_replicates": "2"}),
        ("receiver_replicates", "0", {}),
        ("title", "", {}),
    ],
)
def test_impossible_terms_are_told_at_the_field_and_kept(client, lab, field, typed, others):
    response = client.post(reverse(NEW), {**TYPED, **others, field: typed})
    form = response.context["form"]
    assert list(form.errors) == [field]
    assert form[field].value() == typed and 'value="mm²/s"' in response.text
    assert not Case.objects.exists()


def test_a_catalogue_method_is_copied_unless_the_unit_differs(client, lab):
    make_round()
    statement = PrecisionStatement.objects.get(parameter__key="sulfur")
    chosen = {**TYPED, "catalogue": statement.pk, "reproducibility": ""}
    assert "mg/kg" in client.post(reverse(NEW), chosen).context["form"].errors["unit"][0]
    client.post(reverse(NEW), {**chosen, "unit": ""})
    statement.delete()
    case = Case.objects.get()
    assert (case.method, case.unit, case.reproducibility) == ("ISO 1", "mg/kg", "0.1120*X + 1.12")


def test_the_page_says_what_comes_next_at_every_step(client, lab):
    page = make_case(lab).get_absolute_url()
    steps = [
        ({"supplier": "9.0", "receiver": "10.8"}, "Both laboratories test the product again"),
        ({"supplier": "9.2", "receiver": "10.6"}, "neutral referee"),
        ({"referee": "10.4"}, "does not conform: the assigned test value, 10.5"),  # AL 10.29
    ]
    for revision, (results, expected) in enumerate(steps):
        assert expected in words(client.post(page, {"revision": revision, **results}, follow=True))
    with pytest.raises(Refused):
        services.enter_results(case=Case.objects.get(), actor=lab.user, referee=Decimal(9))


@pytest.mark.parametrize(
    ("steps", "results", "field"),
    [
        ([], {}, "supplier"),
        ([], {"referee": Decimal(9)}, "referee"),
        ([("9", "11")], {"supplier": Decimal(9)}, "receiver"),
        ([], {"supplier": Decimal(-9), "receiver": Decimal(-9)}, "supplier"),
    ],
)
def test_results_must_suit_the_step_and_the_method(lab, steps, results, field):
    case = make_case(lab, *steps, reproducibility="0.07*X")
    with pytest.raises(BadField) as caught:
        services.enter_results(case=case, actor=lab.user, **results)
    assert (caught.value.field, case.entries.count()) == (field, len(steps))


def test_a_lone_receiver_is_judged_with_its_own_replicates(lab):
    fields = {"reproducibility": "5", "repeatability": "4", "receiver_replicates": 4}
    judgement = judge_case(make_case(lab, (None, "9"), **fields))
    assert float(judgement.upper.reproducibility) ** 2 == pytest.approx(25 - 16 * 0.75)


def test_a_stale_form_saves_nothing_and_shows_what_was_typed(client, lab):
    case = make_case(lab, ("9", "11"))
    response = client.post(url("case", case), {"revision": 0, "supplier": "9.87", "receiver": "9"})
    assert response.status_code == 409 and "You typed: 9.87; 9" in words(response)
    response = client.post(url("edit_case", case), TYPED)
    assert "has changed" in words(response) and 'value="9,3"' in response.text
    for name in ("withdraw_case_results", "delete_case"):
        response = client.post(url(name, case), {"revision": 0, "reason": "Typo"})
        assert "has changed" in words(response)
    assert Case.objects.get().revision == len(case.standing_entries) == 1


def test_terms_stay_fixed_after_a_withdrawal_but_names_do_not(client, lab):
    case = make_case(lab)
    client.post(url("edit_case", case), TYPED)
    client.post(url("case", case), {"revision": 1, "supplier": "94"})
    client.post(url("withdraw_case_results", case), {"revision": 2, "reason": "A lost comma"})
    response = client.post(url("edit_case", case), {**TYPED, "revision": 3, "probability": "0.9"})
    assert "The terms are fixed" in response.context["form"].non_field_errors()[0]
    client.post(url("edit_case", case), {"revision": 3, "title": "Batch 8"})
    client.post(url("case", case), {"revision": 4, "supplier": "9.4"})
    case = Case.objects.get()
    assert (case.title, case.probability) == ("Batch 8", Decimal("0.05"))
    assert judge_case(case).atv == Decimal("9.4")
    assert "A lost comma" in client.get(url("case_statement", case)).text


def test_a_case_can_be_deleted(client, lab):
    client.post(url("delete_case", make_case(lab, ("9", "9"))), {"revision": 1})
    assert not Case.objects.exists()


def test_no_staff_role_acts_on_a_case(lab):
    staff = make_user(is_administrator=True, is_secretariat=True, is_coordinator=True)
    with pytest.raises(PermissionDenied):
        services.enter_results(case=make_case(lab), actor=staff, supplier=Decimal(9))
    with pytest.raises(PermissionDenied):
        services.open_case(laboratory=lab, actor=staff)


def test_the_statement_counts_signals_and_gives_no_score_round_or_code(client, lab):
    scores = add_scores(lab, ["3.17", "1.23", "2.58", "0.41"])  # 15 Jan, 24 Apr, 2 Aug, 10 Nov
    case = make_case(lab, ("9.1", "9.3"), method="iso 1")
    page = url("case_statement_with_counts", case)
    text = words(client.post(page, {"since": "2020-04-01"}))
    assert "Adequate 2 Warning signals (W) 1 Action signals (A) 0" in text
    for row in scores:
        for secret in (row.score, row.enrolment.code, row.enrolment.round):
            assert str(secret) not in text
    assert "Adequate" not in words(client.get(url("case_statement", case)))
    assert "has no scores" in words(client.post(page, {"since": "2021-01-01"}))


@pytest.mark.parametrize(
    "fields",
    [
        {"maximum": Decimal(-20), "reproducibility": "3"},
        {"maximum": Decimal("1e14"), "reproducibility": "0.000000001"},
        {"minimum": Decimal(10), "probability": Decimal("0.000001")},
    ],
)
def test_awkward_terms_still_draw_both_charts(client, lab, fields):
    response = client.get(make_case(lab, ("0", "0"), **fields).get_absolute_url())
    assert response.text.count('role="img" aria-label') == 2


def test_the_list_has_own_cases_in_a_constant_number_of_queries(client, lab):
    make_case(make_laboratory(), title="Someone else's")
    counts = []
    for _ in range(3):
        make_case(lab, ("9", "11"))
        with CaptureQueriesContext(connection) as queries:
            response = client.get(reverse("workbench:cases"))
        counts.append(len(queries))
    assert counts[1] == counts[2]
    assert words(response).count("Retest needed") == 3 and "Someone" not in response.text
    assert "No case matches" in client.get(reverse("workbench:cases"), {"q": "cargo"}).text


def test_the_demo_dispute_goes_to_the_referee(lab):
    make_round()
    assert judge_case(invent_dispute(lab)).steps[-1].finding == Finding.CLOSEST_PAIR
