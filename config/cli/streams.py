"""Printing to a terminal or a pipe whose encoding lacks some characters."""

import codecs
import json
import sys
from collections.abc import Callable
from io import TextIOWrapper

_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”«»", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("·×", "*"),
    **dict.fromkeys("µμ", "u"),
    **dict(zip("₀₁₂", "012", strict=True)),
    **{"²": "^2", "³": "^3", "±": "+/-", "≤": "<=", "≥": ">=", "√": "sqrt", "°": "deg"},
    **{"α": "alpha", "λ": "lambda", "σ": "sigma", "τ": "tau", "Δ": "Delta", "…": "..."},
}


def spell_out_text() -> None:
    """Spell a missing sign in ASCII, and escape a missing letter, so that names stay distinct."""
    errors = _handler("prova-text", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors=errors)


def escape_json() -> None:
    """JSON must read as UTF-8, so in any other encoding it keeps to ASCII and its own escapes."""
    if isinstance(sys.stdout, TextIOWrapper) and codecs.lookup(sys.stdout.encoding).name != "utf-8":
        errors = _handler("prova-json", lambda text: json.dumps(text)[1:-1])
        sys.stdout.reconfigure(encoding="ascii", errors=errors)


def _spelled(text: str) -> str:
    return text.translate(str.maketrans(_SPELLINGS)).encode("ascii", "backslashreplace").decode()


def _handler(name: str, replace: Callable[[str], str]) -> str:
    def handle(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        return replace(error.object[error.start : error.end]), error.end

    codecs.register_error(name, handle)
    return name
