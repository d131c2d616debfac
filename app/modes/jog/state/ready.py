"""Ready scenes, laid out within the reach of whichever arm is open."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import StrEnum
from functools import partial

import numpy as np

from app.modes.jog.state import gripper
from app.modes.jog.state.obstacles import block_edge
from app.modes.jog.state.programs import edited, taught
from app.state.moves import with_q
from app.state.scene import Scene
from app.state.status import Status
from kinematics import Box, KinematicsError, MoveType, Robot, Waypoint, plan_motion
from kinematics.formats import gripper_of
from kinematics.geometry import Array, Z, from_rpy, inverse, pose
from kinematics.model import skeleton_of
from kinematics.motion import UserFrame, ground_height

# Where to try the middle of the table: out from the first axis, and up from the ground, in arm sizes.
PLACES = (
    (0.55, 0.15),
    (0.45, 0.01),
    (0.65, 0.3),
    (0.35, 0.15),
    (0.55, 0.5),
    (0.7, 0.15),
    (0.74, 0.01),
)
TILT_RAD = np.radians(25)
PEN_GAP_M = 3e-4  # Between the pen and the board, so that drawing is no collision.


class ReadyScene(StrEnum):
    PICK = "pick-and-place"
    STACK = "stack"
    BLOCKS = "blocks"
    BOARD = "board"


class _NoRoomError(Exception):
    """The job cannot be done at this place."""


def ready_scene(scene: Scene, kind: ReadyScene) -> Scene:
    """A new document with the robot of ``scene``."""
    build: Callable[[Scene, Array], Scene] = {
        ReadyScene.PICK: _pick_and_place,
        ReadyScene.STACK: _stack,
        ReadyScene.BLOCKS: lambda start, T: replace(_stack(start, T), program=()),
        ReadyScene.BOARD: _board,
    }[kind]
    start = replace(Scene.at_home(scene.robot), mesh_folder=scene.mesh_folder)
    for T in _places(start):
        try:
            built = gripper.reset(build(start, T))
        except _NoRoomError:
            continue
        return (
            with_q(built, np.asarray(built.program[0].q)) if built.program else _clear(built)
        ).marked_saved()
    needs = (
        "tilt its tool over a board"
        if kind is ReadyScene.BOARD
        else "point straight down at a table"
    )
    raise KinematicsError(
        f"No place was found where {scene.robot.name} can {needs}. Open another arm, such as the UR5e."
    )


def _clear(scene: Scene) -> Scene:
    """At home, unless the table is in the way there."""
    home = with_q(scene, scene.robot.home)
    return scene if home.contacts else home


def _places(scene: Scene) -> Iterator[Array]:
    """Frames with z up, and x away from the arm along the world's axis nearest to its home pose."""
    robot, skeleton = scene.robot, skeleton_of(scene.robot)
    base = scene.frames[skeleton.rail + 1, :3, 3] if skeleton.rail else skeleton.mounts[0]
    x, y, _ = scene.tool[:3, 3] - base
    R = from_rpy([0, 0, np.round(np.arctan2(y, x) / (np.pi / 2)) * np.pi / 2]).round()
    size = robot.size - float(np.ptp(robot.axis_range, axis=0)[: skeleton.rail].sum()) / 2
    for out, up in PLACES:
        centre = base * (1, 1, 0) + size * out * R[:, 0] + (ground_height(robot) + size * up) * Z
        yield pose(R, centre.round(2))


def _block(scene: Scene, T: Array, edge: float, x: float, y: float, name: str) -> Box:
    """On the table, at a place given in its own edges."""
    block = Box([edge] * 3, T @ pose(position=edge * np.array([x, y, 0.5])), name, part=True)
    return gripper.facing_the_arm(scene, block) if scene.lacks_rotations else block


def _table(robot: Robot, T: Array, edge: float) -> Box:
    height = max(T[2, 3] - ground_height(robot), 0.2 * edge)
    return Box([7 * edge, 13 * edge, height], T @ pose(position=-height / 2 * Z), "table")


def _do(scene: Scene, move: Callable[[Scene], tuple[Scene, Status]]) -> Scene:
    moved, status = move(scene)
    if status.warning:
        raise _NoRoomError
    return moved


def _visit(scene: Scene, name: str) -> Scene:
    """From above a place: down, close or open, and up again. Each is taught, as a user would."""
    holds = gripper.is_closed(scene)
    names = (f"over {name}", f"{'place on' if holds else 'pick'} {name}", f"leave {name}")
    for title, moves in zip(
        names, ((), (gripper.lowered, gripper.toggled), (gripper.raised,)), strict=True
    ):
        for move in moves:
            scene = _do(scene, move)
        last = len(scene.program)
        scene = edited(taught(scene, last, MoveType.JOINT), last, name=title)
    return scene


def _moved(scene: Scene, *indices: int) -> Scene:
    for index in indices:
        scene = _visit(_do(scene, partial(gripper.above, index=index)), scene.obstacles[index].name)
    return scene


def _pick_and_place(scene: Scene, T: Array) -> Scene:
    edge = block_edge(scene.robot)
    tray = Box(
        edge * np.array([3, 3, 0.4]), T @ pose(position=edge * np.array([0, 4, 0.2])), "tray"
    )
    things = (_table(scene.robot, T, edge), _block(scene, T, edge, 0, -4, "block"), tray)
    return _moved(replace(scene, obstacles=things), 1, 2)


def _stack(scene: Scene, T: Array) -> Scene:
    edge = block_edge(scene.robot)
    apart = float(np.clip(0.25 * scene.robot.size / edge, 3, 5))
    places = {"A": (0, 0), "B": (-1, apart), "C": (0, -apart)}
    blocks = [_block(scene, T, edge, x, y, name) for name, (x, y) in places.items()]
    return _moved(replace(scene, obstacles=(_table(scene.robot, T, edge), *blocks)), 2, 1, 3, 2)


def _board(scene: Scene, T: Array) -> Scene:
    """A house with a round roof, taught in the board's frame."""
    robot, edge, hand = scene.robot, block_edge(scene.robot), gripper_of(scene.robot)
    T_board = T @ pose(from_rpy([TILT_RAD, 0, 0]), 2 * edge * Z)
    board = Box(edge * np.array([8, 10, 0.3]), T_board @ pose(position=-0.15 * edge * Z), "board")
    length = 2 * edge
    T_tool_pen = hand.T_tool_grip @ pose(position=(length / 2 - min(hand.depth, edge) / 2) * Z)
    pen = Box([edge / 4, edge / 4, length], T_tool_pen, "pen", carried=True, part=True)
    T_tip_tool = inverse(T_tool_pen @ pose(position=length / 2 * Z))
    line, arc = MoveType.LINEAR, MoveType.CIRCULAR
    strokes = (
        ("start", -2.5, -2, 1.5, MoveType.JOINT),
        ("down", -2.5, -2, 0, line),
        ("wall", 0.5, -2, 0, line),
        ("roof", 2.5, 0, 0, line),
        ("eave", 0.5, 2, 0, arc),
        ("corner", -2.5, 2, 0, line),
        ("back", -2.5, -2, 0, line),
        ("up", -2.5, -2, 1.5, line),
    )
    scene = replace(
        scene, obstacles=(board, pen), pen=True, user_frames=(UserFrame("board", T_board),)
    )
    downwards = [from_rpy([np.pi, 0, yaw]) for yaw in np.arange(4) * np.pi / 2]
    held = inverse(T_board) @ scene.tool @ T_tool_pen
    R = max(downwards, key=lambda R: float(R[:, 0] @ held[:3, 0]))
    T_world_tool = T_board @ pose(R, PEN_GAP_M * Z) @ T_tip_tool
    program = [
        Waypoint(
            pose(position=edge * T_board[:3, :3] @ np.array([x, y, z])) @ T_world_tool,
            move,
            name,
            speed=0.25,
            frame="board",
        )
        for name, x, y, z, move in strokes
    ]
    motion = plan_motion(
        robot, program, look_ahead=False, obstacles=scene.obstacles, self_collision=True
    )
    if motion.stopped:
        raise _NoRoomError
    return replace(scene, program=(replace(program[0], q=motion.q[0]), *program[1:]))
