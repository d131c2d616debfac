"""Continuous joint paths along lines and arcs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kinematics.collision.obstacles import Obstacle
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, frozen
from kinematics.geometry.rigid import pose
from kinematics.ik.branches.windings import beside
from kinematics.ik.dispatch import enumerate_branches
from kinematics.ik.goals import MET_WITHIN, one_goal
from kinematics.ik.joint_table import JOINT_UNITS
from kinematics.ik.method import Method
from kinematics.ik.solver_choice import choose_solver
from kinematics.model.robot import Robot
from kinematics.motion.curves import arc, line
from kinematics.motion.guard import Guard
from kinematics.motion.tracker import LONGEST_MOVE, ROW, SINGULAR_WITHIN, Task, Tracker, task_for
from kinematics.printing import Printable, Table, counted

SPACING = 0.004  # Radians or arm sizes between the points of a path,
STEPPED_SPACING = 0.01  # and where each must be found by iteration.
MAX_POINTS = 100_000
WAYS_OUT = 2  # From a singular start, how many are tried.


@dataclass(frozen=True, eq=False, repr=False)
class Path(Printable):
    """Joint values along a motion, without timing.

    Attributes:
        q: (M, n), in radians and metres, from the start to the goal or to where it stopped.
        shares: (M,): how far along its line or arc the tool is, from 0 to 1. They repeat while the
            joints move with the tool still.
        stopped: Why it ends early, or None.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> path = kin.move_linear(robot, [0, np.pi / 2], [3, 1, 0])  # It gets to x = sqrt 3.
        >>> round(float(path.shares[-1]), 3), path.stopped
        (0.366, 'The tool is at the edge of the workspace, at the elbow singularity.')
    """

    q: Array
    shares: Array
    stopped: str | None

    def _table(self) -> Table:
        headers = ["share", *(f"q{i + 1}" for i in range(self.q.shape[1]))]
        title = (
            f"Path of {counted(len(self.q), 'point')}{', stopped short' if self.stopped else ''}"
        )
        rows = np.column_stack([self.shares, self.q])
        return Table(title, headers, rows, [self.stopped or "", JOINT_UNITS])


class Tracer:
    """Paths along one curve, from any start, whatever the limits.

    With a closed form, every branch of every point is solved at once and linked to its nearest
    successor; only where a link is not plainly right does the tracker step in.
    """

    def __init__(self, tracker: Tracker, points: int | None = None) -> None:
        self.tracker, robot = tracker, tracker.robot
        choice = (
            None
            if tracker.task is Task.POSITION_FIRST
            else choose_solver(robot.chain, tracker.task is Task.POSITION)
        )
        self._listed = (
            choice is not None and choice.method == Method.CLOSED_FORM and choice.max_solutions <= 8
        )
        spacing = SPACING if self._listed else STEPPED_SPACING
        # No path longer than this stays within reach, so a far goal needs no more points.
        usual = min(int(tracker.curve.extent(robot.size) / spacing), MAX_POINTS // 20) + 2
        self.shares = np.linspace(0, 1, points or usual)

    @cached_property
    def _table(self) -> tuple[Array, Array, Array]:
        """Solutions (M, K, n), whether each is valid, and its successor's column or -1."""
        robot, goals = self.tracker.robot, self.tracker.goals(self.shares)
        found, _ = enumerate_branches(
            robot, goals.targets, robot.home, last_resort=False, quick=True
        )
        q, valid = np.ascontiguousarray(found.q), found.valid & ~found.near_degenerate[:, None]
        return q, valid, np.full(valid.shape, -2)

    def _successors(self, column: int) -> list[int]:
        """Worked out for a column when it is first needed."""
        q, valid, successors = self._table
        if successors[0, column] == -2:
            chain = self.tracker.robot.chain
            distances = np.where(
                valid[1:], np.abs(chain.difference(q[1:], q[:-1, column, None])).max(axis=2), np.inf
            )
            nearest = distances.argmin(axis=1)
            ordered = np.sort(np.pad(distances, ((0, 0), (0, 1)), constant_values=np.inf))
            ends = np.array([q[:-1, column], q[np.arange(1, len(q)), nearest]])
            before, after = chain.scaled_jacobian(chain.frames(ends))[
                ..., 0 if self.tracker.task is Task.POSE else 3 :, :
            ]
            plain = (
                (ordered[:, 0] < LONGEST_MOVE)
                & (ordered[:, 1] > 3 * ordered[:, 0])
                & valid[:-1, column]
            )
            successors[:, column] = np.append(
                np.where(plain & (np.linalg.det(before.mT @ after) > 0), nearest, -1), -1
            )
        return list(successors[:, column].tolist())

    def _run(self, index: int, q: Array) -> Array:
        """The configurations that plainly follow ``q``, which is at point ``index``."""
        if not self._listed:
            return np.zeros((0, len(q)))
        chain, (table, valid, _) = self.tracker.robot.chain, self._table
        distances = np.where(
            valid[index], np.abs(chain.difference(table[index], q)).max(axis=1), np.inf
        )
        columns, known = [int(distances.argmin())], dict[int, list[int]]()
        while distances.min() < 1e-6 and columns[-1] >= 0:
            if columns[-1] not in known:
                known[columns[-1]] = self._successors(columns[-1])
            columns.append(known[columns[-1]][index + len(columns) - 1])
        run = table[index + np.arange(1, len(columns) - 1), columns[1:-1]]
        steps = chain.difference(run, np.vstack([q, run])[:-1]) * chain.joint_scale
        return beside(self.tracker.robot, run, q + steps.cumsum(axis=0))

    def trace(self, start: Array, choice: int = 0, to_a_limit: bool = False) -> Path:
        """``choice`` picks among the ways out, if the start is singular.

        With ``to_a_limit`` it ends soon after passing one, for ``guarded`` to cut it there.
        """
        tracker, index, stopped = self.tracker, 0, None
        q, shares = [start], [0.0]
        bound = to_a_limit & tracker.robot.inside(start)
        while index < len(self.shares) - 1 and stopped is None:
            if (bound & ~tracker.robot.inside(q[-1])).any():
                return Path(frozen(q), frozen(shares), "A joint is at its limit.")
            run = self._run(index, q[-1])
            q += list(run)
            shares += self.shares[index + 1 : index + 1 + len(run)].tolist()
            index += len(run) + 1
            if index < len(self.shares):
                states = [
                    tracker.state(share, values)
                    for share, values in zip(shares[-2:], q[-2:], strict=True)
                ]
                known = len(states)
                if not tracker.advance(
                    states, float(self.shares[index]), choice if len(q) == 1 else 0
                ):
                    stopped = tracker.why_stuck(states[-1])
                q += [state.q for state in states[known:]]
                shares += [state.share for state in states[known:]]
        if (
            stopped is None
            and tracker.task is Task.POSITION_FIRST
            and tracker.goals(np.ones(1), True).largest_error(q[-1][None], ROW)[0]
            > 1e3 * MET_WITHIN
        ):
            stopped = f"The point is reached, but with {tracker.robot.dof} joints not in that orientation."
        return Path(frozen(q), frozen(shares), stopped)


def guarded(path: Path, guard: Guard, tracker: Tracker | None = None) -> Path:
    """Cut short at the first limit or obstacle; with the ``tracker``, right up to it."""
    refusal = guard.first_refusal(path.q)
    if refusal is None:
        return path
    count = max(refusal[0], 1)
    q, shares = list(path.q[:count]), list(path.shares[:count])
    if tracker and refusal[0]:
        good, bad = tracker.state(shares[-1], q[-1]), float(path.shares[count])
        for _ in range(24):
            middle = tracker.corrected(good, (good.share + bad) / 2, good.q)
            if middle and guard.first_refusal(middle.q[None], after=good.q) is None:
                good = middle
            else:
                bad = (good.share + bad) / 2
        q, shares = [*q, good.q], [*shares, good.share]
    return Path(frozen(q), frozen(shares), refusal[1])


def move_linear(
    robot: Robot,
    q: ArrayLike,
    goal: ArrayLike,
    *,
    points: int | None = None,
    obstacles: Sequence[Obstacle] = (),
    self_collision: bool = False,
) -> Path:
    """Take the tool point along a straight line, while the tool rotates steadily about a fixed direction.

    An arm without the degrees of freedom to hold an orientation keeps to the line, and comes as near
    to the orientation as it can.

    Args:
        robot: The arm.
        q: Joint values to start from, (n,), in radians and metres.
        goal: The tool's 4x4 pose at the end; or 3 numbers, to let the orientation go. In metres.
        points: The least number of points; there are more where the joints move fast.
        obstacles: The path stops at these, as it does at a limit.
        self_collision: Whether it also stops where the arm would hit itself.

    Returns:
        Joint values that never jump, as far as the arm gets, and what stopped it.

    Raises:
        KinematicsError: q or the goal has the wrong shape, or ``points`` is not 2 to 100,000.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> path = kin.move_linear(robot, [0, np.pi / 2], [1.5, 1, 0])
        >>> path.stopped, np.allclose(kin.forward(robot, path.q)[:, 1, 3], 1)
        (None, True)

    Reference:
        Lynch and Park, Modern Robotics, section 9.2.1.
    """
    return _move(robot, q, None, goal, points, obstacles, self_collision)


def move_circular(
    robot: Robot,
    q: ArrayLike,
    via: ArrayLike,
    goal: ArrayLike,
    *,
    points: int | None = None,
    obstacles: Sequence[Obstacle] = (),
    self_collision: bool = False,
) -> Path:
    """Like ``move_linear``, but along the circle through the start, one more point and the goal.

    Args:
        robot: The arm.
        q: Joint values to start from, (n,), in radians and metres.
        via: The point to pass through, in metres. Of a 4x4 pose, only the position is used.
        goal: The tool's 4x4 pose at the end; or 3 numbers, to let the orientation go. In metres.
        points: The least number of points; there are more where the joints move fast.
        obstacles: The path stops at these, as it does at a limit.
        self_collision: Whether it also stops where the arm would hit itself.

    Returns:
        Joint values that never jump, as far as the arm gets, and what stopped it.

    Raises:
        KinematicsError: As for ``move_linear``; or the three points lie on one line.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> path = kin.move_circular(robot, [0, np.pi / 2], [0, 2**0.5, 0], [-1, 1, 0])
        >>> path.q[-1].round(3)  # A quarter of a circle about the base.
        array([1.571, 1.571])
    """
    middle = one_goal(via)
    return _move(
        robot,
        q,
        middle if middle.ndim == 1 else middle[:3, 3],
        goal,
        points,
        obstacles,
        self_collision,
    )


def _move(
    robot: Robot,
    q: ArrayLike,
    via: Array | None,
    goal: ArrayLike,
    points: int | None,
    obstacles: Sequence[Obstacle],
    self_collision: bool,
) -> Path:
    start, target = robot.one_configuration(q), one_goal(goal)
    if points is not None and not 2 <= points <= MAX_POINTS:
        raise KinematicsError(f"A path has 2 to {MAX_POINTS} points, not {points}.")
    T = robot.chain.pose(start)
    end = target if target.ndim == 2 else pose(T[:3, :3], target)
    tracker = Tracker(
        robot, line(T, end) if via is None else arc(T, via, end), task_for(robot, target.ndim == 1)
    )
    tracer, guard = Tracer(tracker, points), Guard(robot, start, obstacles, self_collision)
    best = guarded(tracer.trace(start, to_a_limit=True), guard, tracker)
    for choice in range(1, WAYS_OUT) if best.stopped and is_singular_start(tracker, start) else ():
        other = guarded(tracer.trace(start, choice, True), guard, tracker)
        best = other if other.shares[-1] > best.shares[-1] else best
    return best


def is_singular_start(tracker: Tracker, start: Array) -> bool:
    return tracker.state(0.0, start).min_singular_value < SINGULAR_WITHIN
