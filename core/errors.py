"""The two ways in which Prova says no. Their messages are written for the user."""


class BadInput(Exception):
    """What was typed or uploaded cannot be used. The message names the place and the cause."""


class Refused(Exception):
    """The user has the right role, but the rules do not allow this now."""
