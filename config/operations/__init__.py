"""Backups, revalidation and the demo."""
