"""The catalogue that a new organiser starts from, kept in this folder's TOML files."""

from schemes.starter.loader import load

__all__ = ["load"]
