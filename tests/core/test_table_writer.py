import csv
import io
from decimal import Decimal

import pytest

from core.tables.writer import write_csv


def cells(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("text", ["=1+1", "+39 02 1", "-Lab", "@Lab", " =A1", "\tx", "-1+2", "-"])
def test_text_that_looks_like_a_formula_stays_text(text):
    assert cells(write_csv([text], [[text]])) == [[f"'{text}"]] * 2


def test_numbers_stay_numbers_with_their_digits():
    row = [Decimal("-21.50"), -3, -1e-7, "-2.31", Decimal("1E-7"), 0, None]
    assert cells(write_csv("abcdefg", [row]))[1] == [
        *["-21.50", "-3", "-1e-07", "-2.31", "0.0000001", "0", ""]
    ]


def test_the_file_is_marked_utf8_with_quoted_cells():
    content = write_csv(["Città"], iter([['a, "b"\nc']]))
    assert content == b'\xef\xbb\xbfCitt\xc3\xa0\r\n"a, ""b""\nc"\r\n'
