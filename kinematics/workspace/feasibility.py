"""Whether poses can be attained within the limits: positive if so, negative if not."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kinematics.geometry.arrays import TURN, Array
from kinematics.geometry.rigid import pose
from kinematics.ik.goals import Goals
from kinematics.ik.pipeline import run
from kinematics.ik.plan import CLOSED_FORM, plan_for
from kinematics.ik.proposal import Solver
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.workspace.orientations import orientations_of
from kinematics.workspace.search import REACHED_WITHIN, search_of

ROUNDING = 1e-9
LIMIT_WEIGHT = 0.2  # Puts a radian from a limit on the scale of a closed form's margins.
CHUNK = 2048


@dataclass(frozen=True, eq=False)
class Feasibility:
    """By closed form where there is one, and then the margin is continuous; else by search."""

    robot: Robot
    solver: Solver | None

    @property
    def exact(self) -> bool:
        return self.solver is not None

    def __call__(self, points: Array, rotations: Array, thorough: bool = False) -> Array:
        """For (..., 3) points and (..., 3, 3) rotations that broadcast."""
        shape = np.broadcast_shapes(points.shape[:-1], rotations.shape[:-2])
        if thorough and (plan := plan_for(self.robot.chain, False)) and np.prod(shape):
            listed = run(
                Goals(self.robot.chain, pose(rotations, points).reshape(-1, 4, 4)), [plan.first]
            )
            usable = listed.valid & (limit_margin(self.robot, listed.q) > -ROUNDING)
            return np.where(usable.any(axis=1), 1.0, -1.0).reshape(shape)
        if self.solver is None:
            search = search_of(self.robot, orientations_of(self.robot).tracked)
            points = np.broadcast_to(points, (*shape, 3)).reshape(-1, 3)
            rotations = np.broadcast_to(rotations, (*shape, 3, 3)).reshape(-1, 3, 3)
            gaps = search.nearest(points, rotations, thorough=thorough)[1]
            return np.where(gaps <= REACHED_WITHIN, 1.0, -1.0).reshape(shape)
        goals = pose(rotations, points).reshape(-1, 4, 4)
        margins = np.empty(len(goals))
        for first in range(0, len(goals), CHUNK):
            found = self.solver(goals[first : first + CHUNK])
            margin = np.minimum(found.margin, limit_margin(self.robot, found.q))  # type: ignore[arg-type]
            margins[first : first + CHUNK] = margin.max(axis=1)
        return margins.reshape(shape) + ROUNDING


def turns_freely(robot: Robot) -> bool:
    """Whether the arm has the freedoms to turn its tool every way about a point."""
    task = task_space(robot.chain)
    return task.pose_rank - task.position_rank == len(task.turns) > 0


def limit_margin(robot: Robot, q: Array) -> Array | float:
    """How far (..., n) configurations are inside their nearest limit, on the best winding."""
    least: Array | float = np.inf
    for i, (joint, periodic) in enumerate(zip(robot.joints, robot.chain.periodic, strict=True)):
        width = joint.upper - joint.lower
        if width < (TURN if periodic else np.inf):
            aside = q[..., i] - (joint.lower + joint.upper) / 2
            if periodic:
                aside -= TURN * np.rint(aside / TURN)
            least = np.minimum(
                least, (width / 2 - np.abs(aside)) * (LIMIT_WEIGHT / robot.chain.joint_scale[i])
            )
    return least


@lru_cache(maxsize=16)
def feasibility_of(robot: Robot) -> Feasibility:
    chain = robot.chain
    plan = plan_for(chain, False) if turns_freely(robot) else None
    if plan is None or plan.method != CLOSED_FORM:
        return Feasibility(robot, None)
    # Some routes leave an equation to be checked afterwards; their margins cannot be trusted alone.
    goals = chain.pose(chain.generic(32))
    found = plan.first(goals)
    if found.margin is None:
        return Feasibility(robot, None)
    misses = np.abs(chain.pose(found.q) - goals[:, None])[..., :3, :] / (1, 1, 1, robot.size)
    honest = misses.max(axis=(2, 3))[found.margin > 1e-3].max(initial=0) < 0.03
    return Feasibility(robot, plan.first if honest else None)
