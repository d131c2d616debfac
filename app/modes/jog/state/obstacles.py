"""Adding, placing and sizing obstacles."""

from dataclasses import replace
from enum import StrEnum
from functools import partial
from itertools import count

import numpy as np

from app.modes.jog.state.options import JOG, JogOptions, JogTab
from app.state.gizmo_axes import Draggable, GizmoAxes
from app.state.options import Options
from app.state.scene import Scene
from app.state.store import Store
from app.state.units import round_step
from kinematics import Box, Floor, Robot, Sphere
from kinematics.collision import Obstacle
from kinematics.formats import gripper_of
from kinematics.geometry import Array, inverse, norm, pose, unit
from kinematics.motion import ground_height, parts_of, rest_of


class ObstacleKind(StrEnum):
    BOX = "box"
    SPHERE = "sphere"
    FLOOR = "floor"
    CARRIED_BOX = "carried box"
    PART = "part"


def with_new(scene: Scene, kind: ObstacleKind) -> Scene:
    """Beside the tool, where it is seen and touches nothing."""
    if kind is ObstacleKind.PART:
        return with_new_part(scene)
    robot, tip = scene.robot, scene.tool[:3, 3]
    names = {obstacle.name for obstacle in scene.obstacles}
    name = next(
        name for n in count(1) if (name := f"{kind} {n}" if n > 1 else str(kind)) not in names
    )
    side, base = round_step(robot.size / 4), robot.chain.fixed[0, :3, 3]
    up = scene.task.plane[:, 2] if scene.task.planar else np.array([0, 0, 1.0])
    aside = np.cross(tip - base, up)
    aside = unit(aside) if norm(aside) > 1e-6 else np.array([1.0, 0, 0])
    place = (
        tip + aside * (1.8 + 0.5 * len(names)) * side - (not scene.task.planar) * side * up
    ).round(2)
    new: Obstacle = Box([side] * 3, pose(position=place), name)
    if kind is ObstacleKind.SPHERE:
        new = Sphere(place, side / 2, name)
    elif kind is ObstacleKind.FLOOR:
        new = Floor(round(ground_height(robot), 3), name)
    elif kind is ObstacleKind.CARRIED_BOX:
        new = Box(
            [side / 2] * 3,
            pose(position=side / 4 * np.eye(3)[0 if scene.task.planar else 2]),
            name,
            carried=True,
        )
    return with_added(scene, new)


def with_added(scene: Scene, new: Obstacle) -> Scene:
    layout = scene.layout and (*scene.layout, new)
    return replace(scene, obstacles=(*scene.obstacles, new), layout=layout)


def with_new_part(scene: Scene) -> Scene:
    """A cube that the gripper can hold, at rest in the first free place near the point under it."""
    gripper, names = gripper_of(scene.robot), {obstacle.name for obstacle in scene.obstacles}
    name = next(name for n in count(1) if (name := f"part {n}") not in names)
    tip, edge = (scene.tool @ gripper.T_tool_grip)[:3, 3], block_edge(scene.robot)
    others = [pose_of(scene, part)[:2, 3] for _, part in parts_of(scene.obstacles)]
    steps = ((-1) ** n * ((n + 1) // 2) for n in count())
    places = (tip.round(3) + np.array([0, 2 * gripper.stroke * n, 0]) for n in steps)
    place = next(p for p in places if all(norm(p[:2] - xy) > 1.5 * gripper.stroke for xy in others))
    part = Box([edge] * 3, pose(position=place), name, part=True)
    if not scene.task.planar:  # A planar arm could not follow it down.
        rest = rest_of(part, scene.obstacles, ground_height(scene.robot))
        part = part if rest.refusal else rest.part
    return with_added(scene, part)


def block_edge(robot: Robot) -> float:
    """In whole millimetres, with room to spare between the fingers."""
    return max(round(0.6 * gripper_of(robot).stroke, 3), 0.001)


def with_changed(scene: Scene, index: int, obstacle: Obstacle | None) -> Scene:
    """With None, removed. A part that is put somewhere new also begins there."""

    def spliced(obstacles: tuple[Obstacle, ...], new: Obstacle | None) -> tuple[Obstacle, ...]:
        return (*obstacles[:index], *filter(None, [new]), *obstacles[index + 1 :])

    now, first, begins = scene.obstacles[index], scene.first_obstacles[index], obstacle
    if isinstance(obstacle, Box) and isinstance(now, Box) and isinstance(first, Box):
        stays = now is not first and (now.carried or np.array_equal(obstacle.pose, now.pose))
        begins = replace(obstacle, pose=first.pose, carried=first.carried) if stays else obstacle
    obstacles, layout = spliced(scene.obstacles, obstacle), spliced(scene.first_obstacles, begins)
    return replace(scene, obstacles=obstacles, layout=None if layout == obstacles else layout)


def are_edited(options: Options) -> bool:
    return options.mode == JOG and options[JogOptions].tab is JogTab.OBSTACLES


def selected(scene: Scene, options: Options) -> int | None:
    """The obstacle that has the gizmo."""
    index = options[JogOptions].obstacle
    return index if are_edited(options) and 0 <= index < len(scene.obstacles) else None


def draggable_obstacle(store: Store) -> Draggable | None:
    if (index := selected(store.scene, store.options)) is None:
        return None
    obstacle = store.scene.obstacles[index]
    T = pose_of(store.scene, obstacle)
    return Draggable(
        index,
        T,
        partial(obstacle_axes, obstacle, T, store.options.gizmo_on_tool),
        lambda scene, T: with_changed(scene, index, placed(scene, obstacle, T)),
    )


def pose_of(scene: Scene, obstacle: Obstacle) -> Array:
    """In the world."""
    if isinstance(obstacle, Box):
        return np.asarray(scene.tool @ obstacle.pose) if obstacle.carried else obstacle.pose
    if isinstance(obstacle, Sphere):
        return pose(position=obstacle.centre)
    return pose(
        position=(
            *scene.robot.chain.fixed[0, :2, 3] + 0.5 * scene.robot.size * np.array([1, -1]),
            obstacle.height,
        )
    )


def placed(scene: Scene, obstacle: Obstacle, T: Array) -> Obstacle:
    if isinstance(obstacle, Box):
        return replace(obstacle, pose=inverse(scene.tool) @ T if obstacle.carried else T)
    if isinstance(obstacle, Sphere):
        return replace(obstacle, centre=T[:3, 3])
    return replace(obstacle, height=float(T[2, 3]))


def obstacle_axes(obstacle: Obstacle, T: Array, own_axes: bool) -> GizmoAxes:
    axes = tuple(enumerate(T[:3, :3].T if own_axes else np.eye(3)))
    return GizmoAxes(
        axes[2:] if isinstance(obstacle, Floor) else axes, axes if isinstance(obstacle, Box) else ()
    )
