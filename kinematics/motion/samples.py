"""Joint values in time that were made elsewhere: by a student's script, or in a spreadsheet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, frozen
from kinematics.model.robot import Robot
from kinematics.motion.timing import SAMPLE_S, Trajectory, joint_speeds

MAX_ROWS = 100_000
MAX_NUMBERS = 1_000_000  # So that a scene which holds them all can be opened again.
LARGEST_VALUE = 1e6  # Radians, metres or seconds.
SHORTEST_STEP_S = 1e-9


class SampleError(KinematicsError):
    """One row is at fault."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row, self.cause = row, cause

    def __str__(self) -> str:
        return f"At index {self.row}: {self.cause}"


@dataclass(frozen=True, eq=False)
class Samples:
    name: str
    time: Array  # (M,), rising from 0.
    q: Array  # (M, n)
    timed: bool  # Whether the times were given. If not, speeds mean nothing.
    notes: tuple[str, ...] = ()  # What was assumed in reading it.

    def on(self, robot: Robot) -> Trajectory:
        heading_for = frozen(np.zeros(len(self.time)), int)
        return Trajectory(robot, self.time, self.q, heading_for, ("",), None)


def most_rows(robot: Robot) -> int:
    return min(MAX_ROWS, MAX_NUMBERS // (robot.dof + 1))


def samples_of(robot: Robot, q: ArrayLike, time: ArrayLike | None, name: str) -> Samples:
    """Checked and copied. With no times, the median step is made at half the joints' speed."""
    q = finite_array(q, "The joint values")
    q = q[:, None] if q.ndim == 1 and robot.dof == 1 else q
    if q.ndim != 2 or q.shape[1] != robot.dof or not len(q):
        advice = " Transpose them." * (q.ndim == 2 and len(q) == robot.dof)
        raise KinematicsError(
            f"The joint values must have a row for each time, of shape (M, {robot.dof}), "
            f"not {q.shape}.{advice}"
        )
    if len(q) > most_rows(robot):
        raise KinematicsError(
            f"A trajectory can have {most_rows(robot):,} rows, not {len(q):,}. Leave some out."
        )
    for row in np.flatnonzero((np.abs(q) > LARGEST_VALUE).any(axis=1))[:1].tolist():
        raise SampleError(row, "A joint value is over a million radians or metres.")
    if time is None:
        needed = (np.abs(np.diff(q, axis=0)) / joint_speeds(robot)).max(axis=1)
        usual = 2 * float(np.median(needed[needed > 0])) if needed.any() else 0.0
        step = min(max(usual, SAMPLE_S), LARGEST_VALUE / len(q))
        return Samples(name, frozen(step * np.arange(len(q))), frozen(q), False)
    time = finite_array(time, "The times")
    if time.shape != (len(q),):
        raise KinematicsError(
            f"There must be a time for each row of joint values: shape ({len(q)},), not {time.shape}."
        )
    steps, kept = np.diff(time), np.ones(len(q), bool)
    # Where two moves are joined, the row between them often comes twice.
    kept[1:] = (np.abs(steps) >= SHORTEST_STEP_S) | (np.abs(np.diff(q, axis=0)) > 1e-6).any(axis=1)
    for row in np.flatnonzero((steps < SHORTEST_STEP_S) & kept[1:])[:1].tolist():
        cause = f"The time must rise, but goes from {time[row]:.10g} to {time[row + 1]:.10g} s."
        raise SampleError(row + 1, cause)
    if time[-1] - time[0] > LARGEST_VALUE:
        raise SampleError(len(q) - 1, "It lasts over a million seconds. Give the times in seconds.")
    return Samples(name, frozen(time[kept] - time[0]), frozen(q[kept]), True)
