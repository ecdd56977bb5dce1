import json

import pytest

from config.cli import main
from tests.sulfur import STUDY


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PROVA_SECRET_KEY", "a key for one test")
    monkeypatch.setattr("django.setup", lambda: None)
    monkeypatch.chdir(tmp_path)

    def run(document, *options, name="s.json"):
        (tmp_path / "s.json").write_text(json.dumps(document))
        return main(["validate", name, *options]), *capsys.readouterr()

    return run


def test_json_agrees_with_an_independent_calculation(run):
    status, out, _err = run(STUDY, "--json")
    answer = json.loads(out)
    low, high = answer["repeatability"]
    accuracy, blanks, line = answer["accuracy"], answer["blanks"], answer["calibration"]
    expected = [
        (low, {"r": "0.273", "r_standard": "0.548"}),
        (high, {"r": "1.287", "r_standard": "0.982"}),
        (accuracy, {"t": "1.263", "t_critical": "2.447"}),
        (blanks, {"lod": "0.1635", "loq": "0.2612"}),
        (line, {"slope": "100.079", "intercept": "1.140", "t_intercept": "0.570"}),
        (line, {"f": "6.79", "f_critical": "99.0"}),
        (answer["budget"], {"value": "8.0", "u": "0.4022", "expanded": "0.804"}),
        (answer["budget"], {"expanded_from_reproducibility": "1.685"}),
    ]
    for section, figures in expected:
        for key, text in figures.items():
            assert f"{section[key]:.{len(text.partition('.')[2])}f}" == text, key
    assert (status, low["passed"], high["passed"], accuracy["passed"]) == (0, True, False, True)
    assert line["linear"] is line["equal_variances"] is True
    assert line["intercept_significant"] is False


def test_tables_and_report(run, tmp_path):
    status, out, _err = run({"budget": STUDY["budget"]}, "--pdf", "s.pdf")
    assert status == 0
    assert "8.00 ± 0.80 (k = 2)" in out
    assert "0.173%" in out
    assert (tmp_path / "s.pdf").read_bytes().startswith(b"%PDF")


def test_warnings_go_to_standard_error(run):
    status, out, err = run({"repeatability": [{"values": [1, 2]}]}, "--json")
    assert (status, list(json.loads(out))) == (0, ["repeatability"])
    assert err.startswith("Warning: Repeatability")


@pytest.mark.parametrize(
    ("document", "options", "name", "message"),
    [
        ({"budget": {"k": 0}}, [], "s.json", "s.json, budget.k: This must be greater than zero."),
        ({}, [], "absent.json", "absent.json cannot be read"),
        ({}, ["--pdf", "s.json"], "s.json", "would overwrite"),
    ],
)
def test_bad_input_exits_with_2(run, document, options, name, message):
    status, out, err = run(document, *options, name=name)
    assert (status, out) == (2, "")
    assert message in err
