"""Gas rounds from the starter catalogue to published scores, under each edition of the rules.

The expected scores were worked out apart from Prova, with u = U/k and
z′ = (x − x_pt)/√(σ_pt² + u²), En = (x − x_pt)/√(U(x)² + U(x_pt)²):

| Laboratory, parameter | x − x_pt | u     | σ_pt                                        | z′    |
|-----------------------|----------|-------|---------------------------------------------|-------|
| G1 ethane             |  0.100   | 0.013 | exp(−4.28 + 0.715 ln 4) = 0.037299          |  2.53 |
| G2 ethane, 2023       | −0.150   | 0.020 | exp(−4.28 + 0.715 ln 6) = 0.049842          | −2.79 |
| G2 ethane, earlier    | −0.150   | 0.020 | ASTM D1945: 0.12/2.8 = 0.042857             | −3.17 |
| G1 calorific value    |  0.050   | 0.020 | 0.2% of 40 = 0.08                           |  0.61 |
| G1 THT                | −2.0     | 0.5   | 5% of 32 = 1.6                              | −1.19 |

En: G1 ethane 0.1/√(0.026² + 0.026²) = 2.72; G2 ethane −0.15/√(0.2² + 0.04²) = −0.74.
"""

from datetime import timedelta
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from core import documents
from evaluation.models import Score
from evaluation.runs.services import close_round
from reports.services.reports import publish
from results.models import Result
from results.services.cylinders import import_cylinders
from results.services.sheets import submit
from schemes import starter
from schemes.models import Parameter, Round, RoundStatement, Scheme, Stage
from schemes.services.editions import Edition, apply_edition
from schemes.services.round_statements import confirm_statements
from schemes.services.rounds import announce_round, create_round
from tests.evaluation.rounds import draft, with_jobs
from tests.factories import enrol, make_user

CERTIFICATES = b"""serial,parameter,value,uncertainty,k,code
ZQ-7001,ethane,4.000,0.026,2,G1
ZQ-7001,gross-calorific-value,40.000,0.040,2,G1
ZQ-7001,tht,32.0,1.5,3,G1
ZQ-7002,ethane,6.000,0.040,2,G2
"""
REPORTED = {
    "G1": {
        "ethane": ("4.100", "EN ISO 6974", "0.026"),
        "gross-calorific-value": ("40.050", "ISO 6976", ""),
        "tht": ("30.0", "UNI 7133-2", ""),
    },
    "G2": {"ethane": ("5.850", "ASTM D1945", "0.2"), "tht": ("31.0", "UNI 7133-2", "")},
}
UNDER_BOTH = {
    ("G1", "gross-calorific-value"): ("0.61", "", "None", ""),
    ("G1", "tht"): ("-1.19", "", "None", ""),
    ("G2", "tht"): ("None", "", "None", ""),
}
EXPECTED = {
    Edition.CURRENT: {
        ("G1", "ethane"): ("2.53", "W", "None", ""),
        ("G2", "ethane"): ("-2.79", "W", "None", ""),
    },
    Edition.EARLIER: {
        ("G1", "ethane"): ("2.53", "W", "2.72", "A"),
        ("G2", "ethane"): ("-3.17", "A", "-0.74", ""),
    },
}


@pytest.fixture
def coordinator(db):
    starter.load()
    return make_user(is_coordinator=True)


def drafted(code, edition, actor, **only):
    scheme = apply_edition(actor=actor, scheme=Scheme.objects.get(code=code), edition=edition)
    today = timezone.localdate()
    return create_round(
        scheme=scheme,
        parameters=Parameter.objects.filter(material__scheme=scheme, **only),
        actor=actor,
        **dict.fromkeys(["adhesion_closes_on", "enrolment_opens_on", "enrolment_closes_on"], today),
        dispatch_on=today,
        deadline=timezone.now() + timedelta(days=20),
        report_due_on=today + timedelta(days=40),
    )


def report_results(enrolment):
    rows = {}
    for key, (value, method, uncertainty) in REPORTED[enrolment.code].items():
        row = rows[f"natural-gas.{key}"] = {"value": value, "method": method}
        if uncertainty and enrolment.round.asks_uncertainty:
            row |= {"uncertainty": uncertainty, "coverage_factor": "2"}
    submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)


@pytest.mark.parametrize("edition", Edition)
def test_a_natural_gas_round_is_scored_against_each_cylinder(coordinator, edition):
    round_ = drafted("GAS-GASQ", edition, coordinator, key__in=REPORTED["G1"])
    by = {"round_": round_, "actor": coordinator}
    confirm_statements(**by)
    announce_round(**by)
    enrolments = [enrol(round_, code=code) for code in REPORTED]
    import_cylinders(**by, content=CERTIFICATES, file="certificates.csv")
    Round.objects.filter(pk=round_.pk).update(stage=Stage.OPEN)
    for enrolment in enrolments:
        report_results(enrolment)
    with_jobs(close_round, **by, confirm_early=True)
    report = draft(round_)
    with_jobs(publish, report=report, actor=coordinator)

    scores = {(score.enrolment.code, score.parameter.key): score for score in Score.objects.all()}
    assert {
        cell: (str(score.score), score.signal, str(score.en), score.en_signal)
        for cell, score in scores.items()
    } == UNDER_BOTH | EXPECTED[edition]
    assert scores.pop(("G2", "tht")).reason == "no_certificate"
    assert {score.score_type for score in scores.values()} == {"z'"}
    assert scores["G1", "ethane"].u == pytest.approx(0.013, abs=1e-12)
    given = {str(u) for u in Result.objects.values_list("uncertainty", flat=True) if u}
    assert given == ({"0.026", "0.2"} if edition == Edition.EARLIER else set())
    report.refresh_from_db()
    pages = PdfReader(BytesIO(documents.read(report.documents.first()))).pages
    text = " ".join(page.extract_text() for page in pages)
    assert "G2" in text
    assert "7001" not in text


def methods_with_statements(round_):
    return {
        parameter.key: [str(s.method or "all") for s in parameter.statements.all()]
        for parameter in round_.parameters.prefetch_related("statements__method")
    }


def test_natural_gas_has_statements_per_method_only_in_the_earlier_edition(coordinator):
    current = drafted("GAS-GASQ", Edition.CURRENT, coordinator)
    earlier = drafted("GAS-GASQ", Edition.EARLIER, coordinator)

    assert all(methods == ["all"] for methods in methods_with_statements(current).values())
    assert methods_with_statements(earlier) == {
        parameter.key: ["all", "ASTM D1945"] if parameter.in_composition else ["all"]
        for parameter in earlier.parameters.all()
    }


@pytest.mark.parametrize("code", ["GAS-PGPL", "GAS-GRAF"])
def test_other_gases_use_their_own_spread_in_the_earlier_edition(coordinator, code):
    current = drafted(code, Edition.CURRENT, coordinator, in_composition=True)
    earlier = drafted(code, Edition.EARLIER, coordinator)

    assert (current.rule_set, current.asks_uncertainty) == ("certified", False)
    assert all(methods == ["all"] for methods in methods_with_statements(current).values())
    assert (earlier.rule_set, earlier.asks_uncertainty) == ("robust", False)
    assert not RoundStatement.objects.filter(parameter__round=earlier).exists()
