"""What a derivation records about its roots: how many branches there are, and which are real."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce, wraps
from typing import Any, TypeVar, cast

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.analytic.algebra import Scalar

Step = TypeVar("Step", bound=Callable[..., Any])


@dataclass
class Discriminants:
    """One number for each step of a derivation, for every branch and target.

    Each has the sign of that step's discriminant: positive where the roots are real, negative
    where they are complex, and near zero where two coincide or a joint is free. A step never
    stops for a complex root, since other branches and targets are computed in the same arrays.
    """

    values: list[Scalar] = field(default_factory=list)
    exact: bool = True  # No step was numerical, so positive values prove a solution.
    branches: tuple[int, ...] = ()  # The sizes of the array axes that come before the targets'.
    # For one target, what ``branches`` will come to. Tiny arrays are quickest if all have one shape.
    final_branches: tuple[int, ...] = ()
    precision: type = np.float64
    tangled: Scalar = 1.0  # Near zero where several singularities meet, and continua cross.
    stand_ins: Mapping[object, Callable[..., Any]] = field(
        default_factory=dict
    )  # See ``by_matrices``.

    @property
    def smallest(self) -> Scalar:
        return reduce(np.minimum, self.values, 1.0)

    def add(self, value: Scalar) -> None:
        self.values.append(value)

    def plus_minus(self) -> Array:
        """The ± of a formula: +1 and -1 along a new axis, which doubles the branches."""
        self.branches = (2, *self.branches)
        return _signs(len(self.branches), self.final_branches, self.precision)

    def add_numerical(self, values: Array) -> None:
        """Record a step whose roots, along the first axis, were found numerically."""
        self.add(values)
        self.branches, self.exact = (len(values), *self.branches), False

    def near_degenerate(self, within: float, targets: int) -> Array:
        """The targets for which some step came near zero, before one that plainly had no root."""
        if not self.values or np.abs(np.concatenate(self.values, axis=None)).min() > within:
            return np.zeros(targets, bool)
        near = np.zeros((*self.branches, targets), bool)
        for value in reversed(self.values):
            near = ~(value < -within) & (near | ~(value > within))
        return np.asarray(near.reshape(-1, targets).any(axis=0))


def by_matrices(step: Step) -> Step:
    """Marks a step that needs NumPy's linear algebra, and whose last argument is the discriminants.

    Where the numbers are not arrays, as in ``kinematics.ik.compiled``, those name a stand-in for it.
    """

    @wraps(step)
    def marked(*arguments: Any) -> Any:
        stand_in = arguments[-1].stand_ins.get(marked)
        return stand_in(*arguments[:-1]) if stand_in else step(*arguments)

    return cast(Step, marked)


@cache
def _signs(depth: int, final_branches: tuple[int, ...], precision: type) -> Array:
    signs: Array = np.array([1.0, -1.0], precision).reshape(2, *[1] * depth)
    return np.broadcast_to(signs, (*final_branches, 1)).copy() if final_branches else signs
