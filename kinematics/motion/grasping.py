"""Closing the gripper on a part, and letting it go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import Choice, chosen
from kinematics.collision.obstacles import TOUCHING_M, Box, Obstacle
from kinematics.geometry.arrays import Array, norm
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import X
from kinematics.model.gripper import Gripper
from kinematics.model.robot import Robot
from kinematics.motion.resting import ground_height, half_extent, overlap, rest_of, resting_on
from kinematics.printing import Printable, Table

SQUARE_WITHIN_RAD = np.radians(
    15
)  # Beyond this, flat fingers meet a box by its edges and twist it.
NOTABLE_DROP_M = 5e-4  # A shorter one would be shown as 0 mm.


class GripperAction(Choice):
    """What the gripper does at a ``Waypoint``, or in ``move_gripper``.

    Example:
        >>> list(kin.GripperAction)
        ['open', 'close']
    """

    OPEN = "open"
    CLOSE = "close"


@dataclass(frozen=True, eq=False, repr=False)
class GripperStep(Printable):
    """What ``move_gripper`` did.

    Attributes:
        obstacles: All of them afterwards, in the same order. A held part is ``carried``.
        part: The index of the part that was gripped or released, or None.
        words: What happened, or why it did not.
        closed: Whether the fingers are closed afterwards. They stay open round what they cannot grip.
        failed: Whether it gripped nothing, or could not let go. No part has moved then.

    Example:
        >>> step = kin.move_gripper(kin.load_robot("planar-2r"), [0, 0], "close", [])
        >>> step.failed, step.words
        (True, 'Nothing is between the fingers.')
    """

    obstacles: tuple[Obstacle, ...]
    part: int | None
    words: str
    closed: bool
    failed: bool = False

    def _table(self) -> Table:
        return Table("Gripper", ("part", "failed"), [(self.part, self.failed)], [self.words])


def move_gripper(
    robot: Robot, q: ArrayLike, action: GripperAction | str, obstacles: Sequence[Obstacle]
) -> GripperStep:
    """Close the gripper on the part between its fingers, or open it and let the part come to rest.

    A part is a ``Box`` with ``part=True``. It is gripped where it lies, if it fits between the open
    fingers, two of its faces are within 15 degrees of facing them, and no part stands on it. When it
    is released it turns level and drops straight down. If it would not stay there, it stays held.

    Args:
        robot: The arm. Its gripper is its file's own hand, or else the generated one.
        q: One configuration, (n,), in radians and metres.
        action: "close" or "open".
        obstacles: The parts, and all that they can rest on.

    Returns:
        The obstacles afterwards, and what happened in words.

    Raises:
        KinematicsError: q is not one finite number for each joint, or the action is unknown.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Its fingertips are at (2, 0, 0).
        >>> block = kin.Box([0.1] * 3, kin.geometry.pose(position=[2, 0, 0]), "block", part=True)
        >>> step = kin.move_gripper(robot, [0, 0], "close", [block])
        >>> step.words, step.obstacles[0].carried
        ("Gripped 'block'.", True)
    """
    action = chosen(GripperAction, action, "gripper action")
    return acted(robot, robot.chain.pose(robot.one_configuration(q)), action, tuple(obstacles))


def acted(
    robot: Robot, T_world_tool: Array, action: GripperAction, obstacles: tuple[Obstacle, ...]
) -> GripperStep:
    held = held_part(obstacles)
    if action is GripperAction.OPEN:
        if held is None:
            return GripperStep(obstacles, None, "The gripper is open.", closed=False)
        return _released(robot, T_world_tool, obstacles, *held)
    if held is not None:
        return GripperStep(obstacles, held[0], f"The gripper holds {held[1].name!r}.", closed=True)
    return _gripped(gripper_for(robot), T_world_tool, obstacles)


def gripper_for(robot: Robot) -> Gripper:
    from kinematics.formats.ros.hand import gripper_of

    return gripper_of(robot)


def parts_of(obstacles: Sequence[Obstacle]) -> list[tuple[int, Box]]:
    return [(i, box) for i, box in enumerate(obstacles) if isinstance(box, Box) and box.part]


def held_part(obstacles: Sequence[Obstacle]) -> tuple[int, Box] | None:
    return next((pair for pair in parts_of(obstacles) if pair[1].carried), None)


def finger_faces(gripper: Gripper, obstacles: Sequence[Obstacle], closure: float) -> Array:
    """Where the two fingers' faces are along the gripper's x: open at 0, and closed at 1."""
    wide, shut = np.array([-0.5, 0.5]) * gripper.stroke, np.zeros(2)
    if held := held_part(obstacles):
        part = replace(held[1], pose=inverse(gripper.T_tool_grip) @ held[1].pose)
        shut = (part.pose[0, 3] + np.array([-1, 1]) * half_extent(part, X)).clip(*wide)
    return np.asarray(wide + closure * (shut - wide))


def _gripped(gripper: Gripper, T_world_tool: Array, obstacles: tuple[Obstacle, ...]) -> GripperStep:
    T_grip_world = inverse(T_world_tool @ gripper.T_tool_grip)
    gap = Box(
        [gripper.stroke, gripper.pad, gripper.depth], pose(position=[0, 0, -gripper.depth / 2])
    )
    boxes = {
        index: replace(box, pose=T_grip_world @ box.pose)
        for index, box in enumerate(obstacles)
        if isinstance(box, Box) and not box.carried
    }
    between = [index for index, box in boxes.items() if overlap(gap, box) > TOUCHING_M]
    parts = [index for index in between if boxes[index].part]
    if not parts:
        why: str | None = _why_empty([boxes[index] for index in between], list(boxes.values()))
    else:
        index = min(
            parts, key=lambda i: (inverse(T_grip_world) @ boxes[i].pose)[2, 3]
        )  # The lowest.
        part = replace(boxes[index], pose=inverse(T_grip_world) @ boxes[index].pose)
        why = _why_unfit(gripper, boxes[index])
        if on_top := resting_on(part, obstacles):
            why = f"{on_top[0].name!r} is on top of {part.name!r}."
        elif not why and (others := [i for i in parts if i != index]):
            why = f"Both {part.name!r} and {boxes[others[0]].name!r} are between the fingers."
        if not why:
            held = replace(part, pose=gripper.T_tool_grip @ boxes[index].pose, carried=True)
            return GripperStep(
                _with(obstacles, index, held), index, f"Gripped {part.name!r}.", closed=True
            )
    return GripperStep(obstacles, None, str(why), closed=not between, failed=True)


def _why_empty(between: list[Box], boxes: list[Box]) -> str:
    if between:
        return f"{between[0].name!r} is a fixed obstacle, not a part."
    parts = [(float(norm(box.pose[:3, 3])), box.name) for box in boxes if box.part]
    if not parts:
        return "Nothing is between the fingers."
    distance, name = min(parts)
    return f"Nothing is between the fingers: the centre of {name!r} is {_mm(distance)} from their tips."


def _why_unfit(gripper: Gripper, part: Box) -> str | None:
    """``part`` is in the gripper's frame."""
    facing = int(np.abs(part.pose[0, :3]).argmax())
    skew, width = np.arccos(min(abs(part.pose[0, facing]), 1)), part.solid_size[facing]
    if width > gripper.stroke:
        opens = _mm(gripper.stroke)
        return f"{part.name!r} is too wide: {_mm(part.size[facing])}, and the fingers open {opens}."
    if skew > SQUARE_WITHIN_RAD:
        return (
            f"{part.name!r} is too skew: {np.degrees(skew):.0f}° from square to the fingers, "
            f"which allow {np.degrees(SQUARE_WITHIN_RAD):.0f}°."
        )
    aside = abs(part.pose[0, 3])
    if aside + width / 2 > gripper.stroke / 2:
        return f"{part.name!r} is {_mm(aside)} off centre, so a finger is not beside it."
    return None


def _released(
    robot: Robot, T_world_tool: Array, obstacles: tuple[Obstacle, ...], index: int, held: Box
) -> GripperStep:
    part = replace(held, pose=T_world_tool @ held.pose, carried=False)
    rest = rest_of(part, obstacles, ground_height(robot))
    if rest.refusal:
        return GripperStep(
            obstacles, None, f"{part.name!r} stays held. {rest.refusal}", closed=True, failed=True
        )
    fell = f" after a drop of {_mm(rest.drop)}" if rest.drop > NOTABLE_DROP_M else ""
    words = f"{part.name!r} rests on {rest.support}{fell}."
    return GripperStep(_with(obstacles, index, rest.part), index, words, closed=False)


def _with(obstacles: tuple[Obstacle, ...], index: int, box: Box) -> tuple[Obstacle, ...]:
    return (*obstacles[:index], box, *obstacles[index + 1 :])


def _mm(length: float) -> str:
    return f"{1000 * length:.0f} mm"
