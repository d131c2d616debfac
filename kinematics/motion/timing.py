"""Gives a path its timing: from rest to rest, smoothly, and never faster than a joint can go."""

from __future__ import annotations

import csv
import io
import os
import pathlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from kinematics.collision.obstacles import Obstacle
from kinematics.formats.writing import as_cell, write_file
from kinematics.geometry.arrays import Array, dot, frozen, norm, unit
from kinematics.geometry.rotations import to_quaternion
from kinematics.ik.goals import MET_WITHIN
from kinematics.ik.joint_table import joint_headers
from kinematics.ik.numeric.polish import polish
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.motion.handling import NO_HANDLING, Handling
from kinematics.motion.paths import Path
from kinematics.motion.program import Waypoint, name_of
from kinematics.motion.scalings import Timing, for_curve, for_line
from kinematics.motion.tracker import Tracker
from kinematics.printing import Printable, Table

SAMPLE_S = 0.02
MAX_SAMPLES = 20_000  # For one move.
RAMP_S = 0.5  # To reach full speed.
TOOL_SPEED = 0.5  # Arm sizes a second, at full speed;
TOOL_TURN_RATE = 1.5  # and radians a second.
USUAL_SPEED = 1.5  # Radians a second for a joint that states none, or a third of that in arm sizes.
HEADROOM = 0.98  # Of a joint's speed, which leaves room for interpolation.
UNEVEN = 8.0  # A joint this many times faster than the move's average is passing a singularity.
CORNER_COSINE = 0.8  # A path that bends more at one point has a corner, where the arm must stop.
KNOTS_APART = 1e-4  # Of a move. Between nearer points, rounding would pass for acceleration.


@dataclass(frozen=True, eq=False)
class Move:
    index: int  # Of the waypoint that it goes to.
    path: Path
    tracker: Tracker | None  # None for a joint move.


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Printable):
    """Joint values in time, as ``plan_motion`` makes them.

    Attributes:
        robot: The arm.
        time: (M,), in seconds from 0, about 0.02 s apart.
        q: (M, n), in radians and metres.
        heading_for: (M,): the index of the waypoint at which the present move ends.
        names: Of the waypoints.
        stopped: Where and why it ends early, or None.
        handling: The gripper's actions; read it through ``obstacles_at`` and ``closure_at``.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> start, end = kin.forward(robot, [[0, 1], [1, 1.5]])
        >>> program = [kin.Waypoint(start, q=[0, 1]), kin.Waypoint(end, "linear")]
        >>> motion = kin.plan_motion(robot, program)
        >>> np.allclose(motion.at(0), [0, 1]), motion.velocity[-1].tolist()
        (True, [0.0, 0.0])
    """

    robot: Robot
    time: Array
    q: Array
    heading_for: Array
    names: tuple[str, ...]
    stopped: str | None
    handling: Handling = NO_HANDLING

    @cached_property
    def velocity(self) -> Array:
        """(M, n), in rad/s and m/s: central differences, and zero at both ends."""
        rates = np.zeros(self.q.shape)
        rates[1:-1] = (self.q[2:] - self.q[:-2]) / (self.time[2:] - self.time[:-2])[:, None]
        return frozen(rates)

    @cached_property
    def acceleration(self) -> Array:
        """(M, n), in rad/s^2 and m/s^2: second differences. Each end has its neighbour's."""
        if len(self.time) < 3:
            return frozen(np.zeros(self.q.shape))
        return frozen(np.pad(_differences(self.time, self.q)[1], ((1, 1), (0, 0)), "edge"))

    @cached_property
    def min_singular_value(self) -> Array:
        """(M,): of the Jacobian without units, as in ``singularity``. Zero at a singularity."""
        chain, task = self.robot.chain, task_space(self.robot.chain)
        J = chain.scaled_jacobian(chain.frames(self.q))[:, 3 * task.position_only :]
        return frozen(np.linalg.svd(J, compute_uv=False)[:, max(task.pose_rank, 1) - 1])

    @property
    def conditioning(self) -> Array:
        """Another name for ``min_singular_value``."""
        return self.min_singular_value

    def at(self, time: float) -> Array:
        """The joint values at ``time`` seconds, interpolated linearly and held beyond the ends."""
        return np.array([np.interp(time, self.time, column) for column in self.q.T])

    def obstacles_at(self, time: float) -> tuple[Obstacle, ...]:
        """Those that it was planned with, and the parts where the gripper has them at ``time`` seconds."""
        return self.handling.at(time)[0]

    def closure_at(self, time: float) -> float:
        """How far the gripper has closed at ``time`` seconds: from 0, open, to 1."""
        return self.handling.at(time)[1]

    def _table(self) -> Table:
        title = f"{self.robot.name}: trajectory of {self.time[-1]:.2f} s"
        rows = np.column_stack([self.time, self.q])
        return Table(
            title + ", stopped short" * bool(self.stopped),
            ["time (s)", *joint_headers(self.robot)],
            rows,
            [self.stopped or ""],
        )


def joint_speeds(robot: Robot) -> Array:
    return np.array(
        [j.speed or USUAL_SPEED * (robot.size / 3 if j.prismatic else 1) for j in robot.joints]
    )


def joint_accelerations(robot: Robot) -> Array:
    """A joint that states no limit reaches its full speed in ``RAMP_S``."""
    usual = joint_speeds(robot) / RAMP_S
    return np.array([j.acceleration or a for j, a in zip(robot.joints, usual, strict=True)])


def _differences(time: Array, q: Array) -> tuple[Array, Array]:
    """The rates between the samples, and the accelerations at all but the first and last."""
    rates = np.diff(q, axis=0) / np.diff(time)[:, None]
    return rates, 2 * np.diff(rates, axis=0) / (time[2:] - time[:-2])[:, None]


def timed(
    robot: Robot,
    waypoints: Sequence[Waypoint],
    moves: list[Move],
    stopped: str | None,
    timing: Timing = Timing.SMOOTH,
) -> Trajectory:
    times, values, heading = [np.zeros(1)], [moves[0].path.q[:1]], [np.zeros(1, int)]
    for move in moves[1:]:
        speed = waypoints[move.index].speed
        time, q = (
            _sampled(robot, move, speed)
            if timing is Timing.SMOOTH
            else _scaled(robot, move, speed, timing)
        )
        if len(time):
            times.append(times[-1][-1] + time)
            values.append(q)
            heading.append(np.full(len(time), move.index))
    names = tuple(name_of(waypoints, index) for index in range(len(waypoints)))
    return Trajectory(
        robot,
        frozen(np.concatenate(times)),
        frozen(np.concatenate(values)),
        frozen(np.concatenate(heading), int),
        names,
        stopped,
    )


def _tool_seconds(tracker: Tracker) -> float:
    """What the whole line or arc takes at the tool's full speed."""
    return max(
        tracker.curve.length / (TOOL_SPEED * tracker.robot.size),
        float(norm(tracker.curve.turn)) / TOOL_TURN_RATE,
    )


def _scaled(robot: Robot, move: Move, speed: float, timing: Timing) -> tuple[Array, Array]:
    """By a textbook time scaling, as quickly as the speed and acceleration limits allow."""
    path, speeds, limits = move.path, joint_speeds(robot), joint_accelerations(robot)
    if np.ptp(path.q / speeds, axis=0).max() < 1e-9:
        return np.zeros(0), path.q[:0]
    if move.tracker is None:
        change = path.q[-1] - path.q[0]
        scaling, seconds = for_line(timing, change, speed * speeds, limits)
        time = _ticks(seconds)
        q = path.q[0] + scaling.at(time / time[-1])[0][:, None] * change
        return time[1:], np.vstack([q[1:-1], path.q[-1]])
    # The tool's progress is one more coordinate, in seconds, with a speed limit of 1.
    # The tool too takes RAMP_S to reach its full speed.
    points = np.column_stack([path.q, path.shares * _tool_seconds(move.tracker) / speed])
    speeds, limits = np.append(speeds, 1.0), np.append(limits, 1 / (speed * RAMP_S))
    points = points[np.append(True, norm(np.diff(points, axis=0) / speeds) > 1e-12)]
    steps = unit(np.diff(points, axis=0) / speeds)
    corners = np.flatnonzero(dot(steps[:-1], steps[1:]) < CORNER_COSINE) + 1
    times, values = [np.zeros(1)], []
    for first, last in pairwise([0, *corners, len(steps)]):
        time, q = _scaled_curve(points[first : last + 1], speeds, limits, timing)
        times.append(times[-1][-1] + time[1:])
        values.append(q[1:, :-1])
    lowest, highest = np.minimum(robot.lower, path.q.min(0)), np.maximum(robot.upper, path.q.max(0))
    return np.concatenate(times[1:]), np.concatenate(values).clip(lowest, highest)


def _scaled_curve(
    points: Array, speeds: Array, limits: Array, timing: Timing
) -> tuple[Array, Array]:
    """s is the tool's share of the way; at a singularity, where that would not do, the joints'."""
    from scipy.interpolate import CubicSpline

    steps = np.diff(points, axis=0) / speeds
    lengths, progress = norm(steps), steps[:, -1]
    even = (lengths * progress.sum() < UNEVEN * progress * lengths.sum()).all()
    knots = np.append(0, (progress if even else lengths).cumsum())
    knots /= knots[-1]
    kept = [0]
    for index, knot in enumerate(knots.tolist()):
        if min(knot - knots[kept[-1]], 1 - knot) > KNOTS_APART:
            kept.append(index)
    spline = CubicSpline(knots[[*kept, -1]], points[[*kept, -1]])
    scaling, seconds = for_curve(timing, spline, speeds, limits)
    while True:  # Until the samples themselves keep the limits: seldom more than once.
        time = _ticks(seconds)
        q = np.vstack([spline(scaling.at(time[:-1] / time[-1])[0]), points[-1]])
        rates, accelerations = _differences(time, q)
        excess = max(np.abs(rates / speeds).max(), np.abs(accelerations / limits).max() ** 0.5)
        if excess <= 1:
            return time, q
        seconds = time[-1] * excess / HEADROOM


def _ticks(seconds: float) -> Array:
    """From 0 to the next whole sample, so that all of a motion is sampled evenly."""
    count = max(np.ceil(seconds / SAMPLE_S - 1e-9), 8)
    return np.linspace(0, count * SAMPLE_S, int(min(count, MAX_SAMPLES)) + 1)


def _sampled(robot: Robot, move: Move, speed: float) -> tuple[Array, Array]:
    """The tool slows only where a joint cannot keep up, so a racing wrist shows as one."""
    path, tracker = move.path, move.tracker
    needed = np.abs(np.diff(path.q, axis=0)) / joint_speeds(robot)
    if tracker is None:
        steps = needed.max(axis=1) / speed
    else:
        whole = _tool_seconds(tracker)
        steps = (
            ((needed / HEADROOM) ** 6).sum(axis=1) + (np.diff(path.shares) * whole / speed) ** 6
        ) ** (1 / 6)
    clock = np.append(0, steps.cumsum())  # What it would take with no ramps.
    if clock[-1] < 1e-9:
        return np.zeros(0), path.q[:0]
    ramp = min(RAMP_S, 1.5 * np.sqrt(clock[-1] * RAMP_S))
    duration = max(clock[-1], ramp) + ramp
    time = np.linspace(0, duration, int(np.clip(duration / SAMPLE_S, 8, MAX_SAMPLES)) + 1)[1:]
    reached = (
        (_ramped(time, ramp) - _ramped(time - duration + ramp, ramp))
        * clock[-1]
        / (duration - ramp)
    )
    q = np.column_stack([np.interp(reached, clock, column) for column in path.q.T])
    if tracker is not None:
        # Back onto the exact curve, except where a singularity makes that a leap.
        exact, error = polish(
            tracker.goals(np.interp(reached, clock, path.shares)), np.arange(len(q)), q, steps=4
        )
        gentle = np.abs(exact - q) < (1 - HEADROOM) / 2 * joint_speeds(robot) * time[0]
        q = np.where(((error < 10 * MET_WITHIN) & gentle.all(axis=1))[:, None], exact, q)
    q[-1] = path.q[-1]
    return time, q


def _ramped(time: Array, ramp: float) -> Array:
    """The distance at a speed that rises from 0 to 1 with no jump in acceleration."""
    u = (time / ramp).clip(0, 1)
    return np.asarray(ramp * (u**3 - u**4 / 2) + np.maximum(time - ramp, 0))


def save_trajectory(trajectory: Trajectory, path: str | os.PathLike[str]) -> None:
    """Write a trajectory as CSV, with a row for each time.

    The columns are the time, the joint values and their rates, the tool's position and quaternion
    (w, x, y, z), the minimum singular value ("conditioning") and the next waypoint. Units are seconds,
    metres and radians.

    Args:
        trajectory: From ``plan_motion``.
        path: The file, which is replaced if it exists.

    Raises:
        KinematicsError: The file cannot be written.

    Example:
        >>> import pathlib, tempfile
        >>> robot = kin.load_robot("planar-2r")
        >>> motion = kin.plan_motion(robot, [kin.Waypoint(kin.forward(robot, [0, 1]))])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "motion.csv")
        ...     kin.save_trajectory(motion, path)
        ...     path.read_text().split(",")[:4]
        ['time [s]', 'q1 [rad]', 'q2 [rad]', 'dq1 [rad/s]']
    """
    robot, poses = trajectory.robot, trajectory.robot.chain.pose(trajectory.q)
    units = ["m" if joint.prismatic else "rad" for joint in robot.joints]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        [
            "time [s]",
            *(f"q{i} [{unit}]" for i, unit in enumerate(units, 1)),
            *(f"dq{i} [{unit}/s]" for i, unit in enumerate(units, 1)),
            *("x [m]", "y [m]", "z [m]", "qw", "qx", "qy", "qz", "conditioning", "waypoint"),
        ]
    )
    numbers = [
        trajectory.time,
        trajectory.q,
        trajectory.velocity,
        poses[:, :3, 3],
        to_quaternion(poses[:, :3, :3]),
        trajectory.min_singular_value,
    ]
    for row, index in zip(np.column_stack(numbers).tolist(), trajectory.heading_for, strict=True):
        writer.writerow([*(f"{value:z.10f}" for value in row), as_cell(trajectory.names[index])])
    write_file(pathlib.Path(path), text.getvalue().encode())
