"""The frames and axes of a teach pendant, and the curve that each key asks for."""

from __future__ import annotations

import numpy as np

from kinematics.choices import Choice
from kinematics.geometry.arrays import Array, unit
from kinematics.geometry.rotations import Z
from kinematics.motion.curves import Curve, straight, swung


class JogAxis(Choice):
    """A direction in which the tool can be jogged.

    X, Y and Z are along a frame's axes, and RX, RY and RZ about them, through the tool point.
    RADIUS is away from the world's z axis, and AZIMUTH swings the whole tool about it.

    Example:
        >>> [axis for axis in kin.JogAxis if axis.linear]
        ['x', 'y', 'z', 'radius']
    """

    X = "x"
    Y = "y"
    Z = "z"
    RX = "rx"
    RY = "ry"
    RZ = "rz"
    RADIUS = "radius"
    AZIMUTH = "azimuth"

    @property
    def linear(self) -> bool:
        """Whether its amount is in metres, and not in radians."""
        return self in _ALONG or self is JogAxis.RADIUS

    @property
    def about_tool_point(self) -> bool:
        """Whether it only rotates the tool."""
        return self in _ABOUT


_ALONG, _ABOUT = (JogAxis.X, JogAxis.Y, JogAxis.Z), (JogAxis.RX, JogAxis.RY, JogAxis.RZ)


class JogFrame(Choice):
    """The coordinates of a ``jog``: one JOINT, the WORLD's axes, the TOOL's, CYLINDRICAL or a USER frame's.

    Example:
        >>> kin.JogFrame.CYLINDRICAL.axes
        ('radius', 'azimuth', 'z', 'rx', 'ry', 'rz')
    """

    JOINT = "joint"
    WORLD = "world"
    TOOL = "tool"
    CYLINDRICAL = "cylindrical"
    USER = "user"

    @property
    def axes(self) -> tuple[JogAxis, ...]:
        """Its six axes; none for JOINT, where an axis is a joint's index."""
        if self is JogFrame.CYLINDRICAL:
            return (JogAxis.RADIUS, JogAxis.AZIMUTH, JogAxis.Z, *_ABOUT)
        return () if self is JogFrame.JOINT else _ALONG + _ABOUT


def jog_curve(
    T: Array, frame: JogFrame, axis: JogAxis, amount: float, user_frame: Array | None = None
) -> Curve:
    """From the tool's pose ``T``, by ``amount`` metres or radians."""
    if axis is JogAxis.AZIMUTH:
        return swung(T, np.zeros(3), amount * Z, amount * Z)
    if axis is JogAxis.RADIUS:
        return straight(T, amount * unit(T[:3, 3] * (1, 1, 0)), np.zeros(3))
    along = {JogFrame.TOOL: T, JogFrame.USER: user_frame}.get(frame)
    directions = amount * (np.eye(3) if along is None else along[:3, :3])
    if axis.about_tool_point:
        return straight(T, np.zeros(3), directions[:, _ABOUT.index(axis)])
    return straight(T, directions[:, _ALONG.index(axis)], np.zeros(3))
