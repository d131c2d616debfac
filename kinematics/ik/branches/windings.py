"""Choosing among the values of a joint that differ by whole turns."""

from __future__ import annotations

from itertools import islice, product

import numpy as np
from numpy.typing import ArrayLike

from kinematics.geometry.arrays import TURN, Array, wrapped
from kinematics.model.caching import cached_on_first
from kinematics.model.robot import LIMIT_SLACK, Robot

MAX_WINDINGS = 4096
HALF_TURN_WITHIN = (
    1e-8  # Radians: two windings whose distances differ by rounding are equally near.
)


def beside(robot: Robot, q: Array, near: Array) -> Array:
    """The winding of ``q`` that is nearest to ``near``, whatever the limits."""
    if robot.chain.turns is not None:
        return robot.chain.turns.beside(q, near)
    turns = np.rint((q - near) * (robot.chain.periodic / TURN))
    turns *= -TURN
    turns += q
    return np.asarray(turns)


def within_limits_beside(robot: Robot, q: Array, near: Array) -> Array:
    """For each joint, the winding within its limits that is nearest to ``near``, if any is.

    That is the one within half a turn of a centre, chosen so that the turn about it lies inside
    the limits or covers them.
    """
    if robot.chain.turns is not None:
        return robot.chain.turns.within(q, near, *_slack_limits(robot))
    lowest, highest = centres(robot)
    return beside(robot, q, np.minimum(np.maximum(near, lowest), highest))


def nearest_winding(robot: Robot, q: Array, near: Array) -> Array:
    """The winding within the limits that is nearest to ``near``; for a joint with none, the nearest.

    A flipped wrist is exactly half a turn from the unflipped one, so ties are common. They go to
    the winding nearer to zero, and to +pi rather than -pi.
    """
    near = near + np.where(near > 0, -HALF_TURN_WITHIN, HALF_TURN_WITHIN)
    q = within_limits_beside(robot, q, near)
    inside = robot.inside(q)
    return q if inside.all() else np.where(inside, q, beside(robot, q, near))


def fit_limits(robot: Robot, q: Array) -> Array:
    """Whether each of (..., n) configurations has a winding within the limits."""
    return np.asarray(robot.inside(within_limits_beside(robot, q, q)).all(axis=-1))


def nearly_within_limits(robot: Robot, q: Array, near: Array, margin: float) -> Array:
    """For q with no winding within the limits: the one within ``margin`` of them, if any is."""
    if robot.chain.turns is not None:
        wider = margin * robot.chain.joint_scale
        return robot.chain.turns.within(q, near, robot.lower - wider, robot.upper + wider)
    return np.where(robot.inside(q), q, beside(robot, q, (robot.span[0] + robot.span[1]) / 2))


def _slack_limits(robot: Robot) -> tuple[Array, Array]:
    return robot.lower - LIMIT_SLACK, robot.upper + LIMIT_SLACK


@cached_on_first
def centres(robot: Robot) -> tuple[Array, Array]:
    """The lowest and the highest centre that ``within_limits_beside`` takes for each joint."""
    ends = robot.lower - LIMIT_SLACK + np.pi, robot.upper + LIMIT_SLACK - np.pi
    return np.minimum(*ends), np.maximum(*ends)


def unwound(robot: Robot, q: Array) -> Array:
    """For people to read: an endless joint within half a turn of zero, and any other by its limits."""
    middle = (robot.span[0] + robot.span[1]) / 2
    if robot.chain.turns is None:
        q = np.where(robot.inside(q), q, beside(robot, q, middle))
    else:  # Geared joints wind together.
        q = np.where(
            robot.inside(q).all(axis=-1, keepdims=True), q, within_limits_beside(robot, q, middle)
        )
    endless = robot.chain.periodic & np.isinf(robot.lower) & np.isinf(robot.upper)
    return np.where(endless & (np.abs(q) > np.pi + LIMIT_SLACK), wrapped(q), q)


def windings(robot: Robot, q: ArrayLike) -> Array:
    """Every configuration within the limits that is ``q`` up to whole turns of its joints.

    A joint without limits counts once. The search goes eight turns each way, and stops at 4096.
    Where joints are geared it is the axes that make whole turns: half a turn of q, for ``2 q``.

    Args:
        robot: The arm.
        q: Joint values, (n,), in radians and metres.

    Returns:
        (W, n), nearest to ``q`` first. W is 0 if some joint cannot be brought within its limits.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=1)], [kin.Joint("q1", "revolute", -6, 6)])
        >>> kin.windings(robot, [1]).round(3).tolist()
        [[1.0], [-5.283]]
    """
    q = robot.one_configuration(q)
    turns = robot.chain.turns
    found = (
        _each_joint(robot, q)
        if turns is None
        else turns.every(q, *_slack_limits(robot), MAX_WINDINGS)
    )
    found = found[robot.inside(found).all(axis=1)]
    ordered: Array = found[np.argsort(np.abs(found - q).sum(axis=1), kind="stable")]
    return ordered


def _each_joint(robot: Robot, q: Array) -> Array:
    choices = []
    for value, joint, periodic in zip(q, robot.joints, robot.chain.periodic, strict=True):
        turns = range(1)
        if periodic and np.isfinite(joint.upper - joint.lower):
            first = int(np.ceil((joint.lower - LIMIT_SLACK - value) / TURN))
            last = int(np.floor((joint.upper + LIMIT_SLACK - value) / TURN))
            turns = range(max(first, -8), min(last, 8) + 1)
        choices.append([value + TURN * turn for turn in sorted(turns, key=abs)])
    return np.array(list(islice(product(*choices), MAX_WINDINGS))).reshape(-1, robot.dof)
