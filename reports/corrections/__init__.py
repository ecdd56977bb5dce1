"""Corrections to a published round, which a supplement issues."""
