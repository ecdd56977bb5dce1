"""Saving and restoring an installation."""
