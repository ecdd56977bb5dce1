import json
import random
import statistics
from dataclasses import asdict
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats import Consensus, Result, RuleSet, Settings, generalized_esd
from tests.ptstats.rounds import evaluate, evaluate_groups, results

quick = settings(derandomize=True, max_examples=40, deadline=None)
values = st.integers(-3, 3).map(Decimal) | st.decimals(-1000, 1000, places=2)
rule_sets = st.sampled_from([RuleSet.GESD, RuleSet.ROBUST]).map(lambda r: Settings(rules=r))
rows = st.lists(
    st.tuples(values | st.none(), st.sampled_from("AAAB"), st.sampled_from([False] * 5 + [True])),
    min_size=8,
    max_size=30,
).map(lambda drawn: [Result(str(code), *fields) for code, fields in enumerate(drawn)])


@quick
@given(rows, rule_sets, st.sampled_from([None, "1", "5%"]), st.booleans(), st.randoms())
def test_order_changes_nothing_and_nothing_is_nan(rows, rules, sigma, apart, shuffler):
    options = {"settings": rules, "consensus": Consensus(per_method=apart)}
    outcomes = evaluate_groups(rows, sigma, **options)
    assert evaluate_groups(shuffler.sample(rows, len(rows)), sigma, **options) == outcomes
    assert sum(len(outcome.results) for outcome in outcomes) == len(rows)
    for outcome in outcomes:
        assert outcome.evaluated == (outcome.reason is None)
        assert outcome.reason != "not_computable"
        json.dumps(asdict(outcome), default=str, allow_nan=False)


@quick
@given(st.lists(values, min_size=8, max_size=30), rule_sets, st.integers(-(10**9), 10**9))
def test_a_change_of_origin_and_unit_changes_no_score(drawn, rules, shift):
    def marks(numbers, sigma):
        outcome = evaluate(results(" ".join(map(str, numbers))), sigma, settings=rules)
        return [(result.status, result.score) for result in outcome.results]

    assert marks([x * 1000 + shift for x in drawn], "2000") == marks(drawn, "2")


def test_running_sums_agree_with_recomputing_each_step_for_1000_laboratories():
    draw = random.Random(1)
    values = {str(code): Decimal(f"{draw.gauss(835.2, 0.3):.2f}") for code in range(1000)}
    steps = generalized_esd(values)
    left = {lab: float(value) for lab, value in values.items()}
    assert len(steps) == 200
    for step in steps:
        mean = statistics.fmean(left.values())
        sd = (sum((x - mean) ** 2 for x in left.values()) / (len(left) - 1)) ** 0.5
        assert step.statistic == pytest.approx(max(abs(x - mean) for x in left.values()) / sd)
        del left[step.lab]
