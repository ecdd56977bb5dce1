import json
from contextlib import suppress
from datetime import date
from decimal import Decimal

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import BadInput
from tests.sulfur import STUDY
from workbench.study.assessment import answers, findings
from workbench.study.files import problems, read_study, write_study
from workbench.study.format import Budget, ReferenceMaterial, Sample, Source, Study
from workbench.study.method_templates import method_templates

TODAY = date(2030, 1, 1)
SEEDED = settings(derandomize=True, max_examples=60, deadline=None)
FIRST = ("budget", "sources", 0)
EMPTY = {
    **{key: [] for key in ("repeatability", "reproducibility", "traceability", "matrix_effect")},
    **{key: {} for key in ("blanks", "calibration", "recovery", "comparison", "stability")},
    "budget": {},
}


def read(document):
    return read_study(json.dumps(document).encode(), filename="s.json")


def one_source(*, equation="", **source):
    result = {"equation": equation} if equation else {"value": 8}
    return {"budget": {**result, "sources": [{"name": "m", "value": 1, **source}]}}


@pytest.mark.parametrize(
    ("document", "path", "cause"),
    [
        ({"calibration": {"x": [1, 1, 1], "y": [1, 2, 3]}}, ("calibration", "x"), "two different"),
        ({"calibration": {"x": [1, 2], "y": [1]}}, ("calibration", "y"), "2 of x and 1 of y"),
        ({"standard": {"repeatability": "2*Y"}}, ("standard", "repeatability"), "“Y”"),
        ({"blanks": {"values": [1, "NaN"]}}, ("blanks", "values", 1), "Enter a number"),
        ({"blanks": {"values": ["1e300"]}}, ("blanks", "values", 0), "too large"),
        ({"blanks": {"values": [1] * 2001}}, ("blanks", "values"), "at most 2000"),
        ({"blanks": {"n_avg": 0}}, ("blanks", "n_avg"), "greater than zero"),
        ({"stability": {"s": -1}}, ("stability", "s"), "greater than zero"),
        ({"recovery": {"low": 120}}, ("recovery", "low"), "above the upper"),
        ({"comparison": {"own": [1, 2], "other": [1]}}, ("comparison", "other"), "2 and 1"),
        ({"method": "a\x00"}, ("method",), "cannot be printed"),
        ({"method": "a" * 501}, ("method",), "at most 500"),
        ({"version": 2}, ("version",), "newer"),
        ({"budget": {"value": 1, "equation": "m"}}, ("budget", "value"), "not both"),
        ({"budget": {"value": 0}}, ("budget", "value"), "result of zero"),
        (one_source(tolerance=-1), (*FIRST, "tolerance"), "negative"),
        (one_source(), (*FIRST, "u"), "exactly one"),
        (one_source(tolerance=0, u=0), (*FIRST, "u"), "tolerance, u."),
        (one_source(expanded=1), (*FIRST, "k"), "coverage factor"),
        (one_source(expanded=1, k=0), (*FIRST, "k"), "greater than zero"),
        (one_source(purity=101, value=None), (*FIRST, "purity"), "above 100"),
        (one_source(u=1, value=0), (*FIRST, "value"), "cannot be zero"),
        (one_source(u=1, value=None), (*FIRST, "value"), "Give the value"),
        (one_source(value=None, equation="V"), ("budget", "equation"), "“V” at character 1"),
        (one_source(u=1, equation="m/V"), ("budget", "equation"), "“V” at character 3"),
        (one_source(u=1, equation="m +"), ("budget", "equation"), "cannot be read"),
        (one_source(u=1, equation="1/(m-1)"), ("budget", "equation"), "division by zero"),
        (one_source(u=1, equation="m*1e200"), ("budget", "equation"), "too large"),
    ],
)
def test_impossible_input_is_found_at_its_field(document, path, cause):
    (problem,) = problems(msgspec.convert(document, Study))
    assert problem.path == path
    assert cause in problem.message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{\n"unit": }', "s.json: The JSON cannot be read at line 2, column 9."),
        (b"\x89PNG\r\n", "not a study file"),
        (b"[" * 100_000, "not a study file"),
        (b" " * 2_000_001, "at most 2 MB"),
        (b"[]", "s.json: Keys and values"),
        (b'{"unit": "a", "unit": "b"}', "“unit” is given twice"),
        (b'{"unit": "\\ud800"}', "cannot be printed"),
        (b'{"\\ud800": 1}', "s.json"),
        (b'{"version": 2, "new": 1}', "s.json, version: The study comes from a newer"),
        (b'{"blanks": {"value": []}}', "s.json, blanks: The key “value” is unknown."),
        (b'{"accuracy": {}}', "s.json, accuracy: The key “reference” is missing."),
        (b'{"blanks": {"values": [1, "<2"]}}', "s.json, blanks.values[1]: Enter a number."),
        (b'{"blanks": {"values": [true]}}', "blanks.values[0]: Enter a number."),
        (b'{"blanks": {"values": [Infinity]}}', "blanks.values[0]: Enter a number."),
        (b'{"blanks": {"values": [1e99999999999999999999]}}', "too large"),
        (b'{"blanks": {"n_avg": 1.5}}', "blanks.n_avg: Enter a whole number."),
        (b'{"traceability": [{"name": "a", "expires": "1/2/30"}]}', "expires: Write a date"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_a_bad_file_is_refused_with_place_and_cause(content, message):
    with pytest.raises(BadInput) as refusal:
        read_study(content, filename="s.json")
    assert message in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_figures_keep_their_digits_as_json_numbers(encoding):
    content = '{"unit": "µg", "blanks": {"values": [0.10, 0.12345678901234567891]}}'
    written = write_study(read_study(content.encode(encoding), filename="s.json"))
    assert json.loads(written, parse_float=lambda digits: ("number", digits)) == {
        "version": 1,
        "unit": "µg",
        "blanks": {"values": [("number", "0.10"), ("number", "0.12345678901234567891")]},
    }


@pytest.mark.parametrize("document", [{}, EMPTY, STUDY])
def test_sections_survive_a_round_trip_and_each_has_an_answer(document):
    study = read(document)
    assert read_study(write_study(study), filename="s.json") == study
    sections = set(document) - {"method", "property", "unit", "standard"}
    assert set(answers(study, TODAY)) == sections


def test_a_study_fresh_from_a_template_can_be_exported_and_imported():
    for template in method_templates().values():
        study = read_study(write_study(template.study()), filename="s.json")
        assert study == template.study()
        assert "passed" not in {finding.outcome for finding in findings(study, TODAY)}


@SEEDED
@given(
    st.lists(st.decimals(-(10**9), 10**9, places=6), max_size=5),
    st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=20),
    st.dates(),
)
def test_any_study_reads_back_equal(values, text, day):
    study = Study(
        repeatability=(Sample(text, tuple(values)),),
        traceability=(ReferenceMaterial(text, expires=day),),
    )
    assert read_study(write_study(study), filename="s.json") == study


@SEEDED
@given(st.integers(0, 10**4), st.binary(max_size=2), st.integers(0, 3))
def test_a_damaged_file_is_assessed_or_refused(position, inserted, removed):
    content = json.dumps(STUDY).encode()
    position %= len(content)
    with suppress(BadInput):
        study = read_study(
            content[:position] + inserted + content[position + removed :], filename=""
        )
        assert findings(study, TODAY)


@SEEDED
@given(
    st.sampled_from(["", "a/b", "a^b", "exp(a)*b", "a-b", "ln(a)"]),
    st.lists(
        st.sampled_from(["1e-15", "0.3", "1", "9e14", "0"]).map(Decimal), min_size=5, max_size=5
    ),
)
def test_an_extreme_budget_has_problems_or_a_finding(equation, figures):
    a, b, u, expanded, k = figures
    sources = (Source("a", a, u=u), Source("b", b, expanded=expanded, k=k))
    study = Study(budget=Budget(None if equation else a, equation, sources=sources))
    assert problems(study) or findings(study, TODAY)[-1].figures
