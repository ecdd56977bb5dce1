"""Results that arrive in a file: the template, its reading and the preview."""
