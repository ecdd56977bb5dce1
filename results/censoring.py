"""Telling a remark that stands in for a result from one that only begins like it."""

import re

from core.numbers import is_censored

_FILLER = r"(?:the|our|its|of|than|a|al|alla|di|del|della|il|la|lower|upper|method|instrument)"
_COMPARISON = re.compile(
    r"(?:(?P<sign>[<>≤≥＜＞]\s*=?)\s*"
    r"|(?:below|above|under|over|less|more|greater|lower|higher|inferiore|superiore|minore"
    r"|maggiore|sotto|sopra|oltre|meno|più|al di so\w+)[\s-]+)"
    rf"(?:{_FILLER}\s+)*(?P<bound>.*)",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+−–]?\s?[.,]?\d[\d.,]*(?:e[-+]?\d+)?\s*(?P<rest>.*)", re.IGNORECASE)
_UNIT = re.compile(r"$|[%°]|pp[mb]\b|\w+/\w", re.IGNORECASE)
_LIMIT = re.compile(
    r"(?:l\.?o\.?[dq]|l\.?d\.?[rq]|m?[dqr]\.?l|l\.?[dqr]|zero)\b"
    r"|(?:(?:reporting|measuring|measurement|calibration|working) )?(?:limit|range|scale)"
    r"|detect|quanti[ft]|rileva|soglia|scala|campo di|intervallo di|fondo ?scala",
    re.IGNORECASE,
)
_NOT_TESTED = re.compile(r"no\w+[ -]determin(?:ed|at[oaie])\b", re.IGNORECASE)


def states_a_limit(remark: str, unit: str) -> bool:
    """Whether the remark opens with a bound or "not detected": "under 5", not "under repair"."""
    opening = re.split(r";|,\s|\s\(|\s[-–]\s(?!\d)", remark, maxsplit=1)[0].strip()
    if not is_censored(opening) or _NOT_TESTED.match(opening):
        return False
    comparison = _COMPARISON.match(opening)
    if not comparison:
        return True
    figure = _FIGURE.match(comparison["bound"])
    if not figure:
        return bool(_LIMIT.match(comparison["bound"]))
    # In words, "over 3 days late" reads like "over 3 mg/kg": the unit tells them apart.
    rest = figure["rest"]
    return bool(comparison["sign"] or _UNIT.match(rest) or rest.casefold() == unit.casefold())
