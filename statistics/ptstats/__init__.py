"""Statistics for proficiency testing: pure functions from frozen dataclasses to others.

Start at `evaluate_parameter`. The names exported here are the public interface.
"""

from ptstats.assignment import MIN_RESULTS
from ptstats.esd import default_max_outliers, esd_critical_value, generalized_esd
from ptstats.evaluate import evaluate_parameter, not_evaluated
from ptstats.expressions import Cause, Expression, StatementError, parse_expression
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
from ptstats.statements import Statement, parse_statement

ENGINE_VERSION = "1.0"
"""Stored with each evaluation. It changes whenever the same inputs could give other figures."""

__all__ = [
    "ENGINE_VERSION",
    "MIN_RESULTS",
    "Cause",
    "Certificate",
    "Consensus",
    "EsdStep",
    "Expression",
    "MethodSummary",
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
    "Statement",
    "StatementError",
    "StatementKind",
    "Status",
    "WarningCode",
    "algorithm_a",
    "choose_score_type",
    "default_max_outliers",
    "denoised",
    "en_score",
    "en_signal",
    "esd_critical_value",
    "evaluate_parameter",
    "generalized_esd",
    "not_evaluated",
    "parse_expression",
    "parse_statement",
    "round_score",
    "score_denominator",
    "z_prime_score",
    "z_score",
    "z_signal",
]
