from decimal import Decimal
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats.trends import Trend, current_trends, find_trends


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ("", []),
        ("2.5", []),
        ("2.00 2.01", []),
        ("2.5 0 2.5", []),
        ("0 2.01 2.01 0", [("warnings", 1, 3, 1)]),
        ("-2.1 3.5 -2.2", [("warnings", 0, 3, 0)]),
        ("1 .5 1 .5 1", []),
        ("1 -1 -.5 -1 -.5 -1 -.01", [("run", 1, 7, -1)]),
        ("1 .5 1 0 .5 1 .5", []),
        ("-1 0 1 2", []),
        ("-.5 -.2 0 .2 .49", []),
        ("-.5 -.2 0 .2 .5", [("drift", 0, 5, 1)]),
        ("-1 0 0 1 1.5 2", []),
        ("0 2 1 0 -1 -2 0", [("drift", 1, 6, -1)]),
        (".1 .5 1 1.5 2.1 2.6", [("warnings", 4, 6, 1), ("run", 0, 6, 1), ("drift", 0, 6, 1)]),
    ],
)
def test_each_rule_at_its_edges(scores, expected):
    scores, expected = [Decimal(x) for x in scores.split()], [Trend(*t) for t in expected]
    assert find_trends(scores) == expected
    assert current_trends(scores) == [trend for trend in expected if trend.stop == len(scores)]


@settings(derandomize=True, max_examples=50)
@given(st.lists(st.decimals(-5, 5, places=2), max_size=20))
def test_mirrored_scores_show_mirrored_trends(scores):
    mirrored = [Trend(t.pattern, t.start, t.stop, -t.direction) for t in find_trends(scores)]
    assert find_trends([-x for x in scores]) == mirrored


@settings(derandomize=True, max_examples=200)
@given(st.lists(st.decimals(-1, 1, places=1), max_size=20))
def test_current_trends_are_those_that_reach_the_end(steps):
    walk = list(accumulate(steps))  # unlike independent scores, it often makes patterns
    assert current_trends(walk) == [t for t in find_trends(walk) if t.stop == len(walk)]
