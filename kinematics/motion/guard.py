"""Whether a motion may enter a configuration, and if not, why."""

from collections.abc import Sequence

import numpy as np

from kinematics.collision.checker import checker_for
from kinematics.collision.obstacles import Obstacle
from kinematics.collision.sweep import Sweep
from kinematics.geometry.arrays import Array
from kinematics.ik.branches.posture import singularity
from kinematics.model.robot import LIMIT_SLACK, Robot


class Guard:
    """A motion that starts beyond a limit, or in an obstacle, may do anything but go deeper."""

    def __init__(
        self,
        robot: Robot,
        start: Array | None,
        obstacles: Sequence[Obstacle],
        self_collision: bool = False,
    ) -> None:
        self._robot, self._sweep = robot, None
        inside = robot.home if start is None else start
        self._lower, self._upper = np.minimum(robot.lower, inside), np.maximum(robot.upper, inside)
        self._links_named: dict[str, tuple[int, ...]] = {}
        if obstacles or self_collision:
            self._checker = checker_for(robot, obstacles, self_collision)
            self._sweep = Sweep(self._checker, start)

    def links_in(self, reason: str | None) -> tuple[int, ...]:
        """The links that would have hit something, if a reason ends in a refusal of that kind."""
        named = self._links_named.items()
        return next((links for words, links in named if reason and reason.endswith(words)), ())

    def first_refusal(
        self, q: Array, slack: float = LIMIT_SLACK / 2, after: Array | None = None
    ) -> tuple[int, str] | None:
        """The first of (M, n) configurations that may not be entered, and the reason.

        Each is approached from the one before, and the first from ``after``.
        """
        beyond = np.argwhere((q < self._lower - slack) | (q > self._upper + slack))
        reachable = q[: beyond[0, 0]] if len(beyond) else q
        if self._sweep and len(reachable):
            way = np.vstack([q[0] if after is None else after, reachable])
            if contact := self._sweep.first_contact(way):
                link, other = self._checker.parties[contact[1]].tolist()
                words = self._checker.words(link, other)
                self._links_named[words] = (link, -other) if other < 0 else (link,)
                return contact[0], words
        if len(beyond):
            row, index = beyond[0].tolist()
            return row, limit_words(self._robot, index, q[row, index] > self._upper[index])
        return None


def limit_words(robot: Robot, index: int, upper: bool) -> str:
    joint = robot.joints[index]
    value = joint.upper if upper else joint.lower
    amount = f"{value:.4g} m" if joint.prismatic else f"{np.degrees(value):.4g}°"
    name = "" if joint.name == f"q{index + 1}" else f" ({joint.name})"
    return f"Joint {index + 1}{name} is at its {'upper' if upper else 'lower'} limit, {amount}."


def singularity_name(robot: Robot, q: Array, position_only: bool) -> str:
    named = singularity(robot, q, position_only=position_only).named
    return (
        f"the {named[0].part.noun} singularity"
        if named and named[0].distance < 0.1
        else "a singularity"
    )
