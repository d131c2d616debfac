"""Jog mode's options, and the traces that it leaves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from app.state.options import OptionGroup, option
from kinematics import JogFrame, Timing
from kinematics.geometry import Array

JOG = "jog"


class JogTab(StrEnum):
    PENDANT = "pendant"
    PROGRAM = "program"
    OBSTACLES = "obstacles"
    FRAMES = "frames"


class Increment(StrEnum):
    HOLD = "hold"
    FINE = "fine"
    MEDIUM = "medium"
    COARSE = "coarse"


# The pendant's steps, in metres and radians.
INCREMENTS = {
    Increment.FINE: (0.001, math.radians(0.5)),
    Increment.MEDIUM: (0.01, math.radians(5)),
    Increment.COARSE: (0.1, math.radians(15)),
}


@dataclass(frozen=True)
class JogOptions(OptionGroup):
    table = JOG

    tab: JogTab = JogTab.PENDANT
    frame: JogFrame = JogFrame.JOINT
    increment: Increment = Increment.HOLD
    speed: float = option(0.4, within=(0.01, 1))
    position_only: bool = False
    trace: bool = True
    look_ahead: bool = True
    loop: bool = False
    time: float = option(0.0, of_robot=True, within=(0, math.inf))
    waypoint: int = option(10**6, of_robot=True, within=(-1, math.inf))  # Beyond the end: the last.
    obstacle: int = option(-1, of_robot=True)


@dataclass(frozen=True)
class MotionOptions(OptionGroup):
    table = JOG

    timing: Timing = Timing.SMOOTH
    user_frame: int = option(0, of_robot=True, within=(0, math.inf))  # Beyond the end: the last.

    @classmethod
    def implied(cls, mode: str) -> Mapping[str, object]:
        return {"timing": Timing.SMOOTH, "user_frame": 0}


@dataclass(frozen=True, eq=False)
class Trace:
    frame: JogFrame  # The one in which the arm was jogged.
    points: Array


@dataclass(frozen=True)
class Traces(OptionGroup):
    traces: tuple[Trace, ...] = ()
