"""One press of a teach pendant's key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import chosen
from kinematics.collision.obstacles import Obstacle
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, frozen, norm, unit
from kinematics.geometry.rigid import one_rigid
from kinematics.ik.joint_table import JOINT_UNITS
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.motion.guard import Guard, singularity_name
from kinematics.motion.jog_axes import JogAxis, JogFrame, jog_curve
from kinematics.motion.tracker import SINGULAR_WITHIN, THROUGH_WITHIN, State, Task, Tracker
from kinematics.printing import Printable, Table

STRIDE = 0.01  # Radians or arm sizes between checks.
STOP_SHORT = 2e-4  # The minimum singular value at which a jog halts, still on its own side.
SWING_RAD = 0.12  # How far one jog turns a free joint towards a way out of a singularity.
PASSING_TRIES = 60
FURTHEST = 200.0  # Radians or arm sizes in one jog.
ON_AXIS_WITHIN = 1e-9  # Arm sizes.


@dataclass(frozen=True, eq=False, repr=False)
class JogStep(Printable):
    """Where one ``jog`` ended.

    Attributes:
        q: Joint values, (n,), in radians and metres.
        stopped: Why it fell short, or None.
        done: How much of the amount was made, in metres or radians.
        swinging: The tool is still while a free joint rotates; jogging again goes on.
        links: If it stopped short of a collision, the link that would hit an obstacle, or the two
            that would hit each other; numbered as by ``contacts`` and ``self_contacts``.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> step = kin.jog(robot, [0, np.pi / 2], "world", "x", 5.0)  # From (1, 1) to (sqrt 3, 1).
        >>> round(float(step.done), 3), step.stopped
        (0.732, 'The tool is at the edge of the workspace, at the elbow singularity.')
    """

    q: Array
    stopped: str | None
    done: float
    swinging: bool = False
    links: tuple[int, ...] = ()

    def _table(self) -> Table:
        fields: dict[str, object] = {"q": self.q, "moved by (m or rad)": f"{self.done:z.4g}"}
        title = "Jog, stopped short" if self.stopped else "Jog, done in full"
        return Table.of_fields(title, fields, [self.stopped or "", JOINT_UNITS])


def jog(
    robot: Robot,
    q: ArrayLike,
    frame: JogFrame | str,
    axis: JogAxis | str | int,
    amount: float,
    *,
    position_only: bool | None = None,
    obstacles: Sequence[Obstacle] = (),
    self_collision: bool = False,
    user_frame: ArrayLike | None = None,
) -> JogStep:
    """Move one joint, or the tool along an exact line or arc, by an amount or as far as is possible.

    A jog halts just before a singularity, so that the way back is on the same branch. Jogging on
    from there passes through, if the motion can be continuous.

    Args:
        robot: The arm.
        q: Joint values to start from, (n,), in radians and metres.
        frame: "joint", "world", "tool", "cylindrical" or "user".
        axis: A joint's index from 0; or "x", "y", "z", "rx", "ry" or "rz". The cylindrical frame
            has "radius" and "azimuth" in place of "x" and "y".
        amount: In metres or radians, with its sign.
        position_only: Whether to let the orientation go. By default it goes only if placing the
            tool point takes every degree of freedom.
        obstacles: The jog stops at these, as it does at a limit.
        self_collision: Whether it also stops where the arm would hit itself.
        user_frame: The 4x4 pose in the world whose axes a jog in the "user" frame follows.
            Rotations are about the tool point, as in the other frames.

    Returns:
        The new joint values, how far it went, and what stopped it.

    Raises:
        KinematicsError: q has the wrong length, the frame has no such axis, or the amount is not
            one number, or is hundreds of radians or arm sizes.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> step = kin.jog(robot, [0, np.pi / 2], "world", "x", 0.25)
        >>> kin.forward(robot, step.q)[:2, 3].round(6), step.stopped
        (array([1.25, 1.  ]), None)
    """
    q = frozen(robot.one_configuration(q))
    frame = chosen(JogFrame, frame, "jog frame")
    _check_axis(robot, frame, axis)
    user = None if user_frame is None else one_rigid(user_frame, "The user frame")
    if frame is JogFrame.USER and user is None:
        raise KinematicsError("A jog in the user frame needs its 4x4 pose: pass user_frame=T.")
    if finite_array(amount, "The amount").ndim or abs(amount) > FURTHEST * max(robot.size, 1):
        raise KinematicsError(
            f"The amount must be one number of metres or radians, not {amount!r}."
        )
    if amount == 0:
        return JogStep(q, None, 0.0)
    guard = Guard(robot, q, obstacles, self_collision)
    if frame is JogFrame.JOINT:
        return _jog_joint(robot, q, int(axis), float(amount), guard)
    axis = JogAxis(str(axis))
    if reason := why_not(robot, q, frame, axis, position_only, user):
        return JogStep(q, reason, 0.0)
    T, allowed, at_the_end = robot.chain.pose(q), float(amount), None
    if axis is JogAxis.RADIUS and amount < -norm(T[:2, 3]):
        # It keeps a hair's breadth of radius, and with it the way back.
        allowed = min(10 * ON_AXIS_WITHIN * robot.size - float(norm(T[:2, 3])), 0.0)
        at_the_end = "The tool is on the z axis, where the radius is zero."
    tracker = Tracker(robot, jog_curve(T, frame, axis, allowed, user), _task(robot, position_only))
    state, stopped, swinging = _follow(tracker, q, guard)
    return JogStep(
        frozen(state.q),
        stopped or at_the_end,
        np.float64(state.share * allowed),
        swinging,
        guard.links_in(stopped),
    )


def _check_axis(robot: Robot, frame: JogFrame, axis: str | int) -> None:
    if frame is JogFrame.JOINT:
        if not isinstance(axis, Integral) or not 0 <= int(axis) < robot.dof:
            raise KinematicsError(
                f"A joint is given by its index, 0 to {robot.dof - 1}, not by {axis!r}."
            )
    elif axis not in frame.axes:
        raise KinematicsError(
            f"The {frame} frame has no axis {axis!r}. Choose from: {', '.join(frame.axes)}."
        )


def _task(robot: Robot, position_only: bool | None) -> Task:
    by_position = task_space(robot.chain).position_only if position_only is None else position_only
    return Task.POSITION if by_position else Task.POSE


def why_not(
    robot: Robot,
    q: Array,
    frame: JogFrame | str,
    axis: JogAxis | str,
    position_only: bool | None,
    user_frame: Array | None = None,
) -> str | None:
    """Why the arm has no such motion here, whatever its limits; None if it has."""
    chain, frame, axis = robot.chain, JogFrame(frame), JogAxis(axis)
    task = task_space(robot.chain)
    pose_task = _task(robot, position_only) is Task.POSE
    T = chain.pose(q)
    if axis is JogAxis.RADIUS and norm(T[:2, 3]) < ON_AXIS_WITHIN * robot.size:
        return "The tool is on the z axis, so the radius has no direction."
    if not pose_task and axis.about_tool_point:
        return (
            f"With {robot.dof} joints, the arm cannot turn its tool about a fixed point."
            if task.position_only
            else "Jogging by position only does not control the orientation."
        )
    if task.rank(not pose_task) == (6 if pose_task else 3):
        return None
    curve = jog_curve(T, frame, axis, 1e-6, user_frame)
    twist = unit(np.append(curve.turn, (curve.at(1.0) - T)[:3, 3] / robot.size))
    # Judged a little aside, so that a singularity is not taken for a direction it never has.
    J = chain.scaled_jacobian(chain.frames(q + 1e-5 * chain.generic(1)[0]))

    def lacks(rows: slice, rank: int) -> bool:
        span = np.linalg.svd(J[rows])[0][:, :rank]
        return bool(norm(twist[rows] - span @ (twist[rows] @ span)) > 1e-3)

    if lacks(slice(3, 6), task.position_rank):
        return (
            "The tool moves only in the arm's plane."
            if task.planar
            else "The tool point cannot move that way."
        )
    if not (pose_task and lacks(slice(6), task.pose_rank)):
        return None
    if axis.about_tool_point:
        return f"With {robot.dof} joints, the arm cannot turn its tool about that axis."
    return f"With {robot.dof} joints, the arm cannot go that way and hold its orientation. Jog by position only."


def _jog_joint(robot: Robot, q: Array, index: int, amount: float, guard: Guard) -> JogStep:
    def at(changes: Array) -> Array:
        return np.asarray(q + changes[:, None] * np.eye(robot.dof)[index])

    low, high, stopped = 0.0, amount, None
    for _ in range(15):
        changes = np.linspace(
            low,
            high,
            max(int(abs(high - low) / robot.chain.joint_scale[index] / STRIDE), 6 if stopped else 1)
            + 1,
        )
        way = at(changes)
        if (refusal := guard.first_refusal(way[1:], 0.0 if stopped else 1e-12, way[0])) is None:
            low = high
            break
        low, high, stopped = changes[refusal[0]], changes[refusal[0] + 1], refusal[1]
    return JogStep(
        frozen(at(np.array([low]))[0]), stopped, np.float64(low), links=guard.links_in(stopped)
    )


def _follow(tracker: Tracker, q: Array, guard: Guard) -> tuple[State, str | None, bool]:
    here, reason = tracker.state(0.0, q), None
    longest = stride = 1 / max(np.ceil(tracker.curve.extent(tracker.robot.size) / STRIDE - 1e-9), 1)
    passing = SINGULAR_WITHIN <= here.min_singular_value < 2 * STOP_SHORT and _can_pass(
        tracker, here
    )
    while here.share < 1 and stride >= min(tracker.shortest, longest):
        end = 1.0 if here.share + stride > 1 - 1e-12 else here.share + stride
        found, reason = tracker.corrected(here, end, here.q), None
        if here.min_singular_value >= SINGULAR_WITHIN:
            found = found if found and _may_step(tracker, here, found, passing) else None
        elif found is None:
            way = tracker.leave(here, end, here.q)
            if len(way) > 1:
                return _swing(tracker, here, way[:-1], guard)
            if not way:
                break
            found, stride = way[0], way[0].share - here.share
        if found and (refusal := guard.first_refusal(found.q[None], after=here.q)):
            found, reason = None, refusal[1]
        if found:
            passing = (
                passing or here.min_singular_value < SINGULAR_WITHIN
            ) and found.min_singular_value < 2 * STOP_SHORT
            here, stride = found, min(1.5 * stride, longest)
        elif (
            not (passing or reason)
            and here.min_singular_value < 1.5 * STOP_SHORT
            and stride < 1e3 * tracker.shortest
        ):
            break
        else:
            stride = (end - here.share) / 3
    if here.share == 1:
        return here, None, False
    if (
        reason is None
        and SINGULAR_WITHIN <= here.min_singular_value < 2 * STOP_SHORT
        and _can_pass(tracker, here)
    ):
        name = singularity_name(tracker.robot, here.q, tracker.task is not Task.POSE)
        reason = f"The arm has come to {name}. Jog again to pass through."
    return here, reason or tracker.why_stuck(here), False


def _may_step(tracker: Tracker, here: State, found: State, passing: bool) -> bool:
    if tracker.crosses(here, found):
        return passing and tracker.move(here, found) < THROUGH_WITHIN
    return (
        passing
        or found.share == 1
        or found.min_singular_value >= min(STOP_SHORT, here.min_singular_value)
    )


def _can_pass(tracker: Tracker, here: State) -> bool:
    """Whether the curve goes on through, or past, the singularity just ahead; at a fold it does not."""
    stride = 1e7 * tracker.shortest
    for _ in range(PASSING_TRIES):
        found = tracker.corrected(here, here.share + stride, here.q)
        if found and (
            tracker.crosses(here, found) or found.min_singular_value > here.min_singular_value
        ):
            return True
        here, stride = (found, 1.5 * stride) if found else (here, stride / 3)
        if stride < 100 * tracker.shortest:
            break
    return False


def _swing(
    tracker: Tracker, here: State, swing: list[State], guard: Guard
) -> tuple[State, str, bool]:
    name = singularity_name(tracker.robot, here.q, tracker.task is not Task.POSE)
    joint = int(np.abs(swing[-1].q - here.q).round(3).argmax())
    for state in swing:
        if refusal := guard.first_refusal(state.q[None], after=here.q):
            return (
                here,
                f"To leave {name} this way, joint {joint + 1} must swing first. {refusal[1]}",
                False,
            )
        if tracker.move(swing[0], state) > SWING_RAD:
            break
        here = state
    return (
        here,
        f"To leave {name} this way, joint {joint + 1} swings first, with the tool still.",
        True,
    )
