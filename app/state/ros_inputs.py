"""A robot's xacro arguments and package folders: trying them, changing them, and keeping them."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from app.state.moves import with_q
from app.state.scene import Scene
from kinematics import KinematicsError, Robot, load_robot, with_frames
from kinematics.formats import Attempt, Table, mesh_packages, open_xacro, with_ends
from kinematics.model import RosInputs, UrdfChain

KEYS = ("xacro", "arguments", "packages")


def inputs_of(robot: Robot) -> RosInputs:
    chain = robot.description
    return chain.inputs if isinstance(chain, UrdfChain) else RosInputs()


def try_inputs(
    inputs: RosInputs, base: str | None = None, tip: str | None = None, robot: Robot | None = None
) -> Iterator[Attempt]:
    """As a job for the background: expands ``inputs.xacro``, or else gives them to ``robot``."""
    if inputs.xacro or robot is None:
        attempt = open_xacro(Path(inputs.xacro), base, tip, inputs)
    else:
        attempt = Attempt(inputs, with_inputs(robot, inputs))
    named = mesh_packages(attempt.outcome) if isinstance(attempt.outcome, Robot) else {}
    yield replace(attempt, packages=tuple((named | dict(attempt.packages)).items()))


def try_reading(source: str) -> Iterator[Attempt]:
    """Likewise. MJCF and makers' models have no inputs to ask for, so errors are raised."""
    yield Attempt(RosInputs(), load_robot(source))


def with_inputs(robot: Robot, inputs: RosInputs) -> Robot:
    chain = robot.description
    if not isinstance(chain, UrdfChain):
        return robot
    return replace(robot, description=replace(chain, inputs=inputs))


def with_reopened(scene: Scene, robot: Robot) -> Scene:
    """With ``robot`` in place of the scene's, and all that the user chose and that still fits."""
    old, chain = scene.robot, scene.robot.description
    if isinstance(chain, UrdfChain):
        try:
            usual = with_ends(old, None, None).description
            if isinstance(usual, UrdfChain) and (usual.base, usual.tip) != (chain.base, chain.tip):
                base = None if chain.base == usual.base else chain.base
                robot = with_ends(robot, base, None if chain.tip == usual.tip else chain.tip)
        except KinematicsError as error:
            robot = replace(robot, notes=(*robot.notes, f"The chain was chosen anew. {error}"))
        robot = with_frames(robot, old.T_world_base, chain.T_flange_tool)
    same = robot.joint_names == old.joint_names and robot.inside(scene.q).all()
    return with_q(replace(scene, robot=robot), scene.q if same else robot.home)


def opening_notice(robot: Robot) -> str:
    given = " ".join(f"{name}:={value}" for name, value in inputs_of(robot).arguments)
    return " ".join([*([f"Opened with {given}."] if given else []), *robot.notes])


def portable(path: str, folder: Path) -> str:
    """Relative to ``folder`` where it can be, so that both can be moved together."""
    if path and Path(path).anchor == folder.anchor:
        return Path(os.path.relpath(path, folder)).as_posix()
    return path


def input_values(inputs: RosInputs, folder: Path) -> dict[str, Any]:
    """For a scene in ``folder``. A robot with nothing to set needs none of these keys."""
    values = {
        "xacro": portable(inputs.xacro, folder),
        "arguments": dict(inputs.arguments),
        "packages": {name: portable(path, folder) for name, path in inputs.packages},
    }
    needed = inputs.takes_arguments or inputs.arguments or inputs.packages
    return {key: value for key, value in values.items() if value and needed}


def read_inputs(table: Table, folder: Path) -> RosInputs:
    def texts(key: str) -> dict[str, str]:
        pairs = table.values.get(key, {})
        if not (isinstance(pairs, dict) and all(isinstance(v, str) for v in pairs.values())):
            raise table.error(key, f'{key!r} must be a table of lines like: name = "text"')
        return pairs

    xacro = table.text("xacro", "")
    return RosInputs(
        xacro and os.path.normpath(folder / xacro),
        tuple(texts("arguments").items()),
        tuple((name, os.path.normpath(folder / path)) for name, path in texts("packages").items()),
        bool(xacro),
    )
