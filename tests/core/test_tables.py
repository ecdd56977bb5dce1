import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.numbers import read_decimal
from core.tables import TableError, read_table
from core.tables.cells import text_cell


def read(data):
    return read_table(data, file="r.csv", required=["lab", "value"], optional=["test_method"])


@pytest.mark.parametrize(
    ("text", "encoding", "number"),
    [
        ('lab,value\né,"0,5"', "utf-8", 2),
        (" VALUE ;Lab;Test method\r\n0,5; é ;\r\n;;\r\n", "utf-8-sig", 2),
        ("lab\tvalue\ré\t0,5\r", "utf-16", 2),
        ("Round 12, results\n\nlab;value\n\né;0,5\nlab;value\n", "utf-8", 5),
        (',lab,value\n0,é, "0,5" \n', "utf-8", 2),
        ("lab;value\né;0,5\n", "cp1252", 2),
    ],
)
def test_tables_as_people_save_them(text, encoding, number):
    table = read(text.encode(encoding))
    table.check()
    rows = [(row.number, row["lab"], row["value"], row["test_method"]) for row in table.rows]
    assert rows == [(number, "é", "0,5", "")]
    assert bool(table.warnings) == (encoding == "cp1252")


def test_every_bad_row_is_listed_with_its_place():
    table = read(b'lab,value\n"two\nlines",1\n2,abc\n3,0,5\n4,\n')
    for row in table.rows:
        row.read("value", read_decimal, required=True)
    with pytest.raises(TableError) as error:
        table.check()
    assert [(p.row, p.column) for p in error.value.problems] == [
        (4, "value"),
        (5, None),
        (6, "value"),
    ]
    assert "r.csv, row 4, column “value”: “abc” is not a number." in str(error.value)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n\n", "empty"),
        (b"lab,result\n1,2", "row 1, column “value”: This column is missing"),
        (b"lab,value,Value\n1,2,3", "more than once"),
        (b'lab,value\n1,"2\n3,4\n', "row 2: A quotation mark"),
        (b"PK\x03\x04", "Save the table as CSV"),
        (b"\x89PNG\x00", "not a text file"),
    ],
)
def test_faults_of_the_whole_file(data, message):
    with pytest.raises(TableError, match=message):
        read(data)


def test_a_misspelt_column_is_warned_of():
    assert [w.column for w in read(b"lab,value,metod\n1,2,A").warnings] == ["metod"]


@settings(derandomize=True, deadline=None)
@given(st.binary() | st.text('1,;"\n\r\t ').map(str.encode))
def test_any_bytes_are_read_or_refused(data):
    try:
        assert all(row.number > 1 for row in read(b"lab,value\n" + data).rows)
    except TableError as error:
        assert error.problems


@pytest.mark.parametrize(
    ("own", "other"), [("value", "Risultato"), ("unit", "UdM"), ("remark", "Note")]
)
def test_a_column_is_not_chosen_from_two_that_could_hold_the_answer(own, other):
    data = f"lab,{other},{own}\n1,2,3".encode()
    with pytest.raises(TableError, match=f"more than once, as “{other}”, “{own}”"):
        read_table(data, file="r.csv", required=["lab"], optional=["value", "unit", "remark"])


def test_a_workbooks_cell_loses_its_nul_without_joining_digits():
    assert text_cell("8\x0035\x00") == "8 35"
