"""The catalogue that a new organiser starts from, kept in this folder's TOML files."""

from schemes.starter.loader import POSITION_STEP, load, rule_sets

__all__ = ["POSITION_STEP", "load", "rule_sets"]
