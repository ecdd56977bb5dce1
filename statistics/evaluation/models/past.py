"""Rounds run before the organiser used Prova."""
