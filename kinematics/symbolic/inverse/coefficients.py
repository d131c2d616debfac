"""An expression as ``a cos q + b sin q + c``, or as a quadratic, from its values at three points."""

from __future__ import annotations

from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from kinematics.symbolic.moves import ONE, RIGHT_ANGLE, ZERO


class Coefficients(NamedTuple):
    """Of cos q, sin q and 1 for a revolute joint; of q^2, q and 1 for a prismatic one."""

    first: Expr
    second: Expr
    constant: Expr

    def varying(self, x: Symbol, prismatic: bool) -> Expr:
        terms = (x**2, x) if prismatic else (sympy.cos(x), sympy.sin(x))
        return self.first * terms[0] + self.second * terms[1]


def coefficients(expression: Expr, x: Symbol, prismatic: bool) -> Coefficients:
    """The expression must have that form, though it need not show it."""
    if x not in expression.free_symbols:
        return Coefficients(ZERO, ZERO, expression)
    if prismatic:
        ahead, behind, middle = (expanded(expression.xreplace({x: at})) for at in (ONE, -ONE, ZERO))
        return Coefficients((ahead + behind) / 2 - middle, (ahead - behind) / 2, middle)
    at_zero, opposite, square = (
        expanded(expression.xreplace({x: at})) for at in (ZERO, sympy.pi, RIGHT_ANGLE)
    )
    constant = (at_zero + opposite) / 2
    return Coefficients(at_zero - constant, square - constant, constant)


def expanded(expression: Expr) -> Expr:
    """Multiplied out, with ``sin^2 + cos^2`` as 1."""
    flat = sympy.expand(expression, power_base=False, power_exp=False, log=False)
    squares = {
        power: 1 - sympy.cos(power.base.args[0]) ** 2
        for power in flat.atoms(sympy.Pow)
        if isinstance(power.base, sympy.sin) and power.exp == 2
    }
    reduced = sympy.expand(flat.xreplace(squares)) if squares else flat
    return min(flat, reduced, key=lambda sum_: len(sympy.Add.make_args(sum_)))


def quotient(above: Expr, below: Expr) -> Expr:
    """With any minus sign taken into the numerator, and one fraction bar."""
    if below.could_extract_minus_sign():
        above, below = -above, -below
    if below.free_symbols or below == 1:
        return above / below
    return sympy.Mul(1 / below, above, evaluate=not above.is_Add)


def has_sum(expression: Expr) -> bool:
    """Other than in an angle."""
    return any(factor.is_Add for factor in sympy.Mul.make_args(expression))
