"""The configurations at which an expression in the joints is zero. No SymPy."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kinematics.geometry.arrays import TURN, Array, norm
from kinematics.model.expressions import (
    Expression,
    Name,
    Operation,
    Operator,
    names_in,
    value_of,
)
from kinematics.model.robot import Robot

STARTS = 96  # Spread over the joints' ranges.
SLIDING_STEPS = 25  # Along the zeros, towards the present configuration.
NEWTON_STEPS = 40  # Enough for a double root, where each only halves the distance.
LONGEST_STEP = 0.7  # Radians and arm sizes.
ZERO_WITHIN = 1e-12  # Relative to the expression's usual size.
IMAGINARY_STEP = 1e-30  # For derivatives by the complex step, which have no rounding error.

_ON_ARRAYS: dict[Operator, Callable[..., Any]] = {
    Operator.ADD: np.add,
    Operator.SUBTRACT: np.subtract,
    Operator.MULTIPLY: np.multiply,
    Operator.DIVIDE: np.divide,
    Operator.POWER: np.power,
    Operator.NEGATE: np.negative,
    Operator.SIN: np.sin,
    Operator.COS: np.cos,
}


def on_arrays(tree: Expression, parameters: Mapping[str, float], q: Array) -> Any:
    """Its value for (..., n) configurations, real or complex; a number if it has no joint in it."""
    if isinstance(tree, Operation) and tree.operator in _ON_ARRAYS:
        return _ON_ARRAYS[tree.operator](*(on_arrays(x, parameters, q) for x in tree.operands))
    if isinstance(tree, Name) and tree.name not in parameters:
        return q[..., int(tree.name.removeprefix("q")) - 1]
    return value_of(tree, parameters)


@dataclass(frozen=True, eq=False)
class ZeroSet:
    """``tree`` is a polynomial in q1 to qn, and in sines and cosines of their sums."""

    robot: Robot
    tree: Expression
    parameters: Mapping[str, float]

    @cached_property
    def joints(self) -> list[int]:
        """Those that it depends on."""
        names = names_in(self.tree)
        return [i for i in range(self.robot.dof) if f"q{i + 1}" in names]

    def values(self, q: Array) -> Array:
        """(...) for (..., n) configurations."""
        return np.asarray(on_arrays(self.tree, self.parameters, q))

    @cached_property
    def usual_size(self) -> float:
        return float(np.abs(self.values(self.robot.chain.generic(16))).max())

    def degree_in(self, names: Collection[str]) -> int:
        """In those parameters and joints together; 0 unless every term has the same."""
        q = self.robot.chain.generic(4)
        doubled = {name: value * (1 + (name in names)) for name, value in self.parameters.items()}
        scales = [1 + (f"q{i + 1}" in names) for i in range(self.robot.dof)]
        ratios = on_arrays(self.tree, doubled, q * scales) / self.values(q)
        degree = round(float(np.log2(np.abs(ratios).max())))
        return degree if np.allclose(ratios, 2.0**degree) else 0

    def projected(self, starts: Array, lower: Any = -np.inf, upper: Any = np.inf) -> Array:
        """The zeros that Newton's method finds from (K, n) starts; there may be fewer than K."""
        q = starts
        for _ in range(NEWTON_STEPS):
            q, before = self._stepped(q, q, lower, upper), q
            if np.allclose(q, before, rtol=0, atol=1e-14):
                break
        found: Array = q[np.abs(self.values(q)) <= ZERO_WITHIN * self.usual_size]
        return found

    def nearest(self, q: Array, limited: bool) -> Array | None:
        """Of the zeros found from many starts. Joints that it does not depend on stay."""
        robot, joints = self.robot, self.joints
        if abs(self.values(q)) <= ZERO_WITHIN * self.usual_size and (
            not limited or robot.inside(q).all()
        ):
            return q
        lower, upper = (robot.lower, robot.upper) if limited else (-np.inf, np.inf)
        half = robot.chain.joint_scale * TURN / 2
        low, high = np.clip(q - half, lower, upper), np.clip(q + half, lower, upper)
        starts = np.tile(np.clip(q, lower, upper), (STARTS, 1))
        starts[1:, joints] = np.random.default_rng(0).uniform(low, high, starts[1:].shape)[
            :, joints
        ]
        found = slid = self.projected(starts, lower, upper)
        if not len(found):
            return None
        for _ in range(SLIDING_STEPS):
            slid = self._stepped(slid, (slid + q) / 2, lower, upper)
        found = np.concatenate([found, self.projected(slid, lower, upper)])
        best: Array = found[norm((found - q) / robot.chain.joint_scale).argmin()]
        return best

    def _stepped(self, q: Array, towards: Array, lower: Any, upper: Any) -> Array:
        """The point nearest to ``towards`` at which the linearisation about q is zero."""
        scale = self.robot.chain.joint_scale
        nudged = self.values(q[:, None] + 1j * IMAGINARY_STEP * np.diag(scale)[self.joints])
        value, slope = nudged.real[:, 0], np.zeros_like(q)
        slope[:, self.joints] = nudged.imag / IMAGINARY_STEP
        wish = (towards - q) / scale
        for _ in range(2):  # The second time, without the joints that their limits hold.
            steepness = np.maximum((slope * slope).sum(axis=1), 1e-200)
            step = wish - slope * ((value + (slope * wish).sum(axis=1)) / steepness)[:, None]
            free = ~(((q <= lower) & (step < 0)) | ((q >= upper) & (step > 0)))
            slope, wish = slope * free, wish * free
        step *= LONGEST_STEP / np.maximum(np.abs(step).max(axis=1, keepdims=True), LONGEST_STEP)
        return np.asarray(np.clip(q + step * scale, lower, upper))
