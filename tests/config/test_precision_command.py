import json

import pytest

from config.cli import main
from tests.pitch import PITCH

HEADER = "lab,level,value\n"
TABLE = HEADER + "".join(
    f"{lab},{level},{value}\n"
    for level, cells in PITCH.items()
    for lab, values in cells.items()
    for value in values
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PROVA_SECRET_KEY", "a key for one test")
    monkeypatch.setattr("django.setup", lambda: None)

    def run(table, *options):
        (tmp_path / "p.csv").write_text(table, encoding="utf-8")
        return main(["precision", str(tmp_path / "p.csv"), *options]), *capsys.readouterr()

    return run


def test_json_of_the_iso_5725_pitch_example(run):
    status, out, err = run(TABLE, "--json")
    level = json.loads(out)["levels"][1]
    assert (status, level["level"], level["labs"], len(level["cells"])) == (0, "2", 15, 15)
    figures = [level[key] for key in ("s_r", "s_R", "cochran")]
    assert figures == pytest.approx([0.925, 1.597, 0.424], abs=5e-4)
    assert level["cells"][0].keys() >= {"lab", "h", "k"}
    assert "Level 2: Left out: fewer than two results (5)." in err


def test_the_readable_table_marks_stragglers(run):
    assert "Cochran (16): 0.391" in (out := run(TABLE)[1])
    assert "straggler" in out


def test_a_level_without_replicates_is_null(run):
    table = HEADER + "A,low,1\nA,low,<1\nB,low,\n"
    status, out, err = run(table, "--json")
    (level,) = json.loads(out)["levels"]
    assert [level[key] for key in ("labs", "mean", "R", "grubbs_low")] == [0, None, None, None]
    assert "censored" in err
    assert (status, run(table)[0]) == (0, 0)


def test_bad_input_names_its_place(run):
    status, out, err = run(HEADER + "A,1,1\nA,1,one\n")
    assert (status, out) == (2, "")
    assert all(part in err for part in ("p.csv", "row 3", "value"))
