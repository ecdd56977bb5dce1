"""Whether each part of the installation is at work."""
