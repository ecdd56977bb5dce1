"""The errors for bad input and for a refused action. Their messages are written for the user."""


class BadInput(Exception):
    """What was typed or uploaded cannot be used. The message names the place and the cause."""


class Refused(Exception):
    """The user has the right role, but the rules do not allow this now."""


class Unavailable(Refused, OSError):
    """A part of the installation is out of order. The same request may work later."""


class Damaged(Refused, OSError):
    """What was stored has been spoilt, and trying again will not help."""
