"""Complaints and appeals."""
