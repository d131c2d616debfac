"""Products of elementary rotations and translations, nested as a textbook prints them.

A vector is carried through the moves from the last to the first. Rotations about parallel axes add
their angles, which gives ``a2 c2 + a3 c23``. A rotation about another axis multiplies what there is
without expanding it, which gives ``c1 (a2 c2 + a3 c23) - d3 s1``. Nothing is ever simplified.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from sympy import Expr

X, Y, Z = range(3)
ZERO, ONE = sympy.S.Zero, sympy.S.One
RIGHT_ANGLE = sympy.pi / 2

Vector: TypeAlias = tuple[Expr, ...]  # (x, y, z)
ORIGIN: Vector = (ZERO, ZERO, ZERO)
AXES: tuple[Vector, ...] = ((ONE, ZERO, ZERO), (ZERO, ONE, ZERO), (ZERO, ZERO, ONE))


@dataclass(frozen=True)
class Move:
    """A rotation about the local x, y or z axis, or a translation along it."""

    axis: int
    amount: Expr
    rotation: bool

    @property
    def inverse(self) -> Move:
        return Move(self.axis, -self.amount, self.rotation)


def inverse(moves: Sequence[Move]) -> tuple[Move, ...]:
    return tuple(move.inverse for move in reversed(moves))


class Carried:
    """A vector on its way through some moves: the sum of ``parts``, each rotated by its key."""

    def __init__(self, vector: Vector) -> None:
        self.axis = Z  # Of those rotations.
        self._parts, self._added = {ZERO: list(vector)}, ZERO  # Each key lacks ``_added``.

    @property
    def parts(self) -> dict[Expr, list[Expr]]:
        return {angle + self._added: part for angle, part in self._parts.items()}

    def add(self, axis: int, amount: Expr, angle: Expr = ZERO) -> None:
        if amount != 0:
            self._parts.setdefault(angle - self._added, list(ORIGIN))[axis] += amount

    def rotate(self, move: Move) -> None:
        quarters, angle = right_angles_in(move.amount)
        for _ in range(quarters):
            self.axis, self._parts = _quarter_turned(move.axis, self.axis, self.parts)
            self._added = ZERO
        if angle != 0:
            if self.axis != move.axis:
                self.axis, self._parts, self._added = move.axis, {ZERO: list(self.total)}, ZERO
            self._added += angle

    @property
    def total(self) -> Vector:
        return tuple(_summed(self.axis, self.parts))


def carried(moves: Sequence[Move], vector: Vector, point: bool) -> Vector:
    """``M1 M2 ... Mk vector``. Translations move a ``point``, and not a direction."""
    moving = Carried(vector)
    for move in reversed(moves):
        if move.rotation:
            moving.rotate(move)
        elif point:
            moving.add(move.axis, move.amount)
    return moving.total


def matrix_of(moves: Sequence[Move]) -> sympy.ImmutableMatrix:
    """The 4x4 product."""
    columns = [(*carried(moves, axis, False), ZERO) for axis in AXES]
    return sympy.ImmutableMatrix([*columns, (*carried(moves, ORIGIN, True), ONE)]).T


def times(factor: Expr, value: Expr) -> Expr:
    """Their product, with ``-c (a + b)`` for ``c (-a - b)``."""
    if factor is ZERO or value is ZERO:  # SymPy would search the other for an infinity.
        return ZERO
    if value.is_Add and 2 * sum(t.could_extract_minus_sign() for t in value.args) > len(value.args):
        return sympy.Mul(-1, factor, -value)
    return factor * value


def unsigned(expression: Expr) -> Expr:
    return -expression if expression.could_extract_minus_sign() else expression


def dot(left: Iterable[Expr], right: Iterable[Expr]) -> Expr:
    return sympy.Add(*(times(a, b) for a, b in zip(left, right, strict=True)))


def right_angles_in(angle: Expr) -> tuple[int, Expr]:
    """How many quarter turns it has, from 0 to 3, and the rest."""
    count = 2 * angle.coeff(sympy.pi)
    return (int(count) % 4, angle - count * RIGHT_ANGLE) if count.is_Integer else (0, angle)


def _quarter_turned(
    about: int, axis: int, parts: dict[Expr, list[Expr]]
) -> tuple[int, dict[Expr, list[Expr]]]:
    """``Q R(a, angle) v = R(Q a, angle) Q v``, and ``Q a`` is again an axis, or its opposite."""
    u, v = (about + 1) % 3, (about + 2) % 3
    turned = {}
    for angle, part in parts.items():
        part[u], part[v] = -part[v], part[u]
        turned[-angle if axis == v else angle] = part
    return {u: v, v: u}.get(axis, axis), turned


def _summed(axis: int, parts: dict[Expr, list[Expr]]) -> list[Expr]:
    u, v = (axis + 1) % 3, (axis + 2) % 3
    total = list(ORIGIN)
    for angle, part in parts.items():
        total[axis] += part[axis]
        if part[u] != 0 or part[v] != 0:
            cos, sin = sympy.cos(angle), sympy.sin(angle)
            total[u] += times(cos, part[u]) - times(sin, part[v])
            total[v] += times(sin, part[u]) + times(cos, part[v])
    return total
