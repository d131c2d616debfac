"""Solve mode's options."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from app.state.options import OptionGroup, option
from kinematics import NewtonUpdate, Objective, Weight
from kinematics.geometry import Array

SOLVE = "solve"


class Direction(StrEnum):
    """Of the tool's velocity, in the world."""

    X = "x"
    MINUS_X = "-x"
    Y = "y"
    MINUS_Y = "-y"
    Z = "z"
    MINUS_Z = "-z"
    NONE = "none"

    @property
    def vector(self) -> Array:
        index = list(Direction).index(self)
        return np.array([(-1.0) ** index * (index // 2 == axis) for axis in range(3)])


class SolveTab(StrEnum):
    EXACT = "exact"
    NEWTON = "newton"
    TABLE = "table"
    VELOCITY = "velocity"


@dataclass(frozen=True)
class SolveOptions(OptionGroup):
    table = SOLVE

    tab: SolveTab = SolveTab.EXACT
    start: tuple[float, ...] | None = option(None, of_robot=True)
    update: NewtonUpdate = NewtonUpdate.PSEUDO_INVERSE
    step: int | None = option(None, of_robot=True, within=(0, math.inf))  # None for the last.
    cells: int | None = option(None, of_robot=True, within=(1, math.inf))
    whole_pose: bool = False  # Newton aims at the orientation too, even with no joints for it.
    polish: bool = False
    direction: Direction = Direction.X
    weight: Weight | None = option(None, none="none")
    objective: Objective | None = option(None, none="none")
    pictures: bool = False  # The solutions are a grid of pictures, and not a table.

    @classmethod
    def implied(cls, mode: str) -> dict[str, object]:
        return {"pictures": False}
