"""Scene files: the robot itself and all that was set up around it. docs/scenes.md describes them."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import kinematics as kin
from app.state import part_files
from app.state.moves import towards, with_q
from app.state.option_files import AUTOMATIC, read_view, view_values
from app.state.options import Options
from app.state.ros_inputs import KEYS as INPUT_KEYS
from app.state.ros_inputs import input_values, portable, read_inputs
from app.state.sample_files import read_trajectory, trajectory_values
from app.state.scene import Scene
from app.state.units import per_typed_unit
from app.state.user_frame_files import frame_tables, in_its_frame, in_the_world, read_frames
from kinematics import FreeAxis, MoveType
from kinematics.collision import Obstacle
from kinematics.formats import (
    MODELS_ADVICE,
    Table,
    TextFile,
    end_frames,
    frame_of,
    frame_values,
    maker_entries,
    maker_entry_of,
    read_text,
    read_urdf,
    robot_of_table,
    tidy,
    toml_bytes,
    toml_values,
    typed_all,
    write_file,
)
from kinematics.geometry import Array
from kinematics.model import RosInputs, UrdfChain

FORMAT = 2  # The newest that is read. A file is written in the oldest that holds it.
# The keys that format 1 lacks, each as its path from the top of the scene.
FORMAT_2_KEYS = (
    ("free",),
    *((key,) for key in part_files.KEYS),
    ("obstacle", "part"),
    ("waypoint", "gripper"),
    ("self_collision",),
    ("frame",),
    ("trajectory",),
    *(("view", "jog", key) for key in ("timing", "user_frame")),
    ("view", "formulas"),
    ("view", "solve", "pictures"),
    *(("robot", key) for key in ("xacro", "arguments", "packages", "model")),
    *(("view", "map", key) for key in ("flat", "pair", "interior", "dimensions")),
)
SUFFIX = ".scene"
SCENE_KEYS = (
    "robot",
    "frame",
    "trajectory",
    "q",
    "limits",
    "self_collision",
    "free",
    "target",
    "obstacle",
    "waypoint",
    "view",
    *part_files.KEYS,
)
MAX_ITEMS = 500  # Obstacles, or waypoints.


@dataclass(frozen=True, eq=False)
class Opened:
    scene: Scene
    options: Options | None  # None for a bare robot.


def open_file(
    source: str | os.PathLike[str],
    present: Options,
    base: str | None = None,
    tip: str | None = None,
    inputs: RosInputs | None = None,
) -> Opened:
    """A scene file, or any robot."""
    arguments, packages = (dict(inputs.arguments), dict(inputs.packages)) if inputs else ({}, {})
    if Path(source).suffix.lower() != SUFFIX:
        robot = kin.load_robot(source, base=base, tip=tip, arguments=arguments, packages=packages)
        return Opened(Scene.at_home(robot), None)
    if arguments or packages:
        cause = "A scene keeps its own arguments and packages: see the window's Robot menu."
        raise kin.RobotFileError(str(source), "", cause)
    top = Table.parse(read_text(Path(source)))
    top.check_top(FORMAT, ("format", *SCENE_KEYS))
    top.values.setdefault("self_collision", top.values["format"] > 1)
    opened = read_scene(top, present)
    opened.scene.marked_saved(str(Path(source).absolute()))
    return opened


def save_scene(scene: Scene, options: Options, path: Path) -> None:
    values = scene_values(scene, options, path.absolute().parent)
    if format_of(values) > 1:  # Where it is on unless the file says otherwise.
        values["self_collision"] = scene.self_collision
    write_file(path, toml_bytes({"format": format_of(values), **values}))


def format_of(values: dict[str, Any]) -> int:
    """The oldest format that has every key of these ``scene_values``, and of their robot."""
    newer = any(_has(values, path) for path in FORMAT_2_KEYS)
    newer |= values["view"]["map"].get("wrist") == AUTOMATIC
    newer |= values["view"]["jog"]["frame"] == kin.JogFrame.USER
    return 2 if newer or values["robot"].get("format", 1) > 1 else 1


def _has(values: object, path: tuple[str, ...]) -> bool:
    if not path:
        return True
    if isinstance(values, list):  # Of tables.
        return any(_has(item, path) for item in values)
    return isinstance(values, dict) and path[0] in values and _has(values[path[0]], path[1:])


def scene_values(scene: Scene, options: Options, folder: Path) -> dict[str, Any]:
    robot = scene.robot
    values = {
        "q": typed_all(robot, scene.q),
        "limits": scene.limits,
        **part_files.gripper_values(scene),
        "self_collision": scene.self_collision or None,
        "free": scene.free and str(scene.free),
        "robot": _robot_values(scene, folder),
        "target": None if scene.target is None else frame_values(scene.target),
        "obstacle": [
            _obstacle_values(obstacle) | part_files.part_values(scene, index)
            for index, obstacle in enumerate(scene.obstacles)
        ]
        or None,
        "frame": frame_tables(scene.user_frames) or None,
        "waypoint": [
            _waypoint_values(robot, waypoint) | in_its_frame(waypoint, scene.user_frames)
            for waypoint in scene.program
        ]
        or None,
        "view": view_values(options),
        "trajectory": trajectory_values(scene),
    }
    return {key: value for key, value in values.items() if value is not None}


def _robot_values(scene: Scene, folder: Path) -> dict[str, Any]:
    robot, chain = scene.robot, scene.robot.description
    if not isinstance(chain, UrdfChain):
        return toml_values(robot)
    ends = {"base_link": chain.base, "tip_link": chain.tip}
    model = maker_entry_of(robot)  # Its meshes are found by its name, wherever they are installed.
    meshes = scene.mesh_folder or chain.folder
    in_place = model and (not meshes or (model.path and Path(meshes) == model.path.parent))
    return {
        **({"model": model.name} if model else {}),
        **ends,
        **({} if in_place else {"meshes": portable(meshes, folder)}),
        "home": typed_all(robot, robot.home),
        "urdf": chain.text,
        **input_values(chain.inputs, folder),
        **end_frames(robot),
    }


def _obstacle_values(obstacle: Obstacle) -> dict[str, Any]:
    if isinstance(obstacle, kin.Box):
        size = [tidy(value) for value in obstacle.size.tolist()]
        return {
            "shape": "box",
            "name": obstacle.name,
            "size": size,
            **frame_values(obstacle.pose),
            "carried": obstacle.carried,
        }
    if isinstance(obstacle, kin.Sphere):
        return {
            "shape": "sphere",
            "name": obstacle.name,
            "xyz": [tidy(v) for v in obstacle.centre.tolist()],
            "radius": tidy(obstacle.radius),
        }
    return {"shape": "floor", "name": obstacle.name, "height": tidy(obstacle.height)}


def _waypoint_values(robot: kin.Robot, waypoint: kin.Waypoint) -> dict[str, Any]:
    taught = (
        {"q": typed_all(robot, waypoint.q)}
        if waypoint.q is not None and len(waypoint.q) == robot.dof
        else {}
    )
    return {
        "name": waypoint.name,
        "move": str(waypoint.move),
        "speed": waypoint.speed,
        **({"gripper": waypoint.gripper} if waypoint.gripper else {}),
        **frame_values(waypoint.pose),
        **taught,
    }


def read_scene(top: Table, present: Options, before: Scene | None = None) -> Opened:
    """What the file does not say about the view is the default, but for the user's own preferences.

    With no robot named, the robot and its joints are those of the scene ``before``.
    """
    start = (
        with_q(Scene.at_home(before.robot), before.q)
        if before and "robot" not in top.values
        else Scene.at_home(_robot(top))
    )
    robot = start.robot
    obstacles, waypoints = (top.tables(key, optional=True) for key in ("obstacle", "waypoint"))
    if max(len(obstacles), len(waypoints)) > MAX_ITEMS:
        raise top.error(
            "", f"A scene can have at most {MAX_ITEMS} obstacles, and as many waypoints."
        )
    frames = read_frames(top)
    scene = replace(
        start,
        user_frames=frames,
        trajectory=read_trajectory(top, robot),
        limits=top.flag("limits", True),
        self_collision=top.flag("self_collision", False),
        free_choice=FreeAxis(top.choice("free", list(FreeAxis))) if "free" in top.values else None,
        obstacles=tuple(map(_obstacle, obstacles)),
        program=tuple(in_the_world(_waypoint(table, robot), table, frames) for table in waypoints),
    )
    scene = part_files.with_parts(scene, top, obstacles)
    if "q" in top.values:
        scene = with_q(scene, joint_values(top, "q", robot))
    if "target" in top.values:
        top.table("target").allow(("xyz", "rpy"))
        scene = towards(scene, frame_of(top.table("target")))
    usual = replace(present.catalogue.usual, theme=present.theme, length_unit=present.length_unit)
    return Opened(scene.marked_saved(), read_view(top.table("view"), usual))


def joint_values(table: Table, key: str, robot: kin.Robot) -> Array:
    return np.asarray(table.numbers(key, (robot.dof,)) * per_typed_unit(robot))


def _robot(top: Table) -> kin.Robot:
    if isinstance(top.values.get("robot", ""), str):
        return kin.load_robot(top.choice("robot", (*kin.bundled_robots(), *kin.maker_models())))
    table = top.table("robot")
    if "urdf" not in table.values:
        table.values.setdefault("format", 1)  # The robot format that goes with this scene format.
        return robot_of_table(table)
    table.allow(
        ("urdf", "base_link", "tip_link", "meshes", "home", "base", "tool", "model", *INPUT_KEYS)
    )
    here = Path(top.file.name).absolute().parent
    folder = os.path.normpath(here / table.text("meshes", ""))
    model = (
        maker_entries()[table.choice("model", kin.maker_models())]
        if "model" in table.values
        else None
    )
    if model and "meshes" not in table.values:
        folder = str(model.path.parent) if model.path else ""
    file = TextFile(f"{top.file.name}, in its URDF", table.text("urdf", ""))
    robot = read_urdf(
        file,
        table.text("base_link", "") or None,
        table.text("tip_link", "") or None,
        folder,
        read_inputs(table, here),
    )
    robot = kin.with_frames(robot, frame_of(table.table("base")), frame_of(table.table("tool")))
    if model:
        lacking = () if folder else (f"Its meshes are not installed. {MODELS_ADVICE}",)
        robot = replace(model.credited(robot), notes=(*lacking, *robot.notes))
    with table.blaming("home"):
        return (
            replace(robot, given_home=joint_values(table, "home", robot))
            if "home" in table.values
            else robot
        )


def _obstacle(table: Table) -> Obstacle:
    keys = {
        "box": ("size", "xyz", "rpy", "carried", *part_files.BOX_KEYS),
        "sphere": ("xyz", "radius"),
        "floor": ("height",),
    }
    shape = table.choice("shape", keys)
    table.allow(("shape", "name", *keys[shape]))
    name = table.text("name", shape)
    with table.blaming("size" if shape == "box" else "radius"):
        if shape == "box":
            return kin.Box(
                table.numbers("size", (3,)),
                frame_of(table),
                name,
                table.flag("carried", False),
                table.flag("part", False),
            )
        if shape == "sphere":
            return kin.Sphere(table.numbers("xyz", (3,)), table.number("radius"), name)
    return kin.Floor(table.number("height"), name)


def _waypoint(table: Table, robot: kin.Robot) -> kin.Waypoint:
    table.allow(("name", "move", "frame", "gripper", "speed", "xyz", "rpy", "q"))
    q = joint_values(table, "q", robot) if "q" in table.values else None
    pose = kin.forward(robot, q) if q is not None and "xyz" not in table.values else frame_of(table)
    with table.blaming("speed"):
        speed = table.number("speed") if "speed" in table.values else 0.5
        return kin.Waypoint(
            pose,
            table.choice("move", list(MoveType), MoveType.JOINT),
            table.text("name", ""),
            q,
            speed,
            gripper=table.choice("gripper", list(kin.GripperAction))
            if "gripper" in table.values
            else None,
        )
