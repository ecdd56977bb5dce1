"""A specification dispute, between its stored rows and its pages."""
