"""The parts of an arm that move by themselves: its fingers, and a boom beyond its travel."""

from collections.abc import Iterator

import numpy as np

from app.state.scene import Scene
from app.viewport.arm.body import mesh_of
from app.viewport.arm.meshes import FileMeshes, Painted
from app.viewport.shapes import Mesh, joined
from kinematics import Robot
from kinematics.collision import has_parts
from kinematics.formats import finger_motions, gripper_of
from kinematics.geometry import Array, inverse, pose
from kinematics.model import boom_extension, cached_on_first, finger_parts, palm_parts, skeleton_of
from kinematics.motion import finger_faces


@cached_on_first(maxsize=4)
def _meshes(robot: Robot) -> tuple[Mesh, ...]:
    """The generated palm, and the two fingers."""
    gripper = gripper_of(robot)
    palm = joined([mesh_of(part, 20) for part in palm_parts(robot, gripper)])
    return palm, *(mesh_of(part, 20) for part in finger_parts(robot, gripper))


def hand_shapes(
    scene: Scene, from_file: FileMeshes | None, colours: tuple[str, ...]
) -> Iterator[tuple[Painted, Array]]:
    """What the last link's own shapes lack, each with its motion in the world."""
    robot, T = scene.robot, scene.motions[-1]
    gripper, whole = gripper_of(robot), bool(from_file and from_file.whole[-1])
    side = (robot.M @ gripper.T_tool_grip)[:3, 0]
    faces = finger_faces(gripper, scene.obstacles, scene.closure)
    palm, *fingers = _meshes(robot)
    # A bare flange gets a gripper when there is a use for one. Among parts, it collides too.
    added = gripper.added and (has_parts(scene.obstacles) or scene.closure > 0)
    if whole and added:
        yield (palm, colours, 1.0), T
    if added or not whole:
        shifts = faces - np.array([-0.5, 0.5]) * gripper.stroke
        for finger, shift in zip(fingers, shifts, strict=True):
            yield (finger, colours, 1.0), T @ pose(position=shift * side)
    if from_file and from_file.fingers:
        motions = finger_motions(robot, float(faces[1] - faces[0]))
        centred = T @ pose(position=faces.mean() * side)
        yield from ((shape, centred @ motions[link]) for link, shape in from_file.fingers)


def boom_of(robot: Robot, link: int, motions: Array) -> Mesh | None:
    """What keeps a link joined to the one before, which moves it, beyond a prismatic joint's travel."""
    if not robot.chain.prismatic[link - 1]:
        return None
    slide = (inverse(motions[link - 1]) @ motions[link])[:3, 3]
    bar = boom_extension(robot, link - 1, float(slide @ skeleton_of(robot).axes[link - 1]))
    return mesh_of(bar, 20) if bar else None
