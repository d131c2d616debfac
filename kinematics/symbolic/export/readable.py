"""An arm's formulas as strings that plain ``sympy.sympify`` reads back."""

from __future__ import annotations

import builtins
import keyword
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from sympy import Expr

from kinematics.errors import KinematicsError
from kinematics.model.forward import JacobianFrame
from kinematics.model.robot import Robot
from kinematics.symbolic.formulas import formulas
from kinematics.symbolic.lengths import size_of

LONGEST_MATRIX = 150_000  # In names, cosines and sines: about a megabyte and a half.


def formulas_as_strings(robot: Robot) -> dict[str, Any]:
    """``T``, ``J`` in the frame "world", ``det`` or None, and the parameters' ``values``."""
    found, written = formulas(robot), cache(lambda expression: _text(expression, written))

    def rows(matrix: sympy.Matrix) -> list[list[str]]:
        sizes: dict[Expr, int] = {}
        if sum(size_of(entry, sizes) for entry in matrix) > LONGEST_MATRIX:
            raise KinematicsError(
                f"The formulas of {robot.name} are too long to write out without names for their "
                "parts. The sheet and the exported code have such names."
            )
        return [list(map(written, row)) for row in matrix.tolist()]

    return {
        "T": rows(found.T),
        "J": rows(found.jacobian(JacobianFrame.WORLD)),
        "det": None if found.det is None else written(found.det),
        "values": {symbol.name: value for symbol, value in found.values.items()},
    }


def _text(expression: Expr, written: Callable[[Expr], str]) -> str:
    def factor(part: Expr) -> str:
        bare = part.is_Symbol or part.is_Function or part is sympy.pi
        return written(part) if bare or (part.is_Integer and part > 0) else f"({written(part)})"

    if expression.is_Symbol:
        return _symbol(expression.name)
    if expression.is_Atom:
        return str(expression)
    if expression.is_Add:
        first, *rest = sorted(map(written, expression.args), key=lambda t: (t[0] == "-", t))
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)
    if expression.is_Pow:
        return f"{factor(expression.base)}**{factor(expression.exp)}"
    if not expression.is_Mul:
        return f"{expression.func.__name__}({', '.join(map(written, expression.args))})"
    number, factors = expression.as_coeff_mul()
    factors = sorted(factors, key=lambda f: (f.is_Add, not f.is_Symbol, written(f)))
    product = "*".join(written(f) if f.is_Pow else factor(f) for f in factors)
    if number != 1 and factors[0].is_Add and factors[1:]:
        product = f"({product})"  # A number beside a sum would be multiplied into it.
    above = {1: "", -1: "-"}.get(number.p, f"{number.p}*")
    return above + product + (f"/{number.q}" if number.q > 1 else "")


def _symbol(name: str) -> str:
    """E, S, beta and lambda mean something else to ``sympify``."""
    taken = keyword.iskeyword(name) or name in sympy.__all__ or hasattr(builtins, name)
    return name if name.isascii() and name.isidentifier() and not taken else f"Symbol({name!r})"
