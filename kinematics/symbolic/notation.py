"""Formulas in LaTeX, with the textbooks' shorthand: c1 for cos q1, and s23 for sin(q2 + q3)."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from sympy import Expr, Symbol

from kinematics.model.expression_text import GREEK, latex_name
from kinematics.model.expressions import (
    Expression,
    Name,
    Number,
    Operation,
    Operator,
    Quantity,
    Variable,
    terms_of,
)
from kinematics.symbolic.blocks import Matrix, Term
from kinematics.symbolic.names import Names
from kinematics.symbolic.trees import Trees

DIGITS = 6  # Significant, of a number within a formula.
MAX_SHORTHAND_AXES = 9  # With more, c12 could be axis 12.
_SUM, _PRODUCT, _FUNCTION, _ATOM = range(4)  # How tightly each binds.


class Notation:
    """Prints the expressions of one arm. Make it once its ``names`` has read the whole table.

    Attributes:
        letters: For cosine and sine; None if parameters have taken them, or there are too many axes.
        spelled: The LaTeX of names that need their own; add to it.
    """

    def __init__(self, names: Names) -> None:
        self.names = names
        lengths = [symbol for symbol in names.axes if names.quantities[symbol] is Quantity.LENGTH]
        self.tree = Trees([*names.values, *lengths])
        self.spelled: dict[str, str] = {}
        self._numbers = {
            symbol.name: axis + 1 for symbol, axis in names.axes.items() if symbol not in lengths
        }
        used = [re.fullmatch("([cCsS])_?[0-9]+", name) for name in names.robot.parameters]
        free = [pair for pair in ("cs", "CS") if not any(m and m[1] in pair for m in used)]
        self.letters = free[0] if free and len(names.robot.links) <= MAX_SHORTHAND_AXES else None

    def term(self, expression: Expr, quantity: Quantity | None = None) -> Term:
        tree = self.tree(expression)
        return Term(self.of_tree(tree), tree, quantity)

    def matrix(self, rows: Iterable[Iterable[Expr]], quantity: Quantity | None = None) -> Matrix:
        return Matrix(tuple(tuple(self.term(cell, quantity) for cell in row) for row in rows))

    def latex(self, expression: Expr) -> str:
        return self.of_tree(self.tree(expression))

    def of_tree(self, tree: Expression) -> str:
        return self._written(tree)[0]

    def name(self, symbol: Symbol | str) -> str:
        name = str(symbol)
        if name in self.spelled:
            return self.spelled[name]
        stem, primes = self.names.primed.get(name, (name, 0))
        if stem[0] in GREEK and not stem[1:2].isalpha():
            stem = GREEK[stem[0]] + stem[1:]
        letter, mark, below = latex_name(stem).partition("_{")
        return letter + "'" * primes + mark + below

    def _bound(self, node: Expression, least: int) -> str:
        text, binding = self._written(node)
        return text if binding >= least else f"({text})"

    def _written(self, node: Expression) -> tuple[str, int]:
        match node:
            case Number(value, quantity):
                text = _angle(value) if quantity is Quantity.ANGLE else number_latex(value)
                return text, _SUM if value < 0 else _PRODUCT if "\\" in text else _ATOM
            case Name(name):
                return self.name(name), _ATOM
            case Variable(joint):
                return f"q_{{{joint + 1}}}", _ATOM
            case Operation(Operator.ADD | Operator.SUBTRACT as sign, (left, right)):
                return f"{self._bound(left, _SUM)} {sign} {self._bound(right, _PRODUCT)}", _SUM
            case Operation(Operator.NEGATE, (inner,)):
                return f"-{self._bound(inner, _PRODUCT)}", _SUM
            case Operation(Operator.MULTIPLY, (left, right)):
                return f"{self._bound(left, _PRODUCT)} {self._bound(right, _PRODUCT)}", _PRODUCT
            case Operation(Operator.DIVIDE, (above, below)):
                return rf"\frac{{{self.of_tree(above)}}}{{{self.of_tree(below)}}}", _FUNCTION
            case Operation(Operator.POWER, (base, exponent)):
                raised = self._bound(base, _ATOM)
                if "'" in raised and isinstance(base, Name):  # A prime is a superscript already.
                    raised = f"({raised})"
                return f"{raised}^{{{self.of_tree(exponent)}}}", _FUNCTION
            case Operation(Operator.SQRT, (inner,)):
                return rf"\sqrt{{{self.of_tree(inner)}}}", _FUNCTION
            case Operation(Operator.COS | Operator.SIN as kind, (angle,)):
                if self.letters and (axes := self._subscript(angle)):
                    return f"{self.letters[kind is Operator.SIN]}_{{{axes}}}", _ATOM
                return rf"\{kind}({self.of_tree(angle)})", _FUNCTION
            case Operation(function, operands):
                inside = r",\; ".join(map(self.of_tree, operands))
                return rf"\operatorname{{{function}}}({inside})", _FUNCTION

    def _subscript(self, angle: Expression) -> str | None:
        """ "23" for q2 + q3; None for anything but a sum of the axes' angles."""
        numbers = [
            self._numbers.get(term.name, 0) if factor == 1 and isinstance(term, Name) else 0
            for factor, term in terms_of(1.0, angle)
        ]
        return "".join(map(str, sorted(numbers))) if all(numbers) else None


def number_latex(value: float, digits: int = DIGITS) -> str:
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def _angle(radians: float) -> str:
    return rf"{number_latex(math.degrees(radians))}^{{\circ}}"
