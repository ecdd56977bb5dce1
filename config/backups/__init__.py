"""Backups, and the proof that what is stored still holds."""
