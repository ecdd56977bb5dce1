"""Documents issued to one laboratory."""
