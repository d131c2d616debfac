"""A batch of goals, and how far configurations are from them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, float_array, norm
from kinematics.geometry.rigid import as_rigid, plainly_rigid
from kinematics.geometry.rotations import rotation_log
from kinematics.model.chain import Chain

MET_WITHIN = 1e-9  # Radians and arm sizes: what counts as a solution.
DEFAULT_TOLERANCE = 2e-3  # Radians and arm sizes: covers a pose that was rounded to 4 decimals.
FURTHEST_GOAL_M = 1e12  # Beyond this, squared distances lose all meaning.


@dataclass(frozen=True, eq=False)
class Goals:
    chain: Chain
    targets: Array  # (N, 4, 4) poses, or (N, 3) points

    @property
    def position_only(self) -> bool:
        return self.targets.ndim == 2

    @property
    def points(self) -> Array:
        return self.targets if self.position_only else self.targets[:, :3, 3]

    def error(self, T: Array, rows: Array) -> Array:
        """The turn and the step from poses ``T`` to the goals of ``rows``, without units."""
        step: Array = (self.points[rows] - T[:, :3, 3]) / self.chain.size
        if self.position_only:
            return step
        turn = rotation_log(self.targets[rows, :3, :3] @ T[:, :3, :3].mT)
        return np.concatenate([turn, step], axis=-1)

    def largest_error(self, q: Array, rows: Array) -> Array:
        """The largest entry of the error."""
        largest: Array = np.abs(self.error(self.chain.pose(q), rows)).max(axis=-1)
        return largest

    def linearised(self, q: Array, rows: Array) -> tuple[Array, Array]:
        """The error, and the Jacobian with which a step in ``q`` reduces it."""
        frames = self.chain.frames(q)
        J, T = self.chain.scaled_jacobian(frames), frames[:, -1]
        return self.error(T, rows), self.task_jacobian(J, T, rows)

    def task_jacobian(self, J: Array, T: Array, rows: Array) -> Array:
        """The part of the arm's Jacobian at poses ``T`` that changes the error."""
        return J[:, 3:] if self.position_only else J

    def pose_error(self, q: Array, rows: Array) -> Array:
        """The angle to the goal in radians, or the distance in arm sizes: whichever is larger."""
        error = self.error(self.chain.pose(q), rows)
        larger: Array = np.maximum(norm(error[:, :-3]), norm(error[:, -3:]))
        return larger


def one_goal(goal: ArrayLike) -> Array:
    """A checked 4x4 pose, or a point."""
    array = float_array(goal, "The goal")
    if array.shape not in ((3,), (4, 4)):
        raise KinematicsError(
            f"The goal must be a 4x4 pose or 3 numbers, but has shape {array.shape}."
        )
    entries = array.ravel().tolist()  # For one goal, plain floats are several times quicker.
    if math.hypot(*entries) <= FURTHEST_GOAL_M and (array.ndim == 1 or plainly_rigid(entries)):
        return array
    return checked_part(array[None], "The goal").reshape(array.shape)


def many_goals(goals: ArrayLike) -> Array:
    """(N, 4, 4) poses, or (N, 3) points. Their values are left to ``checked_part``."""
    array = float_array(goals, "The goals")
    if array.shape[1:] not in ((3,), (4, 4)):
        raise KinematicsError(
            f"The goals must have shape (N, 4, 4) or (N, 3), but have shape {array.shape}."
        )
    return array


def checked_part(array: Array, what: str = "A goal") -> Array:
    """The goals with rounded poses mended, or an error."""
    if not np.abs(array).max() <= FURTHEST_GOAL_M:
        finite_array(array, what)
        raise KinematicsError(
            f"{what} has a number above {FURTHEST_GOAL_M:.0e}. Lengths are in metres."
        )
    return as_rigid(array, what) if array.ndim == 3 else array
