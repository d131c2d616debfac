"""Small linear systems by determinants, which need no pivots and so no decisions."""

from collections.abc import Sequence
from functools import cache

from kinematics.ik.analytic.algebra import Scalar, dot, is_zero

Columns = Sequence[Sequence[Scalar]]


def determinant(columns: Columns) -> Scalar:
    """By cofactors of the last column, so that branches share the minors of the first joints."""

    @cache
    def minor(rows: tuple[int, ...]) -> Scalar:
        if not rows:
            return 1.0
        last, total = len(rows) - 1, 0.0
        for i, row in enumerate(rows):
            if not is_zero(entry := columns[last][row]):
                term = dot((entry,), (minor(rows[:i] + rows[i + 1 :]),))
                total = dot((1.0, (-1.0) ** (last - i)), (total, term))
        return total

    return minor(tuple(range(len(columns))))


def gram(columns: Columns) -> Columns:
    """``A^T A``."""
    return [
        [dot(columns[min(i, j)], columns[max(i, j)]) for i in range(len(columns))]
        for j in range(len(columns))
    ]


def least_squares(columns: Columns, b: Sequence[Scalar]) -> list[Scalar]:
    """The x that brings ``A x`` nearest to b, by Cramer's rule."""
    if len(columns) < len(b):
        columns, b = gram(columns), [dot(column, b) for column in columns]
    last, scale = len(columns) - 1, 1 / determinant(columns)
    return [
        determinant([*columns[:i], *columns[i + 1 :], b]) * scale * (-1.0) ** (last - i)
        for i in range(len(columns))
    ]
