"""Specification disputes."""
