"""A second, plain implementation of the scoring rules. It shares no code with the engine."""

import math
import statistics
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from scipy import stats


@dataclass
class Row:
    lab: str
    text: str
    method: str
    blunder: bool

    @property
    def x(self):
        return None if self.text.startswith("<") else Fraction(self.text)


def rounded(score):
    return float(Decimal(f"{score:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP))


def signal(score):
    return "A" if abs(score) >= 3 else "W" if abs(score) > 2 else ""


def esd_outliers(values, alpha):
    left, removed, count = dict(values), [], 0
    for _ in range(max(2, len(values) // 5)):
        k = len(left)
        if k < 3 or not (s := statistics.stdev(left.values())):
            break
        mean = statistics.mean(left.values())
        _, _, lab = min((-abs(x - mean), -x, lab) for lab, x in left.items())
        t = stats.t.ppf((1 - alpha / 2) ** (1 / k), k - 2)
        removed.append(lab)
        if abs(left.pop(lab) - mean) / s > (k - 1) * t / math.sqrt((k - 2 + t * t) * k):
            count = len(removed)
    return removed[:count]


def algorithm_a(values):
    x = centre = statistics.median(values)
    s = start = 1.483 * statistics.median(abs(v - x) for v in values) or statistics.stdev(values)
    while s > 1e-9 * start:
        clipped = [min(max(v, x - 1.5 * s), x + 1.5 * s) for v in values]
        mean = statistics.fmean(clipped)
        sd = 1.134 * math.sqrt(sum((v - mean) ** 2 for v in clipped) / (len(values) - 1))
        if max(abs(mean - x), abs(sd - s)) < 1e-9 * sd:
            return mean, sd
        x, s = mean, sd
    return centre, 0


def consensus(rows, rules, alpha):
    """(x_pt, s, u) or None, the number used, and the outliers."""
    values = {row.lab: row.x for row in rows if row.x is not None and not row.blunder}
    if rules == "robust":
        if len(values) < 8:
            return None, 0, []
        x, s = algorithm_a([float(value) for value in values.values()])
        return (x, s, 1.25 * s / math.sqrt(len(values))), len(values), []
    if sum(row.x is not None for row in rows) < 8:
        return None, 0, []
    outliers = esd_outliers(values, alpha)
    rest = [x for lab, x in values.items() if lab not in outliers]
    if len(rest) < 3:
        return None, 0, outliers
    s = statistics.stdev(rest)
    return (float(statistics.mean(rest)), s, s / math.sqrt(len(rest))), len(rest), outliers


def mark(row, figures, rules, sigmas):
    """(score type, score, signal), with σ_pt as a function of the level for each method."""
    if figures is None or row.x is None:
        return None
    x, s, u = figures
    if statement := sigmas.get(row.method) or sigmas.get(""):
        sigma = statement(x)
    else:
        sigma = s if rules == "robust" and s <= 0.3 * abs(x) else 0
    if sigma <= 0:
        return None
    kind = "z" if u <= 0.3 * sigma + 1e-12 else "z'"
    score = rounded((row.x - x) / (sigma if kind == "z" else math.sqrt(sigma**2 + u**2)))
    return kind, score, signal(score)


def evaluate(rows, *, rules, alpha, grouping, sigmas):
    """By group: its figures, the number used, and each laboratory's status and mark."""
    names = sorted({row.method for row in rows}) if grouping == "per-method" else [None]
    groups = {name: [row for row in rows if name in (None, row.method)] for name in names}
    inside = {r.lab for r in rows if grouping in ("all", "per-method", r.method)}
    own = {
        name: consensus([row for row in members if row.lab in inside], rules, alpha)
        for name, members in groups.items()
    }
    lenders = sorted(
        (-own[name][1], name)
        for name, members in groups.items()
        if any(mark(row, own[name][0], rules, sigmas) for row in members)
    )
    answer = {}
    for name, members in groups.items():
        figures, used, outliers = own[name]
        has_numbers = any(row.x is not None for row in members)
        borrows = figures is None and rules == "robust" and lenders and has_numbers
        if borrows:
            figures = own[lenders[0][1]][0]
        marks = {}
        for row in members:
            statuses = {
                "censored": row.x is None,
                "blunder": row.blunder,
                "outlier": row.lab in outliers,
                "outside_consensus": borrows or row.lab not in inside,
                "used": True,
            }
            status = next(status for status, holds in statuses.items() if holds)
            marks[row.lab] = status, mark(row, figures, rules, sigmas)
        answer[name] = figures, used, marks
    return answer
