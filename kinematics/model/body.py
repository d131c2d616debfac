"""Builds something that looks like a robot from nothing but its axes.

Every part is made in the world with all axes at zero, and is then moved by its link's motion.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from kinematics.geometry.arrays import Array, across, dot, norm, unit
from kinematics.geometry.rotations import basis_along
from kinematics.model.gripper import FINGER, Gripper, generated_gripper, has_room
from kinematics.model.robot import LIMIT_SLACK, Robot
from kinematics.model.skeleton import Skeleton, skeleton_of

BODY, HOUSING, STEEL, CAP = range(4)  # Which of the arm's four colours a part takes.


@dataclass(frozen=True, eq=False)
class Drum:
    """A cylinder."""

    start: Array
    end: Array
    radius: float
    shade: int


@dataclass(frozen=True, eq=False)
class Limb:
    """A tapered capsule."""

    start: Array
    end: Array
    radii: tuple[float, float]
    shade: int


@dataclass(frozen=True, eq=False)
class Bar:
    """A box from one point to another; its first width lies towards ``side``."""

    start: Array
    end: Array
    widths: tuple[float, float]
    shade: int
    side: Array


BodyPart: TypeAlias = Drum | Limb | Bar


def body_parts(
    robot: Robot, slim: bool = False, gripper: Gripper | None = None, fingers: bool = True
) -> list[list[BodyPart]]:
    """For the base, and then each link. ``slim`` is thinner, with no pedestal and no caps.

    The last link ends in ``gripper``, by default the generated one, with its ``fingers`` open.
    """
    gripper = gripper or generated_gripper(robot)
    builder = _Builder(robot, skeleton_of(robot), slim, gripper)
    builder.pedestal()
    for index in range(len(robot.links)):
        builder.link(index)
    builder.parts[-1] += palm_parts(robot, gripper, slim)
    builder.parts[-1] += finger_parts(robot, gripper, slim) if fingers else []
    return builder.parts


def palm_parts(robot: Robot, gripper: Gripper, slim: bool = False) -> list[BodyPart]:
    """The stem and the palm, with a fin on one side only, so that a flipped wrist looks flipped."""
    side, face, approach, tip = (robot.M @ gripper.T_tool_grip)[:3].T
    radius, length = gripper.radius * (0.7 if slim else 1.0), gripper.length
    root, palm = tip - length * approach, tip - gripper.depth * approach
    back, fin = root + 0.08 * length * approach, 0.85 * radius * face
    span = gripper.stroke + 2.2 * FINGER * radius
    return [
        Drum(root - gripper.stem * approach, root + 0.1 * length * approach, 0.72 * radius, STEEL),
        Bar(back, palm, (span, radius), HOUSING, side),
        Bar(back + fin, palm + fin, (0.6 * radius, 0.9 * radius), CAP, side),
    ]


def finger_parts(robot: Robot, gripper: Gripper, slim: bool = False) -> list[BodyPart]:
    """Fully open: the one on the gripper's -x side, and then the other."""
    side, _, approach, tip = (robot.M @ gripper.T_tool_grip)[:3].T
    thin = 0.7 if slim else 1.0
    widths = (FINGER * gripper.radius * thin, gripper.pad * thin)
    tips = [tip + sign * (gripper.stroke + widths[0]) / 2 * side for sign in (-1, 1)]
    return [Bar(end - gripper.depth * approach, end, widths, STEEL, side) for end in tips]


def boom_extension(robot: Robot, index: int, value: float) -> Bar | None:
    """What joins a prismatic axis to the link before it, when its value is beyond its travel.

    It moves with that link before. None if the axis is revolute, or within its travel.
    """
    low, high = (float(end[index]) for end in robot.axis_range)
    if not robot.chain.prismatic[index] or low - LIMIT_SLACK <= value <= high + LIMIT_SLACK:
        return None
    skeleton = skeleton_of(robot)
    axis, mount, width = skeleton.axes[index], skeleton.mounts[index], 1.16 * skeleton.radii[index]
    end = skeleton.paths[index + 1][0] + value * axis
    if index == len(robot.links) - 1 and not has_room(robot):
        end = end - generated_gripper(robot).length * axis
    return Bar(mount, end, (width, width), STEEL, basis_along(axis)[:, 0])


class _Builder:
    def __init__(self, robot: Robot, skeleton: Skeleton, slim: bool, gripper: Gripper) -> None:
        self.robot, self.skeleton, self.slim, self.gripper = robot, skeleton, slim, gripper
        self.radii = skeleton.radii * (0.55 if slim else 1.0)
        self.parts: list[list[BodyPart]] = [[] for _ in range(len(robot.links) + 1)]

    def pedestal(self) -> None:
        if self.slim or (self.robot.chain.prismatic[0] and abs(self.skeleton.axes[0][2]) < 0.9):
            return
        radius, axis = self.radii[0], self.skeleton.axes[0]
        mount = self.skeleton.mounts[0]
        onward = dot(self.skeleton.paths[1][-1] - mount, axis)
        up = axis * np.copysign(1.0, onward + radius * axis[2])
        foot = mount - up * self.skeleton.clearance
        self._drum(0, foot, foot + 0.35 * radius * up, 2.3 * radius, HOUSING)
        self._drum(0, foot, mount + 0.5 * radius * up, 1.3 * radius, BODY)

    def link(self, index: int) -> None:
        path, radii = list(self.skeleton.paths[index + 1]), self.radii[index : index + 2]
        prismatic, last = self.robot.chain.prismatic[index], index == len(self.robot.links) - 1
        shortened = self._make_room(index, path) if last else 0.0
        if prismatic:
            self._prismatic(index, path[0] - shortened * self.skeleton.axes[index])
        else:
            self._housing(index)
        travelled = np.append(0, np.cumsum(norm(np.diff(path, axis=0))))
        thickness = np.interp(travelled, (0, max(travelled[-1], 1e-9)), radii * (0.86, 0.8))
        for ends, pair in zip(pairwise(path), pairwise(thickness), strict=True):
            self.parts[index + 1].append(Limb(*ends, pair, BODY))

    def _drum(self, link: int, start: Array, end: Array, radius: float, shade: int) -> None:
        self.parts[link].append(Drum(start, end, radius, shade))

    def _housing(self, index: int) -> None:
        """A motor along the real axis; a collar, where the link itself runs along the axis."""
        axis = self.skeleton.axes[index]
        radius = self.radii[index]
        mount = self.skeleton.mounts[index]
        before, after = self.skeleton.paths[index], self.skeleton.paths[index + 1]
        runs = [path[1] - mount for path in (after, before[::-1]) if len(path) > 1]
        runs = [run for run in runs if norm(across(run, axis)) < 0.3 * norm(run)]
        others = np.delete(self.skeleton.mounts, index, axis=0)
        crowded = index > 0 and norm(others - mount).min() < 1.5 * radius
        in_line = index > 0 and len(runs) == 2
        if runs and (crowded or in_line) and (in_line or self._rolls(index)):
            run = max(runs, key=lambda r: float(norm(r)))
            centre = mount + crowded * unit(run) * min(0.55 * norm(run), 2.4 * radius)
            self._drum(
                index + 1,
                centre - 0.4 * radius * axis,
                centre + 0.4 * radius * axis,
                1.02 * radius,
                HOUSING,
            )
            return
        if index == 0 and runs:
            mount = mount + unit(runs[0]) * min(0.4 * norm(runs[0]), 1.6 * radius)
        half = radius * (0.7 if index == 0 and runs else 1.12) * axis
        self._drum(index + 1, mount - half, mount + half, 1.17 * radius, HOUSING)
        if not self.slim:
            self._drum(index + 1, mount - 1.1 * half, mount + 1.1 * half, 0.72 * radius, CAP)

    def _rolls(self, index: int) -> bool:
        """Whether a joint that shares its place with another should give way to it."""
        previous = self.skeleton.paths[index]
        swings = (
            len(previous) > 1
            and norm(across(previous[-1] - previous[-2], self.skeleton.axes[index]))
            > 2 * self.radii[index]
        )
        return not swings

    def _prismatic(self, index: int, carriage: Array) -> None:
        """A rail with a carriage for the joints that carry the arm; a rod in a sleeve for the rest."""
        axis = self.skeleton.axes[index]
        width = 2 * self.radii[index]
        mount = self.skeleton.mounts[index]
        ends = dot(carriage - mount, axis) + np.array(self.robot.axis_range)[:, index]
        side = basis_along(axis)[:, 0]

        def along(
            link: int, origin: Array, start: float, stop: float, scale: float, shade: int
        ) -> None:
            self.parts[link].append(
                Bar(origin + start * axis, origin + stop * axis, (scale * width,) * 2, shade, side)
            )

        column = index == 1 and abs(dot(axis, self.skeleton.axes[0])) > 0.99
        if (
            index == 0
            or column
            or (self.robot.chain.prismatic[:index].all() and self.robot.dof > 6)
        ):
            along(index, mount, min(ends[0] - width, 0), max(ends[1] + width, 0), 0.8, STEEL)
            along(index + 1, carriage, -0.8 * width, 0.8 * width, 1.25, HOUSING)
            return
        out = 1.0 if abs(ends[1]) >= abs(ends[0]) else -1.0
        shortest, longest = sorted(out * ends)
        sleeve = max(shortest - 0.3 * width, 0.6 * width)
        along(index, mount, -0.7 * width * out, sleeve * out, 0.98, HOUSING)
        along(
            index, mount, (sleeve - 0.2 * width) * out, (sleeve + 0.02 * width) * out, 1.06, STEEL
        )
        along(
            index + 1,
            carriage,
            (min(sleeve, shortest + width) - longest - width) * out,
            max(-shortest, 0) * out,
            0.6,
            STEEL,
        )

    def _make_room(self, index: int, path: list[Array]) -> float:
        """Ends ``path`` at the gripper; returns what a prismatic joint must give up for it."""
        gripper = self.gripper
        approach, tip = (self.robot.M @ gripper.T_tool_grip)[:3, 2:].T
        if has_room(self.robot):
            path[-1] = tip - (gripper.length + 0.45 * gripper.radius) * approach
            return 0.0
        return gripper.length * bool(self.robot.chain.prismatic[index] and not gripper.added)
