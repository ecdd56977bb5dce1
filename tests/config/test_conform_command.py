import json
from decimal import Decimal

import pytest

from config.cli import main
from ptstats import parse_statement
from ptstats.conformity import ConformityError, Fault, Terms, judge
from workbench import conformity_wording as wording


@pytest.fixture
def conform(capsys):
    def run(arguments):
        return main(["conform", "--reproducibility", *arguments.split()]), *capsys.readouterr()

    return run


def test_the_published_ccs_viscosity_case(conform):
    status, out, err = conform("7.3% --max 6600 --results 6550 6750 --json")
    found = json.loads(out)
    assert (status, err, round(found["al_max"])) == (0, "", 6802)
    keys = ("method_adequate", "al_min", "atv", "labs", "verdict")
    assert [found[key] for key in keys] == [None, None, 6650, 2, "conforms"]


def test_negative_figures_in_every_spelling(conform):
    _, out, _ = conform("2 --min -3e1 --max -20. --probability 0,5 --results -20,5 −21.5 --json")
    found = json.loads(out)
    assert [found[key] for key in ("al_min", "al_max", "atv")] == [-30, -20, -21]


def test_the_table_gives_each_step_and_what_to_do_next(conform):
    _, out, _ = conform("0.7 --max 10 --results 9 11 --retest 9.6 10.4")
    assert "ATV ≤ 10.294" in out
    assert "differ by 0.8, more than R = 0.7" in out
    assert "neutral referee" in out


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("--max 10 --results 9 9.1 --retest 9 11", "Retest: not used"),
        ("--min 10 --max 10.2 --probability 0.05", "no room"),
        ("--max 10 --repeatability 0.2", "no effect"),
    ],
)
def test_warnings_go_to_standard_error(conform, arguments, warning):
    status, out, err = conform(f"0.7 {arguments} --json")
    assert (status, warning in err, "verdict" in json.loads(out)) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "option"),
    [
        ("0.7", "--max"),
        ("0,7 --max 1", "--reproducibility"),
        ("0.7 --min 2 --max 1", "--min"),
        ("0.7 --max nan", "--max"),
        ("0.7 --max 1 --probability 1", "--probability"),
        ("0.7 --max 1 --results 1 2 3", "--results"),
        ("0.7 --max 1 --results 1 2 --referee 3", "--referee"),
        ("0.7 --max 1 --replicates 2", "--repeatability"),
    ],
)
def test_bad_input_names_its_option(conform, arguments, option):
    status, out, err = conform(arguments)
    assert (status, out, err.partition(":")[0]) == (2, "", option)


@pytest.mark.parametrize("statement", ["1e308", "1e-320"])
def test_an_extreme_reproducibility_is_still_judged(conform, statement):
    status, out, _ = conform(f"{statement} --min 1 --max 2 --probability 0.999999999 --results 1.5")
    assert (status, "The product conforms" in out) == (0, True)


def test_every_fault_has_its_own_words():
    assert len({wording.problem(ConformityError(fault, "")) for fault in Fault}) == len(Fault)


def test_an_acceptance_limit_never_looks_equal_to_its_limit():
    # 1000 + 1.644854 × 0.05 / (2.77 √2) = 1000.020994
    judgement = judge(Terms(reproducibility=parse_statement("0.05"), maximum=Decimal(1000)))
    assert "ATV ≤ 1000.02 " in wording.decision_rule(judgement)


def test_a_figure_never_looks_equal_to_one_it_differs_from():
    limit = Decimal("10.29392234")
    assert wording.figure(limit) == "10.294"
    assert wording.figure(limit, [Decimal("10.294")]) == "10.29392"
