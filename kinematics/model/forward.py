"""Forward kinematics and Jacobians, for any number of leading batch axes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import Choice, chosen
from kinematics.geometry.arrays import Array
from kinematics.model.robot import Robot


class JacobianFrame(Choice):
    """Which velocity (omega, v) a Jacobian gives; ``jacobian`` has the equations.

    SPACE is the tool's twist in the world frame, and BODY its twist in the tool frame. WORLD is the
    angular velocity and the velocity of the tool point, along the world's axes.

    Example:
        >>> list(kin.JacobianFrame)
        ['space', 'body', 'world']
    """

    SPACE = "space"
    BODY = "body"
    WORLD = "world"


_SPACE, _BODY, _WORLD = _FRAMES = tuple(JacobianFrame)  # Quicker than asking the enum each time.


def forward(robot: Robot, q: ArrayLike) -> Array:
    """Forward kinematics: the tool's pose in the world, ``T(q) = exp([S1] q1) ... exp([Sn] qn) M``.

    The S are ``robot.screws`` and M is ``robot.M``, which include the base and tool transforms.

    Args:
        robot: The arm.
        q: Joint values, (..., n), in radians and metres. The limits are not applied.

    Returns:
        T, (..., 4, 4), with the position in metres.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
        >>> kin.forward(robot, [0, np.pi / 2])[:3, 3].round(3)
        array([2., 1., 0.])
        >>> kin.forward(robot, np.zeros((100, 2))).shape
        (100, 4, 4)

    Reference:
        Lynch and Park, Modern Robotics, section 4.1.
    """
    values = robot.configurations(q)
    return robot.chain.one_pose(values) if values.ndim == 1 else robot.chain.pose(values)


def jacobian(robot: Robot, q: ArrayLike, frame: JacobianFrame | str = JacobianFrame.SPACE) -> Array:
    """The Jacobian, which maps joint rates to the tool's velocity: ``(omega, v) = J(q) qdot``.

    For a revolute joint whose axis is now along z and through o, with the tool at (R, p), the
    column is::

        "space"   (z, o x z)                    the twist in the world frame
        "world"   (z, z x (p - o))              v is the velocity of the tool point
        "body"    (R^T z, R^T (z x (p - o)))    the twist in the tool frame

    A prismatic joint's is (0, z), or (0, R^T z) for "body". Books that put the linear rows first
    have the two halves of "world" exchanged.

    Args:
        robot: The arm.
        q: Joint values, (..., n), in radians and metres. The limits are not applied.
        frame: "space", "body" or "world".

    Returns:
        J, (..., 6, n), angular rows first. It gives omega in rad/s and v in m/s.

    Raises:
        KinematicsError: q is not one finite number for each joint, or the frame is unknown.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
        >>> J = kin.jacobian(robot, [0, np.pi / 2], frame="world")
        >>> (J @ [1, 0])[3:5].round(3)  # The tool point, at (2, 1), circles the first axis.
        array([-1.,  2.])

    Reference:
        Lynch and Park, Modern Robotics, sections 5.1.1 and 5.1.2.
    """
    if frame not in _FRAMES:
        frame = chosen(JacobianFrame, frame, "Jacobian frame")
    frames = robot.chain.frames(robot.configurations(q))
    J = robot.chain.jacobian(frames, np.zeros(3) if frame == _SPACE else None)
    if frame == _BODY:
        R_tool_world = frames[..., -1, :3, :3].mT
        J = np.concatenate([R_tool_world @ J[..., :3, :], R_tool_world @ J[..., 3:, :]], axis=-2)
    return J


def link_motions(robot: Robot, q: ArrayLike) -> Array:
    """(..., m + 1, 4, 4): how the base and each link have moved since every axis was at zero."""
    chain = robot.chain
    motions: Array = chain.frames(robot.configurations(q)) @ chain.from_zero
    return motions


def link_poses(robot: Robot, q: ArrayLike) -> Array:
    """The pose in the world of the base and of each link, with the frames where the description put them.

    Link i is at ``exp([S1] q1) ... exp([Si] qi)`` times its pose at zero. For a DH table that is
    ``base A1 ... Ai``. Screws place no frames, so each link gets one on its joint's axis. The tool is
    not among them: see ``forward``.

    Args:
        robot: The arm.
        q: Joint values, (..., n), in radians and metres. The limits are not applied.

    Returns:
        (..., m + 1, 4, 4), in metres, the base first. m is n plus the number of mimic joints.

    Raises:
        KinematicsError: q is not one finite number for each joint.

    Example:
        >>> robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
        >>> kin.link_poses(robot, np.radians([30, 60]))[1:, :2, 3].round(3)
        array([[1.732, 1.   ],
               [1.732, 2.   ]])

    Reference:
        Lynch and Park, Modern Robotics, section 4.1 and appendix C.
    """
    at_zero = np.array([robot.T_world_base, *(link.T_world_link for link in robot.links)])
    poses: Array = link_motions(robot, q) @ at_zero
    return poses
