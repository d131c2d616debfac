"""The algebra of an arm: its formulas, its worked inverse solution, and code for both.

This is the only package that imports SymPy, and only to derive. What it derives for display is made
of plain values (``blocks``), which can be shown and evaluated in a process without SymPy.
"""

from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Matrix, Paragraph, Term

__all__ = [
    "Block",
    "Formula",
    "Grid",
    "Math",
    "Matrix",
    "Paragraph",
    "Term",
]
