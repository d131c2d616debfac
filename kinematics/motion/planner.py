"""Chooses solutions for a whole program.

A joint move is free to end on any branch and winding. The lines and arcs after it then follow by
continuity, so together they make a stretch with one choice. Looking ahead tries each stretch's
choices, nearest first, and backs up when one meets a limit, an obstacle or the end of its branch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from kinematics.choices import chosen
from kinematics.collision.obstacles import Obstacle
from kinematics.geometry.arrays import TURN, Array, frozen
from kinematics.ik.redundancy.parameters import redundancy_of
from kinematics.ik.solve import solve_ik
from kinematics.model.robot import LIMIT_SLACK, Robot
from kinematics.model.task import task_space
from kinematics.motion.grasping import parts_of
from kinematics.motion.guard import Guard
from kinematics.motion.handling import handling_of, with_waits
from kinematics.motion.paths import WAYS_OUT, Path, Tracer, guarded, is_singular_start
from kinematics.motion.program import Leg, Waypoint, legs_of, name_of
from kinematics.motion.scalings import Timing
from kinematics.motion.timing import SAMPLE_S, Move, Trajectory, timed
from kinematics.motion.tracker import Task, Tracker, task_for

JOINT_STEP = 0.01  # Radians or arm sizes between the checked points of a joint move.
SWIVELS_RAD = (0.5, -0.5, 1.1, -1.1)  # Other values of a redundancy that are worth a try.
MAX_CHOICES = 24
AS_TAUGHT_WITHIN = 1e-6  # Metres and radians: far less than a part may sink into its support.


@dataclass(frozen=True, eq=False)
class _Choice:
    start: Array
    moves: tuple[Move, ...]  # The lines and arcs; only the last can have stopped short.

    @property
    def end(self) -> Array:
        return np.asarray(self.moves[-1].path.q[-1]) if self.moves else self.start


def plan_motion(
    robot: Robot,
    waypoints: Sequence[Waypoint],
    *,
    look_ahead: bool = True,
    obstacles: Sequence[Obstacle] = (),
    self_collision: bool = False,
    points: int | None = None,
    timing: Timing | str = Timing.SMOOTH,
) -> Trajectory:
    """A timed motion from the first waypoint through the rest, or as far as any choice gets.

    The arm comes to rest at each waypoint, except one that an arc passes through. The planner chooses
    among solutions; it does not bend a path round an obstacle.

    It waits 0.4 s where the gripper closes or opens, and the parts go where ``move_gripper`` puts
    them. The gripper starts open, unless it holds a part. If there are parts, a failed grasp or
    release ends the motion.

    Args:
        robot: The arm.
        waypoints: The program. The move of the first is ignored.
        look_ahead: Whether to try other branches and windings when a later move would fail. Without
            it, the start and each joint move take the solution nearest to the taught one.
        obstacles: The motion stops at these, as it does at a limit. Parts are where they begin.
        self_collision: Whether it also stops where the arm would hit itself.
        points: The least number of points on each line or arc.
        timing: "smooth", "cubic", "quintic" or "trapezoid"; see ``Timing``. The last three also keep
            each joint's acceleration limit, which by default is its full speed in half a second.

    Returns:
        Times in seconds and joint values in radians and metres; and where and why it stopped.

    Raises:
        KinematicsError: There is no waypoint, or a circular move lacks three points off one line.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> start, end = kin.forward(robot, [[0, 1], [1, 1.5]])
        >>> program = [kin.Waypoint(start, q=[0, 1]), kin.Waypoint(end, "linear")]
        >>> motion = kin.plan_motion(robot, program)
        >>> motion.stopped, motion.q[-1].round(3)
        (None, array([1. , 1.5]))

    Reference:
        Lynch and Park, Modern Robotics, section 9.2.
    """
    timing = chosen(Timing, timing, "timing")
    legs, poses = legs_of(waypoints), [waypoint.pose for waypoint in waypoints]
    obstacles = tuple(obstacles or ())
    handling = handling_of(robot, waypoints, poses, obstacles)

    def guard(index: int) -> Guard:
        return Guard(robot, None, handling.before(index), self_collision)

    # An arm with few joints may arrive turned otherwise than was taught, and so hold a part otherwise.
    for _ in range(len(handling.actions) + 1):
        failed = [action.index for action in handling.actions if action.failure]
        stretches = _stretches([leg for leg in legs if not failed or leg.index <= failed[0]])
        moves = _Planner(robot, waypoints, look_ahead, guard, stretches, points).best_from(0, None)
        reached = {m.index: robot.chain.pose(m.path.q[-1]) for m in moves if not m.path.stopped}
        acting = [action.index for action in handling.actions if action.index in reached]
        if not parts_of(obstacles) or all(
            np.abs(reached[index] - poses[index]).max() < AS_TAUGHT_WITHIN for index in acting
        ):
            break
        poses = [reached.get(index, T) for index, T in enumerate(poses)]
        handling = handling_of(robot, waypoints, poses, obstacles)
    done = tuple(action for action in handling.actions if action.index in reached)
    stopped = moves[-1].path.stopped
    if stopped:
        where = "At" if len(moves) == 1 else "On the way to"
        stopped = f"{where} {name_of(waypoints, moves[-1].index)}: {stopped}"
    elif done and done[-1].failure:
        stopped = f"At {name_of(waypoints, done[-1].index)}: {done[-1].failure}"
    motion = timed(robot, waypoints, moves, stopped, timing)
    handling, time, q, heading_for = with_waits(
        replace(handling, actions=done), motion.time, motion.q, motion.heading_for, SAMPLE_S
    )
    return replace(
        motion,
        time=frozen(time),
        q=frozen(q),
        heading_for=frozen(heading_for, int),
        handling=handling,
    )


def _stretches(legs: list[Leg]) -> list[list[Leg]]:
    stretches: list[list[Leg]] = []
    for leg in legs:
        if leg.curve is None:
            stretches.append([])
        stretches[-1].append(leg)
    return stretches


class _Planner:
    def __init__(
        self,
        robot: Robot,
        waypoints: Sequence[Waypoint],
        look_ahead: bool,
        guard: Callable[[int], Guard],  # On the way to a waypoint.
        stretches: list[list[Leg]],
        points: int | None,
    ) -> None:
        self._robot = robot
        self._waypoints = waypoints
        self._look_ahead = look_ahead
        self._guard = cache(guard)
        self._stretches, self._task = stretches, task_for(robot, False)
        self._tracers = {
            leg.index: Tracer(Tracker(robot, leg.curve, self._task), points)
            for legs in stretches
            for leg in legs
            if leg.curve
        }
        self._known: dict[int, tuple[list[_Choice], Iterator[_Choice]]] = {}
        self._onward: dict[_Choice, list[Move]] = {}

    def best_from(self, number: int, q: Array | None) -> list[Move]:
        """The moves of this stretch and all later ones, arriving from ``q``."""
        if number == len(self._stretches):
            return []
        index, best = self._stretches[number][0].index, None
        for choice in self._choices(number, q):
            moves = [Move(index, self._joint_move(index, q, choice.start), None)]
            if not moves[-1].path.stopped:
                moves += choice.moves
            if not moves[-1].path.stopped:
                if choice not in self._onward:
                    self._onward[choice] = self.best_from(number + 1, choice.end)
                moves += self._onward[choice]
            if (
                best is None
                or _progress(moves) > _progress(best) + 1e-3
                or not moves[-1].path.stopped
            ):
                best = moves
            if not (self._look_ahead and best[-1].path.stopped):
                break
        if best is None:
            result = solve_ik(self._robot, self._goal(index), q, tolerance=0)
            here = next(c for c in (q, result.closest, self._robot.home) if c is not None)
            return [Move(index, Path(frozen([here]), np.zeros(1), result.reason), None)]
        return best

    def _goal(self, index: int) -> Array:
        pose = self._waypoints[index].pose
        return np.asarray(pose[:3, 3]) if self._task is Task.POSITION else pose

    def _joint_move(self, index: int, start: Array | None, end: Array) -> Path:
        start = end if start is None else start
        shares = np.linspace(
            0, 1, int(np.abs((end - start) / self._robot.chain.joint_scale).max() / JOINT_STEP) + 2
        )
        return guarded(
            Path(frozen(start + shares[:, None] * (end - start)), shares, None), self._guard(index)
        )

    def _choices(self, number: int, q: Array | None) -> Iterator[_Choice]:
        """Each is worked out once, when it is first needed."""
        if number not in self._known:
            self._known[number] = [], self._new_choices(self._stretches[number], q)
        made, more = self._known[number]
        yield from list(made)
        for choice in more:
            made.append(choice)
            yield choice

    def _new_choices(self, legs: list[Leg], previous: Array | None) -> Iterator[_Choice]:
        robot, taught = self._robot, self._waypoints[legs[0].index].q
        near = robot.home if previous is None else previous
        if taught is not None and taught.shape == (robot.dof,):
            near = taught
        for start in self._starts(self._goal(legs[0].index), near):
            for moves in self._traces(legs[1:], start):
                shift = (
                    _winding_that_fits(robot, np.vstack([start, *(move.path.q for move in moves)]))
                    if self._look_ahead
                    else 0.0
                )
                checked = []
                for move in moves:
                    path = guarded(
                        replace(move.path, q=move.path.q + shift),
                        self._guard(move.index),
                        move.tracker,
                    )
                    checked.append(replace(move, path=path))
                    if path.stopped:
                        break
                yield _Choice(start + shift, tuple(checked))

    def _starts(self, goal: Array, near: Array) -> Iterator[Array]:
        robot, result = self._robot, solve_ik(self._robot, goal, near, tolerance=0)
        solutions = [s for s in result.solutions if s.within_limits] or result.solutions[:1]
        yield from (solution.q for solution in solutions)
        if redundancy := redundancy_of(robot, task_space(robot.chain).position_only):
            steps = np.diag(
                [
                    1.0 if p.joint is None else robot.chain.joint_scale[p.joint] ** 0.5
                    for p in redundancy.parameters
                ]
            )
            values = [result.redundancy + by * step for by in SWIVELS_RAD for step in steps]
            others = [
                s
                for v in values
                for s in solve_ik(robot, goal, near, redundancy=v, tolerance=0).solutions
                if s.within_limits
            ]
            yield from (s.q for s in sorted(others, key=lambda s: s.distance)[:MAX_CHOICES])

    def _traces(self, legs: list[Leg], q: Array) -> Iterator[list[Move]]:
        """Usually one; more where a waypoint is singular, and so has several ways out."""
        done: list[Move] = []
        for position, leg in enumerate(legs):
            tracer = self._tracers[leg.index]
            if self._look_ahead and is_singular_start(tracer.tracker, q):
                for choice in range(WAYS_OUT):
                    move = Move(leg.index, tracer.trace(q, choice), tracer.tracker)
                    later = (
                        [[]]
                        if move.path.stopped
                        else self._traces(legs[position + 1 :], move.path.q[-1])
                    )
                    yield from ([*done, move, *rest] for rest in later)
                return
            done.append(Move(leg.index, tracer.trace(q), tracer.tracker))
            if done[-1].path.stopped:
                break
            q = done[-1].path.q[-1]
        yield done


def _progress(moves: list[Move]) -> float:
    return len(moves) + float(moves[-1].path.shares[-1]) / 2


def _winding_that_fits(robot: Robot, q: Array) -> Array:
    """The fewest whole turns that put all of a path within the limits, for each joint that has any."""
    if robot.chain.turns is not None:
        lowest, room = q.min(axis=0), robot.upper + LIMIT_SLACK - np.ptp(q, axis=0)
        fitted = robot.chain.turns.within(lowest, lowest, robot.lower - LIMIT_SLACK, room)
        return np.asarray(fitted - lowest)
    fewest = np.ceil((robot.lower - LIMIT_SLACK - q.min(axis=0)) / TURN)
    furthest = np.floor((robot.upper + LIMIT_SLACK - q.max(axis=0)) / TURN)
    return np.asarray(
        TURN
        * np.where(robot.chain.periodic & (fewest <= furthest), np.clip(0, fewest, furthest), 0)
    )
