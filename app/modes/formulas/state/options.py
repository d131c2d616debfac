"""Formulas mode's options, and the channels of its jobs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import TYPE_CHECKING

from app.state.jobs import Channel
from app.state.options import OptionGroup, option
from kinematics import JacobianFrame

if TYPE_CHECKING:
    from app.modes.formulas.state.sheets import Prepared

FORMULAS = "formulas"
MOST_FORCE_N = 1000.0

SHEET: "Channel[Prepared]" = Channel("sheet")
SAVING: Channel[str] = Channel("saving the sheet")


class Part(StrEnum):
    """The core's ``SheetPart``, which would be slow to import at start-up."""

    FORWARD = "forward"
    JACOBIAN = "jacobian"
    SINGULARITIES = "singularities"
    INVERSE = "inverse"


@dataclass(frozen=True)
class FormulaOptions(OptionGroup):
    table = FORMULAS

    part: Part = Part.FORWARD
    numbers: bool = False
    frame: JacobianFrame = JacobianFrame.WORLD
    pushing: bool = False
    # In newtons along the world's axes; None for one that suits the arm.
    force: tuple[float, float, float] | None = option(
        None, of_robot=True, within=(-MOST_FORCE_N, MOST_FORCE_N)
    )
    step: int | None = option(None, of_robot=True, within=(1, math.inf))  # Whose figure is drawn.

    @classmethod
    def implied(cls, mode: str) -> Mapping[str, object]:
        """A scene that has not used this mode does not mention it, and so keeps its format."""
        return {} if mode == FORMULAS else {f.name: f.default for f in fields(cls)}


@dataclass(frozen=True)
class Pointed(OptionGroup):
    """What is under the pointer."""

    joint: int | None = None  # Its column of the Jacobian.
    picks: tuple[int, ...] | None = None  # A node of the tree of choices.
