"""The commands under an encoding that lacks some of their characters."""

import json
import sys
from io import BytesIO, TextIOWrapper

import pytest

from config.cli import main

NAME = "Densità µ 🧪"


@pytest.fixture
def prova(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("django.setup", lambda: None)
    monkeypatch.setenv("PROVA_SECRET_KEY", "unused")
    rows = "".join(f"{lab},{NAME},{value}\n" for lab, value in enumerate([9, 10, 10, 11] * 2))
    (tmp_path / "r.csv").write_text("lab,parameter,value\n" + rows, encoding="utf-8")
    (tmp_path / "p.csv").write_text(f"parameter,sigma\n{NAME},1\n", encoding="utf-8")
    (tmp_path / "s.json").write_text(json.dumps({"property": NAME, "accuracy": {"reference": 1}}))

    def prova(line, encoding="ascii"):
        stream = TextIOWrapper(BytesIO(), encoding=encoding, write_through=True)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            try:
                assert main(line.split()) == 0
            except SystemExit as end:
                assert end.code == 0
        return stream.buffer.getvalue().decode(encoding)

    return prova


@pytest.mark.parametrize(
    ("encoding", "title"),
    [("ascii", r"Densit\xe0 u \U0001f9ea"), ("latin-1", r"Densità µ \U0001f9ea")],
)
def test_tables_spell_out_what_the_encoding_lacks(prova, encoding, title):
    text = prova("evaluate r.csv --parameters p.csv", encoding)
    assert text.splitlines()[0] == title
    assert "sigma_pt = 1.00" in text
    assert text.splitlines()[-8].split()[:3] == ["0", "9", "-1.00"]


@pytest.mark.parametrize("encoding", ["ascii", "latin-1", "utf-8"])
def test_json_keeps_every_character(prova, encoding):
    text = prova("evaluate r.csv --parameters p.csv --json", encoding)
    assert json.loads(text.encode(encoding).decode())["parameters"][0]["parameter"] == NAME
    assert text.isascii() == (encoding != "utf-8")


def test_other_commands_and_help_print_too(prova):
    assert r"Densit\xe0" in prova("validate s.json")
    assert "usage: prova homogeneity" in prova("homogeneity --help")
