"""Jogging, paths, and programs of waypoints."""

from kinematics.motion.jog import why_not
from kinematics.motion.jog_axes import JogAxis, JogFrame
from kinematics.motion.program import MoveType, Waypoint, is_via, legs_of
from kinematics.motion.timing import TOOL_SPEED, TOOL_TURN_RATE, joint_accelerations, joint_speeds
from kinematics.motion.user_frames import UserFrame

__all__ = [
    "TOOL_SPEED",
    "TOOL_TURN_RATE",
    "JogAxis",
    "JogFrame",
    "MoveType",
    "UserFrame",
    "Waypoint",
    "is_via",
    "joint_accelerations",
    "joint_speeds",
    "legs_of",
    "why_not",
]
