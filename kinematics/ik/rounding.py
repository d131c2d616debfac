"""What rounding does to a goal's solutions, where the arm is at a fold or rests on a limit."""

from collections.abc import Sequence

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.branches.windings import (
    fit_limits,
    nearly_within_limits,
    within_limits_beside,
)
from kinematics.ik.goals import MET_WITHIN, Goals
from kinematics.ik.method import Method
from kinematics.ik.numeric.least_squares import newton_minimum
from kinematics.ik.numeric.polish import polish
from kinematics.ik.pipeline import GOOD_WITHIN, Found
from kinematics.ik.reasons import ROUNDING_BELOW
from kinematics.model.robot import Robot

TYPED_DECIMALS = 8  # Of a metre: a thousandth of an inch has seven. A computed pose has sixteen.
TYPED_WITHIN = 1e-15  # Metres: the rounding of binary fractions.
ROUNDING_M = 1e-4  # How far a point moves when it is written with 4 decimals, at most.
DOUBLE_ROOT_WITHIN = 1e-3  # Radians or arm sizes: how far from it a multiple root may be found.
MOVED_WITHIN = 0.1  # Likewise, how far rounding the goal moves a solution at a fold.
SAME_WITHIN = 1e-4  # And how near two solutions are one.
RIGHT_ANGLE_WITHIN_RAD = 1e-6  # Allows for a double root.
CRAWLING_WITHIN = 1e-4  # Radians and arm sizes: damped steps that end here may be at a fold.


def rounding_error(robot: Robot) -> float:
    """The most that 4 decimals cost, in radians and arm sizes."""
    return max(ROUNDING_BELOW, ROUNDING_M / robot.size)


def look_rounded(goals: Goals) -> Array:
    """For each goal, whether its point is written with few decimals.

    A computed goal that has exact solutions is taken at its word.
    """
    points = goals.points
    return np.asarray((np.abs(points - points.round(TYPED_DECIMALS)) < TYPED_WITHIN).all(axis=-1))


def looks_rounded(point: Sequence[float]) -> bool:
    """The same for one point."""
    scale = 10.0**TYPED_DECIMALS
    return all(abs(x - round(x * scale) / scale) < TYPED_WITHIN for x in point)


def within_rounding(robot: Robot, goals: Goals, rows: Array, q: Array) -> Array:
    """Which of (M, n) configurations miss their goals, but by no more than rounding explains."""
    error = goals.pose_error(q, rows)
    return np.asarray((error > MET_WITHIN) & (error <= rounding_error(robot)))


def may_be_rough(found: Found, method: Method) -> Array:
    """The goals that may have a double root. Only a closed form is sure to have noticed one."""
    return np.asarray(found.near_degenerate | (method != Method.CLOSED_FORM))


def onto_folds(robot: Robot, goals: Goals, rows: Array, q: Array, limits: bool) -> Array:
    """Finish those of (M, n) descents that stopped just short: near a fold, damped steps crawl."""
    q, error = q.copy(), goals.largest_error(q, rows)
    if len(some := np.flatnonzero((error > GOOD_WITHIN) & (error < CRAWLING_WITHIN))):
        end = newton_minimum(goals, rows[some], q[some])
        end = onto_limits(robot, goals, rows[some], end, robot.home) if limits else end
        met = goals.largest_error(end, rows[some]) <= MET_WITHIN
        met &= fit_limits(robot, end) | (not limits)
        q[some[met]] = end[met]
    return q


def onto_limits(
    robot: Robot,
    goals: Goals,
    rows: Array,
    q: Array,
    near: Array,
    tolerance: float = 0.0,
    locked: Array | None = None,
) -> Array:
    """Bring (M, n) solutions back onto the limits, where only rounding put them outside.

    A double root is known to about 1e-8, so one on a limit is often found beyond it; it comes back
    if it still meets its goal. With a ``tolerance`` the goal may itself have been
    rounded, and a solution comes back if that costs no more than rounding does.
    """
    q = within_limits_beside(robot, q, near)
    (some,) = np.nonzero(~robot.inside(q).all(axis=-1))
    if not len(some):
        return q
    margin = MOVED_WITHIN if tolerance else DOUBLE_ROOT_WITHIN
    wound = nearly_within_limits(robot, q[some], near, margin)
    start = wound.clip(robot.lower, robot.upper)
    beyond = np.abs((wound - start) / robot.chain.joint_scale).max(axis=-1)
    left = beyond < margin
    if not left.any():
        return q
    before = goals.pose_error(wound, rows[some])
    # A right angle is no accident of the goal's rounding, though a limit of 3.1415 only just bars it.
    barred = _right_angles(wound) & ~_right_angles(start)
    meant = (before <= MET_WITHIN) & barred.any(axis=-1)
    allowed = np.where(meant, 0.0, np.minimum(before + rounding_error(robot), tolerance))
    held = np.broadcast_to(False if locked is None else locked, start.shape)
    # At a singularity a free step is too vague to tell which joints press on their limits.
    for holding in (held, held | (start != wound)):
        if not len(which := np.flatnonzero(left)):
            break
        their, limits = rows[some[which]], (robot.lower, robot.upper)
        moved, error = polish(goals, their, start[which], held=holding[which], limits=limits)
        good = (error <= MET_WITHIN) | (goals.pose_error(moved, their) <= allowed[which])
        for i, point in zip(which[good], moved[good], strict=True):
            others = (rows == rows[some[i]]) & (np.arange(len(q)) != some[i])
            others &= robot.inside(q).all(axis=-1)
            left[i] = False
            if (np.abs(robot.chain.difference(q[others], point)).max(axis=-1) > SAME_WITHIN).all():
                q[some[i]] = point
    return q


def _right_angles(q: Array) -> Array:
    return np.asarray(np.abs(np.sin(2 * q)) < 2 * RIGHT_ANGLE_WITHIN_RAD)
