"""Rounds under either edition of the rules, run through the services from draft to RdP."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from enrolment.services.adhesions import record_adhesions
from enrolment.services.dispatch import dispatch_round
from enrolment.services.enrolments import enrol_all
from enrolment.services.instructions import issue_instructions
from evaluation.models import Score
from evaluation.runs.services import close_round
from results.services.sheets import submit
from schemes import starter
from schemes.models import Material, RoundKind, RulesVersion, Scheme
from schemes.services.catalogue import save_entry
from schemes.services.editions import Edition, apply_edition
from schemes.services.round_rows import set_consensus
from schemes.services.round_statements import confirm_statements
from schemes.services.rounds import announce_round, create_round
from tests.evaluation.rounds import DENSITIES, evaluate_and_publish, with_jobs
from tests.factories import DENSITY, make_laboratory, make_parameter, make_user
from tests.material import clear_material

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


@pytest.fixture
def coordinator():
    return make_user(is_coordinator=True)


@pytest.fixture
def scheme():
    RulesVersion.objects.create(number=1, text="Discuss no results.")
    return Scheme.objects.create(code="PETR-FUEL", name="Liquid fuels")


def density(scheme, **changes):
    material = Material.objects.create(scheme=scheme, key="diesel", name="Diesel")
    return make_parameter(material, **DENSITY | changes)


def announce(scheme, parameter, actor, **values):
    today = timezone.localdate()
    round_ = create_round(
        scheme=Scheme.objects.get(pk=scheme.pk),
        parameters=[parameter],
        actor=actor,
        adhesion_closes_on=today,
        enrolment_opens_on=today,
        enrolment_closes_on=today,
        dispatch_on=today,
        deadline=timezone.now() + timedelta(days=20),
        report_due_on=today + timedelta(days=40),
        **values,
    )
    confirm_statements(round_=round_, actor=actor)
    return announce_round(round_=round_, actor=actor)


def run(round_, rows, laboratories=None):
    """Enrol, dispatch, take each laboratory's row and publish. Gives the RdP and the scores."""
    secretary, coordinator = make_user(is_secretariat=True), round_.coordinators.get()
    laboratories = laboratories or [make_laboratory() for _ in rows]
    record_adhesions(round_=round_, laboratories=laboratories, actor=secretary)
    enrol_all(round_=round_, actor=secretary)
    clear_material(round_)
    issue_instructions(round_=round_, actor=coordinator)
    with_jobs(dispatch_round, round_=round_, actor=secretary)
    parameter = round_.parameters.get()
    for laboratory, row in zip(laboratories, rows, strict=True):
        submit(
            enrolment=round_.enrolments.get(laboratory=laboratory),
            actor=laboratory.user,
            rows={parameter.full_key: {"method": parameter.reference_method.designation, **row}},
        )
    with_jobs(close_round, round_=round_, actor=coordinator, confirm_early=True)
    report = evaluate_and_publish(round_)
    assert report.state == "issued"
    return report, [Score.objects.get(enrolment__laboratory=each) for each in laboratories]


def test_a_robust_round_by_method_lends_its_figures_to_the_small_group(scheme, coordinator):
    """Algorithm A clips none of the eight: x* = 835.0, s* = 1.134 × 0.2, u = 1.25 s* / √8."""
    apply_edition(actor=coordinator, scheme=scheme, edition=Edition.EARLIER)
    round_ = announce(scheme, density(scheme, statement=None), coordinator)
    set_consensus(
        parameter=round_.parameters.get(),
        consensus="per-method",
        actor=coordinator,
        reason="The methods differ.",
    )
    rows = [{"value": value} for value in DENSITIES[:8]]
    rows += [{"value": value, "method": "ASTM 2"} for value in ("835.6", "834.0")]
    report, scores = run(round_, rows)

    borrower, lender = report.evaluation.frozen_outcomes.parameters[0].groups
    assert (lender.group, lender.used, lender.borrowed_from) == ("ISO 1", 8, None)
    assert (borrower.group, borrower.used, borrower.borrowed_from) == ("ASTM 2", 0, "ISO 1")
    for score in scores:
        figures = (score.assigned_value, score.sigma_pt, score.u)
        assert figures == pytest.approx((835, 0.2268, 0.10023), abs=1e-5)
    # u is over 0.3 σ_pt, so the deviations are divided by √(0.2268² + 0.10023²) = 0.24796.
    assert [(s.status, s.score_type, str(s.score), s.signal) for s in scores[-3:]] == [
        ("used", "z'", "1.21", ""),
        ("outside_consensus", "z'", "2.42", "W"),
        ("outside_consensus", "z'", "-4.03", "A"),
    ]


def test_a_round_keeps_the_rules_that_it_was_announced_with(scheme, coordinator):
    parameter = density(scheme, statement="1.4")
    round_ = announce(scheme, parameter, coordinator)
    apply_edition(actor=coordinator, scheme=scheme, edition=Edition.EARLIER)
    save_entry(actor=coordinator, entry=scheme, r_factor=Decimal("2.77"))
    parameter.statements.update(text="9")

    _, scores = run(round_, [{"value": value} for value in DENSITIES])
    # Only the ESD test has outliers, and (840.0 − 835.0) / (1.4 / 2.8) = 10.
    assert (scores[-1].status, scores[-1].score) == ("outlier", 10)
    following = announce(scheme, parameter, coordinator)
    assert (following.rule_set, following.r_factor) == ("robust", Decimal("2.77"))


@pytest.mark.parametrize("edition", Edition)
def test_commissioned_bitumen_documents_go_by_mail_alone(edition, coordinator, client, mailoutbox):
    starter.load()
    scheme = Scheme.objects.get(code="PETR-BITU")
    apply_edition(actor=coordinator, scheme=scheme, edition=edition)
    round_ = announce(scheme, density(scheme), coordinator, client="Example Roads")
    assert round_.kind == RoundKind.COMMISSIONED
    assert str(round_) not in client.get("/").text

    listed = [make_laboratory(member=number > 0) for number in range(len(DENSITIES))]
    report, _ = run(round_, [{"value": value} for value in DENSITIES], listed)
    for laboratory in listed:
        mails = [mail for mail in mailoutbox if mail.to == [laboratory.user.email]]
        names = [attachment[0] for mail in mails for attachment in mail.attachments]
        assert names == ["PETR-BITU_1_ISTRU.pdf", "PETR-BITU_1_RdP.pdf"]

    downloads = [
        reverse("enrolment:instructions_download", args=[round_.pk, 0, "en"]),
        reverse("reports:download", args=[report.pk, "en"]),
    ]
    client.force_login(coordinator)
    assert [client.get(url).status_code for url in downloads] == [200, 200]
    pages = ["/", reverse("reports:list"), f"/rounds/{round_.pk}/"]
    for laboratory in (*listed[:2], make_laboratory()):
        client.force_login(laboratory.user)
        assert {client.get(url).status_code for url in downloads} <= {403, 404}
        offered = "".join(client.get(page, follow=True).text for page in pages)
        assert not any(url in offered for url in downloads)
