"""How long a formula is, and how to shorten it by naming its brackets."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable
from itertools import groupby

from sympy import Expr, Symbol, cos, sin

from kinematics.symbolic.moves import Move
from kinematics.symbolic.names import Names

DEEPEST = 12  # As a general 6R is: some hundreds of terms in each entry of T.
LONGEST_FORMULA = 36  # In names, cosines and sines: two lines or so.
LONGEST_SUM = 150  # Of one that has no brackets to name.
ANGLES_PER_NAME = 4  # A sum of so many angles makes a cosine count once more.
LONGEST_BRACKET = 8  # Within one that is longer.


def size_of(expression: Expr, known: dict[Expr, int] | None = None) -> int:
    """How many names, numbers, cosines and sines are printed. Shared parts are visited once."""
    known = {} if known is None else known
    if expression.is_Atom:
        return int(expression != -1)
    if isinstance(expression, cos | sin):
        return 1 + len(expression.args[0].args) // ANGLES_PER_NAME
    if expression not in known:
        known[expression] = sum(size_of(part, known) for part in expression.args)
    return known[expression]


def is_too_deep(moves: Iterable[Move]) -> bool:
    """Whether their product is not worth starting. Each change of axis nests it once more."""
    runs = groupby((move for move in moves if move.rotation and move.amount != 0), lambda m: m.axis)
    return sum(any(move.amount.free_symbols for move in run) for _, run in runs) > DEEPEST


class Brackets:
    """Names the long brackets of long formulas u1, u2 and so on, each once for the whole sheet."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._short: dict[Expr, Expr] = {}
        self._sizes: dict[Expr, int] = {}
        self.definitions: dict[Symbol, Expr] = {}

    def are_short(self, expressions: Iterable[Expr]) -> bool:
        return all(size_of(e, self._sizes) <= LONGEST_FORMULA for e in expressions)

    def shortened(
        self, expressions: list[Expr], most: int
    ) -> tuple[list[Symbol], list[Expr]] | None:
        """The new names and the shorter expressions; None if it takes more than ``most`` names."""
        if self.are_short(expressions):
            return [], expressions
        short, new = ChainMap[Expr, Expr]({}, self._short), dict[Expr, Symbol]()

        def within(node: Expr, outermost: bool = False) -> Expr:
            small = size_of(node, self._sizes) <= LONGEST_BRACKET or isinstance(node, cos | sin)
            if small or len(new) > most:
                return node
            if node not in short:
                value = node.func(*map(within, node.args))
                if outermost:
                    return value
                if node.is_Add and size_of(value) > LONGEST_BRACKET:
                    value = new.setdefault(value, Symbol(f"?{len(new)}"))
                short[node] = value
            return short[node]

        found = [e if self.are_short([e]) else within(e, True) for e in expressions]
        if len(new) > most or any(size_of(e) > LONGEST_SUM for e in (*found, *new)):
            return None
        named = {trial: self._fresh() for trial in new.values()}
        self.definitions |= {named[trial]: value.xreplace(named) for value, trial in new.items()}
        self._short |= {node: value.xreplace(named) for node, value in short.maps[0].items()}
        return list(named.values()), [e.xreplace(named) for e in found]

    def _fresh(self) -> Symbol:
        number = 1
        while self._names.is_taken(f"u{number}"):
            number += 1
        return self._names.fresh(f"u{number}")
