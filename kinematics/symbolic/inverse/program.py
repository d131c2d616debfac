"""A worked solution as a straight-line program, which is run once for each branch. No SymPy.

It starts from the parameters' values and from the goal's entries, and ends with the joints' values.
The operations hold the same trees that are printed, and exported code is written from them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from kinematics.model.expressions import Expression

# Each is relative to an operation's ``scale``.
REACHED_WITHIN = 1e-9  # A radicand this far below zero is zero: the goal is on the boundary.
DOUBLE_ROOT_WITHIN = 1e-14  # And so is one this far above, which is only rounding.
FREE_WITHIN = 1e-9  # Both arguments of an atan2 have vanished, or a whole polynomial has.
# A double root of a polynomial is found only to about the square root of rounding.
REAL_WITHIN = 1e-6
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


@dataclass(frozen=True)
class Angle:
    """``name = value``, unless all of ``free_if`` are zero: then the equation holds for any angle.

    In that case each of ``otherwise`` is tried in turn. If none determines it, the angle is free.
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
    roots = [t for t in np.roots(kept).tolist() if abs(t.imag) <= REAL_WITHIN * (1 + abs(t) ** 2)]
    real = sorted(t.real for t in roots)
    if not half_angle:
        return real
    return [2 * math.atan(t) for t in real] + [math.pi] * (len(coefficients) - len(kept))
