"""The ways in which the user moves the arm, each from one scene to the next."""

from dataclasses import replace

import numpy as np

from app.state.scene import Scene
from kinematics import FreeAxis, Robot, Waypoint, posture, solve_ik
from kinematics.geometry import Array, frozen, wrapped
from kinematics.geometry import pose as pose_of
from kinematics.ik import (
    UNSEEN_BELOW,
    follow,
    nearest,
    redundancy_of,
    self_motion,
    unwound,
    windings,
)
from kinematics.workspace import REACHED_WITHIN, search_of


def with_q(scene: Scene, q: Array) -> Scene:
    robot, q = scene.robot, frozen(unwound(scene.arm, q))
    return replace(scene, q=q, branch=posture(robot, q), target=None, compromise=None, left_at=None)


def with_exact_q(scene: Scene, q: Array) -> Scene:
    """A value beyond a limit stays as it is, though a whole turn would bring it within."""
    moved = with_q(scene, q)
    return moved if scene.arm.inside(q).all() else replace(moved, q=frozen(q))


def with_joint(scene: Scene, index: int, value: float) -> Scene:
    q = scene.q.copy()
    q[index] = np.clip(value, scene.arm.lower[index], scene.arm.upper[index])
    return with_q(scene, q)


def slider_ends(robot: Robot, index: int, value: float) -> tuple[float, float]:
    """A joint's limits; of a very long travel, a usable stretch that holds the value."""
    low, high = (float(end[index]) for end in robot.working_range)
    value = float(np.clip(value, robot.lower[index], robot.upper[index]))
    if robot.joints[index].prismatic and not low <= value <= high:
        move = (high - low) * np.floor((value - low) / (high - low or 1.0))
        low, high = np.clip([low + move, high + move], robot.lower[index], robot.upper[index])
    return float(low), float(high)


def next_winding(scene: Scene) -> Scene:
    """The same posture with joints whole turns on; after the last such, the first."""
    ordered = sorted(windings(scene.arm, scene.q).round(12).tolist())
    later = [q for q in ordered if q > scene.q.round(12).tolist()]
    return with_q(scene, np.array((later or ordered)[0])) if ordered else scene


def with_limits(scene: Scene, limits: bool) -> Scene:
    return replace(scene, limits=limits, target=None, compromise=None, left_at=None)


def with_self_collision(scene: Scene, checked: bool) -> Scene:
    return replace(scene, self_collision=checked)


def with_free(scene: Scene, free: FreeAxis | None) -> Scene:
    """A goal that was not met is tried again."""
    changed = replace(scene, free_choice=free)
    return changed if scene.target is None else to_typed_pose(changed, scene.target)


def towards(scene: Scene, pose: Array) -> Scene:
    """Follow the gizmo, holding the branch."""
    goal = scene.as_goal(pose)
    step = follow(_movable(scene), scene.q, goal, scene.branch, scene.left_at, free=scene.free)
    moved = with_q(scene, step.q)
    if step.short is None:
        on_a_singularity = moved.branch.agrees_with(scene.branch)
        return (
            replace(moved, branch=scene.branch)
            if on_a_singularity and _signs(scene) > _signs(moved)
            else moved
        )
    left_at = scene.q if scene.left_at is None else scene.left_at
    return replace(
        moved, branch=scene.branch, target=frozen(pose), compromise=step.short, left_at=left_at
    )


def to_pose(scene: Scene, pose: Array) -> Scene:
    """``to_typed_pose``, and an arm with few joints then keeps the orientation that it got."""
    return settled(to_typed_pose(scene, pose))


def to_typed_pose(scene: Scene, pose: Array) -> Scene:
    """On the same branch if it gets there, or else on the nearest that does.

    A pose that is not met stays the goal, so that it can be typed one number at a time.
    """
    moved = towards(scene, pose)
    if moved.compromise is not None:
        solutions = solve_ik(scene.arm, scene.as_goal(pose), scene.q, free=scene.free).solutions
        if solutions and solutions[0].within_limits:
            return with_q(scene, solutions[0].q)
    return moved


def to_point(scene: Scene, point: Array) -> Scene:
    """Put the tool point somewhere: as it is oriented now if it can be, or else however it can."""
    goal = pose_of(scene.tool[:3, :3], point)
    moved = to_pose(scene, goal)
    if moved.compromise is None:
        return moved
    best = nearest(scene.arm, scene.as_goal(goal), scene.q)
    if best.distance > UNSEEN_BELOW:
        (q,), (distance,) = search_of(scene.arm).nearest(point[None], persist=True)
        if distance <= REACHED_WITHIN:
            best = nearest(scene.arm, scene.as_goal(goal), q, local=True)
    moved = with_q(scene, best.q)
    return (
        moved
        if best.distance < UNSEEN_BELOW * scene.robot.size
        else replace(moved, target=frozen(goal), compromise=best)
    )


def to_waypoint(scene: Scene, waypoint: Waypoint) -> Scene:
    """As it was taught, or as near to that as the arm now gets."""
    if waypoint.q is not None and waypoint.q.shape == scene.q.shape:
        scene = with_q(scene, waypoint.q)
    moved = to_pose(replace(scene, free_choice=None), waypoint.pose)
    return replace(moved, free_choice=scene.free_choice)


def with_robot(scene: Scene, robot: Robot) -> Scene:
    """The same work on an edited robot."""
    q = np.append(scene.q, robot.home[len(scene.q) :])[: robot.dof]
    edited = replace(scene, robot=robot)
    return with_q(edited, q.clip(edited.arm.lower, edited.arm.upper))


def settled(scene: Scene) -> Scene:
    """After a drag: an arm with few joints that reached the point keeps the orientation it has."""
    if scene.compromise and scene.task.pose_rank < 6 and len(scene.task.rotations) > 1:
        reached = scene.compromise.distance < UNSEEN_BELOW * scene.robot.size
        return with_q(scene, scene.q) if reached else scene
    return scene


def with_redundancy(scene: Scene, index: int, value: float) -> tuple[Scene, str | None]:
    """Self-motion, and what stopped it."""
    redundant = redundancy_of(scene.robot, scene.task.position_only)
    if redundant is None:
        return scene, None
    values = redundant.values(scene.q)
    periodic = redundant.parameters[index].joint is None
    values[index] += wrapped(value - values[index]) if periodic else value - values[index]
    q, stopped = self_motion(_movable(scene), scene.q, values, scene.task.position_only)
    return with_q(scene, q), stopped


def _movable(scene: Scene) -> Robot:
    """An arm that was put beyond a limit, to look at that solution, moves on from there."""
    return scene.arm if scene.arm.inside(scene.q).all() else scene.robot.without_limits


def _signs(scene: Scene) -> int:
    """How many parts of the arm are clearly on one side."""
    branch = scene.branch
    return abs(branch.shoulder) + abs(branch.elbow) + abs(branch.prismatic) + abs(branch.wrist)
