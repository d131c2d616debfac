"""Contacts and distances in one configuration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.collision.checker import checker_for
from kinematics.collision.obstacles import Obstacle
from kinematics.geometry.arrays import Array
from kinematics.model.forward import link_motions
from kinematics.model.robot import Robot
from kinematics.printing import Printable, Table

NEAR_WITHIN = 0.05  # Arm sizes: further than this, a lower bound on the distance will do.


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


@dataclass(frozen=True)
class SelfContact(Printable):
    """Two links of an arm that overlap, as ``self_contacts`` reports them.

    Attributes:
        links: Their numbers, the lower first. 0 is the base.
        words: The same as a sentence.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=1.0)] * 3)
        >>> kin.self_contacts(robot, [0, 2.5, 2.5])[0]
        SelfContact(links=(1, 3), words='The arm hits itself: link 3 hits link 1.')
    """

    links: tuple[int, int]
    words: str

    def _table(self) -> Table:
        return Table("Self-contact", ("link", "other link"), [self.links], [self.words])


def clearances(robot: Robot, q: Array, obstacles: Sequence[Obstacle]) -> Array:
    """(..., m + 1, obstacles): from each link, and then from what is carried, to each obstacle.

    Negative is inside. Distances beyond a twentieth of the arm's size are lower bounds.
    """
    found = np.full((*q.shape[:-1], len(robot.links) + 1, len(obstacles)), np.inf)
    if not obstacles:
        return found
    checker, near = checker_for(robot, obstacles, False), NEAR_WITHIN * robot.size
    pairs, table = checker.pairs, found.reshape(-1, *found.shape[-2:])
    poses = pairs.poses(link_motions(robot, q.reshape(-1, robot.dof)))
    gaps = pairs.gaps(poses, near)
    for row, pair in np.argwhere(gaps < near).tolist():
        depth = gaps[row, pair] < 0 and pairs.depth(poses[row], pair, gaps[row, pair])
        gaps[row, pair] = -depth if depth else pairs.distance(poses[row], pair, near)
    links, indices = checker.parties.T
    np.minimum.at(table.transpose(1, 2, 0), (links - 1, indices), gaps.T)
    return found


def contacts(robot: Robot, q: ArrayLike, obstacles: Sequence[Obstacle]) -> tuple[Contact, ...]:
    """Every link that overlaps an obstacle.

    A link is its file's collision shapes, else its visuals, else the generated body that is drawn.
    The base is not tested. For links against each other, see ``self_contacts``.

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
    values = robot.one_configuration(q)
    if not obstacles:
        return ()
    checker = checker_for(robot, obstacles, False)
    return tuple(Contact(*both, checker.words(*both)) for both in checker.depths(values))


def self_contacts(robot: Robot, q: ArrayLike, *, gripping: bool = False) -> tuple[SelfContact, ...]:
    """Every two links of the arm that overlap, the base included.

    Links have the shapes that ``contacts`` uses. Pairs that always touch are left out: those on the
    two sides of a joint, those round a compact wrist or shoulder whose shapes are only a sketch, and
    any others that overlap at home and in each of 12 configurations spread over the limits.

    Args:
        robot: The arm.
        q: One configuration, (n,), in radians and metres.
        gripping: Whether a file's arm is as it is among parts: with its fingers open, or with the
            generated gripper on its bare flange.

    Returns:
        A ``SelfContact`` for each pair, deepest first; empty if there is none.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=1.0)] * 3)
        >>> [contact.links for contact in kin.self_contacts(robot, [0, 2.5, 2.5])]
        [(1, 3)]
        >>> kin.self_contacts(robot, [0, 1, 1])
        ()
    """
    values, checker = robot.one_configuration(q), checker_for(robot, (), True, gripping)
    return tuple(
        SelfContact((link, -other), checker.words(link, other))
        for link, other in checker.depths(values)
    )
