"""One factor of det J: where it vanishes, and what motion is lost there. No SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from kinematics.geometry.arrays import Array, cross, frozen, norm, unit
from kinematics.ik.branches.anatomy import ArmPart, anatomy_of, point_of
from kinematics.ik.branches.posture import SINGULAR_BELOW, singularity
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.symbolic.blocks import Term
from kinematics.symbolic.zeros import ZeroSet

ASIDE = 1e-4  # Radians and arm sizes: far enough along one singularity to be clear of another.
NO_FORCE_BELOW = 1e-2  # Of a wrench of length 1 without units; above what rounded angles leave.
NEW_ABOVE = 0.02  # The share of a twist that the joints and the motions named so far cannot give.
STILL_BELOW = 1e-2  # Arm sizes for each radian: above what rounded angles leave.


@dataclass(frozen=True, eq=False)
class Vanishing:
    """A configuration at which a factor is zero."""

    q: Array
    within_limits: bool


@dataclass(frozen=True, eq=False)
class LostMotion:
    """What no joint rates can give the tool, in either sense. It is in the world, in metres.

    That is a rotation about the axis through ``point``, or else a translation along ``direction``,
    for which ``point`` is a place on the arm to draw it. If ``pinned``, that point of the tool
    cannot move that way even while the tool rotates. ``name`` says which factors it is due to.
    """

    rotation: bool
    direction: Array
    point: Array
    pinned: bool = False
    name: str = ""


@dataclass(frozen=True, eq=False)
class Factor:
    """J loses rank wherever ``term`` is zero. ``name`` and ``meaning`` are plain text."""

    name: str
    part: ArmPart | None  # None if the name only says which joints it depends on.
    term: Term
    meaning: str
    zeros: ZeroSet

    def nearest_zero(self, q: ArrayLike) -> Vanishing | None:
        """The nearest within the limits; failing that, beyond them; None if it is never zero."""
        q = self.zeros.robot.one_configuration(q)
        for limited in (True, False):
            if (found := self.zeros.nearest(q, limited)) is not None:
                return Vanishing(frozen(found), bool(self.zeros.robot.inside(found).all()))
        return None

    def lost_motion(self, q: ArrayLike) -> LostMotion:
        """At a configuration where this factor is zero, whether or not others are too.

        The left singular vector that J loses is a wrench on which no joint can do work. So the tool
        cannot translate along its force, nor rotate about its moment at any point.
        """
        robot = self.zeros.robot
        q = robot.one_configuration(q)
        aside = self.zeros.projected(q + ASIDE * robot.chain.generic(1))
        lost = singularity(robot, aside[0] if len(aside) else q).lost
        return _motion(robot, q, lost, self.part is ArmPart.WRIST, self.name)


def lost_motions(factors: Sequence[Factor], q: ArrayLike) -> tuple[LostMotion, ...]:
    """At a configuration where all these are zero: as many motions as J has lost in rank.

    No joint rates give any combination of them. Factors that take away the same motion share one.
    """
    if not factors:
        return ()
    robot = factors[0].zeros.robot
    q = robot.one_configuration(q)
    wrenches, tool = _lost_wrenches(robot, q), robot.chain.pose(q)[:3, 3]
    motions: list[LostMotion] = []

    def take(motion: LostMotion) -> bool:
        """The wrenches that are left do no work on it."""
        nonlocal wrenches
        twist = np.append(np.zeros(3), motion.direction)
        if motion.rotation:
            velocity = cross(motion.direction, tool - motion.point) / robot.size
            twist = np.append(motion.direction, velocity)
        work = wrenches @ unit(twist)
        if new := bool(np.linalg.norm(work) > NEW_ABOVE):
            wrenches = np.linalg.svd(work[None])[2][1:] @ wrenches
            motions.append(motion)
        return new

    wrist_first = sorted(factors, key=lambda factor: factor.part is not ArmPart.WRIST)
    sharing = [factor.name for factor in wrist_first if not take(factor.lost_motion(q))]
    everything = " and ".join(factor.name for factor in factors)
    for _ in range(len(wrenches)):
        take(_motion(robot, q, wrenches[0], False, everything))
    if sharing:  # Then no motion is due to one factor alone.
        return tuple(replace(motion, name=everything) for motion in motions)
    return tuple(motions)


def _lost_wrenches(robot: Robot, q: Array) -> Array:
    """Orthonormal rows, without units: no joint feels them at q, although some does nearby."""
    chain, task = robot.chain, task_space(robot.chain)
    both = np.array([q, q + ASIDE * chain.generic(1)[0]])
    J = np.array([chain.scaled_jacobian(frames) for frames in chain.frames(both)])
    J[:, :3] *= not task.position_only
    (here, nearby), (values, _), _ = np.linalg.svd(J)
    usual = task.rank(task.position_only)
    rank = min(int((values >= SINGULAR_BELOW).sum()), usual - 1)
    null = here[:, rank:]
    return np.asarray(np.linalg.qr(null @ (null.T @ nearby[:, rank:usual]))[0].T)


def _motion(robot: Robot, q: Array, wrench: Array, rotation: bool, name: str) -> LostMotion:
    """One on which the wrench does work."""
    frames, wrist = robot.chain.frames(q), anatomy_of(robot).wrist_centre
    tool = frames[-1, :3, 3]
    centre = tool if wrist is None else point_of(frames, wrist)
    moment, force = wrench[:3], wrench[3:] / robot.size
    if rotation or norm(wrench[3:]) < NO_FORCE_BELOW:
        about = unit(moment + cross(tool - centre, force))
        return LostMotion(True, frozen(about), frozen(centre), name=name)
    for point in (centre, *frames[:-4:-1, :3, 3]):
        if norm(moment + cross(tool - point, force)) < STILL_BELOW * norm(wrench[3:]):
            return LostMotion(False, frozen(unit(force)), frozen(point), True, name)
    return LostMotion(False, frozen(unit(force)), frozen(centre), name=name)
