"""A worked solution as a straight-line program, which is run once for each branch. No SymPy.

It starts from the parameters' values and from the goal's entries, and ends with the joints' values.
The operations hold the same trees that are printed, and exported code is written from them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.model.expressions import Expression, value_of

# Each is relative to an operation's ``scale``.
REACHED_WITHIN = 1e-9  # A radicand this far below zero is zero: the goal is on the boundary.
DOUBLE_ROOT_WITHIN = 1e-14  # And so is one this far above, which is only rounding.
FREE_WITHIN = 1e-9  # Both arguments of an atan2 have vanished, or a whole polynomial has.
# A double root of a polynomial is found only to about the square root of rounding.
REAL_WITHIN = 1e-6
SPLIT_WITHIN = 2e-3  # And a fourfold one to about its fourth root.
NO_DEGREE_BELOW = 1e-13  # Of a leading coefficient, relative to the largest.


@dataclass(frozen=True)
class Assign:
    """``name = value``. If that has no value, as when it divides by zero, the branch ends."""

    name: str
    value: Expression


@dataclass(frozen=True)
class Sign:
    """``name`` is +1 on the first branch of this choice, and -1 on the second."""

    name: str


@dataclass(frozen=True)
class SquareRoot:
    """``name = sqrt(radicand)``. If the radicand is negative, the branch has no solution."""

    name: str
    radicand: Expression
    scale: float  # The arm's size, to the power of the radicand's unit.
    within: float = (
        REACHED_WITHIN  # More, for an ideal arm whose reach is not quite the real one's.
    )


@dataclass(frozen=True)
class Angle:
    """``name = value``, unless all of ``free_if`` are zero: then the equation holds for any angle.

    In that case each of ``otherwise`` is tried in turn. If none determines it, the angle is free.
    With no ``free_if``, it never is. A displacement with a denominator that can vanish is one too.
    """

    name: str
    value: Expression
    free_if: tuple[Expression, ...]
    scale: float
    otherwise: tuple[Angle, ...] = ()


@dataclass(frozen=True)
class Root:
    """``name`` is one of ``real_roots``: the k-th on branch k. With fewer, there is no solution.

    If ``half_angle``, the polynomial is in ``tan(name / 2)``; and if all its coefficients are then
    zero, the angle is free.
    """

    name: str
    coefficients: tuple[Expression, ...]  # From the highest power down.
    half_angle: bool
    scale: float


Instruction: TypeAlias = Assign | Sign | SquareRoot | Angle | Root


def real_roots(coefficients: Sequence[float], half_angle: bool) -> list[float]:
    """In rising order. If ``half_angle``, twice their arctangents: a lost degree is then pi."""
    largest, kept = max(map(abs, coefficients)), list(coefficients)
    while kept and abs(kept[0]) <= NO_DEGREE_BELOW * largest:
        del kept[0]
    roots, real = np.roots(kept), []
    for t in roots:
        # Rounding splits a repeated root widely, but leaves the mean of its parts where it was.
        mean = roots[np.abs(roots - t) < SPLIT_WITHIN * (1 + abs(t) ** 2)].mean()
        repeated = abs(np.polyval(kept, mean)) < DOUBLE_ROOT_WITHIN * largest * (1 + abs(mean)) ** 4
        t = mean if repeated else t
        if abs(t.imag) <= REAL_WITHIN * (1 + abs(t) ** 2):
            real.append(float(t.real))
    real.sort()
    if not half_angle:
        return real
    return [2 * math.atan(t) for t in real] + [math.pi] * (len(coefficients) - len(kept))


class Run:
    """One branch. ``picks`` has an index for each Sign and Root; ``free``, each free angle's value."""

    def __init__(
        self, known: Mapping[str, float], picks: Iterable[int], free: Mapping[str, float]
    ) -> None:
        self.values, self.met_free = dict(known), False
        self.shortfall = math.nan  # The negative radicand that ended it, over its scale.
        self._picks, self._free = iter(picks), free

    def do(self, instructions: Iterable[Instruction]) -> bool:
        """False as soon as the branch has no solution."""
        for instruction in instructions:
            try:
                value = self._value(instruction)
            except KinematicsError:
                return False
            if value is None or not math.isfinite(value):
                return False
            self.values[instruction.name] = value
        return True

    def _value(self, instruction: Instruction) -> float | None:
        match instruction:
            case Assign(_, value):
                return value_of(value, self.values)
            case Sign():
                return 1.0 - 2 * next(self._picks)
            case SquareRoot(_, radicand, scale, within):
                square = value_of(radicand, self.values)
                if square < -within * scale:
                    self.shortfall = square / scale
                    return None
                return math.sqrt(square) if square > DOUBLE_ROOT_WITHIN * scale else 0.0
            case Angle(name, otherwise=otherwise):
                for angle in (instruction, *otherwise):
                    if not angle.free_if or not self._vanish(angle.free_if, angle.scale):
                        return value_of(angle.value, self.values)
                return self._left_free(name)
            case Root(name, coefficients, half_angle, scale):
                pick = next(self._picks)
                if self._vanish(coefficients, scale):
                    return self._left_free(name) if half_angle else None
                roots = real_roots([value_of(c, self.values) for c in coefficients], half_angle)
                return roots[pick] if pick < len(roots) else None

    def _vanish(self, trees: Iterable[Expression], scale: float) -> bool:
        return all(abs(value_of(tree, self.values)) < FREE_WITHIN * scale for tree in trees)

    def _left_free(self, name: str) -> float:
        self.met_free = True
        return self._free.get(name, 0.0)
