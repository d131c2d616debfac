"""Teaching and editing waypoints, and keeping their plan up to date."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

from app.modes.jog.state.gripper import action_to_teach, is_plumb
from app.modes.jog.state.options import JOG, JogOptions, MotionOptions
from app.state.jobs import Channel
from app.state.scene import Scene
from app.state.store import Store
from kinematics import MoveType, Robot, Timing, Trajectory, Waypoint, plan_motion
from kinematics.collision import Obstacle
from kinematics.motion import parts_of


@dataclass(frozen=True, eq=False)
class Plans:
    ahead: Trajectory
    nearest: Trajectory


PLAN: Channel[Plans] = Channel("plan")


def keep_plan(store: Store) -> None:
    scene = store.scene
    if scene.program and store.options.mode == JOG:
        subject = (
            scene.arm,
            scene.program,
            scene.first_obstacles,
            store.options[MotionOptions].timing,
            scene.self_collision,
        )
        store.jobs.want(PLAN, subject, _plans, *subject)
    else:
        store.jobs.drop(PLAN)


def _plans(
    robot: Robot,
    program: tuple[Waypoint, ...],
    obstacles: tuple[Obstacle, ...],
    timing: Timing,
    self_collision: bool,
) -> Iterator[Plans]:
    plan_it = partial(
        plan_motion,
        robot,
        program,
        obstacles=obstacles,
        timing=timing,
        self_collision=self_collision,
    )
    nearest = plan_it(look_ahead=False)
    plans = Plans(plan_it() if nearest.stopped else nearest, nearest)
    for plan in (plans.ahead, plans.nearest):
        _ = plan.min_singular_value  # Worked out here, and not in the window's process.
    yield plans


def shown_plan(store: Store) -> Trajectory | None:
    if (plans := store.jobs.result(PLAN)) is None:
        return None
    return plans.ahead if store.options[JogOptions].look_ahead else plans.nearest


def taught(scene: Scene, index: int, move: MoveType | None = None, frame: str = "") -> Scene:
    """With the present pose as a new waypoint at ``index``; by default, moved to as the last one is."""
    names = {waypoint.name for waypoint in scene.program}
    name = next(name for number in count(1) if (name := f"P{number}") not in names)
    straight = index > 1 and scene.program[index - 1].move != MoveType.JOINT
    move = move if move and index else MoveType.LINEAR if straight else MoveType.JOINT
    if index and parts_of(scene.obstacles) and is_plumb(scene.tool, scene.program[index - 1].pose):
        move = MoveType.LINEAR  # Down to a part, or up from it.
    if not scene.program:  # It starts from the parts as they are now.
        scene = replace(scene, layout=None)
    new = Waypoint(
        scene.tool, move, name, scene.q, frame=frame, gripper=action_to_teach(scene, index)
    )
    return replace(scene, program=(*scene.program[:index], new, *scene.program[index:]))


def edited(scene: Scene, index: int, **changes: Any) -> Scene:
    program = list(scene.program)
    program[index] = replace(program[index], **changes)
    return replace(scene, program=tuple(program))


def reordered(scene: Scene, index: int, to: int | None) -> Scene:
    """Moved to another place, or with None, removed."""
    program = list(scene.program)
    waypoint = program.pop(index)
    if to is not None:
        program.insert(to, waypoint)
    return replace(scene, program=tuple(program))
