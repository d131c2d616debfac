"""What the names on a sheet stand for, as numbers. No SymPy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.geometry.arrays import shaped
from kinematics.model.expressions import Expression, value_of
from kinematics.model.forward import JacobianFrame, forward, jacobian
from kinematics.model.robot import Robot


@dataclass(frozen=True)
class Entry:
    """The name of an entry of T, or of a Jacobian, whose formula is too long to print."""

    name: str
    frame: JacobianFrame | None  # None for T.
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class Scope:
    """The joints are q1 to qn. Each of ``definitions`` may use those before it."""

    robot: Robot
    parameters: Mapping[str, float]
    definitions: tuple[tuple[str, Expression], ...] = ()
    entries: tuple[Entry, ...] = ()
    force: tuple[str, ...] = ()  # Its components along the world's axes, then along the tool's.

    def at(self, q: ArrayLike, force: ArrayLike = (0.0, 0.0, 0.0)) -> dict[str, float]:
        q, force = self.robot.one_configuration(q), shaped(force, (3,), "The force")
        values = {**self.parameters, **{f"q{i + 1}": value for i, value in enumerate(q.tolist())}}
        T = forward(self.robot, q)
        values.update(zip(self.force, np.append(force, force @ T[:3, :3]).tolist(), strict=False))
        matrices = {
            frame: T if frame is None else jacobian(self.robot, q, frame)
            for frame in {entry.frame for entry in self.entries}
        }
        for entry in self.entries:
            values[entry.name] = float(matrices[entry.frame][entry.row, entry.column])
        for name, tree in self.definitions:
            values[name] = value_of(tree, values)
        return values
