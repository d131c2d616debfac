"""The algebra of an arm: its formulas, its worked inverse solution, and code for both.

This is the only package that imports SymPy, and only to derive. What it derives for display is made
of plain values (``blocks``), which can be shown and evaluated in a process without SymPy.
"""

from typing import TYPE_CHECKING

from kinematics.deferred import defer
from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Matrix, Paragraph, Term
from kinematics.symbolic.factor import Factor, LostMotion, Vanishing
from kinematics.symbolic.inverse.shapes import Arc, Arrow, Face, Segment, Shape, Spot
from kinematics.symbolic.inverse.worked import Branch, BranchChoice, WorkedIk, WorkedStep
from kinematics.symbolic.sheet import Section, Sheet, SheetPart

if TYPE_CHECKING:
    from kinematics.symbolic.derive_sheet import growing_sheet, sheet_of
    from kinematics.symbolic.unrolled import straight_line
else:
    defer(globals(), ".derive_sheet", ".unrolled")

__all__ = [
    "Arc",
    "Arrow",
    "Block",
    "Branch",
    "BranchChoice",
    "Face",
    "Factor",
    "Formula",
    "Grid",
    "LostMotion",
    "Math",
    "Matrix",
    "Paragraph",
    "Section",
    "Segment",
    "Shape",
    "Sheet",
    "SheetPart",
    "Spot",
    "Term",
    "Vanishing",
    "WorkedIk",
    "WorkedStep",
    "growing_sheet",
    "sheet_of",
    "straight_line",
]
