"""The three moves of picking and placing from above: over a part, down, and up again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kinematics.collision.obstacles import TOUCHING_M, Box, Obstacle
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import X, Z, basis_along
from kinematics.model.robot import Robot
from kinematics.motion.grasping import gripper_for, held_part, parts_of
from kinematics.motion.resting import drops, ground_height, half_extent, levelled, overlap

BITE = 0.8  # The share of the fingers' length that goes down beside a tall part.


def poses_above(robot: Robot, obstacles: Sequence[Obstacle], target: Box) -> Iterator[Array]:
    """The tool's poses with the gripper over a part, pointing down and square to it.

    A held part is centred over it. An empty gripper is turned only in the ways that let its fingers
    down beside the part, if there are any.
    """
    gripper, held, level = gripper_for(robot), held_part(obstacles), levelled(target)
    sides = np.delete(level.pose[:3, :3].T, np.abs(level.pose[2, :3]).argmax(), axis=0)
    turns = [basis_along(-Z, side) for side in (*sides, *-sides)]
    place = np.append(target.pose[:2, 3], _travel_height(robot, obstacles))
    T_grip_held = np.eye(4)
    if held:
        T = inverse(gripper.T_tool_grip) @ held[1].pose
        x, _, z = _axes_of(T)  # Its own axes are named as the gripper's that they are nearest to.
        R = basis_along(T[:3, z] * np.sign(T[2, z]), T[:3, x] * np.sign(T[0, x]))
        T_grip_held = pose(R, T[:3, 3])
        place[2] += held[1].size[z] / 2
    else:
        turns = [R for R in turns if _has_room(robot, obstacles, target, R)] or turns
    for R in turns:
        yield pose(R, place) @ inverse(T_grip_held) @ inverse(gripper.T_tool_grip)


def way_down(robot: Robot, T_world_tool: Array, obstacles: Sequence[Obstacle]) -> float | None:
    """In metres: until the held part rests, or else the fingers are beside the part under them.

    None if there is no such thing under them.
    """
    ground = ground_height(robot)
    if held := held_part(obstacles):
        under = drops(replace(held[1], pose=T_world_tool @ held[1].pose), obstacles, ground)
        return max(under[0][0], 0.0) if under else None
    gripper = gripper_for(robot)
    T = T_world_tool @ gripper.T_tool_grip
    palm = Box([gripper.pad, gripper.pad, TOUCHING_M], T @ pose(position=-gripper.depth * Z))
    under = drops(palm, obstacles, ground)
    if not (under and isinstance(part := under[0][1], Box) and part.part):
        return None
    height = half_extent(part, Z)
    return max(float(T[2, 3] - part.pose[2, 3]) - height + min(height, BITE * gripper.depth), 0.0)


def way_up(robot: Robot, T_world_tool: Array, obstacles: Sequence[Obstacle]) -> float:
    """In metres: until the fingertips, or the part that they hold, pass over every other part."""
    lowest = (T_world_tool @ gripper_for(robot).T_tool_grip)[2, 3]
    if held := held_part(obstacles):
        part = replace(held[1], pose=T_world_tool @ held[1].pose)
        lowest = part.pose[2, 3] - half_extent(part, Z)
    return max(_travel_height(robot, obstacles) - float(lowest), 0.0)


def _travel_height(robot: Robot, obstacles: Sequence[Obstacle]) -> float:
    """The gripper's length over the highest part, or over the highest box if the only part is held."""
    boxes = [box for box in obstacles if isinstance(box, Box) and not box.carried]
    tops = [box.pose[2, 3] + half_extent(box, Z) for _, box in parts_of(boxes) or enumerate(boxes)]
    return float(max(tops, default=ground_height(robot))) + gripper_for(robot).length


def _axes_of(R: Array) -> list[int]:
    """For x, y and z, the column that is nearest to it."""
    z = int(np.abs(R[2]).argmax())
    x, y = sorted({0, 1, 2} - {z}, key=lambda i: -abs(R[0, i]))
    return [x, y, z]


def _has_room(robot: Robot, obstacles: Sequence[Obstacle], part: Box, R: Array) -> bool:
    """Whether it fits between fingers that are turned so, and they miss its neighbours."""
    gripper, height = gripper_for(robot), half_extent(part, Z)
    swept = Box(
        [gripper.stroke + gripper.radius, gripper.pad, height],
        pose(R, part.pose[:3, 3] + height / 2 * Z),
    )
    others = [o for o in obstacles if isinstance(o, Box) and o is not part and not o.carried]
    fits = 2 * half_extent(part, R @ X) < gripper.stroke
    return fits and all(overlap(swept, other) < TOUCHING_M for other in others)
