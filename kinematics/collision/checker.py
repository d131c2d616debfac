"""The pairs to check for one arm among some obstacles, and what to call their contacts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from kinematics.collision.arm_solids import ArmSolids, arm_solids
from kinematics.collision.file_shapes import Solid
from kinematics.collision.obstacles import Box, Floor, Obstacle, Sphere, has_parts, is_carried
from kinematics.collision.pairs import Pairs
from kinematics.collision.shapes import Form, Placed, primitive
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import pose
from kinematics.model.caching import cached_on_first
from kinematics.model.descriptions import UrdfChain
from kinematics.model.forward import link_motions
from kinematics.model.robot import Robot

FLOOR_HALF_M = (1e7, 1e7, 1e4)  # Wider than any rail; and its top is still right to 2e-12 m.


class Checker:
    """``parties[k]`` says who meets in pair k.

    That is (link, obstacle's index), where a carried box is one more than the last link; or, for
    the arm against itself, (earlier link, -later link).
    """

    def __init__(self, arm: ArmSolids, obstacles: Sequence[Obstacle], self_collision: bool) -> None:
        self.robot, self._obstacles = arm.robot, obstacles
        robot, last = arm.robot, len(arm.robot.links)
        solids, count = list(arm.solids), len(arm.solids)
        for obstacle in obstacles:
            T, shape = _placed(obstacle)
            held = is_carried(obstacle)
            solids.append(Solid(last, robot.M @ T, shape) if held else Solid(0, T, shape))
        carried = np.array([is_carried(obstacle) for obstacle in obstacles], bool)
        floors = np.array([isinstance(obstacle, Floor) for obstacle in obstacles], bool)
        movers = np.append(arm.links, carried * (last + 1))
        checked = (movers > 0)[:, None] & ~carried
        checked[:count] &= ~(arm.standing[:, None] & floors)
        a, index = np.nonzero(checked)
        b, others = index + count, index
        if self_collision:
            own = arm.self_pairs
            a, b, others = (
                np.append(a, own.a),
                np.append(b, own.b),
                np.append(index, -movers[own.b]),
            )
        self.pairs, self.parties = Pairs(solids, a, b), np.column_stack([movers[a], others])

    def depths(self, q: Array) -> dict[tuple[int, int], float]:
        """For the parties that overlap in one configuration, deepest first."""
        found = sorted(self.pairs.overlaps(link_motions(self.robot, q[None])), key=lambda f: -f[2])
        depths: dict[tuple[int, int], float] = {}
        for _, pair, depth in found:
            depths.setdefault(tuple(self.parties[pair].tolist()), depth)
        return depths

    def collides(self, q: Array) -> Array:
        """For each of (M, n) configurations, whether anything overlaps."""
        return self.pairs.any_overlap(link_motions(self.robot, q))

    def words(self, link: int, other: int) -> str:
        if other < 0:
            return f"The arm hits itself: {self._name(-other)} hits {self._name(link)}."
        part = "The carried box" if link > len(self.robot.links) else f"Link {link}"
        return f"{part} hits the obstacle {self._obstacles[other].name!r}."

    def _name(self, link: int) -> str:
        if link == 0:
            return "the base"
        named = isinstance(self.robot.description, UrdfChain)
        return f"link {link}" + f" ({self.robot.links[link - 1].name})" * named


def checker_for(
    robot: Robot, obstacles: Sequence[Obstacle], self_collision: bool, gripping: bool = False
) -> Checker:
    obstacles = tuple(obstacles or ())
    for obstacle in obstacles:
        if not isinstance(obstacle, Box | Sphere | Floor):
            raise KinematicsError(
                f"An obstacle must be a Box, a Sphere or a Floor, not {obstacle!r}."
            )
    arm = arm_solids(robot, gripping or has_parts(obstacles))
    return _checker(arm, obstacles, bool(self_collision))


@cached_on_first(maxsize=8)
def _checker(arm: ArmSolids, obstacles: tuple[Obstacle, ...], self_collision: bool) -> Checker:
    return Checker(arm, obstacles, self_collision)


@cached_on_first
def _placed(obstacle: Obstacle) -> Placed:
    if isinstance(obstacle, Box):
        return obstacle.pose, primitive(Form.BOX, obstacle.solid_size / 2)
    if isinstance(obstacle, Sphere):
        return pose(position=obstacle.centre), primitive(Form.ELLIPSOID, (obstacle.radius,) * 3)
    centre = (0, 0, obstacle.height - FLOOR_HALF_M[2])
    return pose(position=centre), primitive(Form.FLOOR, FLOOR_HALF_M)
