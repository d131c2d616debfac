"""Which joints each equation of the loop depends on, and how, found by moving one joint at a time.

This is done in numbers, so that only the few equations which are used need any algebra.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from kinematics.geometry.arrays import TURN, Array
from kinematics.geometry.rigid import twist_exp
from kinematics.symbolic.inverse.loop import POINT, Equation, Loop, Measure, View

SAMPLES = 3
NOTHING_BELOW = 1e-11  # Arm sizes: a smaller change is rounding.
USABLE_ABOVE = 1e-4  # A joint that changes an equation by less is poorly determined by it.

_ANGLES = TURN * np.arange(5) / 5
_SHIFTS = np.array([0.0, -1.0, -0.5, 0.5, 1.0])
# From five values to the coefficients of (1, sin, cos, sin 2x, cos 2x), or of (1, x, x^2, x^3, x^4).
_FIT_REVOLUTE = np.linalg.inv(
    np.array([_ANGLES**0, *(f(k * _ANGLES) for k in (1, 2) for f in (np.sin, np.cos))]).T
)
_FIT_PRISMATIC = np.linalg.inv(np.vander(_SHIFTS, increasing=True))


class Survey:
    def __init__(self, loop: Loop) -> None:
        self.loop, chain, count = loop, loop.chain, loop.count
        self.prismatic: list[bool] = chain.prismatic.tolist()
        start = chain.generic(SAMPLES)
        steps = np.where(chain.prismatic[:, None], _SHIFTS * chain.size, _ANGLES)
        moved = start[:, None, None] + np.eye(count)[:, None] * steps[:, :, None]
        fit = np.where(chain.prismatic[:, None, None], _FIT_PRISMATIC, _FIT_REVOLUTE)[:, 1:]

        def fitted(goals: Array) -> Array:
            """(frame, link, column, measure, axis, sample, coefficient), without the constant."""
            direct, through_goal = loop.measures(moved, goals[:, None, None])
            return np.asarray(np.einsum("acv,sav...->...asc", fit, direct - through_goal))

        # A joint is absent from an equation only if it is so for any goal, met or not.
        anywhere = twist_exp(np.random.default_rng(1).normal(size=(SAMPLES, 6)) * chain.twist_scale)
        self._forms, self._fits = fitted(anywhere), fitted(loop.frames(start)[:, -1])
        moves = np.abs(self._forms).max(axis=(-1, -2)) > NOTHING_BELOW
        self._bits = (moves @ (1 << np.arange(count))).tolist()
        self.equations = [
            Equation(view, measure)
            for view in self._views()
            for measure in list(Measure)[: 5 if view.point else 3]
        ]

    def _views(self) -> list[View]:
        last = self.loop.count
        if self.loop.position_only:
            return [View(frame, last, POINT) for frame in range(last)]
        frames = range(last + 1)
        return [View(*at) for at in product(frames, frames, range(4)) if at[0] != at[1]]

    def axes_in(self, view: View, *measures: int) -> frozenset[int]:
        """The axes that change any of these measures; by default, the vector at all."""
        bits, found = self._bits[view.frame][view.link][view.column], 0
        for measure in measures or range(3):
            found |= bits[measure]
        return _members(found)

    def coefficients(self, equation: Equation, axis: int) -> Array:
        """(samples, 2): of sin and cos of a change in the joint, or of the change and its square."""
        return np.asarray(self._fits[*equation.view, equation.measure, axis, :, :2])

    def degree(self, equation: Equation, axis: int) -> int | None:
        """1 for ``a cos q + b sin q``; 1 or 2 in a displacement. None for anything else."""
        fits = self._forms[*equation.view, equation.measure, axis]
        if np.abs(fits[:, 2:]).max() > NOTHING_BELOW:
            return None
        if not self.prismatic[axis] or np.abs(fits[:, 1]).max() < NOTHING_BELOW:
            return 1
        return 2 if np.ptp(fits[:, 1]) < NOTHING_BELOW else None

    def determines(self, equation: Equation, axis: int) -> bool:
        """Whether the joint's value is a simple root of the equation, but at singularities."""
        slopes = self.coefficients(equation, axis)[:, 0]
        return self.degree(equation, axis) is not None and np.abs(slopes).max() > USABLE_ABOVE

    def never_degenerate(self, equation: Equation, axis: int) -> bool:
        """Whether the joint has the same say in the equation, whatever the goal."""
        first, second = self.coefficients(equation, axis).T
        if self.prismatic[axis]:
            return self.degree(equation, axis) == 2 or bool(np.ptp(first) < NOTHING_BELOW)
        return bool(np.ptp(np.hypot(first, second)) < NOTHING_BELOW)

    def axes_through(self, view: View) -> list[int]:
        """The revolute axes that pass through the view's point, or lie along its direction."""
        moving = self.axes_in(view)
        return [i for i in range(self.loop.count) if not (self.prismatic[i] or i in moving)]


@cache
def _members(bits: int) -> frozenset[int]:
    return frozenset(i for i in range(bits.bit_length()) if bits >> i & 1)
