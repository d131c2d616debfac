"""The gripper's keys on the pendant, and the parts as a program leaves them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from app.state.moves import with_q
from app.state.scene import Scene
from app.state.status import Status
from app.state.store import Store
from kinematics import (
    Box,
    GripperAction,
    JogAxis,
    JogFrame,
    Solution,
    Trajectory,
    jog,
    move_gripper,
    solve_ik,
)
from kinematics.collision import Obstacle
from kinematics.geometry import Array, from_rpy, pose
from kinematics.model import skeleton_of
from kinematics.motion import (
    Handling,
    handling_of,
    held_part,
    parts_of,
    poses_above,
    way_down,
    way_up,
)

BACK_OFF_M = 1e-3  # From what stopped the fingers, so that a program does not graze it.
SAME_WITHIN = 1e-6  # Metres and radians.


def apply(store: Store, move: Callable[[Scene], tuple[Scene, Status]]) -> None:
    store.end_drag()
    scene, status = move(store.scene)
    store.edit(scene, status.text, warning=status.warning, links=status.links)


def is_closed(scene: Scene) -> bool:
    return scene.closure > 0 or held_part(scene.obstacles) is not None


def with_state(scene: Scene, obstacles: tuple[Obstacle, ...], closure: float) -> Scene:
    """The gripper has moved the parts; the scene remembers where they began."""
    first = scene.first_obstacles
    if obstacles == first:
        return replace(scene, obstacles=first, layout=None, closure=closure)
    return replace(scene, obstacles=obstacles, layout=first, closure=closure)


def reset(scene: Scene) -> Scene:
    first = scene.first_obstacles
    return with_state(scene, first, float(held_part(first) is not None))


def as_played(scene: Scene, motion: Trajectory, time: float) -> Scene:
    """A motion that is not this scene's program, or has no gripper in it, leaves the parts alone."""
    handling = motion.handling
    if len(handling.obstacles) != len(scene.obstacles) or not (
        handling.actions or handling.obstacles
    ):
        return scene
    obstacles, closure = handling.at(time)
    # The plan comes from another process, with copies of what has not moved.
    own = zip(obstacles, handling.obstacles, scene.first_obstacles, strict=True)
    obstacles = tuple(first if now is copy else now for now, copy, first in own)
    return with_state(
        scene, scene.obstacles if obstacles == scene.obstacles else obstacles, closure
    )


def after_waypoint(scene: Scene, index: int) -> Scene:
    """With the gripper and the parts as the program has them on leaving a waypoint."""
    if not any(waypoint.gripper for waypoint in scene.program):
        return scene
    handling = _handling(scene)
    return with_state(scene, handling.before(index + 1), float(handling.closed_before(index + 1)))


def _handling(scene: Scene) -> Handling:
    poses = [waypoint.pose for waypoint in scene.program]
    return handling_of(scene.robot, scene.program, poses, scene.first_obstacles)


def action_to_teach(scene: Scene, index: int) -> GripperAction | None:
    """What a new waypoint at ``index`` must do to leave the gripper as it is now."""
    if is_closed(scene) == _handling(scene).closed_before(index):
        return None
    return GripperAction.CLOSE if is_closed(scene) else GripperAction.OPEN


def is_plumb(T: Array, other: Array) -> bool:
    """Whether one pose is straight over the other."""
    return bool(np.abs((T - other)[:2]).max() < SAME_WITHIN)


def toggled(scene: Scene) -> tuple[Scene, Status]:
    """If the arm is still at the last waypoint, that waypoint learns it."""
    action = GripperAction.OPEN if is_closed(scene) else GripperAction.CLOSE
    step = move_gripper(scene.robot, scene.q, action, scene.obstacles)
    if step.closed == is_closed(scene):
        return scene, Status(step.words, True)
    scene, failed = with_state(scene, step.obstacles, float(step.closed)), step.failed
    if failed and not parts_of(scene.obstacles):
        return scene, Status(f"{step.words} The Obstacles tab adds parts.")
    if failed or not scene.program:
        return scene, Status(step.words, failed)
    *earlier, last = scene.program
    there = np.abs(last.pose - scene.tool).max() < SAME_WITHIN
    if there and last.gripper is None and action_to_teach(scene, len(earlier)):
        scene = replace(scene, program=(*earlier, replace(last, gripper=action)))
        return scene, Status(f"{step.words} {last.name} now {action}s the gripper.")
    hint = " Teach here to add that to the program." * (step.part is not None)
    return scene, Status(step.words + hint)


def above(scene: Scene, index: int) -> tuple[Scene, Status]:
    """On the present branch if that gets there, and by the least motion of the joints."""
    part = scene.obstacles[index]
    if not isinstance(part, Box) or part.carried:
        return scene, Status("")

    def solutions(target: Box) -> list[Solution]:
        goals = poses_above(scene.robot, scene.obstacles, target)
        results = (
            solve_ik(
                scene.arm,
                T,
                scene.q,
                obstacles=scene.obstacles,
                self_collision=scene.self_collision,
            )
            for T in goals
        )
        return [solution for result in results for solution in result.solutions]

    found = solutions(part)
    if not found and scene.lacks_rotations:
        found = solutions(facing_the_arm(scene, part))
    usable = [s for s in found if s.within_limits and not s.collides]
    if not usable:
        why = "within its limits and clear of obstacles" if found else "from that height"
        return scene, Status(f"This arm cannot point straight down at {part.name!r} {why}.", True)
    best = min(usable, key=lambda s: (not s.posture.agrees_with(scene.branch), s.distance))
    return with_q(scene, best.q), Status(f"Above {part.name!r}.")


def facing_the_arm(scene: Scene, box: Box) -> Box:
    """Turned as a gripper over it must be, on an arm that cannot roll its wrist."""
    out = box.pose[:3, 3] - skeleton_of(scene.robot).mounts[0]
    side = box.pose[:3, np.abs(box.pose[2, :3]).argmin()]
    turn = np.arctan2(out[1], out[0]) - np.arctan2(side[1], side[0])
    return replace(box, pose=pose(from_rpy([0, 0, turn]) @ box.pose[:3, :3], box.pose[:3, 3]))


def lowered(scene: Scene) -> tuple[Scene, Status]:
    holds = held_part(scene.obstacles) is not None
    if is_closed(scene) and not holds:
        return scene, Status("Open the gripper first.", True)
    distance = way_down(scene.robot, scene.tool, scene.obstacles)
    if distance is None:
        return scene, Status(f"{'Nothing' if holds else 'No part'} is under the gripper.", True)
    moved, status = _vertically(scene, -distance)
    if (
        status.warning and not holds and moved is not scene
    ):  # A file's fingers may be longer than estimated.
        backed, _ = _vertically(moved, BACK_OFF_M)
        if not move_gripper(scene.robot, backed.q, GripperAction.CLOSE, scene.obstacles).failed:
            return backed, Status("")
    return moved, status


def raised(scene: Scene) -> tuple[Scene, Status]:
    return _vertically(scene, way_up(scene.robot, scene.tool, scene.obstacles))


def _vertically(scene: Scene, distance: float) -> tuple[Scene, Status]:
    if abs(distance) < SAME_WITHIN:
        return scene, Status("It is there already.")
    step = jog(
        scene.arm,
        scene.q,
        JogFrame.WORLD,
        JogAxis.Z,
        distance,
        position_only=False,
        obstacles=scene.obstacles,
        self_collision=scene.self_collision,
    )
    moved = scene if np.array_equal(step.q, scene.q) else with_q(scene, step.q)
    return moved, Status(step.stopped or "", step.stopped is not None, step.links)
