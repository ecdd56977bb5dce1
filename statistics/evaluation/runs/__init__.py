"""Closing a round, freezing its inputs, running the engine and publishing the scores."""
