"""The same arm with one link longer or shorter."""

from dataclasses import replace
from typing import Any

import numpy as np

from kinematics.geometry.arrays import Array, norm, unit
from kinematics.geometry.rigid import adjoint, inverse, pose
from kinematics.model.build import robot_from_dh, robot_from_screws
from kinematics.model.descriptions import DhTable
from kinematics.model.robot import Robot


def link_lengths(robot: Robot) -> Array:
    """From each axis to the next, and from the last to the tool point."""
    return norm(robot.chain.fixed[1:, :3, 3])


def with_link_length(robot: Robot, index: int, length: float) -> Robot:
    """For an arm without coupled joints, and a link that has some length already."""
    table, ends = robot.description, robot.chain.frames_at_zero[index : index + 2, :3, 3]
    shift = pose(position=unit(ends[1] - ends[0]) * (length - norm(ends[1] - ends[0])))
    common: dict[str, Any] = {"name": robot.name, "base": robot.T_world_base, "home": robot.home}
    if isinstance(table, DhTable) and (at := index + table.modified) < robot.dof:
        rows = list(table.rows)
        rows[at] = replace(rows[at], a=float(np.copysign(length, rows[at].a)))
        edited = robot_from_dh(
            rows, robot.joints, modified=table.modified, tool=table.T_flange_tool, **common
        )
        if np.allclose(edited.M, shift @ robot.M, atol=1e-12):
            return edited
    screws, T_base_world = robot.screws.copy(), inverse(robot.T_world_base)
    screws[index + 1 :] = screws[index + 1 :] @ adjoint(shift).T
    return robot_from_screws(
        screws @ adjoint(T_base_world).T, T_base_world @ shift @ robot.M, robot.joints, **common
    )
