"""Where a part comes to rest when it is let go: it turns level and drops straight down.

Nothing slides, topples or bounces. Where a real part would, there is no resting place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinematics.collision.obstacles import TOUCHING_M, Box, Floor, Obstacle, Sphere, is_carried
from kinematics.geometry.arrays import Array, cross, dot, norm, unit
from kinematics.geometry.rigid import pose
from kinematics.geometry.rotations import Z, rotation_exp
from kinematics.model.robot import Robot
from kinematics.model.skeleton import skeleton_of

LEVEL_WITHIN_RAD = 2e-3  # Covers right angles written as 1.57.
PARALLEL_BELOW = 1e-9  # The sine of an angle.


@dataclass(frozen=True, eq=False)
class Rest:
    part: Box  # Level, on the first thing under it.
    support: str  # What that is, as it reads in a sentence.
    drop: float  # In metres.
    refusal: str | None = None  # Why it would not stay there.


def ground_height(robot: Robot) -> float:
    """The world's z at the floor that the arm stands on, when no ``Floor`` says where that is."""
    skeleton = skeleton_of(robot)
    return min(float(skeleton.mounts[0, 2]) - skeleton.clearance, 0.0)


def half_extent(box: Box, direction: Array) -> float:
    """How far a box reaches from its centre along a unit direction."""
    return float(np.abs(direction @ box.pose[:3, :3]) @ box.size / 2)


def separating_axes(a: Box, b: Box) -> tuple[Array, Array]:
    """The fifteen directions that can separate two boxes, and how far apart their centres must be."""
    own, other = a.pose[:3, :3].T, b.pose[:3, :3].T
    axes = np.vstack([own, other, cross(own[:, None], other[None]).reshape(9, 3)])
    axes = unit(axes[norm(axes) > 1e-6])
    return axes, np.abs(axes @ own.T) @ a.size / 2 + np.abs(axes @ other.T) @ b.size / 2


def overlap(a: Box, b: Box) -> float:
    """How deep two boxes are in each other, in metres; negative if they are apart."""
    axes, needed = separating_axes(a, b)
    return float((needed - np.abs(axes @ (a.pose[:3, 3] - b.pose[:3, 3]))).min())


def drop_onto(box: Box, obstacle: Obstacle) -> float:
    """How far a box goes straight down before it touches: inf if never, negative if it is inside.

    Exact, but that a sphere is met by the upright box that holds a tilted one.
    """
    centre, bottom = box.pose[:3, 3], box.pose[2, 3] - half_extent(box, Z)
    if isinstance(obstacle, Floor):
        return float(bottom - obstacle.height)
    if isinstance(obstacle, Sphere):
        sides = _sides(levelled(box))
        halves = [half_extent(box, side) for side in sides]
        aside = norm(np.maximum(np.abs(sides @ (obstacle.centre - centre)) - halves, 0))
        rise = np.sqrt(max(obstacle.radius**2 - aside**2, 0))
        misses = rise == 0 or obstacle.centre[2] - rise >= 2 * centre[2] - bottom
        return np.inf if misses else float(bottom - obstacle.centre[2] - rise)
    axes, needed = separating_axes(box, obstacle)
    apart, rate = axes @ (centre - obstacle.pose[:3, 3]), axes[:, 2]
    upright = np.abs(rate) < LEVEL_WITHIN_RAD
    if (np.abs(apart) > needed - TOUCHING_M)[upright].any():
        return np.inf
    ends = (apart[~upright] + np.outer((-1, 1), needed[~upright])) / rate[~upright]
    enters, leaves = ends.min(axis=0).max(), ends.max(axis=0).min()
    return float(enters) if enters < leaves and leaves > TOUCHING_M else np.inf


def levelled(box: Box) -> Box:
    """Turned the least about its centre that puts a face down."""
    R = box.pose[:3, :3]
    up = R[:, np.abs(R[2]).argmax()]
    axis = cross(up * np.sign(up[2]), Z)
    if norm(axis) < PARALLEL_BELOW:
        return box
    turn = rotation_exp(unit(axis) * np.arcsin(norm(axis)))
    return replace(box, pose=pose(turn @ R, box.pose[:3, 3]))


def drops(box: Box, others: Sequence[Obstacle], ground: float) -> list[tuple[float, Obstacle]]:
    """What is under a box, the nearest first. Without a ``Floor``, there is one at ``ground``."""
    fixed = [other for other in others if not is_carried(other)]
    floored = any(isinstance(other, Floor) for other in fixed)
    found = [(drop_onto(box, other), other) for other in fixed]
    if not floored and box.pose[2, 3] > ground:
        found.append((drop_onto(box, Floor(ground)), Floor(ground)))
    return sorted((pair for pair in found if pair[0] < np.inf), key=lambda pair: pair[0])


def rest_of(part: Box, others: Sequence[Obstacle], ground: float) -> Rest:
    """``part`` is in the world, and is not among ``others``."""
    level = levelled(part)
    under = drops(level, others, ground)
    if not under:
        return Rest(part, "nothing", 0.0, "There is nothing under it.")
    drop, first = under[0]
    name = "the floor" if isinstance(first, Floor) else repr(first.name)
    rested = replace(level, pose=pose(position=-drop * Z) @ level.pose)
    touched = [other for distance, other in under if distance < drop + TOUCHING_M]
    refusal = None
    if drop < -2 * TOUCHING_M - max(half_extent(level, Z) - half_extent(part, Z), 0):
        refusal = f"It is inside {name}." if level is part else f"It has no room beside {name}."
    elif not any(isinstance(other, Floor) for other in touched):
        flat = [other for other in touched if isinstance(other, Box) and _is_level(other)]
        if not flat:
            refusal = f"It would slide off {name}, which is not level."
        elif not _is_balanced(rested, flat):
            refusal = f"It would topple: its centre is not over {name}."
    return Rest(rested, name, drop, refusal)


def resting_on(part: Box, others: Sequence[Obstacle]) -> list[Box]:
    """The parts among ``others`` that stand on this one."""
    return [
        other
        for other in others
        if isinstance(other, Box)
        and other.part
        and not other.carried
        and other.pose[2, 3] > part.pose[2, 3]
        and abs(drop_onto(other, part)) < 2 * TOUCHING_M
    ]


def _is_level(box: Box) -> bool:
    return bool(np.abs(box.pose[2, :3]).max() > np.cos(LEVEL_WITHIN_RAD))


def _sides(box: Box) -> Array:
    """(2, 3): the horizontal axes of a level box."""
    return np.delete(box.pose[:3, :3].T, np.abs(box.pose[2, :3]).argmax(), axis=0)


def _is_balanced(part: Box, supports: list[Box]) -> bool:
    """Whether its centre is inside the convex hull of where it touches: no half turn lacks a corner."""
    corners = [point for support in supports for point in _touching_area(part, support)]
    if len(corners) < 3:
        return False
    offsets = np.array(corners) - part.pose[:3, 3]
    angles = np.sort(np.arctan2(offsets[:, 1], offsets[:, 0]))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi - PARALLEL_BELOW)


def _touching_area(part: Box, support: Box) -> list[Array]:
    """The part's outline from above, clipped to the support's (Sutherland and Hodgman, 1974)."""
    u, v = (side * half_extent(part, side) for side in _sides(part))
    polygon = list(part.pose[:3, 3] + np.array([u + v, v - u, -u - v, u - v]))
    for normal in (*_sides(support), *-_sides(support)):
        edge = dot(support.pose[:3, 3], normal) + half_extent(support, normal)
        clipped = []
        for a, b in zip(polygon, polygon[1:] + polygon[:1], strict=True):
            out_a, out_b = dot(a, normal) - edge, dot(b, normal) - edge
            clipped += [a] if out_a <= 0 else []
            clipped += [a + (b - a) * out_a / (out_a - out_b)] if out_a * out_b < 0 else []
        polygon = clipped
    return polygon
