"""Subcontractors and their qualification."""
