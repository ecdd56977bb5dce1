"""The secret codes that stand for laboratories in a report.

A code is a letter, three digits and a letter: `K472X`. With a letter at each end no spreadsheet
takes it for a number, a date, a time or a sum of money. Left out are the characters that look
alike (0 and O, 1 and I), most letters that sound alike, and the signals W and A.
"""

import secrets
from collections.abc import Set
from math import prod

from django.utils.translation import gettext as _

from core.errors import Refused

LETTERS = "CFHKMRTUXYZ"
DIGITS = "23456789"
PLACES = (LETTERS, DIGITS, DIGITS, DIGITS, LETTERS)
CAPACITY = prod(map(len, PLACES))


def draw(*taken: Set[str]) -> str:
    """A code that is in none of the sets. Every such code is equally likely."""
    if sum(map(len, taken)) >= CAPACITY:
        raise Refused(_("This round has no codes left to draw."))
    while True:
        code = "".join(secrets.choice(place) for place in PLACES)
        if not any(code in codes for codes in taken):
            return code
