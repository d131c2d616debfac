"""The symbols of one arm: its joints, its table's own parameters, and names made up for numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

import numpy as np
import sympy
from sympy import Expr, Symbol

from kinematics.geometry.arrays import Array
from kinematics.geometry.rotations import to_rpy
from kinematics.model.expression_text import name_key
from kinematics.model.expressions import (
    Expression,
    Name,
    Number,
    Operation,
    Operator,
    Quantity,
    Variable,
    names_in,
    value_of,
)
from kinematics.model.robot import Robot
from kinematics.model.symbols import RPY, XYZ, Cell
from kinematics.symbolic.moves import RIGHT_ANGLE, ZERO, Move, X, Y, Z

EXACT_WITHIN = 5e-10  # Radians or arm sizes: covers a right angle written 1.570796327.
ROUNDED_WITHIN_RAD = 2e-3  # Covers right angles written 1.57, and half turns written 3.14.
PRIME = "p"  # Added to a name that is taken.

FUNCTIONS: dict[Operator, Callable[..., Expr]] = {
    Operator.ADD: operator.add,
    Operator.SUBTRACT: operator.sub,
    Operator.MULTIPLY: operator.mul,
    Operator.DIVIDE: operator.truediv,
    Operator.POWER: operator.pow,
    Operator.NEGATE: operator.neg,
    Operator.SQRT: sympy.sqrt,
    Operator.SIN: sympy.sin,
    Operator.COS: sympy.cos,
    Operator.TAN: sympy.tan,
    Operator.ASIN: sympy.asin,
    Operator.ACOS: sympy.acos,
    Operator.ATAN: sympy.atan,
    Operator.ATAN2: sympy.atan2,
}


class Names:
    """Gives out symbols, no two of which read alike. They have no assumptions.

    Attributes:
        q: q1 to qn.
        values: Each parameter that has been used, the table's own or made up; metres and radians.
        quantities: Of those, of the joints, and of the symbols in ``definitions``.
        definitions: Each axis variable that is not simply a joint, such as ``theta3 = q3 - q2``.
        axes: The index of the axis whose variable each of those is, or a joint is.
        primed: Each name that had to differ from a taken one: that one, and how many primes.
        rounded: The furthest, in radians, that an angle was moved to make it a right angle.
    """

    def __init__(self, robot: Robot, right_within: float = EXACT_WITHIN) -> None:
        self.robot, self.right_within = robot, right_within
        self._own = {p.name: p for p in robot.description.symbols.parameters}
        self.q = tuple(Symbol(f"q{i + 1}") for i in range(robot.dof))
        self.values: dict[Symbol, float] = {}
        self.quantities = {
            q: Quantity.LENGTH if joint.prismatic else Quantity.ANGLE
            for q, joint in zip(self.q, robot.joints, strict=True)
        }
        self.definitions: dict[Symbol, Expr] = {}
        self.axes: dict[Symbol, int] = {}
        self.primed: dict[str, tuple[str, int]] = {}
        self.rounded = 0.0
        self._taken = {name_key(name) for name in (*self._own, *(q.name for q in self.q))}

    def is_taken(self, name: str) -> bool:
        return name_key(name) in self._taken

    def fresh(self, wanted: str) -> Symbol:
        """A new symbol: ``wanted``, or that with primes."""
        primes = 0
        while self.is_taken(name := wanted + PRIME * primes):
            primes += 1
        if primes:
            self.primed[name] = wanted, primes
        self._taken.add(name_key(name))
        return Symbol(name)

    def number(self, value: float, quantity: Quantity, wanted: str) -> Expr:
        """Zero, a multiple of a right angle, or else a new parameter with this value."""
        if (plain := self.plain(value, quantity)) is not None:
            return plain
        symbol = self.fresh(wanted)
        self.values[symbol], self.quantities[symbol] = float(f"{value:.15g}"), quantity
        return symbol

    def plain(self, value: float, quantity: Quantity) -> Expr | None:
        """The value, if it is too simple to need a name."""
        if quantity is Quantity.LENGTH:
            return ZERO if abs(value) < EXACT_WITHIN * self.robot.size else None
        quarters = round(value / (math.pi / 2))
        error = abs(value - quarters * math.pi / 2)
        if error >= self.right_within:
            return None
        self.rounded = max(self.rounded, error * (error >= EXACT_WITHIN))
        return quarters * RIGHT_ANGLE

    def cell(self, cell: Cell, value: float, wanted: str) -> Expr:
        """What the table has there: an expression in its own parameters, or else a number."""
        written = self.robot.description.symbols.cells.get(cell)
        if written is None or not names_in(written):
            value = value if written is None else value_of(written, {})
            return self.number(value, cell.quantity, wanted)
        return self.expression(written)

    def expression(self, tree: Expression) -> Expr:
        match tree:
            case Number(value, quantity):
                plain = self.plain(value, quantity) if quantity is Quantity.ANGLE else None
                return exact(value) if plain is None else plain
            case Name(name):
                symbol, parameter = Symbol(name), self._own[name]
                self.values[symbol], self.quantities[symbol] = parameter.value, parameter.quantity
                return symbol
            case Variable(joint):
                return self.q[joint]
            case Operation(kind, operands):
                return FUNCTIONS[kind](*map(self.expression, operands))

    def frame(self, T: Array, part: str, stem: str) -> tuple[Move, ...]:
        """A fixed pose as a translation, then yaw, pitch and roll; ``part`` is as in ``Cell``."""
        moves = [
            Move(axis, self.cell(Cell(part, key), T[axis, 3], f"{stem}_{key}"), False)
            for axis, key in enumerate(XYZ)
        ]
        angles = to_rpy(T[:3, :3])
        if abs(abs(angles[1]) - math.pi / 2) < self.right_within:
            # Roll and yaw are then about one axis, and only their sum or difference means anything.
            self.plain(angles[1], Quantity.ANGLE)
            pitch = math.copysign(math.pi / 2, angles[1])
            angles = np.array([0.0, pitch, math.atan2(-T[0, 1], T[1, 1])])
        for axis, letter in ((Z, "psi"), (Y, "chi"), (X, "phi")):
            angle = self.cell(Cell(part, RPY[axis]), angles[axis], f"{letter}_{stem}")
            moves.append(Move(axis, angle, True))
        return tuple(move for move in moves if move.amount != 0)

    def variable(self, axis: int, offset: Expr = ZERO) -> Expr:
        """An axis's angle or displacement, with ``offset`` added. Ask once for each axis.

        Where that is more than the joint of the same number, its sign and some right angles, it is
        a symbol of its own, so that ``c3`` can stand for its cosine.
        """
        ratios, prismatic = self.robot.coupling[axis], self.robot.chain.prismatic[axis]
        whole = sympy.Add(offset, *(exact(c) * q for c, q in zip(ratios, self.q, strict=True)))
        alone = np.flatnonzero(ratios).tolist() == [axis] and abs(ratios[axis]) == 1
        if alone and (prismatic or (offset / RIGHT_ANGLE).is_Integer):
            self.axes[self.q[axis]] = axis
            return whole
        symbol = self.fresh(f"{'l' if prismatic else 'theta'}{axis + 1}")
        self.definitions[symbol], self.axes[symbol] = whole, axis
        self.quantities[symbol] = Quantity.LENGTH if prismatic else Quantity.ANGLE
        return symbol


def exact(value: float) -> Expr:
    """The decimal that was typed, as a fraction."""
    return sympy.Rational(f"{value:.15g}")
