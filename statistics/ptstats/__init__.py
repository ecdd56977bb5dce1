"""Statistics for proficiency testing: pure functions from frozen dataclasses to others.

Start at `evaluate_parameter`. The names exported here are the public interface.
"""

from ptstats.agreement import ClosePair, close_pairs
from ptstats.assignment import MIN_RESULTS
from ptstats.blunders import LikelyBlunder, Slip, consensus_values, likely_blunders
from ptstats.esd import default_max_outliers, esd_critical_value, generalized_esd
from ptstats.evaluate import evaluate_parameter, not_evaluated
from ptstats.expressions import Cause, Expression, StatementError, parse_expression
from ptstats.homogeneity import (
    Homogeneity,
    Stability,
    assess_homogeneity,
    assess_stability,
    extended_factors,
    general_mean,
)
from ptstats.inputs import (
    Certificate,
    Consensus,
    Parameter,
    Precision,
    Result,
    RuleSet,
    Settings,
    StatementKind,
)
from ptstats.outcomes import (
    EsdStep,
    MethodSummary,
    Outcome,
    OutcomeWarning,
    Reason,
    ResultOutcome,
    ScoreType,
    Signal,
    Status,
    WarningCode,
)
from ptstats.precision import (
    Cell,
    CellOutcome,
    CellStatus,
    ExtremeTest,
    LevelPrecision,
    Limits,
    Mark,
    cochran_limits,
    estimate_precision,
    grubbs_limits,
    mandel_h_limits,
    mandel_k_limits,
)
from ptstats.robust import RobustEstimate, algorithm_a
from ptstats.scores import (
    choose_score_type,
    denoised,
    en_score,
    en_signal,
    round_score,
    score_denominator,
    z_prime_score,
    z_score,
    z_signal,
)
from ptstats.shape import Normality, dominant_value, normality, two_modes
from ptstats.statements import Statement, parse_statement

ENGINE_VERSION = "1.1"
"""Stored with each evaluation. It changes whenever the same inputs could give other figures."""

__all__ = [
    "ENGINE_VERSION",
    "MIN_RESULTS",
    "Cause",
    "Cell",
    "CellOutcome",
    "CellStatus",
    "Certificate",
    "ClosePair",
    "Consensus",
    "EsdStep",
    "Expression",
    "ExtremeTest",
    "Homogeneity",
    "LevelPrecision",
    "LikelyBlunder",
    "Limits",
    "Mark",
    "MethodSummary",
    "Normality",
    "Outcome",
    "OutcomeWarning",
    "Parameter",
    "Precision",
    "Reason",
    "Result",
    "ResultOutcome",
    "RobustEstimate",
    "RuleSet",
    "ScoreType",
    "Settings",
    "Signal",
    "Slip",
    "Stability",
    "Statement",
    "StatementError",
    "StatementKind",
    "Status",
    "WarningCode",
    "algorithm_a",
    "assess_homogeneity",
    "assess_stability",
    "choose_score_type",
    "close_pairs",
    "cochran_limits",
    "consensus_values",
    "default_max_outliers",
    "denoised",
    "dominant_value",
    "en_score",
    "en_signal",
    "esd_critical_value",
    "estimate_precision",
    "evaluate_parameter",
    "extended_factors",
    "general_mean",
    "generalized_esd",
    "grubbs_limits",
    "likely_blunders",
    "mandel_h_limits",
    "mandel_k_limits",
    "normality",
    "not_evaluated",
    "parse_expression",
    "parse_statement",
    "round_score",
    "score_denominator",
    "two_modes",
    "z_prime_score",
    "z_score",
    "z_signal",
]
