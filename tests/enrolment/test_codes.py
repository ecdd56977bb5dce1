import re
from itertools import product

import pytest

from core.errors import Refused
from enrolment import codes

EVERY_CODE = {"".join(characters) for characters in product(*codes.PLACES)}


def test_no_code_looks_like_a_number_a_date_a_time_or_a_signal():
    assert len(EVERY_CODE) == codes.CAPACITY == 11 * 8 * 8 * 8 * 11
    assert all(re.fullmatch(r"[A-Z]\d{3}[A-Z]", code) for code in EVERY_CODE)
    assert not set("".join(EVERY_CODE)) & set("01OILEAPW")


def test_a_draw_avoids_every_taken_code(monkeypatch):
    monkeypatch.setattr(codes, "PLACES", ("CF", "23"))
    assert {codes.draw({"C2", "F3"}, {"C3"}) for _ in range(30)} == {"F2"}


def test_draws_use_the_whole_alphabet_in_every_place():
    drawn = [codes.draw() for _ in range(2000)]
    for place, alphabet in enumerate(codes.PLACES):
        assert {code[place] for code in drawn} == set(alphabet)


def test_running_out_is_refused_instead_of_looping():
    with pytest.raises(Refused, match="no codes left"):
        codes.draw(EVERY_CODE)
