"""Rigid motions, rotations and screws."""

from kinematics.geometry.rigid import adjoint, inverse, pose, screw, twist_exp, twist_log
from kinematics.geometry.rotations import (
    from_axis_angle,
    from_quaternion,
    from_rpy,
    from_zyz,
    rotation_exp,
    rotation_log,
    to_axis_angle,
    to_quaternion,
    to_rpy,
    to_zyz,
)

__all__ = [
    "adjoint",
    "from_axis_angle",
    "from_quaternion",
    "from_rpy",
    "from_zyz",
    "inverse",
    "pose",
    "rotation_exp",
    "rotation_log",
    "screw",
    "to_axis_angle",
    "to_quaternion",
    "to_rpy",
    "to_zyz",
    "twist_exp",
    "twist_log",
]
