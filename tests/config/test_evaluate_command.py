import json
from argparse import ArgumentParser
from pathlib import Path

import pytest

from config.cli import evaluate
from core.errors import BadInput
from tests.published import ATRAZINE

HEADER = "lab,parameter,value\n"
RESULTS = HEADER + "".join(f"{lab},atrazine,{value}\n" for lab, value in ATRAZINE.items())
PARAMETERS = "parameter,unit,decimals,compositional,sigma\nAtrazine,µg/l,2,yes,15%\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*options, results=RESULTS, parameters=PARAMETERS):
        Path("r.csv").write_text(results, encoding="utf-8")
        Path("p.csv").write_text(parameters, encoding="utf-8")
        parser = ArgumentParser()
        evaluate.add_arguments(parser)
        assert evaluate.run(parser.parse_args(["r.csv", "--parameters", "p.csv", *options])) == 0
        return capsys.readouterr()

    return run


def test_json_of_the_iso_13528_atrazine_round(run):
    output = run("--json", "--rules", "robust", parameters="parameter\natrazine")
    (entry,) = json.loads(output.out)["parameters"]
    expected = {"parameter": "atrazine", "group": None, "evaluated": True, "reason": None}
    expected |= {"supplied": 34, "used": 34, "score_type": "z"}
    assert entry.items() >= expected.items()
    figures = [entry[key] for key in ("assigned_value", "sd", "u", "sigma_pt")]
    assert figures == pytest.approx([0.2570, 0.0395, 0.0085, 0.0395], abs=5e-5)
    first = {"lab": "1", "value": "0.0400", "status": "used", "score": -5.49, "signal": "A"}
    assert entry["results"][0].items() >= (first | {"en": None, "en_signal": None}).items()


def test_the_readable_table_lists_censored_results_and_warns_of_empty_ones(run):
    output = run(results=RESULTS + "35, ATRAZINE ,<0.5\n36,atrazine,\n")
    lines = [line.split() for line in output.out.splitlines()]
    assert "34 supplied, 31 used; 1 W, 3 A" in output.out
    assert ["1", "0.0400", "−5.64", "z", "A", "outlier"] in lines  # −0.21876 / 0.038814
    assert ["35", "<0.5", "censored"] in lines
    assert "r.csv, row 37, column “value”" in output.err


def test_methods_match_in_any_case_and_have_their_own_statements(run):
    parameters = "parameter;method;sigma;consensus\nS;;0,5;d1\ns;D2;2;\n"
    rows = "".join(f"{lab},S,10,D1,no\n" for lab in range(8)) + "B,S,13, d2,\nC,S,11,d1,YES\n"
    output = run(
        "--json", results="lab,parameter,value,method,blunder\n" + rows, parameters=parameters
    )
    found = [(r["status"], r["score"]) for r in json.loads(output.out)["parameters"][0]["results"]]
    assert found[-2:] == [("outside_consensus", 1.5), ("blunder", 2)]


def test_certified_gas_with_en(run):
    """z′ = 0.33 / √(0.12² + 0.09²) and En = 0.33 / √(0.24² + 0.18²)."""
    Path("c.csv").write_text("lab,parameter,value,uncertainty,k\n01,CH4,90.00,0.18,2\n")
    output = run(
        *("--json", "--rules", "certified", "--certificates", "c.csv"),
        results="lab,parameter,value,uncertainty\n01,CH4,90.33,0.24\n1,CH4,90,\n",
        parameters="parameter,reproducibility\nCH4,0.336\n",
    )
    missing, scored = json.loads(output.out)["parameters"][0]["results"]
    assert (scored["score"], scored["en"], missing["status"]) == (2.2, 1.1, "no_certificate")
    assert "certificate: 1." in output.err


def test_a_certified_value_has_the_certificates_digits(run):
    Path("c.csv").write_text(
        "lab,parameter,value,uncertainty,k\nA,CH4,90.12340,0.18,2\nB,CH4,89.5,0.18,2\n"
    )
    output = run(
        *("--rules", "certified", "--certificates", "c.csv"),
        results=HEADER + "A,CH4,90.33\nB,CH4,89.60\nC,CH4,90.00\n",
        parameters="parameter,decimals,reproducibility\nCH4,2,0.336\n",
    )
    rows = [line.split()[:3] for line in output.out.splitlines()[-3:]]
    assert rows == [["A", "90.33", "90.12340"], ["B", "89.60", "89.5"], ["C", "90.00", "—"]]


def test_every_bad_result_is_named(run):
    rows = "1,atrazine,0\n1,atrazine,2\n2,simazine,1\n,atrazine,1\n3,atrazine,nan\n"
    with pytest.raises(BadInput) as error:
        run(results=HEADER + rows)
    places = [(problem.row, problem.column) for problem in error.value.problems]
    assert places == [(2, "value"), (3, "lab"), (4, "parameter"), (5, "lab"), (6, "value")]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ("parameter,sigma\na,2X", "p.csv, row 2, column “sigma”: An operator"),
        ("parameter,sigma,reproducibility\na,1,2", "not both"),
        ("parameter,decimals\na,1.5", "whole number"),
        ("parameter,sigma\na,1\nA,2", "Row 2 already gives"),
        ("parameter,method,unit\na,,g\na,M,kg", "differs"),
        ("parameter", "no rows"),
    ],
)
def test_bad_parameters(run, parameters, message):
    with pytest.raises(BadInput, match=message):
        run(parameters=parameters)


@pytest.mark.parametrize(
    "options", ["--alpha nan", "--max-outliers -1", "--rules certified", "--pdf r.csv"]
)
def test_bad_options(run, options):
    with pytest.raises(BadInput, match=options.split()[0]):
        run(*options.split())


def test_italian_headers_give_the_same_round(run):
    italian = run(
        "--json",
        results=RESULTS.replace(HEADER, "Laboratorio,Parametro,Risultato\n"),
        parameters="Parametro;Unità di misura;Decimali;Composizionale;σ_pt;Consenso\n"
        "Atrazine;µg/l;2;sì;15%;tutti\n",
    )
    assert italian == run("--json")


def test_a_unit_that_is_not_the_parameters_is_refused(run):
    with pytest.raises(BadInput, match=r"^r.csv, row 3, column “unit”.*“mg/l”.*“µg/l”"):
        run(results="lab,parameter,value,unit\n1,atrazine,1,ug/L\n2,atrazine,1,mg/l\n")
