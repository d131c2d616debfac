"""A two-finger gripper: where it is on the arm, and how far it opens."""

from dataclasses import dataclass

import numpy as np

from kinematics.geometry.arrays import Array, cross, dot, frozen, norm, unit
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import basis_along
from kinematics.model.caching import cached_on_first
from kinematics.model.robot import Robot
from kinematics.model.skeleton import skeleton_of

# The generated gripper, in radii of the arm at its tool.
LENGTH, STROKE, PAD, FINGER, STEM = 3.2, 2.6, 0.66, 0.36, 0.6
FINGER_SHARE = 0.62  # Of its length; the rest is the palm.


@dataclass(frozen=True, eq=False)
class Gripper:
    """Its frame is midway between the fingertips; they point along z and close along x. In metres."""

    T_tool_grip: Array
    stroke: float  # The gap between the open fingers.
    depth: float  # From the fingertips to the palm.
    radius: float  # Of the arm at its tool, which sets the thickness of everything.
    stem: float  # From the back of the palm to the arm.
    own: bool = False  # The robot's file has a hand.
    added: bool = False  # The file's shapes end in a bare flange, and this stands on it.

    @property
    def pad(self) -> float:
        """The width of a finger, along y."""
        return PAD * self.radius

    @property
    def length(self) -> float:
        """From the fingertips to the back of the palm."""
        return self.depth / FINGER_SHARE


@cached_on_first
def generated_gripper(robot: Robot) -> Gripper:
    """Fingertips at the tool point; where that is inside the last joint, they stand out beyond it."""
    skeleton, tool = skeleton_of(robot), robot.M
    path, axis, radius = skeleton.paths[-1], skeleton.axes[-1], float(skeleton.radii[-1])
    tip, length = tool[:3, 3], LENGTH * radius
    if has_room(robot):
        approach = unit(path[-1] - path[-2])
        length = min(length, float(norm(path[-1] - path[-2])) - 0.5 * radius)
    elif robot.chain.prismatic[-1]:
        approach = axis
    else:
        approach = axis * np.copysign(1.0, dot(axis, tool[:3, 2]) + 1e-6)
        tip = tip + (length + 1.1 * radius) * approach
    flat = cross(axis, approach)
    R = basis_along(approach, flat if norm(flat) > 0.5 else _across_tool(tool, approach))
    T_tool_grip = frozen(inverse(tool) @ pose(R, tip))
    return Gripper(T_tool_grip, STROKE * radius, FINGER_SHARE * length, radius, STEM * radius)


def has_room(robot: Robot) -> bool:
    """Whether the last link is long enough for the gripper to take the place of its end."""
    skeleton = skeleton_of(robot)
    path = skeleton.paths[-1]
    return len(path) > 1 and bool(norm(path[-1] - path[-2]) > 1.6 * skeleton.radii[-1])


def _across_tool(tool: Array, approach: Array) -> Array:
    """The tool's y axis, unless the fingers point along that."""
    return tool[:3, 1 if abs(dot(tool[:3, 1], approach)) < 0.9 else 0]
