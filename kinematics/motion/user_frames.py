"""Frames that the user sets up in the cell, to jog along and to teach waypoints in."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, cross, finite_array, norm, unit
from kinematics.geometry.rigid import one_rigid, pose

APART_M = 1e-6  # Points nearer than this are one point.
COLLINEAR_WITHIN = 1e-3  # The sine of an angle. Below it, a slip of the hand decides the plane.


@dataclass(frozen=True, eq=False)
class UserFrame:
    name: str
    pose: Array  # In the world.

    def __post_init__(self) -> None:
        object.__setattr__(self, "pose", one_rigid(self.pose, "A user frame"))


def frame_from_points(origin: ArrayLike, on_x: ArrayLike, in_xy: ArrayLike) -> Array:
    """The frame that three points define, as it is taught on a pendant.

    x is along on_x - origin, z is along x cross (in_xy - origin), and y = z cross x.

    Args:
        origin: The frame's origin in the world, (3,), in metres.
        on_x: A point on its positive x axis.
        in_xy: A point in its xy plane, on the side of positive y.

    Returns:
        The frame's 4x4 pose in the world.

    Raises:
        KinematicsError: A point is not three numbers, two coincide, or all three are collinear.

    Example:
        >>> T = kin.frame_from_points([1, 0, 0], [1, 2, 0], [0, 5, 0])
        >>> T[:3].astype(int).tolist()
        [[0, -1, 0, 1], [1, 0, 0, 0], [0, 0, 1, 0]]
    """
    points = [finite_array(point, "A frame's point") for point in (origin, on_x, in_xy)]
    if any(point.shape != (3,) for point in points):
        raise KinematicsError("Each of a frame's points must be three numbers: x, y and z.")
    for i, j in ((0, 1), (0, 2), (1, 2)):
        if norm(points[j] - points[i]) < APART_M:
            raise KinematicsError(
                f"Points {i + 1} and {j + 1} coincide, so the three are collinear and define no "
                "frame. Move them apart."
            )
    x = unit(points[1] - points[0])
    z = cross(x, unit(points[2] - points[0]))
    if norm(z) < COLLINEAR_WITHIN:
        raise KinematicsError(
            "The three points are collinear (on one line), so they define no plane. "
            "Take the third well away from the x axis."
        )
    z = unit(z)
    return pose(np.column_stack([x, cross(z, x), z]), points[0])
