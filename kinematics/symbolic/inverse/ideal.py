"""A standard DH table for any chain, with what is nearly parallel, square or meeting made exactly so."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from kinematics.geometry.arrays import Array, cross, norm, unit
from kinematics.geometry.lines import foot
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import Z, basis_along
from kinematics.model.build import across_link, along_axis, robot_from_dh
from kinematics.model.chain import Chain
from kinematics.model.convert import row_to
from kinematics.model.descriptions import DhRow
from kinematics.model.robot import Robot

LEVER = 3.0  # Arm sizes that a common normal can move, for each radian that an axis is tilted.


def ideal_table(robot: Robot, chain: Chain, angle_within: float, length_within: float) -> Robot:
    """The joints are those of ``robot``. The tolerances are in radians and in arm sizes."""
    # How far the tool turns when the angles are squared says how large the rounding was.
    frames = chain.frames(np.zeros(chain.dof))
    rough = _table(robot, chain, frames, angle_within, length_within * chain.size)
    q = chain.generic(8)
    turned = np.abs(rough.chain.pose(q) - chain.pose(q))[:, :3, :3].max()
    tilt = min(float(turned), angle_within)
    return _table(robot, chain, frames, angle_within, max(length_within, LEVER * tilt) * chain.size)


def _table(
    robot: Robot, chain: Chain, frames: Array, angle_within: float, shortest: float
) -> Robot:
    axes, base = frames[:-1, :3, 2], robot.T_world_base
    points = _points_on(axes, frames[:-1, :3, 3], chain.prismatic, base[:3, 3], angle_within)
    origin = foot(base[:3, 3], points[0], axes[0])
    first = pose(basis_along(axes[0], base[:3, 0]), np.where(np.abs(origin) < shortest, 0, origin))
    T, rows = first, []
    for axis, point in zip([*axes[1:], None], [*points[1:], frames[-1, :3, 3]], strict=True):
        point = (point - T[:3, 3]) @ T[:3, :3]
        if axis is None:
            aside = float(norm(point[:2]))
            row = DhRow(aside, 0.0, point[2], math.atan2(point[1], point[0]) * (aside > shortest))
        else:
            row = _row(point, axis @ T[:3, :3], chain.size, angle_within, shortest)
        rows.append(_snapped(row, angle_within, shortest))
        T = T @ along_axis(rows[-1]) @ across_link(rows[-1])
    tool = pose((inverse(T) @ frames[-1])[:3, :3])
    return robot_from_dh(rows, robot.joints, base=first, tool=tool, coupling=chain.ratios)


def _points_on(axes: Array, points: Array, prismatic: Array, start: Array, within: float) -> Array:
    """A prismatic axis can be anywhere. It goes through the next joint, or else along the last."""
    points = points.copy()
    for i in np.flatnonzero(prismatic[:-1] & prismatic[1:]):
        if not i or norm(cross(axes[i - 1], axes[i])) < within:
            points[i] = points[i - 1] if i else start
    return points


def _row(point: Array, axis: Array, size: float, angle_within: float, shortest: float) -> DhRow:
    """To the axis through that point, both in the frame before it."""
    if norm(axis[:2]) < angle_within:
        axis = Z * np.sign(axis[2])
        point = point * (norm(point[:2]) > shortest)
    else:
        axis = unit(axis * (1, 1, abs(axis[2]) >= angle_within))
        normal = unit(cross(Z, axis))
        if abs(point @ normal) < shortest:
            point = point - (point @ normal) * normal
    return row_to(np.eye(4), point, axis, size, math.inf)


def _snapped(row: DhRow, angle_within: float, shortest: float) -> DhRow:
    square = round(row.theta / (math.pi / 2)) * math.pi / 2
    return replace(
        row,
        a=float(row.a * (abs(row.a) > shortest)),
        d=float(row.d * (abs(row.d) > shortest)),
        theta=square if abs(row.theta - square) < angle_within else row.theta,
    )
