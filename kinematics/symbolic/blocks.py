"""What a sheet of formulas is made of: paragraphs, formulas and tables. Nothing here needs SymPy.

The LaTeX has no ``\\left`` or ``\\right``, so a line may break at any sign outside braces.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from kinematics.errors import KinematicsError
from kinematics.model.expressions import Expression, Quantity, value_of


@dataclass(frozen=True)
class Math:
    """Mathematics within a sentence."""

    latex: str


@dataclass(frozen=True)
class Paragraph:
    """Each ``str`` is plain text, whoever wrote it."""

    parts: tuple[str | Math, ...]

    @staticmethod
    def of(words: str) -> Paragraph:
        """From the program's own words, with mathematics between dollar signs. Never from a user's."""
        pieces = enumerate(words.split("$"))
        return Paragraph(tuple(Math(piece) if i % 2 else piece for i, piece in pieces if piece))


@dataclass(frozen=True)
class Term:
    """An expression as it is printed, and as the tree that was printed."""

    latex: str
    tree: Expression
    quantity: Quantity | None = None  # None for a pure number, and for mixed or higher units.
    power: int = 0  # Of the metre in its unit, where that is known and there is no ``quantity``.

    def value(self, values: Mapping[str, float]) -> float | None:
        """In metres and radians. None if a name has no value, or the expression has none."""
        try:
            return value_of(self.tree, values)
        except (KeyError, KinematicsError):
            return None


@dataclass(frozen=True)
class Matrix:
    rows: tuple[tuple[Term, ...], ...]

    @property
    def latex(self) -> str:
        body = r" \\ ".join(" & ".join(term.latex for term in row) for row in self.rows)
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"


@dataclass(frozen=True)
class Formula:
    """One displayed line. When numbers are shown, each ``str`` stays, and each term is its value."""

    parts: tuple[str | Term | Matrix, ...]

    @property
    def latex(self) -> str:
        return " ".join(part if isinstance(part, str) else part.latex for part in self.parts)


@dataclass(frozen=True)
class Grid:
    """A table. Each ``str`` is plain text."""

    headers: tuple[str | Math, ...]
    rows: tuple[tuple[str | Math | Term, ...], ...]


Block: TypeAlias = Paragraph | Formula | Grid
