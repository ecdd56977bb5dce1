"""An unquoted decimal comma in a comma-separated file."""

import pytest

from config.cli import main
from core.tables import read_table

KNOWN = ("lab", "value_2", "uncertainty", "k", "method", "remark", "digits", "blunder", "code")


def read(lines, **options):
    data = lines.replace(" / ", "\r\n").encode()
    return read_table(data, file="a.csv", required=["value"], optional=KNOWN, **options)


def doubts(table):
    return [(one.row, one.column) for one in table.warnings if "two cells" in one.cause]


@pytest.mark.parametrize(
    ("lines", "row", "column", "number"),
    [
        ("value,digits / 835,2", 2, "value", "835,2"),
        ("value,remark / 8.1,late / -0,25", 3, "value", "-0,25"),
        ("value,operator / 835,2 / 8.1,Rossi", 2, "value", "835,2"),
        ("value,method,remark / 835,2,ISO 1", 2, "value", "835,2"),
        ("value,method,remark / 835,0,ISO 1", 2, "value", "835,0"),
        ("value,method / 0,8352", 2, "value", "0,8352"),
        ("value,remark / 1,5e-3", 2, "value", "1,5e-3"),
        ("value,remark / 1,234.5", 2, "value", "1,234.5"),
        ("value,remark,digits / ,<0,5", 2, "remark", "<0,5"),
        ("value,remark / 835,2 / 1.234,5", 2, "value", "835,2"),
        ("value,remark / 835,2 / 8.1,3", 2, "value", "835,2"),
        ("value,uncertainty / 835,05", 2, "value", "835,05"),
        ("value,uncertainty,remark / 835.2,0,4", 2, "uncertainty", "0,4"),
        ("value,value_2,remark / 835.2,835,3", 2, "value_2", "835,3"),
        ("value,k,remark / 835.2,1,96", 2, "k", "1,96"),
        # The empty cell that is pushed past the header gives these away.
        ("lab,value,uncertainty / 1,835,2, / 2,835.1,0.4", 2, "value", "835,2"),
        ("value,remark / 1.234,5,", 2, "value", "1.234,5"),
        ("value,remark / 835,2 kg/m3,", 2, "value", "835,2 kg/m3"),
        ("bath,value,remark / 20,5,8.1,", 2, None, "20,5"),
        ("value,remark, / 8.1,, / 835,2,,", 3, "value", "835,2"),
        ('value,remark / 8.1,"two\nlines" / 835,2', 4, "value", "835,2"),
    ],
)
def test_a_spill_is_refused_with_its_place_and_remedy(lines, row, column, number):
    table = read(lines)
    (problem,) = table.problems
    assert (problem.row, problem.column) == (row, column)
    assert f"{number}, split at its comma. Write it with a decimal point" in problem.cause
    assert row not in [one.number for one in table.rows]


@pytest.mark.parametrize(
    "lines",
    [
        "lab,value / 12,835",
        "value;remark / 835;2",
        'value,remark / "835",2',
        'value,remark / 835,"2"',
        "value,remark / 835, 2",
        "value,remark / 835,2 replicates",
        "value,digits / 835,1 decimal",
        "value,digits / 835,0",
        "value,uncertainty / 835,2 / 8.1,1",
        "value,uncertainty / 835,2.5",
        "value,uncertainty,k,code / 835,0.4,2,007",
        "value,day / 835,20261201",
        "lab,value,uncertainty / 1,835,2, / 2,835.1,3,",
        "value,remark, / 835,,",
    ],
)
def test_an_honest_file_is_read_in_silence(lines):
    table = read(lines)
    assert (table.problems, doubts(table), table.rows[0]["value"]) == ([], [], "835")


@pytest.mark.parametrize("column", ["uncertainty", "value_2", "method", "lab"])
def test_what_may_be_either_is_read_with_one_warning(column):
    table = read(f"value,{column} / 835,4052 / 836,4052")
    assert (table.problems, doubts(table)) == ([], [(2, "value")])
    assert [row["value"] for row in table.rows] == ["835", "836"]


def test_a_row_of_whole_numbers_may_have_a_number_beside_it():
    table = read("lab,value,operator / A,-21,7 / B,835,2", is_whole=lambda row: row["lab"] == "A")
    assert [row["value"] for row in table.rows] == ["-21"]
    assert [problem.row for problem in table.problems] == [3]


def test_numbers_in_the_rest_of_an_ignored_column_leave_a_warning():
    table = read("value,operator / 835,7 / 8.1,12")
    assert (table.problems, doubts(table)) == ([], [(2, "value")])


@pytest.mark.parametrize(
    ("decimals", "status", "is_doubted"), [("0", 0, False), ("", 0, True), ("1", 2, True)]
)
def test_the_command_refuses_only_where_decimals_are_expected(
    decimals, status, is_doubted, tmp_path, capsys
):
    results, parameters = tmp_path / "results.csv", tmp_path / "parameters.csv"
    results.write_text("lab,parameter,value,method\nA,Flash point,62,93\n")
    parameters.write_text(f"parameter;decimals;sigma\nFlash point;{decimals};1\n")
    assert main(["evaluate", str(results), "--parameters", str(parameters)]) == status
    assert ("62,93" in capsys.readouterr().err) == is_doubted
