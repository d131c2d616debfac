"""Distances between an arm's links, taken as capsules, and obstacles. Negative is inside."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.collision.obstacles import Box, Floor, Obstacle, Sphere, is_carried
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, cross, dot, norm, unit
from kinematics.geometry.rigid import inverse, transform
from kinematics.model.caching import cached_on_first
from kinematics.model.forward import link_motions
from kinematics.model.robot import Robot
from kinematics.model.skeleton import skeleton_of
from kinematics.printing import Printable, Table

GOLDEN = (5**0.5 - 1) / 2
SEARCH_STEPS = 26  # Finds the nearest point of a link to 4e-6 of its length.
NEAR_WITHIN = 0.05  # Arm sizes: further than this, a lower bound on the distance will do.


@dataclass(frozen=True, eq=False)
class Capsules:
    """Between consecutive points. One that spans a prismatic joint stretches with it."""

    points: Array  # With every axis at zero.
    carriers: Array  # For each point, the link that moves it; 0 is the base.
    radii: Array


@dataclass(frozen=True)
class Contact(Printable):
    """A link that overlaps an obstacle, as ``contacts`` reports it.

    Attributes:
        link: Its number, from 1. One more than the last link is a carried box.
        obstacle: The obstacle's index in the sequence that was given, from 0.
        words: The same as a sentence.

    Example:
        >>> robot = kin.load_robot("planar-2r")
        >>> kin.contacts(robot, [0, 0], [kin.Sphere([1.5, 0, 0], 0.1, "ball")])[0]
        Contact(link=2, obstacle=0, words="Link 2 hits the obstacle 'ball'.")
    """

    link: int
    obstacle: int
    words: str

    def _table(self) -> Table:
        return Table("Contact", ("link", "obstacle"), [(self.link, self.obstacle)], [self.words])


@cached_on_first
def capsules_of(robot: Robot) -> Capsules:
    skeleton = skeleton_of(robot)
    points, carriers = skeleton.points.copy(), skeleton.carriers
    radii = 0.9 * skeleton.radii[carriers[1:] - 1]
    radii[carriers[1:] == len(robot.links)] = 0.9 * skeleton.radii[-1]
    if len(skeleton.paths[-1]) > 1:  # The last capsule ends at the tool point, not around it.
        span = points[-1] - points[-2]
        points[-1] -= unit(span) * min(radii[-1], float(norm(span)))
    return Capsules(points, carriers, radii)


def clearances(robot: Robot, q: Array, obstacles: Sequence[Obstacle]) -> Array:
    """(..., m + 1, obstacles): from each link, and then from what is carried, to each obstacle.

    Distances beyond a twentieth of the arm's size are lower bounds.
    """
    found = np.full((*q.shape[:-1], len(robot.links) + 1, len(obstacles)), np.inf)
    if not obstacles:
        return found
    capsules, motions = capsules_of(robot), link_motions(robot, q)
    points = transform(motions[..., capsules.carriers, :, :], capsules.points)
    starts, ends, owners = points[..., :-1, :], points[..., 1:, :], capsules.carriers[1:] - 1
    firsts = np.searchsorted(owners, np.arange(len(robot.links)))
    loads = [
        (box, motions[..., -1, :, :] @ robot.M @ box.pose)
        for box in obstacles
        if isinstance(box, Box) and box.carried
    ]
    for index, obstacle in enumerate(obstacles):
        if not isinstance(obstacle, Box | Sphere | Floor):
            raise KinematicsError(
                f"An obstacle must be a Box, a Sphere or a Floor, not {obstacle!r}."
            )
        if is_carried(obstacle):
            continue
        distances = (
            _from_segments(starts, ends, obstacle, capsules.radii + NEAR_WITHIN * robot.size)
            - capsules.radii
        )
        if isinstance(obstacle, Floor):
            distances[..., _standing(robot)] = np.inf
        found[..., :-1, index] = np.minimum.reduceat(distances, firsts, axis=-1)
        for box, T in loads:
            found[..., -1, index] = np.minimum(
                found[..., -1, index], _from_box(box.solid_size / 2, T, obstacle)
            )
    return found


def _standing(robot: Robot) -> Array:
    """The capsules that a floor does not count: those of the column, and any joint at its foot."""
    capsules, skeleton = capsules_of(robot), skeleton_of(robot)
    at_the_foot = norm(capsules.points[:-1] - skeleton.mounts[skeleton.rail]) < 1e-9
    return np.asarray(
        (capsules.carriers[1:] <= skeleton.rail + 1) | (at_the_foot & (skeleton.clearance == 0))
    )


def contacts(robot: Robot, q: ArrayLike, obstacles: Sequence[Obstacle]) -> tuple[Contact, ...]:
    """Every link that overlaps an obstacle.

    A link is taken as capsules around its skeleton, not as its mesh. A capsule overlaps an obstacle
    when the distance from its segment is less than its radius. Links are not tested against each other.

    Args:
        robot: The arm.
        q: One configuration, (n,), in radians and metres.
        obstacles: Any number of ``Box``, ``Sphere`` and ``Floor``.

    Returns:
        A ``Contact`` for each link and obstacle that overlap, deepest first; empty if none do.

    Raises:
        KinematicsError: q is not one finite number for each joint, or an obstacle is of another kind.

    Example:
        >>> robot, ball = kin.load_robot("planar-2r"), kin.Sphere([1.5, 0, 0], 0.1)
        >>> [contact.link for contact in kin.contacts(robot, [0, 0], [ball])]
        [2]
        >>> kin.contacts(robot, [np.pi / 2, 0], [ball])
        ()
    """
    distances = clearances(robot, robot.one_configuration(q), obstacles)
    pairs = sorted(np.argwhere(distances < 0).tolist(), key=lambda pair: distances[tuple(pair)])
    return tuple(
        Contact(link + 1, index, contact_words(robot, link, obstacles[index]))
        for link, index in pairs
    )


def contact_words(robot: Robot, row: int, obstacle: Obstacle) -> str:
    part = "The carried box" if row == len(robot.links) else f"Link {row + 1}"
    return f"{part} hits the obstacle {obstacle.name!r}."


def _from_segments(starts: Array, ends: Array, obstacle: Obstacle, near: Array) -> Array:
    if isinstance(obstacle, Floor):
        return np.asarray(np.minimum(starts[..., 2], ends[..., 2]) - obstacle.height)
    if isinstance(obstacle, Sphere):
        span, offset = ends - starts, obstacle.centre - starts
        share = (dot(offset, span) / (dot(span, span) + 1e-300)).clip(0, 1)
        return np.asarray(norm(offset - share[..., None] * span) - obstacle.radius)
    R, centre, half = obstacle.pose[:3, :3], obstacle.pose[:3, 3], obstacle.solid_size / 2
    start, span = (starts - centre) @ R, (ends - starts) @ R
    distances = _from_points(start + span / 2, half) - norm(span) / 2
    close = distances < near
    start, span = start[close], span[close]
    # The distance to a box is convex along a line, so golden-section search finds its least.
    low, high = np.zeros(len(start)), np.ones(len(start))
    for _ in range(SEARCH_STEPS * bool(len(start))):
        inner = np.array([high - GOLDEN * (high - low), low + GOLDEN * (high - low)])
        left, right = _from_points(start + inner[..., None] * span, half)
        low, high = np.where(left < right, low, inner[0]), np.where(left < right, inner[1], high)
    distances[close] = _from_points(start + np.array([low, high])[..., None] * span, half).min(
        axis=0
    )
    return distances


def _from_points(points: Array, half: Array) -> Array:
    x, y, z = np.moveaxis(np.abs(points) - half, -1, 0)
    outside = np.sqrt(np.maximum(x, 0) ** 2 + np.maximum(y, 0) ** 2 + np.maximum(z, 0) ** 2)
    return np.asarray(outside + np.minimum(np.maximum(np.maximum(x, y), z), 0))


def _from_box(half: Array, T: Array, obstacle: Obstacle) -> Array:
    if isinstance(obstacle, Floor):
        return np.asarray(T[..., 2, 3] - np.abs(T[..., 2, :3]) @ half - obstacle.height)
    if isinstance(obstacle, Sphere):
        return np.asarray(
            _from_points(transform(inverse(T), obstacle.centre), half) - obstacle.radius
        )
    # Two boxes are apart exactly when one of these fifteen axes separates them.
    T = inverse(obstacle.pose) @ T
    own, other = T[..., :3, :3].mT, np.broadcast_to(np.eye(3), (*T.shape[:-2], 3, 3))
    edges = cross(own[..., :, None, :], np.eye(3)[None]).reshape(*T.shape[:-2], 9, 3)
    axes = np.concatenate([own, other, edges], axis=-2)
    distances = (
        np.abs(dot(axes, T[..., None, :3, 3]))
        - np.abs(axes @ own.mT) @ half
        - np.abs(axes) @ obstacle.solid_size / 2
    )
    return np.asarray(
        np.where(norm(axes) > 1e-6, distances / (norm(axes) + 1e-300), -np.inf).max(axis=-1)
    )
