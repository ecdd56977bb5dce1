"""Exporting a person's data, anonymising it, and handing over their rounds."""
