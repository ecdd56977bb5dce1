"""A year’s programme."""
