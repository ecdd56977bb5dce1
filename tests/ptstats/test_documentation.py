import doctest
import re
from pathlib import Path

import ptstats

PAGE = Path(__file__).parents[2] / "docs" / "ptstats.md"


def test_the_example_runs_as_printed():
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def test_every_public_name_is_documented():
    assert set(ptstats.__all__) <= set(re.findall(r"`(\w+)", PAGE.read_text(encoding="utf-8")))
