"""Performance scores and their signals (ISO 13528, clause 9)."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

from ptstats.outcomes import ScoreType, Signal

NEGLIGIBLE = 0.3
"""The fraction of σ_pt up to which an uncertainty or a shift is negligible."""

_ANY_FLOAT = Context(prec=400, rounding=ROUND_HALF_UP)


def denoised(x: float) -> Decimal:
    """`x` to 13 significant figures, which drops the noise of a few float operations."""
    if not math.isfinite(x):
        raise OverflowError("the figure is not finite")
    return Decimal(f"{x:.13g}")


def exceeds(x: float, limit: float) -> bool:
    """Whether `x` is above `limit` by more than float noise."""
    return x > limit and not math.isclose(x, limit, rel_tol=1e-12)


def round_score(score: float) -> Decimal:
    """Two decimals, halves away from zero, float noise removed first; never −0.00."""
    rounded = denoised(score).quantize(Decimal("0.01"), context=_ANY_FLOAT)
    return rounded if rounded else rounded.copy_abs()


def choose_score_type(u: float, sigma_pt: float) -> ScoreType:
    """z while u(x_pt) ≤ 0.3 σ_pt (9.2.1), and z′ beyond."""
    return ScoreType.Z_PRIME if exceeds(u, NEGLIGIBLE * sigma_pt) else ScoreType.Z


def score_denominator(score_type: ScoreType, sigma_pt: float, u: float) -> float:
    """σ_pt for z and √(σ_pt² + u(x_pt)²) for z′. Twice this is the adequate deviation."""
    return sigma_pt if score_type == ScoreType.Z else math.hypot(sigma_pt, u)


def z_score(deviation: float, sigma_pt: float) -> Decimal:
    """z = (xᵢ − x_pt) / σ_pt (9.4), rounded. `deviation` is xᵢ − x_pt, and σ_pt is positive."""
    return round_score(deviation / sigma_pt)


def z_prime_score(deviation: float, sigma_pt: float, u: float) -> Decimal:
    """z′ = (xᵢ − x_pt) / √(σ_pt² + u(x_pt)²) (9.5), rounded."""
    return z_score(deviation, score_denominator(ScoreType.Z_PRIME, sigma_pt, u))


def en_score(deviation: float, expanded: float, expanded_pt: float) -> Decimal | None:
    """En = (xᵢ − x_pt) / √(U(xᵢ)² + U(x_pt)²) (9.7), rounded; None when both U are 0."""
    combined = math.hypot(expanded, expanded_pt)
    return round_score(deviation / combined) if combined else None


def z_signal(score: Decimal) -> Signal:
    """For a rounded z or z′: adequate up to 2, W above that, A from 3 (9.4.2)."""
    if abs(score) >= 3:
        return Signal.ACTION
    return Signal.WARNING if abs(score) > 2 else Signal.ADEQUATE


def en_signal(score: Decimal) -> Signal:
    """For a rounded En: adequate up to 1, and A beyond."""
    return Signal.ACTION if abs(score) > 1 else Signal.ADEQUATE
