"""The figure that belongs to a step, in the world and in metres.

Labels are plain text, in which ``_`` begins a subscript.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from kinematics.geometry.arrays import Array


@dataclass(frozen=True, eq=False)
class Spot:
    at: Array
    label: str = ""


@dataclass(frozen=True, eq=False)
class Segment:
    start: Array
    end: Array
    label: str = ""
    guide: bool = False  # A construction line or a joint's axis: thin, or dashed.


@dataclass(frozen=True, eq=False)
class Arrow:
    start: Array
    end: Array
    label: str = ""


@dataclass(frozen=True, eq=False)
class Face:
    """A triangle, or a patch of a plane: a flat convex polygon, to be seen through."""

    corners: Array  # (k, 3)
    label: str = ""


@dataclass(frozen=True, eq=False)
class Arc:
    """The angle that the step finds, or a circle on which a point can move."""

    points: Array  # (k, 3)
    label: str = ""
    centre: Array | None = None  # An angle's vertex.
    angle: float | None = None  # In radians.
    guide: bool = False  # One of the angles from which the step's own is found.


@dataclass(frozen=True, eq=False)
class Shortfall:
    """From as near as a failed branch brings a point or a direction, to where the goal needs it."""

    start: Array
    end: Array
    label: str = "out of reach"


Shape: TypeAlias = Spot | Segment | Arrow | Face | Arc | Shortfall
