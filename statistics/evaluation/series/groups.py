"""From one evaluated parameter to the aggregates of its methods and techniques."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import ptstats
from evaluation.runs.frozen import ParameterInput, ParameterOutcome, ResultInput
from ptstats import Outcome, RuleSet, Settings, StatementKind, Status
from ptstats.assignment import assign
from ptstats.inputs import LIMIT_FACTOR
from ptstats.moments import Moments

MIN_GROUP = 3
"""The mean and s of two results would give both away."""


class By(StrEnum):
    ROUND = "round"
    METHOD = "method"
    TECHNIQUE = "technique"


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    """The results of a whole round, a method or a technique. Stored: give new fields defaults."""

    by: By
    name: str = ""
    n: int
    mean: float
    sd: float
    standard: float | None = None
    """The reproducibility limit that the statement gives at the round's level."""
    from_sigma: bool = False
    """The statement gives a standard deviation, and `standard` is 2.8 times that."""
    source: str = ""

    @property
    def observed(self) -> float:
        return LIMIT_FACTOR * self.sd

    @property
    def ratio(self) -> float | None:
        return self.observed / self.standard if self.standard else None


def groups_of(
    parameter: ParameterInput, outcome: ParameterOutcome, settings: Settings
) -> list[Group]:
    try:
        return list(_groups(parameter, outcome, settings))
    except ArithmeticError:  # as in the engine, figures beyond floating point give no statistics
        return []


def _groups(
    parameter: ParameterInput, outcome: ParameterOutcome, settings: Settings
) -> Iterator[Group]:
    if study := outcome.precision:
        if study.labs >= MIN_GROUP and study.mean is not None and study.s_R is not None:
            group = Group(by=By.ROUND, n=study.labs, mean=study.mean, sd=study.s_R)
            yield _with_standard(group, parameter, "", None)
        return
    results = _comparable(parameter.results, settings)
    aside = {lab for one in outcome.groups for lab in _outliers(one, results, settings)}
    sound = [result for result in results if result.lab not in aside]
    members: dict[tuple[By, str], list[ResultInput]] = defaultdict(list)
    for result in sound:
        members[By.METHOD, result.method].append(result)
        members[By.TECHNIQUE, result.technique].append(result)
    levels = {one.group: one.assigned_value for one in outcome.groups}

    if whole := _whole(parameter, outcome.groups, sound):
        yield _with_standard(whole, parameter, "", None)
    for (by, name), listed in sorted(members.items()):
        if name and (described := _describe(by, name, listed)):
            methods = {result.method for result in listed}
            method = methods.pop() if len(methods) == 1 else ""
            yield _with_standard(described, parameter, method, levels.get(method, levels.get(None)))


def _comparable(results: Sequence[ResultInput], settings: Settings) -> list[ResultInput]:
    """Numeric results but blunders. Cylinders differ, so theirs move to the mean certificate."""
    numeric = [one for one in results if one.value is not None and not one.blunder_reason]
    if settings.traits.has_consensus:
        return numeric
    certified = {one.lab: one.certificate.value for one in numeric if one.certificate}
    total = sum(certified.values())
    return [
        replace(one, value=one.value - certified[one.lab] + total / len(certified))  # type: ignore[operator]
        for one in numeric
        if one.lab in certified
    ]


def _outliers(outcome: Outcome, results: Sequence[ResultInput], settings: Settings) -> set[str]:
    """Those that the round found or, where its rules look for none, those of the same test."""
    if settings.traits.tests_outliers:
        return {row.lab for row in outcome.results if row.status == Status.OUTLIER}
    labs = {row.lab for row in outcome.results if row.status == Status.USED}
    tested = [ptstats.Result(one.lab, one.value) for one in results if one.lab in labs]
    return set(assign(tested, replace(settings, rules=RuleSet.GESD)).outliers)


def _whole(
    parameter: ParameterInput, outcomes: Sequence[Outcome], sound: Sequence[ResultInput]
) -> Group | None:
    """The published consensus, if there is one. Methods evaluated apart make no whole."""
    if outcomes[0].group is not None:
        return None
    (outcome,) = outcomes
    if outcome.assigned_value is not None and outcome.sd is not None:
        return Group(by=By.ROUND, n=outcome.used, mean=outcome.assigned_value, sd=outcome.sd)
    named = parameter.consensus.methods
    return _describe(By.ROUND, "", [one for one in sound if not named or one.method in named])


def _describe(by: By, name: str, results: Sequence[ResultInput]) -> Group | None:
    moments = Moments.of(one.value for one in results if one.value is not None)
    if moments.n < MIN_GROUP:
        return None
    return Group(by=by, name=name, n=moments.n, mean=float(moments.mean), sd=moments.sd)


def _with_standard(
    group: Group, parameter: ParameterInput, method: str, level: float | None
) -> Group:
    statements = {statement.method: statement for statement in parameter.statements}
    statement = statements.get(method) or statements.get("")
    if statement is None and not method:
        statement = statements.get(parameter.reference_method)
    if statement is None:
        return group
    try:
        value = ptstats.parse_statement(statement.text).at(group.mean if level is None else level)
    except ptstats.StatementError:
        return group
    if value is None:
        return group
    from_sigma = statement.kind == StatementKind.SIGMA
    standard = value * LIMIT_FACTOR if from_sigma else value
    return replace(group, standard=standard, from_sigma=from_sigma, source=statement.source)
