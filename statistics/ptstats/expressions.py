"""Arithmetic expressions, as used in precision statements and measurement equations.

The text is parsed into a tree and never reaches `eval`::

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = ("+" | "-") signed | power
    power   = atom ["^" signed]
    atom    = number | variable | function "(" sum ")" | "(" sum ")"
"""

import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

MAX_LENGTH = 500
MAX_DEPTH = 30

FUNCTIONS: Mapping[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "abs": abs,
}
_OPERATIONS: Mapping[str, Callable[..., float]] = {
    **FUNCTIONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "negate": operator.neg,
}
_TYPOGRAPHY = {"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<symbol><=|>=|\S)"
)


class Cause(StrEnum):
    """Why a statement or an expression could not be read."""

    EMPTY = "empty"
    TOO_LONG = "too_long"
    TOO_DEEP = "too_deep"
    UNEXPECTED = "unexpected"
    UNEXPECTED_END = "unexpected_end"
    UNKNOWN_NAME = "unknown_name"
    UNCLOSED_BRACKET = "unclosed_bracket"
    MISSING_OPERATOR = "missing_operator"
    DECIMAL_COMMA = "decimal_comma"
    NUMBER_TOO_LARGE = "number_too_large"
    MISPLACED_PERCENT = "misplaced_percent"
    UNREACHABLE_BRANCH = "unreachable_branch"


class StatementError(ValueError):
    """Unreadable text: the `cause`, the `position` (from 1) and the text `found` there."""

    def __init__(self, cause: Cause, position: int = 1, found: str = "") -> None:
        super().__init__(cause, position, found)
        self.cause, self.position, self.found = cause, position, found

    def __str__(self) -> str:
        return f"{self.cause} at character {self.position} {self.found}".rstrip()


@dataclass(frozen=True, slots=True)
class Operation:
    name: str
    operands: tuple["Node", ...]


Node = float | str | Operation
"""A constant, a variable's name, or an operation on other nodes."""


def compute(node: Node, values: Mapping[str, float]) -> float | None:
    """The value of a tree, or None if any part of it is undefined or overflows."""
    try:
        return _compute(node, values)
    except (ArithmeticError, ValueError):
        return None


def _compute(node: Node, values: Mapping[str, float]) -> float:
    if isinstance(node, Operation):
        value = _OPERATIONS[node.name](*[_compute(part, values) for part in node.operands])
    else:
        value = float(values[node] if isinstance(node, str) else node)
    if not math.isfinite(value):
        raise OverflowError
    return value


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    position: int


class Parser:
    """A recursive-descent parser. `names` maps each accepted spelling to its variable."""

    def __init__(self, text: str, names: Mapping[str, str]) -> None:
        if not text.strip():
            raise StatementError(Cause.EMPTY)
        if len(text) > MAX_LENGTH:
            raise StatementError(Cause.TOO_LONG, MAX_LENGTH + 1)
        tokens = [
            Token(str(match.lastgroup), _TYPOGRAPHY.get(match[0], match[0]), match.start() + 1)
            for match in _TOKEN.finditer(text)
        ]
        self._tokens = [Token("end", "", len(text) + 1), *reversed(tokens)]
        self._names = names
        self._depth = 0
        self.variables: set[str] = set()

    @property
    def next(self) -> Token:
        return self._tokens[-1]

    def accept(self, *symbols: str) -> str | None:
        """Consume and return the next token if it is one of `symbols`."""
        return self._tokens.pop().text if self.next.text in symbols else None

    def error(self, cause: Cause | None = None) -> StatementError:
        """The error for the next token, with its likeliest cause unless one is given."""
        token = self.next
        likely = {
            "": Cause.UNEXPECTED_END,
            ",": Cause.DECIMAL_COMMA,
            "%": Cause.MISPLACED_PERCENT,
        }.get(token.text, Cause.UNEXPECTED)
        return StatementError(cause or likely, token.position, token.text)

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.error()

    def sum(self) -> Node:
        node = self._product()
        while symbol := self.accept("+", "-"):
            node = Operation(symbol, (node, self._product()))
        return node

    def _product(self) -> Node:
        node = self._signed()
        while symbol := self.accept("*", "/"):
            node = Operation(symbol, (node, self._signed()))
        if self.next.kind in ("number", "name") or self.next.text == "(":
            raise self.error(Cause.MISSING_OPERATOR)
        return node

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(Cause.TOO_DEEP)
        node: Node
        if sign := self.accept("+", "-"):
            node = Operation("negate", (self._signed(),)) if sign == "-" else self._signed()
        else:
            node = self._atom()
            if self.accept("^"):
                node = Operation("^", (node, self._signed()))
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                raise self.error(Cause.NUMBER_TOO_LARGE)
            return float(self._tokens.pop().text)
        if token.kind != "name":
            return self._bracket()
        if token.text in self._names:
            name = self._names[self._tokens.pop().text]
            self.variables.add(name)
            return name
        if token.text.lower() not in FUNCTIONS:
            raise self.error(Cause.UNKNOWN_NAME)
        return Operation(self._tokens.pop().text.lower(), (self._bracket(),))

    def _bracket(self) -> Node:
        opening = self.next
        if not self.accept("("):
            raise self.error()
        node = self.sum()
        if self.next.kind == "end":
            raise StatementError(Cause.UNCLOSED_BRACKET, opening.position, "(")
        if not self.accept(")"):
            raise self.error()
        return node


@dataclass(frozen=True, slots=True)
class Expression:
    """A parsed expression, with the names of the `variables` that it uses."""

    text: str
    variables: frozenset[str]
    root: Node

    def at(self, values: Mapping[str, float]) -> float | None:
        """The value for the given variables, or None where it is undefined or overflows."""
        return compute(self.root, values)


def parse_expression(text: str, variables: Iterable[str]) -> Expression:
    """Parse an expression over the named (case-sensitive) variables, or raise StatementError.

    `^` groups from the right and binds tighter than a leading minus: -2^2 is -4.
    """
    parser = Parser(text, {name: name for name in variables})
    root = parser.sum()
    parser.finish()
    return Expression(text.strip(), frozenset(parser.variables), root)
