import json
import re
from datetime import UTC, date, datetime
from io import BytesIO

import pytest
from pypdf import PdfReader
from pytest import approx

from tests.sulfur import STUDY
from workbench.study.assessment import answers, findings
from workbench.study.files import read_study
from workbench.study.report import render_study

TODAY = date(2030, 1, 1)


def read(document):
    return read_study(json.dumps(document).encode(), filename="s.json")


def with_u(u, *, reproducibility="1.4", k=2):
    budget = {"value": 10, "k": k, "sources": [{"name": "r", "value": 10, "u": u}]}
    return read({"standard": {"reproducibility": reproducibility}, "budget": budget})


@pytest.mark.parametrize(
    ("study", "outcome", "words"),
    [
        ({"u": 0.5}, "passed", "agrees"),
        ({"u": 0.5, "k": 3}, "passed", "agrees"),
        ({"u": 0.51}, "failed", "overestimated"),
        ({"u": 0.05}, "failed", "missed"),
        ({"u": 0}, "cannot_judge", "no source adds"),
        ({"u": 0.5, "reproducibility": ""}, "informative", "no reproducibility"),
        ({"u": 0.5, "reproducibility": "X<5: 1"}, "informative", "no reproducibility"),
    ],
)
def test_the_budget_beside_a_u_r_of_one(study, outcome, words):
    (finding,) = findings(with_u(**study), TODAY)
    assert finding.outcome == outcome
    assert words in finding.verdict


@pytest.mark.parametrize(("u", "result"), [(0.4022, "10.00 ± 0.80"), (0.499, "10.0 ± 1.0")])
def test_the_result_has_two_figures_of_uncertainty(u, result):
    assert findings(with_u(u), TODAY)[0].figures[0] == ("Result", f"{result} (k = 2)")


def test_a_u_just_above_u_r_shows_it():
    figures = dict(findings(with_u(0.5002), TODAY)[0].figures)
    assert figures["Expanded uncertainty U"] == "1.0004"
    assert figures["U_R, from the standard's reproducibility"] == "1.0000"


def test_each_kind_of_source_through_an_equation():
    sources = [
        {"name": "V", "value": 100, "tolerance": 0.6, "distribution": "triangular"},
        {"name": "V", "value": 100, "delta_t": 3, "expansion": 0.001},
        {"name": "X", "value": 2.5, "calibration": True},
        {"name": "spare", "value": 1, "u": 1},
    ]
    line = {"x": [1, 2, 3, 4], "y": [2, 3, 5, 6]}
    study = read({"calibration": line, "budget": {"equation": "X*V", "sources": sources}})
    budget = answers(study, TODAY)["budget"]
    variance = 2.5**2 * (0.06 + 0.03) + 100**2 * 0.025 / 1.4**2
    assert (budget["value"], budget["u"] ** 2) == approx((250, variance))
    assert "“spare” is not in the equation" in findings(study, TODAY)[-1].warnings[0]


@pytest.mark.parametrize("result", [{"value": 8}, {"equation": "a/b"}])
@pytest.mark.parametrize("source", [{}, {"calibration": True, "value": 1}])
def test_a_source_that_is_not_filled_in_withholds_the_uncertainty(result, source):
    sources = [{"name": "a", "value": 1, "u": 1}, {"name": "b", **source}]
    study = read({"budget": {**result, "sources": sources}})
    (finding,) = findings(study, TODAY)
    assert (finding.outcome, answers(study, TODAY)["budget"]["u"]) == ("cannot_judge", None)
    assert finding.warnings[0].startswith("“b”")


@pytest.fixture
def report(typeset):

    def report(document, approved_at):
        return render_study(
            read(document),
            laboratory="Bianchi & Figli",
            identifier="VAL-1",
            revision=2,
            approved_by="Ada Neri",
            approved_at=approved_at,
            draft=approved_at is None,
            language="en",
        ).decode()

    return report


def test_the_report_is_the_laboratorys_and_names_what_failed(report):
    html = report(STUDY, datetime(2020, 3, 4, 12, tzinfo=UTC))
    for text in ("<strong>Bianchi &amp; Figli", "Ada Neri", "4 Mar 2020", "8.00 ± 0.80 mg/kg"):
        assert text in html
    assert "Criterion not met: Repeatability" in html
    assert "<svg" in html
    assert "watermark" not in html


def test_a_draft_says_so_and_escapes_what_was_typed(report):
    budget = {"value": 1, "sources": [{"name": "<b>", "group": "<b>", "value": 1, "u": 1}]}
    html = report({"notes": "<b>", "budget": budget}, None)
    assert "watermark" in html
    assert "Not approved" in html
    assert "<b>" not in html


def test_expiry_is_judged_on_the_day_of_approval(report):
    document = {"traceability": [{"name": "Toluene", "expires": "2020-06-30"}]}
    assert "Criterion not met" not in report(document, datetime(2020, 3, 4, tzinfo=UTC))
    assert "Criterion not met" in report(document, datetime(2021, 3, 4, tzinfo=UTC))


def test_a_crowded_table_keeps_its_words_whole():
    material = {"name": "sulfur in oil " * 30, "lot": "Charge2026", "certificate": "shelf " * 70}
    pdf = render_study(
        read({"traceability": [material]}),
        laboratory="Bianchi",
        identifier="VAL-1",
        revision=0,
        approved_by="",
        approved_at=None,
        draft=True,
        language="en",
    )
    assert "Charge2026" in PdfReader(BytesIO(pdf)).pages[1].extract_text()


def test_long_lists_and_words_reach_the_typesetter_whole_but_in_short_pieces(report):
    lists = {"stability": {"values": [1.25] * 2000}, "repeatability": [{"values": [1.25] * 2000}]}
    words = {"qualitative": [{"results": ["<b>" + "w" * 400] * 10}]}
    html = report(lists | words, None)
    texts = re.findall(r"<(?:td|span)[^>]*>([^<]*)", html)
    assert max(map(len, texts)) < 2100
    assert sum(text.count("1.25;") for text in texts) == 2 * 1999
    assert "w" * 21 not in html
    assert "<b>" not in html
