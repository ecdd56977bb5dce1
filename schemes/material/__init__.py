"""Homogeneity and stability of a round's test items."""

from schemes.material.status import Finding, ItemStatus, clearance, has_failed, statuses

__all__ = ["Finding", "ItemStatus", "clearance", "has_failed", "statuses"]
