"""Follows the gripper and the parts through a program."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinematics.collision.obstacles import Obstacle
from kinematics.geometry.arrays import Array
from kinematics.model.robot import Robot
from kinematics.motion.grasping import GripperAction, acted, held_part, parts_of
from kinematics.motion.program import Waypoint

GRIP_S = 0.4  # The arm waits this long for its fingers.


@dataclass(frozen=True, eq=False)
class Action:
    """What the gripper does on arriving at a waypoint."""

    index: int
    closed: bool  # Afterwards.
    after: tuple[Obstacle, ...]
    failure: str | None


@dataclass(frozen=True, eq=False)
class Handling:
    obstacles: tuple[Obstacle, ...] = ()  # At the start.
    actions: tuple[Action, ...] = ()  # Only the last can have failed.
    times: tuple[float, ...] = ()  # When each begins, once the motion is timed.

    def before(self, index: int) -> tuple[Obstacle, ...]:
        """The obstacles on the way to a waypoint."""
        done = [action.after for action in self.actions if action.index < index]
        return done[-1] if done else self.obstacles

    def closed_before(self, index: int) -> bool:
        done = [action.closed for action in self.actions if action.index < index]
        return done[-1] if done else held_part(self.obstacles) is not None

    def at(self, time: float) -> tuple[tuple[Obstacle, ...], float]:
        """The obstacles, and the closure. A part is held from when the fingers start to close until they are open."""
        obstacles, closure = self.obstacles, float(self.closed_before(0))
        for action, start in zip(self.actions, self.times, strict=True):
            if time <= start:
                break
            share = min(round((time - start) / GRIP_S, 9), 1.0)
            closure += share * (action.closed - closure)
            obstacles = action.after if action.closed or share == 1 else obstacles
        return obstacles, closure


NO_HANDLING = Handling()


def handling_of(
    robot: Robot,
    waypoints: Sequence[Waypoint],
    poses: Sequence[Array],
    obstacles: tuple[Obstacle, ...],
) -> Handling:
    """With the tool at ``poses``, one for each waypoint. Without parts, no action can fail."""
    actions: list[Action] = []
    present, closed = obstacles, held_part(obstacles) is not None
    for index, (waypoint, T) in enumerate(zip(waypoints, poses, strict=False)):
        if waypoint.gripper is None:
            continue
        closes = waypoint.gripper == GripperAction.CLOSE
        if closes == closed:
            continue
        step = acted(robot, T, GripperAction(waypoint.gripper), present)
        failure = step.words if step.failed and parts_of(obstacles) else None
        present, closed = step.obstacles, step.closed if failure else closes
        actions.append(Action(index, closed, present, failure))
        if failure:
            break
    return Handling(obstacles, tuple(actions))


def with_waits(
    handling: Handling, time: Array, q: Array, heading_for: Array, sample_s: float
) -> tuple[Handling, Array, Array, Array]:
    """The samples of a motion, with the arm still while the fingers move."""
    wait = np.linspace(0, GRIP_S, round(GRIP_S / sample_s) + 1)[1:]
    times = []
    for action in handling.actions:
        after = int(np.searchsorted(heading_for, action.index, "right"))
        times.append(float(time[after - 1]))
        time = np.concatenate([time[:after], times[-1] + wait, time[after:] + GRIP_S])
        q = np.insert(q, [after] * len(wait), q[after - 1], axis=0)
        heading_for = np.insert(heading_for, [after] * len(wait), action.index)
    return Handling(handling.obstacles, handling.actions, tuple(times)), time, q, heading_for
