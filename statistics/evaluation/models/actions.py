"""A laboratory’s corrective actions."""
