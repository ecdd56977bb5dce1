"""The public check of whether the portal issued a file."""
