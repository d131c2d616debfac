"""An arm's sheet of formulas, as plain values that can be sent to another process. No SymPy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from kinematics.choices import Choice
from kinematics.model.forward import JacobianFrame
from kinematics.symbolic.blocks import Block
from kinematics.symbolic.factor import Factor
from kinematics.symbolic.scope import Scope

if TYPE_CHECKING:
    from kinematics.symbolic.inverse.worked import WorkedIk


class SheetPart(Choice):
    FORWARD = "forward"
    JACOBIAN = "jacobian"
    SINGULARITIES = "singularities"
    INVERSE = "inverse"


@dataclass(frozen=True)
class Section:
    """Some blocks under a title, which is plain text.

    Attributes:
        frame: Of the Jacobian that it shows.
        step: Its index in ``worked.steps``.
        factor: Its index in ``sheet.factors``.
        columns: In a Jacobian's section, for each block, the joints whose columns it shows, counted
            from 0. Where there are several, they are the columns of the block's one matrix.
    """

    part: SheetPart
    title: str
    blocks: tuple[Block, ...]
    frame: JacobianFrame | None = None
    step: int | None = None
    factor: int | None = None
    columns: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    """``title`` is the user's text. ``worked`` is None until the inverse part has been derived."""

    title: str
    sections: tuple[Section, ...]
    scope: Scope
    factors: tuple[Factor, ...] = ()
    worked: WorkedIk | None = None

    @property
    def parts(self) -> tuple[SheetPart, ...]:
        """Those that have been derived so far."""
        return tuple(dict.fromkeys(section.part for section in self.sections))

    def values_at(self, q: ArrayLike, force: ArrayLike = (0.0, 0.0, 0.0)) -> dict[str, float]:
        """Every name in the terms of all parts but the inverse, in metres and radians.

        ``force`` is what the tool point applies, in newtons along the world's axes.
        """
        return self.scope.at(q, force)
