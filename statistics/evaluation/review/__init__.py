"""The review desk, where a round's coordinators and experts check an evaluation by code."""
