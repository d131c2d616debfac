"""What the parts of one sheet share while they are written: the names so far, and how to lay out."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from kinematics.model.expressions import Expression, Quantity
from kinematics.model.forward import JacobianFrame
from kinematics.model.robot import Robot
from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Matrix
from kinematics.symbolic.chains import chain_of
from kinematics.symbolic.lengths import Brackets
from kinematics.symbolic.names import ROUNDED_WITHIN_RAD, Names
from kinematics.symbolic.notation import Notation
from kinematics.symbolic.scope import Entry, Scope

WIDEST_MATRIX = 60  # Characters.
COLUMN_GAP = 2


class Page:
    """``table`` is the arm as its table has it, and ``chain`` the form in which it is multiplied."""

    def __init__(self, robot: Robot) -> None:
        self.robot, self.names = robot, Names(robot, ROUNDED_WITHIN_RAD)
        self.table = chain_of(self.names)
        # A passive axis undoes others, which shows only in the joints' own variables.
        self.chain = self.table.in_joints if len(robot.links) > robot.dof else self.table
        self.notation, self.brackets = Notation(self.names), Brackets(self.names)
        self.force: tuple[Symbol, ...] = ()
        self._defined: dict[str, Expression] = {}
        self._entries: dict[tuple[JacobianFrame | None, int, int], Symbol] = {}
        self.variables = [self.define(*pair) for pair in self.names.definitions.items()]

    @property
    def parameters(self) -> dict[str, float]:
        return {symbol.name: value for symbol, value in self.names.values.items()}

    @property
    def scope(self) -> Scope:
        entries = tuple(Entry(symbol.name, *place) for place, symbol in self._entries.items())
        force = tuple(symbol.name for symbol in self.force)
        return Scope(self.robot, self.parameters, tuple(self._defined.items()), entries, force)

    def define(self, symbol: Symbol, value: Expr, quantity: Quantity | None = None) -> Formula:
        term = self.notation.term(value, quantity or self.names.quantities.get(symbol))
        self._defined[symbol.name] = term.tree
        return Formula((f"{self.notation.name(symbol)} =", term))

    def entry(self, frame: JacobianFrame | None, row: int, column: int, wanted: str) -> Symbol:
        """A name for an entry of a Jacobian, or of T, that takes its number from the arm itself."""
        if (frame, row, column) not in self._entries:
            self._entries[frame, row, column] = self.names.fresh(wanted)
        return self._entries[frame, row, column]

    def shortened(self, values: Sequence[Expr], most: int) -> tuple[list[Block], list[Expr]] | None:
        """The definitions of at most so many brackets, and the values with their names in them."""
        if (found := self.brackets.shortened(list(values), most)) is None:
            return None
        return [self.define(name, self.brackets.definitions[name]) for name in found[0]], found[1]

    def pose(self, entries: Sequence[Expr]) -> Matrix:
        """From the twelve entries of its top three rows."""
        rows = [*(entries[i : i + 4] for i in (0, 4, 8)), sympy.eye(4)[3, :]]
        return Matrix(
            tuple(
                tuple(
                    self.notation.term(entry, Quantity.LENGTH if j == 3 > i else None)
                    for j, entry in enumerate(row)
                )
                for i, row in enumerate(rows)
            )
        )

    def values_of(self, symbols: Sequence[Symbol]) -> Grid:
        def amount(symbol: Symbol) -> str:
            value, length = self.names.values[symbol], self.names.quantities[symbol] == "length"
            return f"{value:.6g} m" if length else f"{math.degrees(value):.6g}°"

        rows = tuple((Math(self.notation.name(symbol)), amount(symbol)) for symbol in symbols)
        return Grid(("Name", "Value"), rows)


def width_of(matrix: Matrix) -> float:
    """Roughly, in characters."""
    columns = zip(*matrix.rows, strict=True)
    return sum(max(_width(term.latex) for term in column) + COLUMN_GAP for column in columns)


def _width(latex: str) -> float:
    letters = re.sub(r"\\(cos|sin)", r"\1", re.sub(r"\\math[a-z]+", "", latex))
    letters = re.sub(r"[\s{}_^]", "", re.sub(r"\\[a-zA-Z]+", "x", letters))
    return len(letters) + letters.count("+") + letters.count("-")
