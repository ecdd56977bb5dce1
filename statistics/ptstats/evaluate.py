"""Evaluate one parameter: assign its value, then score every result against it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ptstats import scores
from ptstats.assignment import Assignment, Reference, assign
from ptstats.diagnostics import esd_warnings, unscored_warnings
from ptstats.inputs import Parameter, Result, Settings
from ptstats.moments import Moments
from ptstats.outcomes import MethodSummary, Outcome, Reason, ResultOutcome, ScoreType, Status

MAX_RELATIVE_SPREAD = 0.30
"""Beyond this fraction of |x*|, s* is too wide to serve as σ_pt."""


def evaluate_parameter(
    results: Iterable[Result], parameter: Parameter, settings: Settings
) -> tuple[Outcome, ...]:
    """One outcome, or one per method in order of name when methods are evaluated apart.

    Blunders and outliers stay out of the statistics and are scored; censored results are only
    listed. What cannot be evaluated has a reason and still lists its results. The order of
    `results` changes nothing. Raises ValueError if a laboratory appears twice.
    """
    ordered = sorted(results, key=_code_order)
    if len({result.lab for result in ordered}) < len(ordered):
        raise ValueError("a laboratory has more than one result")
    scorer = _Scorer(parameter, settings)
    try:
        if settings.traits.is_certified:
            return (scorer.certified(ordered),)
        if parameter.consensus.per_method and ordered:
            return scorer.per_method(ordered)
        members = [result for result in ordered if scorer.in_consensus(result)]
        return (scorer.consensus(ordered, assign(members, settings)),)
    except ArithmeticError:
        return (not_evaluated(ordered, Reason.NOT_COMPUTABLE),)


def not_evaluated(results: Iterable[Result], reason: Reason) -> Outcome:
    """An outcome that only lists its results, and says why."""
    rows = tuple(_listed(result, reason=reason) for result in sorted(results, key=_code_order))
    supplied = sum(row.value is not None for row in rows)
    return Outcome(evaluated=False, reason=reason, supplied=supplied, results=rows)


def _code_order(result: Result) -> tuple[int, str]:
    """Shorter codes first, so that 2 comes before 10."""
    return len(result.lab), result.lab


def _listed(
    result: Result, status: Status = Status.USED, reason: Reason | None = None
) -> ResultOutcome:
    if result.value is None:
        status, reason = Status.CENSORED, None
    elif result.blunder and status != Status.NO_CERTIFICATE:
        status = Status.BLUNDER
    return ResultOutcome(
        lab=result.lab, value=result.value, method=result.method, status=status, reason=reason
    )


@dataclass(frozen=True, slots=True)
class _Scale:
    """The σ_pt and kind of score for a method's results, or why there are none."""

    sigma_pt: float | None = None
    score_type: ScoreType | None = None
    reason: Reason | None = None


@dataclass(frozen=True, slots=True)
class _Scorer:
    parameter: Parameter
    settings: Settings

    def in_consensus(self, result: Result) -> bool:
        methods = self.parameter.consensus.methods
        return not methods or result.method in methods

    def per_method(self, results: Sequence[Result]) -> tuple[Outcome, ...]:
        """Each method apart. Where the rules allow, one with too few borrows from the largest."""
        groups: dict[str, list[Result]] = {}
        for result in sorted(results, key=lambda result: result.method):
            groups.setdefault(result.method, []).append(result)
        own = {name: assign(members, self.settings) for name, members in groups.items()}
        outcomes = {name: self.consensus(groups[name], own[name]) for name in groups}
        lenders = [name for name in groups if outcomes[name].evaluated]
        if self.settings.traits.borrows and lenders:
            lender = min(lenders, key=lambda name: (-outcomes[name].used, name.casefold()))
            loan = Assignment(reference=own[lender].reference, borrowed_from=lender)
            for name, members in groups.items():
                if own[name].reference is None and outcomes[name].supplied:
                    outcomes[name] = self.consensus(members, loan)
        return tuple(replace(outcome, group=name) for name, outcome in outcomes.items())

    def consensus(self, results: Sequence[Result], assignment: Assignment) -> Outcome:
        reference = assignment.reference
        scales = {name: self._scale(reference, name) for name in {"", *(r.method for r in results)}}
        rows = []
        for result in results:
            status = Status.USED
            if result.lab in assignment.outliers:
                status = Status.OUTLIER
            elif assignment.borrowed_from is not None or not self.in_consensus(result):
                status = Status.OUTSIDE_CONSENSUS
            row = _listed(result, status)
            if result.lab in assignment.kept:
                row = replace(row, kept=True)
            rows.append(_scored(row, reference, scales[result.method]))
        outcome = replace(
            _collect(rows, scales),
            used=len(assignment.used),
            assigned_value=float(reference.x_pt) if reference else None,
            sd=reference.sd if reference else None,
            u=reference.u if reference else None,
            sigma_pt=scales[""].sigma_pt,
            score_type=scales[""].score_type,
            max_outliers=assignment.max_outliers,
            esd_steps=assignment.steps,
            borrowed_from=assignment.borrowed_from,
        )
        if not self.settings.traits.tests_outliers:
            return outcome
        warnings = (*esd_warnings(outcome, self.parameter), *outcome.warnings)
        return replace(outcome, warnings=warnings)

    def certified(self, results: Sequence[Result]) -> Outcome:
        """Each result against its own certificate: always z′, and En on request."""
        return _collect([self._against_certificate(result) for result in results], {})

    def _against_certificate(self, result: Result) -> ResultOutcome:
        certificate = result.certificate
        if certificate is None:
            return _listed(result, Status.NO_CERTIFICATE, Reason.NO_CERTIFICATE)
        expanded_pt = float(certificate.uncertainty)
        reference = Reference(Fraction(certificate.value), expanded_pt / float(certificate.k))
        row = _scored(_listed(result), reference, self._scale(reference, result.method))
        if not self.settings.en or result.value is None or result.uncertainty is None:
            return row
        deviation = float(Fraction(result.value) - reference.x_pt)
        en = scores.en_score(deviation, float(result.uncertainty), expanded_pt)
        return replace(row, en=en, en_signal=None if en is None else scores.en_signal(en))

    def _scale(self, reference: Reference | None, method: str) -> _Scale:
        if reference is None:
            return _Scale(reason=Reason.TOO_FEW_RESULTS)
        x_pt, sigma_pt = float(reference.x_pt), None
        if precision := self.parameter.precision_for(method):
            sigma_pt = precision.sigma_pt(x_pt, self.settings.r_factor)
        elif self.settings.traits.sigma_from_spread and reference.sd:
            if scores.exceeds(reference.sd, MAX_RELATIVE_SPREAD * abs(x_pt)):
                return _Scale(reason=Reason.SPREAD_TOO_WIDE)
            sigma_pt = reference.sd
        if sigma_pt is None:
            return _Scale(reason=Reason.NO_SIGMA)
        if self.settings.traits.is_certified:
            return _Scale(sigma_pt, ScoreType.Z_PRIME)
        return _Scale(sigma_pt, scores.choose_score_type(reference.u, sigma_pt))


def _scored(row: ResultOutcome, reference: Reference | None, scale: _Scale) -> ResultOutcome:
    score = None
    if reference and scale.sigma_pt and scale.score_type and row.value is not None:
        denominator = scores.score_denominator(scale.score_type, scale.sigma_pt, reference.u)
        score = scores.z_score(float(Fraction(row.value) - reference.x_pt), denominator)
    return replace(
        row,
        assigned_value=float(reference.x_pt) if reference else None,
        u=reference.u if reference else None,
        sigma_pt=scale.sigma_pt,
        score_type=scale.score_type,
        score=score,
        signal=None if score is None else scores.z_signal(score),
        reason=None if row.value is None else scale.reason,
    )


def _collect(rows: Sequence[ResultOutcome], scales: dict[str, _Scale]) -> Outcome:
    """The outcome of scored rows: evaluated as soon as one of them has a score."""
    numeric = [row for row in rows if row.value is not None]
    evaluated = any(row.score is not None for row in numeric)
    reasons = {row.reason for row in numeric}
    reason = next((reason for reason in Reason if reason in reasons), Reason.TOO_FEW_RESULTS)
    by_method: dict[str, list[ResultOutcome]] = {}
    for row in numeric:
        by_method.setdefault(row.method, []).append(row)
    outcome = Outcome(
        evaluated=evaluated,
        reason=None if evaluated else reason,
        supplied=len(numeric),
        results=tuple(rows),
        methods=tuple(
            _summary(method, by_method[method], scales[method])
            for method in sorted(by_method.keys() & scales.keys())
        ),
    )
    return replace(outcome, warnings=tuple(unscored_warnings(outcome)))


def _summary(method: str, rows: Sequence[ResultOutcome], scale: _Scale) -> MethodSummary:
    aside = (Status.BLUNDER, Status.OUTLIER)
    sound = Moments.of(r.value for r in rows if r.value is not None and r.status not in aside)
    return MethodSummary(
        method=method,
        supplied=len(rows),
        n=sound.n,
        mean=float(sound.mean) if sound.n else None,
        sd=sound.sd if sound.n > 1 else None,
        sigma_pt=scale.sigma_pt,
        score_type=scale.score_type,
    )
