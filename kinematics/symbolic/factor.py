"""One factor of det J: where it vanishes, and what motion is lost there. No SymPy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kinematics.geometry.arrays import Array, cross, frozen, norm, unit
from kinematics.geometry.lines import foot
from kinematics.ik.branches.anatomy import ArmPart, anatomy_of, point_of
from kinematics.ik.branches.posture import singularity
from kinematics.symbolic.blocks import Term
from kinematics.symbolic.zeros import ZeroSet

ASIDE = 1e-4  # Radians and arm sizes: far enough along one singularity to be clear of another.
NO_FORCE_BELOW = 1e-2  # Of a wrench of length 1 without units; above what rounded angles leave.


@dataclass(frozen=True, eq=False)
class Vanishing:
    """A configuration at which a factor is zero."""

    q: Array
    within_limits: bool


@dataclass(frozen=True, eq=False)
class LostMotion:
    """What no joint rates can give the tool, in either sense. It is in the world, in metres.

    That is a rotation about the axis through ``point``, or else a translation along ``direction``,
    for which ``point`` is a good place to draw it.
    """

    rotation: bool
    direction: Array
    point: Array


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
        q, chain = robot.one_configuration(q), robot.chain
        aside = self.zeros.projected(q + ASIDE * chain.generic(1))
        lost = singularity(robot, aside[0] if len(aside) else q).lost
        frames, wrist = chain.frames(q), anatomy_of(robot).wrist_centre
        tool = frames[-1, :3, 3]
        centre = tool if wrist is None else point_of(frames, wrist)
        moment, force = lost[:3], lost[3:] / robot.size
        if self.part is ArmPart.WRIST or norm(lost[3:]) < NO_FORCE_BELOW:
            about = unit(moment + cross(tool - centre, force))
            return LostMotion(True, frozen(about), frozen(centre))
        on_line = tool + cross(force, moment) / np.dot(force, force)
        return LostMotion(False, frozen(unit(force)), frozen(foot(centre, on_line, unit(force))))
