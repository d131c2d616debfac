"""Jogging, paths, and programs of waypoints."""

from typing import TYPE_CHECKING

from kinematics.deferred import defer
from kinematics.motion.approach import poses_above, way_down, way_up
from kinematics.motion.grasping import finger_faces, held_part, parts_of
from kinematics.motion.handling import Handling, handling_of
from kinematics.motion.jog import why_not
from kinematics.motion.jog_axes import JogAxis, JogFrame
from kinematics.motion.program import MoveType, Waypoint, is_via, legs_of
from kinematics.motion.resting import ground_height, rest_of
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
    "Handling",
    "JogAxis",
    "JogFrame",
    "MoveType",
    "SampleTable",
    "Samples",
    "UserFrame",
    "Waypoint",
    "contact_findings",
    "contact_times",
    "finger_faces",
    "ground_height",
    "handling_of",
    "held_part",
    "is_via",
    "joint_accelerations",
    "joint_findings",
    "joint_speeds",
    "legs_of",
    "parts_of",
    "poses_above",
    "read_samples",
    "rest_of",
    "samples_of",
    "samples_text",
    "way_down",
    "way_up",
    "why_not",
]
