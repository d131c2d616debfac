"""A SymPy expression as the project's own tree, with its terms in the order of a textbook.

LaTeX, code and numbers are all made from that tree, so they cannot disagree.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any

import sympy
from sympy import Expr

from kinematics.model.expressions import Expression, Name, Number, Operation, Operator, Quantity
from kinematics.symbolic.names import FUNCTIONS

LARGEST_DENOMINATOR = 12  # Of a factor that is written as a fraction; others are decimals.
_OPERATORS = {function: kind for kind, function in FUNCTIONS.items()}
_TRIG = (sympy.cos, sympy.sin)


class Trees:
    """``constants`` come first in a product: ``a2 c2``, but ``c1 p_x``."""

    def __init__(self, constants: Iterable[Expr] = ()) -> None:
        self._constants, self._leading = set(constants), set[Expr]()
        self._made: dict[Expr, Expression] = {}

    def lead_with(self, symbol: Expr) -> None:
        """A sign or a named coefficient, which comes before even the constants."""
        self._leading.add(symbol)

    def __call__(self, expression: Expr) -> Expression:
        if expression not in self._made:
            self._made[expression] = self._tree(expression)
        return self._made[expression]

    def _tree(self, expression: Expr) -> Expression:
        if expression.is_Symbol:
            return Name(expression.name)
        if expression.is_Number:
            return Number(float(expression))
        if expression.as_coeff_Mul()[1] is sympy.pi:
            return Number(float(expression.as_coeff_Mul()[0]) * math.pi, Quantity.ANGLE)
        if expression.is_Add:
            return self._sum(expression)
        if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
            return self._product(expression)
        if expression.is_Pow and expression.exp == sympy.S.Half:
            return Operation(Operator.SQRT, (self(expression.base),))
        kind = Operator.POWER if expression.is_Pow else _OPERATORS[expression.func]
        return Operation(kind, tuple(map(self, expression.args)))

    def _sum(self, expression: Expr) -> Expression:
        terms = sorted(expression.args, key=self._term_order)
        if len(terms) == 2 or not expression.has(*_TRIG):
            terms.sort(key=_is_negative)
        total = self(terms[0])
        for term in terms[1:]:
            negative = _is_negative(term)
            kind = Operator.SUBTRACT if negative else Operator.ADD
            total = Operation(kind, (total, self(_negated(term) if negative else term)))
        return total

    def _product(self, expression: Expr) -> Expression:
        if _is_negative(expression):
            return Operation(Operator.NEGATE, (self(_negated(expression)),))
        number, factors = expression.as_coeff_mul()
        decimal = number.q > LARGEST_DENOMINATOR
        above: list[Expression] = [Number(float(number if decimal else number.p))]
        below: list[Expression] = [Number(1.0 if decimal else float(number.q))]
        for factor in sorted(factors, key=self._factor_order):
            divides = factor.is_Pow and factor.exp.is_negative
            (below if divides else above).append(self(1 / factor if divides else factor))
        top, bottom = _multiplied(above), _multiplied(below)
        return top if bottom == Number(1.0) else Operation(Operator.DIVIDE, (top, bottom))

    def _factor_order(self, factor: Expr) -> tuple[Any, ...]:
        base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
        if base in self._leading:
            return 0, ((-1, ""), *_spelling(base))
        if base.is_number or base in self._constants:
            return 0, _spelling(base)
        if isinstance(base, _TRIG):
            return 1, _spelling(base.args[0]), base.func is sympy.sin
        return 2 if base.is_Symbol else 3, _spelling(base)

    def _term_order(self, term: Expr) -> tuple[Any, ...]:
        """What varies comes before what does not, and is in the order of the chain."""
        factors = [f for f in sympy.Mul.make_args(term) if not f.is_Number]
        orders = sorted(map(self._factor_order, factors))
        varying = [order[:2] for order in orders if order[0]]
        return not factors, not varying, varying, orders


def _is_negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _negated(term: Expr) -> Expr:
    """Unlike ``-term``, this never multiplies a bracket out."""
    number, factors = term.as_coeff_mul()
    rest = factors if number == -1 and factors else (-number, *factors)
    return sympy.Mul(*rest, evaluate=False)


def _multiplied(factors: list[Expression]) -> Expression:
    needed = [factor for factor in factors if factor != Number(1.0)] or [Number(1.0)]
    return reduce(lambda left, right: Operation(Operator.MULTIPLY, (left, right)), needed)


@lru_cache(maxsize=4096)
def _spelling(expression: Expr) -> tuple[tuple[int, str], ...]:
    """Its names, by their numbers first: d2 comes before a3, and q2 before q10."""
    names = (symbol.name for symbol in expression.free_symbols)
    return tuple(sorted((int("".join(re.findall("[0-9]", name)) or 0), name) for name in names))
