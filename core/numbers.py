"""Numbers as people type and read them. Nothing is rounded or guessed on the way in."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

from django.utils.formats import get_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.errors import BadInput
from ptstats import Cause, Statement, StatementError, denoised, parse_statement

MINUS = "−"
MISSING = "—"
MAX_LENGTH = 40
MAX_MAGNITUDE = 15
"""A value other than zero lies from 1e-15 up to, but not including, 1e15."""

_SPELLINGS = str.maketrans("−–‐‑－＜＞", "-----<>")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_TIMES_TEN = re.compile(r" ?[x×*·] ?10\^(?=[+-]?[0-9]+$)")
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]*)?")
_MARKED_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.,'’][0-9]{3})+(?:[.,][0-9]+)?")
_TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_CENSORED = re.compile(
    r"[<>≤≥]\s*=?\s*\S"
    r"|(?:n[./]? ?[dr]|n\.? ?q|b\.?d\.?l|l\.?o\.?[dq]|l\.?d\.?[rq]"
    r"|traces?|tracce|absent|assente)\.?$"
    r"|(?:below|above|under|over|(?:less|more|greater|lower|higher) than"
    r"|(?:not|non|none)[ -](?:detect|quantif|rileva|determina)\w*|undetect\w*"
    r"|inferiore|superiore|minore|maggiore|sotto|sopra|oltre|meno di|più di|al di so\w+)\b",
    re.IGNORECASE,
)
_WIDE = Context(prec=700, rounding=ROUND_HALF_UP)


@dataclass(frozen=True, slots=True)
class Digits:
    """How many digits a value may have: decimals, significant figures, or neither for any."""

    decimals: int | None = None
    significant_figures: int | None = None

    def allow(self, value: Decimal) -> bool:
        """Fewer digits are allowed, and so are surplus trailing zeros."""
        _sign, figures, exponent = value.normalize(_WIDE).as_tuple()
        return (self.decimals is None or -int(exponent) <= self.decimals) and (
            self.significant_figures is None or len(figures) <= self.significant_figures
        )

    def decimals_at(self, value: Decimal) -> int | None:
        """The decimals allowed at the size of `value`; negative for tens, hundreds and so on."""
        if self.decimals is not None or self.significant_figures is None:
            return self.decimals
        return self.significant_figures - 1 - (value.adjusted() if value else 0)

    @property
    def of_spread(self) -> "Digits":
        """What to give `format_statistic` for an uncertainty or a spread of such values.

        It is far smaller than they are, so unless decimals are fixed it gets three figures.
        """
        return self if self.decimals is not None else Digits(significant_figures=2)

    def of_statistic(self, name: str) -> "Digits":
        """The same choice, made by the statistic's name: any but a location is a spread."""
        return self if name in {"assigned_value", "x_pt", "mean"} else self.of_spread


class StoredNumber(str):
    """The text of a spreadsheet's number cell, whose point is certainly a decimal mark."""

    __slots__ = ()


class NumberError(BadInput):
    """Text that is not an acceptable number.

    `code` is empty, not_a_number, censored, thousands, out_of_range, ambiguous,
    too_many_digits, zero or negative.
    """

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class CensoredValue(NumberError):
    """A bound or a phrase, such as "<0.5" or "n.d.", where a number belongs."""

    def __init__(self, text: str) -> None:
        message = _(
            "“%(text)s” is not a number. Write it in the remarks and leave the value empty: "
            "it will be listed, and not scored."
        )
        super().__init__(message % {"text": _excerpt(text)}, "censored")
        self.text = text


def _excerpt(text: str) -> str:
    return text if len(text) <= MAX_LENGTH else f"{text[:MAX_LENGTH]}…"


def _tidy(text: str) -> str:
    """One spelling for each sign, and no spaces that carry no meaning."""
    text = " ".join(re.sub("[\u200b-\u200f\u2060\ufeff]", "", text).translate(_SPELLINGS).split())
    text = _TIMES_TEN.sub("e", re.sub(r"^([+-]) ", r"\1", text))
    return text.replace(" ", "") if _SPACED_THOUSANDS.fullmatch(text) else text


def read_decimal(text: str) -> Decimal:
    """A plain figure with the digits typed. A comma or a point is the decimal mark."""
    tidy, shown = _tidy(text), {"text": _excerpt(text.strip())}
    if not tidy:
        raise NumberError(_("Enter a number."), "empty")
    if not _NUMBER.fullmatch(tidy[: MAX_LENGTH * 5]):
        if _MARKED_THOUSANDS.fullmatch(tidy):
            message = _("Write “%(text)s” without thousands separators.")
            raise NumberError(message % shown, "thousands")
        if tidy.endswith("%"):
            message = _(
                "“%(text)s” is a percentage. Give the plain figure in the row's unit, "
                "in a cell that is not formatted as a percentage."
            )
            raise NumberError(message % shown, "not_a_number")
        raise NumberError(_("“%(text)s” is not a number.") % shown, "not_a_number")
    value = None
    if len(tidy) <= MAX_LENGTH and len(tidy.lower().partition("e")[2]) <= 4:
        value = Decimal(tidy.replace(",", "."))
    if value is None or not -MAX_MAGNITUDE <= value.adjusted() < MAX_MAGNITUDE:
        message = _("“%(text)s” is too large, too small or too long.")
        raise NumberError(message % shown, "out_of_range")
    return Decimal(f"{value if value else value.copy_abs():f}")


def read_value(text: str, *, digits: Digits, compositional: bool) -> Decimal:
    """A laboratory's result by the rules of the grid, or NumberError saying which it breaks."""
    if is_censored(text):
        raise CensoredValue(text.strip())
    value = read_decimal(text)
    if compositional and not value:
        message = _(
            "Zero is not accepted for an amount of a component. If none was detected, "
            "leave the value empty and give the limit in the remarks."
        )
        raise NumberError(message, "zero")
    if compositional and value < 0:
        raise NumberError(_("An amount of a component cannot be negative."), "negative")
    typed = not isinstance(text, StoredNumber)
    if typed and _could_be_thousands(value, digits) and _TWO_READINGS.fullmatch(_tidy(text)):
        message = _("“%(text)s” could mean %(small)s or %(large)s. Write it one of those ways.")
        small, large = value.normalize(), value.scaleb(3)
        if not digits.allow(value):
            message = _(
                "“%(text)s” could mean %(small)s or %(large)s. "
                "Write it without a thousands separator, with %(digits)s."
            )
        readings = {"small": format_value(small), "large": format_value(large)}
        details = {"text": text.strip(), "digits": describe_digits(digits), **readings}
        raise NumberError(message % details, "ambiguous")
    if not digits.allow(value):
        message = _("“%(text)s” has too many digits. Report it with %(digits)s.")
        details = {"text": text.strip(), "digits": describe_digits(digits)}
        raise NumberError(message % details, "too_many_digits")
    return value


def _could_be_thousands(value: Decimal, digits: Digits) -> bool:
    """Whether the mark in a text like 6.550 may separate thousands.

    It is a decimal mark on a row that asks for decimals, or for as many figures as were typed,
    or that fixes no digits.
    """
    if digits.decimals is not None:
        return digits.decimals == 0
    decimals = digits.decimals_at(value)
    return decimals is not None and decimals < 3 and digits.allow(value.scaleb(3))


def is_censored(text: str) -> bool:
    """Whether the text is a bound or a phrase that stands in for a result."""
    return bool(_CENSORED.match(_tidy(text)))


def censored_bound(text: str) -> str:
    """The bound that a remark begins with, such as "<0.5", without its free text; or ""."""
    match = re.match(rf"([<>≤≥]=?) ?({_NUMBER.pattern})", _tidy(text))
    return match[1] + match[2] if match else ""


def read_statement(text: str) -> Statement:
    """A precision statement, or BadInput saying what is wrong with it and where."""
    try:
        return parse_statement(text)
    except StatementError as error:
        place = {"position": error.position, "found": _excerpt(error.found)}
        raise BadInput(_statement_problem(error.cause) % place) from error


def _statement_problem(cause: Cause) -> str:
    return {
        Cause.EMPTY: _("The statement is empty."),
        Cause.TOO_LONG: _("The statement is too long."),
        Cause.TOO_DEEP: _("The statement is nested too deeply at character %(position)s."),
        Cause.UNEXPECTED: _("“%(found)s” is not expected at character %(position)s."),
        Cause.UNEXPECTED_END: _("The statement ends too early."),
        Cause.UNKNOWN_NAME: _(
            "“%(found)s” at character %(position)s is unknown. "
            "Use X for the level, and the functions sqrt, ln, log10, exp and abs."
        ),
        Cause.UNCLOSED_BRACKET: _("The bracket at character %(position)s is never closed."),
        Cause.MISSING_OPERATOR: _(
            "An operator such as * is missing before “%(found)s” at character %(position)s."
        ),
        Cause.DECIMAL_COMMA: _("Use a decimal point, not a comma, at character %(position)s."),
        Cause.NUMBER_TOO_LARGE: _("The number at character %(position)s is too large."),
        Cause.MISPLACED_PERCENT: _(
            "The percentage at character %(position)s must be a whole statement or branch. "
            "Inside a formula, write it as a factor, such as 0.02*X."
        ),
        Cause.UNREACHABLE_BRANCH: _(
            "The branch at character %(position)s can never apply, "
            "because the one before it has no condition."
        ),
    }[cause]


def format_value(value: Decimal | None) -> str:
    """A value with exactly its digits, the language's decimal mark and a real minus sign."""
    if value is None:
        return MISSING
    text = f"{value.copy_abs():f}".replace(".", get_format("DECIMAL_SEPARATOR"))
    return MINUS + text if value < 0 else text


def format_formula(text: str) -> str:
    """A precision statement for reading. It is typed with points, whatever the language."""
    return text.replace(".", get_format("DECIMAL_SEPARATOR"))


def format_bound(text: str) -> str:
    """The bound of a censored result, such as "<0.5", with the language's decimal mark."""
    return re.sub("[.,]", get_format("DECIMAL_SEPARATOR"), text)


def round_fixed(x: float | Decimal | None, decimals: int) -> Decimal | None:
    """`x` rounded to `decimals` places, halves away from zero; never −0."""
    if x is None:
        return None
    exact = x if isinstance(x, Decimal) else denoised(x)
    rounded = exact.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)
    return rounded if rounded else rounded.copy_abs()


def round_statistic(x: float | Decimal | None, digits: Digits) -> Decimal | None:
    """x_pt, u, s or σ_pt: one digit more than the results, and two significant figures at least.

    Where the results' digits are not fixed, it has five significant figures.
    """
    if x is None:
        return None
    exact = x if isinstance(x, Decimal) else denoised(x)
    magnitude = exact.adjusted() if exact else 0
    decimals = digits.decimals_at(exact)
    decimals = 4 - magnitude if decimals is None else decimals + 1
    return round_fixed(exact, max(0, decimals, min(1 - magnitude, decimals + 4)))


def format_fixed(x: float | Decimal | None, decimals: int) -> str:
    return format_value(round_fixed(x, decimals))


def format_score(score: Decimal | None) -> str:
    """A z, z′ or En score with two decimals."""
    return format_fixed(score, 2)


def format_statistic(x: float | Decimal | None, digits: Digits) -> str:
    return format_value(round_statistic(x, digits))


def describe_digits(digits: Digits) -> str:
    """The digits in words, such as "2 decimals" or "3 significant figures"."""
    if digits.decimals == 0:
        return _("no decimals")
    if count := digits.decimals:
        return ngettext("%(count)s decimal", "%(count)s decimals", count) % {"count": count}
    if count := digits.significant_figures:
        return ngettext("%(count)s significant figure", "%(count)s significant figures", count) % {
            "count": count
        }
    return _("any number of digits")
