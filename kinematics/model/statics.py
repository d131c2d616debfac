"""The joint torques that hold a wrench at the tool."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, shaped
from kinematics.model.forward import JacobianFrame, jacobian
from kinematics.model.robot import Robot


def joint_torques(
    robot: Robot, q: ArrayLike, wrench: ArrayLike, frame: JacobianFrame | str = JacobianFrame.SPACE
) -> Array:
    """The torques with which the tool applies a wrench while at rest: ``tau = J^T F``.

    The joints then do as much work as the tool would in any small motion. Gravity is left out. To
    hold a load that acts on the tool, give its opposite.

    Args:
        robot: The arm.
        q: Joint values, (..., n), in radians and metres.
        wrench: F = (moment, force), (..., 6), in N m and N. Its batch axes broadcast with q's.
        frame: "space": along the world's axes, with the moment about the world's origin. "world":
            the same, with the moment about the tool point. "body": in the tool's frame.

    Returns:
        tau, (..., n): in N m for a revolute joint, and in N for a prismatic one.

    Raises:
        KinematicsError: q or the wrench has the wrong shape or is not finite, or the frame is
            unknown.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
        >>> kin.joint_torques(robot, [0, 0], [0, 0, 0, 0, 10, 0], frame="world").round(3)
        array([30., 10.])

    Reference:
        Lynch and Park, Modern Robotics, section 5.2.
    """
    J, what = jacobian(robot, q, frame), "The wrench (moment, force)"
    F = shaped(finite_array(wrench, what), (6,), what)
    try:
        np.broadcast_shapes(J.shape[:-2], F.shape[:-1])
    except ValueError:
        raise KinematicsError(
            f"The batch of wrenches, {F.shape[:-1]}, does not fit that of q, {J.shape[:-2]}."
        ) from None
    torques: Array = (F[..., None, :] @ J)[..., 0, :]
    return torques
