"""Paths of the tool, each a function from shares between 0 and 1 to poses."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import TURN, Array, cross, dot, norm, unit
from kinematics.geometry.rigid import pose
from kinematics.geometry.rotations import rotation_exp, rotation_log


@dataclass(frozen=True, eq=False)
class Curve:
    """The tool turns steadily by ``turn``, while its point follows ``points``."""

    start: Array
    turn: Array  # A rotation vector in the world.
    points: Callable[[Array], Array]
    length: float

    def at(self, shares: Array | float) -> Array:
        s = np.asarray(shares)[..., None]
        return pose(rotation_exp(s * self.turn) @ self.start[:3, :3], self.points(s))

    def extent(self, size: float) -> float:
        """The larger of its angle in radians and its length in arm sizes."""
        return max(self.length / size, float(norm(self.turn)))


def straight(start: Array, step: Array, turn: Array) -> Curve:
    return Curve(start, turn, lambda s: start[:3, 3] + s * step, float(norm(step)))


def swung(start: Array, centre: Array, swing: Array, turn: Array) -> Curve:
    """The point goes about ``centre`` by the rotation vector ``swing``."""
    arm = start[:3, 3] - centre
    return Curve(
        start,
        turn,
        lambda s: centre + rotation_exp(s * swing) @ arm,
        float(norm(cross(swing, arm))),
    )


def turn_between(start: Array, end: Array) -> Array:
    return rotation_log(end[:3, :3] @ start[:3, :3].T)


def line(start: Array, end: Array) -> Curve:
    return straight(start, end[:3, 3] - start[:3, 3], turn_between(start, end))


def arc(start: Array, via: Array, end: Array) -> Curve:
    """The circle through the point ``via``."""
    a, b = via - start[:3, 3], end[:3, 3] - start[:3, 3]
    normal = cross(a, b)
    if norm(normal) <= 1e-7 * norm(a) * norm(b) + 1e-18:
        raise KinematicsError(
            "The three points of a circular move lie on one line. Move the middle one aside."
        )
    out = -cross(dot(a, a) * b - dot(b, b) * a, normal) / (2 * dot(normal, normal))
    angle = np.arctan2(dot(unit(normal), cross(out, out + b)), dot(out, out + b)) % TURN
    return swung(start, start[:3, 3] - out, angle * unit(normal), turn_between(start, end))
