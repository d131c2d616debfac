"""Jogging, paths, and programs of waypoints."""

from typing import TYPE_CHECKING

from kinematics.deferred import defer
from kinematics.motion.jog import why_not
from kinematics.motion.jog_axes import JogAxis, JogFrame
from kinematics.motion.program import MoveType, Waypoint, is_via, legs_of
from kinematics.motion.samples import Samples, samples_of
from kinematics.motion.timing import TOOL_SPEED, TOOL_TURN_RATE, joint_accelerations, joint_speeds
from kinematics.motion.user_frames import UserFrame

if TYPE_CHECKING:
    from kinematics.motion.review import Finding, contact_findings, contact_times, joint_findings
    from kinematics.motion.sample_files import (
        DEGREE,
        RADIAN,
        SampleTable,
        read_samples,
        samples_text,
    )
else:
    defer(globals(), ".review", ".sample_files")

__all__ = [
    "DEGREE",
    "RADIAN",
    "TOOL_SPEED",
    "TOOL_TURN_RATE",
    "Finding",
    "JogAxis",
    "JogFrame",
    "MoveType",
    "SampleTable",
    "Samples",
    "UserFrame",
    "Waypoint",
    "contact_findings",
    "contact_times",
    "is_via",
    "joint_accelerations",
    "joint_findings",
    "joint_speeds",
    "legs_of",
    "read_samples",
    "samples_of",
    "samples_text",
    "why_not",
]
