"""Precision statements: a standard deviation or a limit as a function of the level X."""

import operator
from dataclasses import dataclass
from itertools import pairwise

from ptstats.expressions import Cause, Node, Operation, Parser, compute

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True, slots=True)
class Branch:
    """A formula that applies where `terms[0] comparisons[0] terms[1] …` holds."""

    formula: Node
    terms: tuple[Node, ...] = ()
    comparisons: tuple[str, ...] = ()

    def holds(self, x: float) -> bool:
        terms = [compute(term, {"X": x}) for term in self.terms]
        return all(
            left is not None and right is not None and _COMPARISONS[symbol](left, right)
            for symbol, (left, right) in zip(self.comparisons, pairwise(terms), strict=True)
        )


@dataclass(frozen=True, slots=True)
class Statement:
    """A parsed precision statement."""

    text: str
    branches: tuple[Branch, ...]

    def at(self, x: float) -> float | None:
        """The first branch that holds at level `x`.

        None where no branch holds, or where that branch is undefined or not positive.
        """
        for branch in self.branches:
            if branch.holds(x):
                value = compute(branch.formula, {"X": x})
                return value if value is not None and value > 0 else None
        return None


def parse_statement(text: str) -> Statement:
    """Parse a statement, or raise StatementError.

    It is a constant (`0.5`), a percentage of |X| (`1.38%`), an expression (`0.33 + 0.058*X`),
    or several of those as branches (`X<1: 0.07 | 1<=X<5: 2% | 0.15`).
    """
    parser = Parser(text, {"X": "X", "x": "X"})
    branches = [_branch(parser)]
    while parser.accept("|"):
        if not branches[-1].comparisons:
            raise parser.error(Cause.UNREACHABLE_BRANCH)
        branches.append(_branch(parser))
    parser.finish()
    return Statement(text.strip(), tuple(branches))


def _branch(parser: Parser) -> Branch:
    terms, comparisons = [parser.sum()], []
    while symbol := parser.accept(*_COMPARISONS):
        comparisons.append(symbol)
        terms.append(parser.sum())
    if not comparisons:
        return Branch(_formula(parser, terms[0]))
    if not parser.accept(":"):
        raise parser.error()
    return Branch(_formula(parser, parser.sum()), tuple(terms), tuple(comparisons))


def _formula(parser: Parser, node: Node) -> Node:
    """`node`, or that percentage of |X| when a per cent sign follows."""
    if parser.next.text != "%":
        return node
    misplaced = parser.error(Cause.MISPLACED_PERCENT)
    parser.accept("%")
    if not isinstance(node, float) or parser.next.text not in ("", "|"):
        raise misplaced
    return Operation("*", (node / 100, Operation("abs", ("X",))))
