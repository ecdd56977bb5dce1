"""The sulfur study is invented, and its answers were computed independently."""

import json
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import msgspec
import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from workbench.study import format as parts
from workbench.study.elements import answers, findings

TODAY = date(2026, 6, 15)
STANDARD = {"repeatability": "0.0631*X + 0.35", "reproducibility": "0.1749*X + 0.96"}
SULFUR = {
    "repeatability": [
        {"sample": "low", "values": [3.1, 3.2, 3.0, 3.1, 3.3, 3.1, 3.2]},
        {"sample": "high", "values": [9.8, 10.6, 9.4, 10.3, 9.5, 10.4, 10.1]},
    ],
    "accuracy": {"reference": 8.0, "values": [8.1, 7.9, 8.2, 8.0, 8.1, 8.3, 7.9]},
    "blanks": {"values": [0.05, 0.11, 0.02, 0.08, 0.06, 0.10, 0.04]},
    "calibration": {
        "x": [1, 1, 1, 3, 3, 3, 5, 5, 5, 8, 8, 8, 12, 12, 12],
        "y": [102, 99, 104, 301, 305, 297, 503, 498, 506, 799, 806, 795, 1204, 1196, 1209],
    },
}
SAME = [5.1] * 12
IDENTICAL = {
    "repeatability": [{"values": SAME}],
    "accuracy": {"reference": 5.1, "values": SAME},
    "blanks": {"values": SAME},
    "calibration": {"x": [1, 2, 3, 4] * 3, "y": SAME},
    "comparison": {"own": SAME, "other": SAME},
    "stability": {"values": SAME},
    "matrix_effect": [{"values": SAME}, {"values": [1, 2, 3]}],
}
EMPTY = {
    **{name: [] for name in ("repeatability", "reproducibility", "traceability")},
    **{name: [] for name in ("matrix_effect", "qualitative")},
    **{name: {} for name in ("blanks", "calibration", "recovery", "comparison", "stability")},
    "accuracy": {"reference": 1},
}


def study(**sections):
    text = json.dumps({"unit": "mg/kg", "standard": STANDARD, **sections})
    return msgspec.json.decode(text, type=parts.Study)


def assess(name, section, **rest):
    one = study(**{name: section}, **rest)
    return answers(one, TODAY)[name], findings(one, TODAY)[0]


def rounded(answer, decimals, *keys):
    return [round(answer[key], decimals) for key in keys]


def test_the_sulfur_study_gives_its_known_answers():
    found = answers(study(**SULFUR), TODAY)
    assert found.keys() == SULFUR.keys()
    (low, high), line = found["repeatability"], found["calibration"]
    assert rounded(low, 3, "r", "r_standard") == [0.273, 0.548]
    assert rounded(high, 3, "r", "r_standard") == [1.287, 0.982]
    assert (low["passed"], high["passed"], found["accuracy"]["passed"]) == (True, False, True)
    assert rounded(found["accuracy"], 3, "t", "t_critical") == [1.263, 2.447]
    assert rounded(found["blanks"], 4, "lod", "loq") == [0.1635, 0.2612]
    assert rounded(line, 3, "slope", "intercept", "t_intercept") == [100.079, 1.140, 0.570]
    assert rounded(line, 2, "f", "f_critical") == [6.79, 99.0]
    assert line["linear"] is line["equal_variances"] is True
    assert line["intercept_significant"] is False


def test_the_sulfur_study_in_words():
    found = findings(study(**SULFUR), TODAY)
    repeatability, _accuracy, blanks, line, *_rest = found
    assert [one.outcome for one in found] == ["failed", "passed", "informative", *["passed"] * 3]
    assert repeatability.verdict.endswith("for: high.")
    assert blanks.verdict == "The LOD is 0.1635 mg/kg and the LOQ is 0.2612 mg/kg."
    assert dict(blanks.figures)["LOQ factor"] == "6"
    assert dict(blanks.figures)["Determinations averaged into a result (n_avg)"] == "1"
    assert len(line.charts) == 2
    assert not line.warnings


def test_figures_follow_the_language():
    with translation.override("it"):
        _answer, finding = assess("blanks", SULFUR["blanks"])
    assert dict(finding.figures)["LOD"] == "0,1635 mg/kg"


def test_identical_values_cannot_be_judged():
    for finding in findings(study(**IDENTICAL), TODAY):
        assert finding.outcome == "cannot_judge"
        assert "s = 0" in finding.verdict
    found = answers(study(**IDENTICAL), TODAY)
    assert found["repeatability"][0]["passed"] is found["accuracy"]["t"] is None


def test_empty_sections_cannot_be_judged_and_absent_ones_are_left_out():
    assert [one.outcome for one in findings(study(**EMPTY), TODAY)] == ["cannot_judge"] * 13
    assert answers(study(**EMPTY), TODAY).keys() == EMPTY.keys()
    assert (answers(study(), TODAY), findings(study(), TODAY)) == ({}, [])


@pytest.mark.parametrize(("asked", "minimum"), [(None, 7), (5, 7), (10, 10)])
def test_too_few_determinations_name_the_minimum(asked, minimum):
    section = {"reference": 2, "values": [1, 2, 3]}
    _answer, finding = assess("accuracy", section, min_determinations=asked)
    assert finding.warnings == (f"Too few determinations: 3, and the minimum is {minimum}.",)


@pytest.mark.parametrize(
    ("statement", "reason"),
    [("", "not been entered"), ("2*", "cannot be read"), ("X<1: 2", "level")],
)
def test_without_the_standards_r_the_verdict_says_why(statement, reason):
    standard = {"repeatability": statement}
    answer, finding = assess("repeatability", SULFUR["repeatability"], standard=standard)
    assert answer[0]["passed"] is None
    assert reason in finding.verdict


def test_a_round_is_judged_against_r_at_its_mean():
    rounds = [
        {"round": "A", "result": 12.7, "mean": 10, "day": "2023-05-01"},
        {"round": "B", "result": 7.2, "mean": 10, "day": "2024-05-01"},
    ]
    answer, finding = assess("reproducibility", rounds)
    assert answer[0]["reproducibility"] == pytest.approx(1.749 + 0.96)
    assert [(one["difference"], one["passed"]) for one in answer] == [(2.7, True), (-2.8, False)]
    assert finding.verdict.endswith("in: B.")
    assert "18 months" in finding.warnings[0]


def test_a_material_expires_after_its_last_day():
    materials = [
        {"name": "A", "expires": "2026-06-15", "certificate": "1"},
        {"name": "B", "expires": "2026-06-14", "certificate": "2"},
        {"name": "C"},
    ]
    answer, finding = assess("traceability", materials)
    assert [one["expired"] for one in answer] == [False, True, None]
    assert finding.outcome == "failed"
    assert [warning[0] for warning in finding.warnings] == ["B", "C", "C"]


def test_a_signal_to_noise_level_needs_no_blanks():
    answer, finding = assess("blanks", {"lod_at_signal_to_noise": 0.2})
    assert (answer["lod"], answer["loq"], finding.warnings) == (0.2, None, ())


def test_one_poor_recovery_fails_although_the_mean_is_good():
    spikes = [{"native": 1, "added": 2, "found": 3.1}, {"added": 4, "found": 3.4}]
    answer, finding = assess("recovery", {"spikes": spikes})
    assert [one["recovery"] for one in answer["spikes"]] == [105, 85]
    assert (answer["mean"], finding.outcome) == (95, "failed")


@pytest.mark.parametrize(
    ("paired", "test", "outcome"),
    [(True, stats.ttest_rel, "failed"), (False, stats.ttest_ind, "passed")],
)
def test_pairing_reveals_a_steady_difference(paired, test, outcome):
    own, other = [3.1, 5.2, 7.4, 9.1, 12.3], [2.9, 5.1, 7.1, 8.9, 12.0]
    answer, finding = assess("comparison", {"own": own, "other": other, "paired": paired})
    assert answer["t"] == pytest.approx(test(own, other).statistic)
    assert finding.outcome == outcome


def test_the_control_chart_names_the_values_beyond_its_lines():
    answer, finding = assess("stability", {"values": [8, 8.25, 7.6], "centre": 8, "s": 0.1})
    assert (answer["warning_points"], answer["action_points"]) == ([2], [3])
    assert finding.verdict == "Beyond the action limits: no. 3."
    assert "+3 s" in finding.charts[0].svg


def test_matrices_are_compared_by_their_variances():
    low, high = (one["values"] for one in SULFUR["repeatability"])
    answer, finding = assess("matrix_effect", [{"values": low}, {"values": high}])
    assert answer["f"] == pytest.approx(stats.tvar(high) / stats.tvar(low))
    assert answer["f_critical"] == pytest.approx(stats.f.ppf(0.99, 6, 6))
    assert finding.outcome == "failed"


def test_qualitative_repeats_must_all_agree():
    samples = [{"results": results} for results in (["1a", "1 A"], ["1a", "1b"], ["1a"])]
    answer, finding = assess("qualitative", samples)
    assert [one["passed"] for one in answer] == [True, False, None]
    assert finding.outcome == "failed"


@pytest.mark.parametrize(
    ("name", "section", "standard", "cells"),
    [
        # r = 2.8 × 0.07143 = 0.200004
        (
            "repeatability",
            [{"values": [-0.07143, 0, 0.07143]}],
            {"repeatability": "0.2"},
            ("0.200004", "0.200000"),
        ),
        (
            "reproducibility",
            [{"result": 12.71, "mean": 10}],
            {"reproducibility": "2.7099"},
            ("2.71", "2.70990"),
        ),
        ("recovery", {"spikes": [{"added": 1, "found": 1.10004}]}, {}, ("1.10004", "110.004")),
    ],
)
def test_a_figure_that_fails_never_looks_equal_to_its_limit(name, section, standard, cells):
    _answer, finding = assess(name, section, standard=standard)
    assert (finding.outcome, finding.tables[0].rows[0][-2:]) == ("failed", cells)


def test_a_statistic_just_beyond_its_critical_value_shows_it():
    # t = 2.4842 √3 = 4.30276, and Student's value for 2 degrees of freedom is 4.30265.
    _answer, finding = assess("accuracy", {"reference": -2.4842, "values": [-1, 0, 1]})
    figures = dict(finding.figures)
    assert (figures["t"], figures["Critical value"]) == ("4.3028", "4.3027")


def test_control_limits_have_the_digits_that_s_needs():
    section = {"values": [1.33299], "centre": 1.33299, "s": 0.00001}
    figures = dict(assess("stability", section, unit="")[1].figures)
    assert figures["Centre line"] == "1.33299"
    assert figures["Action limits (±3 s)"] == "1.33296 … 1.33302"


number = st.sampled_from([Decimal(x) for x in ("0", "1", "1.0", "-2.5", "3", "1e-15", "9.9e14")])
values = st.lists(number, max_size=5).map(tuple)
optional = st.none() | number


def several(part, **fields):
    return st.lists(st.builds(part, **fields), max_size=3).map(tuple)


drafts = st.builds(
    parts.Study,
    standard=st.sampled_from([parts.Standard(), parts.Standard("ln(X)", "1/X")]),
    repeatability=several(parts.Sample, values=values),
    reproducibility=several(parts.Comparison, result=number, mean=number),
    accuracy=st.builds(parts.Accuracy, number, values),
    blanks=st.builds(parts.Blanks, values, st.integers(-1, 3), number, optional),
    calibration=st.builds(parts.Calibration, values, values)
    | st.lists(st.tuples(number, number), min_size=1, max_size=6).map(
        lambda points: parts.Calibration(*zip(*points, strict=True))
    ),
    recovery=st.builds(parts.Recovery, several(parts.Spike, added=number, found=number)),
    comparison=st.builds(parts.OtherMethod, own=values, other=values, paired=st.booleans()),
    stability=st.builds(parts.Stability, values, optional, optional),
    matrix_effect=several(parts.Matrix, values=values),
)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(drafts)
def test_any_draft_gives_finite_answers_and_well_formed_findings(draft):
    json.dumps(answers(draft, TODAY), allow_nan=False)
    for finding in findings(draft, TODAY):
        assert not finding.verdict.endswith(": .")
        assert all(len(row) == len(table.head) for table in finding.tables for row in table.rows)
        assert all(ElementTree.fromstring(chart.svg).get("aria-label") for chart in finding.charts)
