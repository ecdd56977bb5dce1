"""One laboratory's published scores: of one round, over time, and as a record for its auditor."""

from evaluation.history.selectors import Period, Series, history_of, method_tally

__all__ = ["Period", "Series", "history_of", "method_tally"]
