"""The solutions at the gizmo, with numbers that stay with a branch while it moves."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from app.state.scene import Scene
from kinematics import IkResult, Solution, solve_ik
from kinematics.geometry import norm
from kinematics.ik import UNSEEN_BELOW, anatomy_of, redundancy_of

SAME_WITHIN_RAD = 1e-3


@dataclass(frozen=True, eq=False)
class Branch:
    number: int
    solution: Solution
    current: bool  # The arm is in it.

    @property
    def usable(self) -> bool:
        return self.solution.within_limits and not self.solution.collides

    @property
    def name(self) -> str:
        return self.solution.posture.label or f"solution {self.number}"


@dataclass(frozen=True, eq=False)
class Branches:
    scene: Scene
    result: IkResult
    rows: tuple[Branch, ...]  # By number, but those that collide last.

    @property
    def current(self) -> Branch | None:
        return next((row for row in self.rows if row.current), None)


def branches_of(scene: Scene, before: Branches | None) -> Branches:
    robot, pose = scene.robot, scene.goal
    if (
        scene.compromise
        and scene.task.pose_rank < 6
        and scene.compromise.distance < UNSEEN_BELOW * robot.size
    ):
        pose = scene.tool if len(scene.task.rotations) > 1 else pose
    redundant = redundancy_of(robot, scene.task.position_only)
    held = redundant.values(scene.q) if redundant else None
    goal = scene.as_goal(pose)
    result = solve_ik(
        scene.arm,
        goal,
        scene.q,
        redundancy=held,
        obstacles=scene.obstacles if scene.checkable else (),
        self_collision=scene.self_collision and scene.checkable,
        free=scene.free,
    )
    if not result.solutions:
        return Branches(scene, result, ())
    distances = norm(robot.chain.difference(np.array([s.q for s in result.solutions]), scene.q))
    current = int(distances.argmin()) if distances.min() < SAME_WITHIN_RAD else -1
    numbers = _by_posture(result) or _by_continuity(result, before)
    rows = [Branch(numbers[i], s, i == current) for i, s in enumerate(result.solutions)]
    return Branches(
        scene, result, tuple(sorted(rows, key=lambda row: (row.solution.collides, row.number)))
    )


def _by_posture(result: IkResult) -> list[int] | None:
    anatomy = anatomy_of(result.robot)
    bits = list(enumerate(reversed(anatomy.features)))
    numbers = [
        1 + sum((getattr(s.posture, feature.kind) < 0) << bit for bit, feature in bits)
        for s in result.solutions
    ]
    return numbers if anatomy.names_branches and len(set(numbers)) == len(numbers) else None


def _by_continuity(result: IkResult, before: Branches | None) -> list[int]:
    numbers: dict[int, int] = {}
    if before and before.rows and before.scene.robot.chain is result.robot.chain:
        new = np.array([s.q for s in result.solutions])
        old = np.array([row.solution.q for row in before.rows])
        distances = norm(result.robot.chain.difference(new[:, None], old))
        for flat in np.argsort(distances, axis=None).tolist():
            i, j = divmod(flat, len(old))
            if i not in numbers and before.rows[j].number not in numbers.values():
                numbers[i] = before.rows[j].number
    unused = (number for number in count(1) if number not in numbers.values())
    return [numbers.get(i) or next(unused) for i in range(len(result.solutions))]
