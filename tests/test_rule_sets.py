"""Every rule set is whole: a new one fails here until each of its parts exists."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from django.template.loader import render_to_string
from django.utils.html import strip_tags

import ptstats
from ptstats import RuleSet, Settings
from ptstats.assignment import assign
from schemes.models import RULE_SET_NAMES

ROOT = Path(__file__).parents[1]
MAY_NAME_ONE = {
    "statistics/ptstats/rules.py",
    "statistics/ptstats/assignment.py",
    "statistics/ptstats/inputs.py",  # the default
    "schemes/models/shared.py",  # the names, and the default
    "schemes/services/editions.py",  # which rule set each edition of the rules prescribes
    "statistics/evaluation/series/groups.py",  # every series is screened by the one test
}


@pytest.mark.parametrize("rules", RuleSet)
def test_it_has_traits_a_name_and_its_arithmetic(rules):
    assert RULE_SET_NAMES[rules]
    if rules.traits.has_consensus:
        assert assign([], Settings(rules=rules)).reference is None
    else:
        with pytest.raises(ValueError, match="no consensus"):
            assign([], Settings(rules=rules))


def test_each_has_a_procedure_of_its_own_for_the_istru_and_for_the_rdp():
    texts = {
        " ".join(strip_tags(render_to_string(f"schemes/procedures/{rules}.html", one)).split())
        for rules in RuleSet
        for one in ({"document": "istru"}, {"document": "rdp"})
    }
    assert len(texts - {""}) == 2 * len(RuleSet)


def test_an_unknown_rule_set_runs_no_other_ones_arithmetic():
    unknown = replace(Settings(), rules="trimmed")
    with pytest.raises(ValueError, match="trimmed"):
        ptstats.evaluate_parameter([], ptstats.Parameter(), unknown)
    with pytest.raises(AssertionError, match="trimmed"):
        assign([], unknown)


def test_other_code_asks_the_traits_and_names_no_rule_set():
    names, values = ("|".join(getattr(one, part) for one in RuleSet) for part in ("name", "value"))
    naming = re.compile(rf"""RuleSet\.({names})\b|rule(s|_set) [=!]= ["']({values})""")
    found = {
        path.relative_to(ROOT).as_posix()
        for folder in ROOT.glob("[a-z]*/")
        for path in (*folder.rglob("*.py"), *folder.rglob("*.html"))
        if folder.name != "tests" and naming.search(path.read_text())
    }
    assert found == MAY_NAME_ONE
