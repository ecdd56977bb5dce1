"""Every form of a table reads like the clean one, or is refused with its place and cause."""

import csv
import io
import tracemalloc
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.numbers import Digits, is_censored, read_decimal, read_value
from core.tables import TableError, read_table, same_unit
from tests.core.test_tables import read
from tests.core.workbooks import ods, ods_cell, xlsx, xlsx_with, zipped

HEADER = ["lab", "value"]
CLEAN = "lab,value\n007,-0.30\né,1200\n"
XLS = (Path(__file__).parent / "files" / "results.xls").read_bytes()
seeded = settings(derandomize=True, deadline=None, max_examples=60)


def values(data, reader=read_decimal):
    table = read(data)
    found = [(row["lab"], str(row.read("value", reader))) for row in table.rows]
    table.check()
    return found


FORMS = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "tabs and CR": CLEAN.replace(",", "\t").replace("\n", "\r").encode(),
    "decimal commas and CRLF": "lab;value\r\n007;-0,30\r\né;1200".encode(),
    "sep": "\ufeffsep=;\r\nlab;value\n007;-0,30\né;1200".encode(),
    "sep of another sign": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "decomposed": CLEAN.replace("é", "e\u0301").encode(),
    "signs and spaces": "lab,value\n\xa0007 ,\u202f−3.0E-1\xa0\né, 1.2e3".encode(),
    "Italian": "Prova 12\n\nVALORE;Unità;Laboratorio\n-0,30;g;007\n;;\n1200;g;é".encode(),
    "code kept as text": CLEAN.replace("007", '="007"').encode(),
    "xlsx text": xlsx([HEADER, ["007", "-0,30"], ["é", "1200"]]),
    "xlsx numbers": xlsx(
        [["Notes"]],
        [["Title"], [], HEADER, [(7, "000"), (-0.1 - 0.2, "0.00")], ["é", (1200, "#,##0")]],
        [HEADER, ["other", 1]],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_file(form):
    assert values(FORMS[form]) == [("007", "-0.30"), ("é", "1200")]


def test_what_is_not_read_of_a_workbook_is_warned_of():
    table = read(xlsx([HEADER, ["a", (0.126, "0.00"), "aside"]], [HEADER]))
    sheet, aside, digits = map(str, table.warnings)
    assert "not “Sheet2”" in sheet and "no heading" in aside
    assert "row 2, column “value”: The cell holds 0.126" in digits


@pytest.mark.parametrize(
    ("stored", "code", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (10.3 - 10.1, "General", "0.2"),
        (1.23456789012345, "General", "1.23456789012345"),
        (2.675, "0.00", "2.68"),
        (1.5, "0.00#", "1.50"),
        (0.000012, "0.00E+00", "0.0000120"),
        (-5, '#,##0.0 "mg/dm3";[Red]-0.00', "-5.00"),
        (0.15, "0%", "15%"),
        (0.5, '"<"0.0', "<0.5"),
    ],
)
def test_a_number_cell_gives_its_displayed_digits(stored, code, text):
    assert read(xlsx([HEADER, ["a", (stored, code)]])).rows[0]["value"] == text


@pytest.mark.parametrize(
    ("stored", "shown", "text"),
    [
        ("0.30000000000000004", "0,30", "0.30"),
        ("1000", "1.000", "1000"),
        ("1", "1.000", "1.000"),
        ("1234.5", "1,234.50", "1234.50"),
        ("7", "007", "007"),
        ("0.000012", "1,20E-05", "0.0000120"),
    ],
)
def test_ods_numbers(stored, shown, text):
    data = ods(ods_cell("a<text:s/>b") + ods_cell(shown, "float", f'office:value="{stored}"'))
    assert [dict(row.cells) for row in read(data).rows] == [{"lab": "a b", "value": text}]


def test_xls():
    table = read(XLS)
    rows = [(row["lab"], row["value"]) for row in table.rows[:3]]
    assert rows == [("007", "0.30"), ("é", "1.234"), ("c", "15%")]
    assert [(p.row, p.column) for p in table.problems] == [(6, "value"), (7, "value")]
    assert "date" in table.problems[0].cause and "#DIV/0!" in table.problems[1].cause


def test_noise_and_bounds_in_text():
    noisy, bound = read(b"lab;value\na;0.30000000000000004\nb;<0,002").rows
    assert noisy["value"] == "0.3" and is_censored(bound["value"])


def test_only_typed_text_can_be_ambiguous():
    reader = partial(read_value, digits=Digits(significant_figures=3), compositional=False)
    assert values(xlsx([HEADER, ["a", (1.23, "0.000")]]), reader) == [("a", "1.230")]
    with pytest.raises(TableError, match="could mean"):
        values(xlsx([HEADER, ["a", "1.230"]]), reader)


REFUSED = [
    (xlsx([HEADER, ["a", (date(2026, 2, 1), "d-mmm")]]), "into a date"),
    (xlsx([HEADER, ["a", (0.05, "h:mm")]]), "into a date"),
    (xlsx([HEADER, ["a", (0.15, "0.0%")]]), "percentage"),
    (xlsx([HEADER, ["a", (0.004, "0.00")]]), "holds 0.004 but shows 0.00"),
    (xlsx_with('<row><c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c></row>'), "#DIV/0!"),
    (xlsx_with('<row><c r="B2"><f>1+1</f><v/></c></row>'), "no stored result"),
    (xlsx_with('<row><c r="B2"><v>1e999</v></c></row>'), "#NUM!"),
    (ods(ods_cell("a") + ods_cell("1/2", "date", 'office:date-value="2026-02-01"')), "a date"),
    (ods(ods_cell("a") + ods_cell("#N/A", more='calcext:value-type="error"')), "#N/A"),
    (ods(ods_cell("a") + ods_cell("15%", "percentage", 'office:value="0.15"')), "percentage"),
    (b"lab,value\na,#VALORE!", "shows the error"),
    (b"lab,value\na,nan", "not a number"),
    (b"lab,value\na,inf", "not a number"),
    (b"lab,value\na,1e999", "too large"),
    (b"lab,value\na," + b"1" * 10_001, "more than 10000 characters"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_doubtful_cell_is_refused_once(data, cause):
    with pytest.raises(TableError, match=cause) as error:
        values(data)
    assert [(p.row, p.column) for p in error.value.problems] == [(2, "value")]


def test_dates_are_read_where_they_belong_and_ignored_in_extra_columns():
    day = (date(2026, 2, 1), "dd/mm/yyyy")
    data = xlsx([["Inizio", "printed"], [day, day]])
    table = read_table(data, file="f", required=["day"], aliases={"day": ["inizio"]}, dates=["day"])
    assert (table.rows[0]["day"], table.problems) == ("2026-02-01", [])


def test_two_headings_for_one_column_are_refused_unless_one_is_its_own_name():
    assert values(b"laboratorio,lab,valore\nName,7,1") == [("7", "1")]
    with pytest.raises(TableError, match="more than once"):
        read(b"laboratorio,codice,valore\nName,7,1")


def test_units():
    assert same_unit("µg/L", "ug / l") and same_unit("mm²/s", "mm2/s") and same_unit("°C", "ºC")
    assert not same_unit("mPa·s", "MPa·s") and not same_unit("mg/kg", "g/kg")


LIMITS = [
    (lambda: b"1" * (10 * 2**20 + 1), "larger than 10 MB"),
    (lambda: b"lab,value\n" + b"1,2\n" * 200_000, "200000 rows"),
    (lambda: b"lab,value\n" + b"1," * 300, "256 columns"),
    (lambda: b"lab,value\n" + b"," * 10**6, "far too long"),
    (lambda: zipped({"content.xml": bytes(65 * 2**20)}), "64 MB when unpacked"),
    (lambda: zipped({"content.xml": f'<a b="{"x" * 2**21}"/>'}), "far too long"),
    (lambda: zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "damaged"),
    (lambda: xlsx_with('<row r="1048576"><c r="A1048576"><v>1</v></c></row>'), "200000 rows"),
    (lambda: xlsx_with('<row><c r="XFD2"><v>1</v></c></row>'), "256 columns"),
    (lambda: xlsx(*[[]] * 101), "100 sheets"),
    (lambda: ods(ods_cell("a"), repeats=10**9), "200000 rows"),
    (lambda: ods(ods_cell("a") * 200, repeats=10**5), "2000000 cells"),
]


@pytest.mark.parametrize(("make", "cause"), LIMITS)
def test_past_a_limit_the_refusal_takes_little_memory(make, cause):
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(TableError, match=cause):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 16 * 2**20
    finally:
        tracemalloc.stop()


@seeded
@given(
    rows=st.lists(
        st.tuples(
            st.from_regex(r'[0é][0-9a,;"\t ]{0,5}1', fullmatch=True), st.integers(-9999, 9999)
        ),
        max_size=5,
    ),
    decimals=st.integers(0, 5),
    separator=st.sampled_from(",;\t"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_table_comes_back_from_any_form(rows, decimals, separator, end, mark, encoding):
    rows = [(lab, str(Decimal(units).scaleb(-decimals))) for lab, units in rows]
    text = io.StringIO()
    typed = [HEADER, *((lab, value.replace(".", mark)) for lab, value in rows)]
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(typed)
    assert values(text.getvalue().encode(encoding)) == rows
    code = f"{0:.{decimals}f}"
    assert values(xlsx([HEADER, *([lab, (float(value), code)] for lab, value in rows)])) == rows


@seeded
@given(st.sampled_from([XLS, FORMS["xlsx numbers"]]), st.integers(0, 5000), st.binary(max_size=8))
def test_a_damaged_workbook_is_read_or_refused(data, at, noise):
    with suppress(TableError):
        assert all(row.number > 1 for row in read(data[:at] + noise + data[at + 8 :]).rows)


def test_with_no_required_column_the_sheet_that_names_most_is_read():
    data = xlsx([["Note"]], [["Note", "Unità", "Valore"], ["a", "g", 1]])
    table = read_table(data, file="f", required=(), optional=["note", "unità", "valore"])
    assert (table.rows[0]["unità"], table.warnings) == ("g", [])
