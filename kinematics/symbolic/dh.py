"""A Denavit-Hartenberg table in symbols."""

from __future__ import annotations

from typing import NamedTuple

from sympy import Expr

from kinematics.model.descriptions import DhTable
from kinematics.model.symbols import Cell
from kinematics.symbolic.moves import Move, X, Y, Z
from kinematics.symbolic.names import Names


class Row(NamedTuple):
    """Theta or d has the axis's variable in it."""

    theta: Expr
    d: Expr
    a: Expr
    alpha: Expr
    beta: Expr

    @property
    def along_axis(self) -> tuple[Move, ...]:
        return Move(Z, self.theta, True), Move(Z, self.d, False)

    @property
    def across_link(self) -> tuple[Move, ...]:
        return Move(X, self.a, False), Move(X, self.alpha, True), Move(Y, self.beta, True)

    def moves(self, modified: bool) -> tuple[Move, ...]:
        if modified:
            return self.across_link + self.along_axis
        return self.along_axis + self.across_link


def rows_of(names: Names, table: DhTable) -> tuple[Row, ...]:
    """The table of ``names.robot``. Made-up names are numbered as its convention numbers them."""
    rows = []
    for i, row in enumerate(table.rows):
        prismatic, link = names.robot.chain.prismatic[i], i + 1 - table.modified
        wanted = {
            "theta": f"{'theta' if prismatic else 'delta'}{i + 1}",
            "d": f"d{i + 1}",
            "a": f"a{link}",
            "alpha": f"alpha{link}",
            "beta": f"beta{link}",
        }
        cells = {key: names.cell(Cell(i, key), getattr(row, key), wanted[key]) for key in wanted}
        moving = "d" if prismatic else "theta"
        cells[moving] = names.variable(i, cells[moving])
        rows.append(Row(**cells))
    return tuple(rows)
