"""Each solution as a stick figure, and where each goes in a grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.state.branches import Branch
from app.state.camera import Camera
from app.state.scene import Scene
from kinematics.geometry import Array, dot, norm, transform
from kinematics.model import link_motions, skeleton_of

PIN_LENGTH = 0.17  # Of the figures' extent.
ALIKE_WITHIN = 0.1  # Likewise: about the width of a link in a picture.


@dataclass(frozen=True, eq=False)
class Figures:
    """Points as the eye sees them: right, up and nearer. All fit in a box centred on zero."""

    paths: Array  # (K, P, 3), from the base to the tool.
    joints: Array  # (K, m, 3)
    pins: Array  # (K, p, 2, 3), along the axes that tell postures of one shape apart.
    size: tuple[float, float]  # Of the box.


def figures_of(scene: Scene, rows: Sequence[Branch]) -> Figures:
    """All at one scale, and from one side of the plane through the base and the tool."""
    robot, skeleton = scene.robot, skeleton_of(scene.robot)
    motions = link_motions(robot, np.array([row.solution.q for row in rows]))
    paths = transform(motions[:, skeleton.carriers], skeleton.points)
    joints = transform(motions[:, 1:], skeleton.mounts)
    extent = np.ptp(paths, axis=(0, 1)).max()
    heads = transform(motions[:, 1:], skeleton.mounts + PIN_LENGTH * extent * skeleton.axes)
    pinned = _reversed_axes(paths / max(extent, 1e-12), heads - joints)
    pins = np.stack([joints, heads], axis=2)[:, pinned]
    axes = _camera(scene, paths[0, -1] - joints[0, 0]).axes
    seen = np.concatenate([paths, pins[:, :, 1]], axis=1) @ axes.T
    low, high = seen.min(axis=(0, 1)), seen.max(axis=(0, 1))
    paths, joints, pins = (points @ axes.T - (low + high) / 2 for points in (paths, joints, pins))
    width, height, _ = np.maximum(high - low, 1e-3 * robot.size).tolist()
    return Figures(paths, joints, pins, (width, height))


def _reversed_axes(paths: Array, axes: Array) -> Array:
    """Whether each of the (K, m, 3) axes points opposite ways in two solutions of one shape."""
    alike = norm(paths[:, None] - paths).max(axis=-1) < ALIKE_WITHIN
    return np.asarray((dot(axes[:, None], axes)[alike] < 0).any(axis=0))


def _camera(scene: Scene, reach: Array) -> Camera:
    if scene.task.planar:
        return Camera().facing(scene.task.plane[:, 2])
    on_axis = norm(reach[:2]) < 1e-6 * scene.robot.size
    azimuth_deg = 0.0 if on_axis else math.degrees(math.atan2(reach[1], reach[0]))
    # An arm that tilts nowhere bends in the level plane, which shows only from above.
    upright = np.abs(scene.robot.screws[:, :2]).max() < 1e-6
    return Camera().orbited(azimuth_deg - 10, 30 * upright)


def slots_of(rows: Sequence[Branch]) -> list[int]:
    """By number, so that a picture stays in its place when another solution vanishes."""
    return [row.number - 1 for row in rows]


def grid_shape(count: int) -> tuple[int, int]:
    """Columns and rows: as square as can be, and at least two wide."""
    columns = max(math.ceil(math.sqrt(count)), 2)
    return columns, max(math.ceil(count / columns), 1)
