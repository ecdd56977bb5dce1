"""`prova evaluate`, from files to JSON, against a second implementation on random rounds."""

import json
import math
import random

import pytest

from config.cli import main
from tests.ptstats import reference

PARAMETERS = 60
# Each statement as its two cells, reproducibility and sigma, and as σ_pt at a level.
STATEMENTS = {
    ",0.5": lambda x: 0.5,
    ",4%": lambda x: 0.04 * abs(x),
    "0.33 + 0.058*X,": lambda x: (0.33 + 0.058 * x) / 2.8,
    ",X<1: 0.2 | X<=100: 2% | 1.5": lambda x: 0.2 if x < 1 else 0.02 * x if x <= 100 else 1.5,
}


@pytest.fixture
def command(tmp_path, capsys):
    def run(*options, **tables):
        for name, lines in tables.items():
            (tmp_path / f"{name}.csv").write_text("\n".join(lines))
        files = [f"--{name}={tmp_path / name}.csv" for name in tables if name != "results"]
        assert main(["evaluate", str(tmp_path / "results.csv"), "--json", *files, *options]) == 0
        return json.loads(capsys.readouterr().out)["parameters"]

    return run


def random_rows(draw):
    level, sd = draw.choice([-12, 2.5, 40, 835.2]), draw.choice([0.2, 1, 3])
    decimals, rows = draw.choice([0, 1, 2]), []
    for lab in draw.sample(range(1, 200), draw.choice([5, 7, 8, 9, 12, 20, 30, 45])):
        value = draw.gauss(level, sd * (8 if draw.random() < 0.08 else 1))
        text = "<1" if draw.random() < 0.04 else f"{value:.{decimals}f}"
        rows.append(reference.Row(str(lab), text, draw.choice("AAABBC"), draw.random() < 0.06))
    return rows


@pytest.mark.parametrize("rules", ["gesd", "robust"])
@pytest.mark.parametrize("alpha", [0.05, 0.01])
def test_consensus_rounds(command, rules, alpha):
    draw, expected = random.Random(f"{rules} {alpha}"), {}
    parameters = ["parameter,consensus,method,reproducibility,sigma"]
    results = ["lab,parameter,value,method,blunder"]
    for name in map("p{}".format, range(PARAMETERS)):
        rows, grouping = random_rows(draw), draw.choice(["all", "per-method", "A"])
        given = {m: draw.choice(list(STATEMENTS)) for m in ("", "B") if draw.random() < 0.6}
        parameters += [f"{name},{grouping},{m},{given.get(m, ',')}" for m in ("", "B")]
        results += [
            f"{r.lab},{name},{r.text},{r.method},{'yes' if r.blunder else 'no'}" for r in rows
        ]
        sigmas = {method: STATEMENTS[cells] for method, cells in given.items()}
        groups = reference.evaluate(
            rows, rules=rules, alpha=alpha, grouping=grouping, sigmas=sigmas
        )
        expected |= {(name, group): answer for group, answer in groups.items()}

    entries = command(
        f"--rules={rules}", f"--alpha={alpha}", results=results, parameters=parameters
    )
    assert [(entry["parameter"], entry["group"]) for entry in entries] == list(expected)
    for entry, (figures, used, marks) in zip(entries, expected.values(), strict=True):
        found = (entry["assigned_value"], entry["sd"], entry["u"])
        assert found == pytest.approx(figures or (None, None, None), abs=1e-7)
        assert entry["used"] == used
        assert entry["evaluated"] == any(mark for _, mark in marks.values())
        assert marks == {
            r["lab"]: (
                r["status"],
                None if r["score"] is None else (r["score_type"], r["score"], r["signal"]),
            )
            for r in entry["results"]
        }


def test_a_gas_round(command):
    draw, expected = random.Random(1), {}
    results = ["lab,parameter,value,uncertainty,method"]
    certificates = ["lab,parameter,value,uncertainty,k"]
    for lab in range(200):
        certified, k = round(draw.uniform(0.5, 9), 3), draw.choice([2, 2.26])
        value, method = round(draw.gauss(certified, 0.08), 3), draw.choice("AB")
        own, theirs = draw.randint(5, 90) / 1000, draw.randint(5, 90) / 1000
        results.append(f"{lab},ethane,{value},{own},{method}")
        certificates.append(f"{lab},ethane,{certified},{theirs},{k}")
        sigma = 0.01 * certified if method == "A" else (0.07 if certified < 1 else 0.1) / 2.8
        z = reference.rounded((value - certified) / math.sqrt(sigma**2 + (theirs / k) ** 2))
        en = reference.rounded((value - certified) / math.sqrt(own**2 + theirs**2))
        expected[str(lab)] = ("z'", z, reference.signal(z), en, "A" if abs(en) > 1 else "")
    parameters = ["parameter,method,sigma,reproducibility", "ethane,,1%,"]
    parameters.append("ethane,B,,X<1: 0.07 | 0.1")
    (entry,) = command(
        "--rules=certified", results=results, parameters=parameters, certificates=certificates
    )
    keys = ("score_type", "score", "signal", "en", "en_signal")
    assert {r["lab"]: tuple(r[key] for key in keys) for r in entry["results"]} == expected
