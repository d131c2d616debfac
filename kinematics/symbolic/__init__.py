"""The algebra of an arm: its formulas, its worked inverse solution, and code for both.

This is the only package that imports SymPy, and only to derive. What it derives for display is made
of plain values (``blocks``), which can be shown and evaluated in a process without SymPy.
"""

from typing import TYPE_CHECKING

from kinematics.deferred import defer
from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Matrix, Paragraph, Term
from kinematics.symbolic.export.latex import sheet_as_latex
from kinematics.symbolic.export.markdown import sheet_as_markdown
from kinematics.symbolic.export.matlab import Matlab
from kinematics.symbolic.export.plain import sheet_as_text
from kinematics.symbolic.factor import Factor, LostMotion, Vanishing, lost_motions
from kinematics.symbolic.inverse.shapes import Arc, Arrow, Face, Segment, Shape, Shortfall, Spot
from kinematics.symbolic.inverse.worked import Branch, BranchChoice, WorkedIk, WorkedStep
from kinematics.symbolic.sheet import Section, Sheet, SheetPart

if TYPE_CHECKING:
    from kinematics.symbolic.derive_sheet import growing_sheet, sheet_of
    from kinematics.symbolic.export.readable import formulas_as_strings
    from kinematics.symbolic.unrolled import straight_line
else:
    defer(globals(), ".derive_sheet", ".unrolled", ".export.readable")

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
    "Matlab",
    "Matrix",
    "Paragraph",
    "Section",
    "Segment",
    "Shape",
    "Sheet",
    "SheetPart",
    "Shortfall",
    "Spot",
    "Term",
    "Vanishing",
    "WorkedIk",
    "WorkedStep",
    "formulas_as_strings",
    "growing_sheet",
    "lost_motions",
    "sheet_as_latex",
    "sheet_as_markdown",
    "sheet_as_text",
    "sheet_of",
    "straight_line",
]
