import json
from pathlib import Path

import pytest

from config.cli import main
from tests.material import ARSENIC, ARSENIC_LATER, as_table


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("django.setup", lambda: None)
    monkeypatch.setenv("PROVA_SECRET_KEY", "for this test")
    Path("s.csv").write_text(as_table(ARSENIC_LATER))

    def run(*options, table=None, sigma="15%"):
        Path("h.csv").write_text(table or as_table(ARSENIC))
        return main(["homogeneity", "h.csv", "--sigma", sigma, *options]), *capsys.readouterr()

    return run


def test_arsenic_of_iso_13528_e2(run):
    code, out, err = run("--json", "--stability", "s.csv")
    expected = {"mean": 0.18715, "s_x": 0.00398, "s_w": 0.00556, "s_s": 0.0006, "limit": 0.00842}
    expected |= {"stability_difference": 0.0066, "passed": True, "stable": True}
    assert {key: json.loads(out)[key] for key in expected} == pytest.approx(expected, abs=5e-6)
    assert (code, err) == (0, "")
    assert "passes: s_s = 0.00060 ≤ 0.00842" in run()[1]


def test_what_cannot_be_judged_is_null(run):
    code, out, err = run("--json", sigma="X>1: 0.5")
    keys = ("limit", "passed", "extended_limit", "passed_extended", "stable")
    assert (code, {json.loads(out)[key] for key in keys}) == (0, {None})
    assert "no positive σ_pt" in err


def test_every_bad_row_is_named(run):
    code, out, err = run(table="item,value\n1,2\n1,<3\n2,2\n2,\n3,4\n")
    assert (code, out) == (2, "")
    assert [line.partition(":")[0] for line in err.splitlines()] == [
        "h.csv, row 3, column “value”",
        "h.csv, row 5, column “value”",
        "h.csv, row 6, column “item”",
    ]
