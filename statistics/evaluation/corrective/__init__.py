"""The corrective actions that a laboratory writes for its A signals."""

from evaluation.corrective.selectors import cases_of

__all__ = ["cases_of"]
