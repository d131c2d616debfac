"""The standard DH table, in symbols, from which an arm's inverse solution is worked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sympy import Expr, Symbol

from kinematics.geometry.arrays import Array, frozen
from kinematics.geometry.rigid import pose
from kinematics.geometry.rotations import about_axis
from kinematics.ik.analytic.axes import RECOGNISED_WITHIN
from kinematics.model.carry_names import with_names_carried
from kinematics.model.chain import Chain
from kinematics.model.descriptions import DhTable
from kinematics.model.expression_text import name_key
from kinematics.model.parallelogram import placing, simplified
from kinematics.model.parameters import with_values
from kinematics.model.robot import Robot
from kinematics.model.symbols import Cell
from kinematics.symbolic.dh import Row, rows_of
from kinematics.symbolic.inverse.ideal import ideal_table
from kinematics.symbolic.inverse.loop import Loop
from kinematics.symbolic.moves import ZERO, Move
from kinematics.symbolic.names import EXACT_WITHIN, ROUNDED_WITHIN_RAD, Names

SLIGHT_BELOW = 1e-4  # Arm sizes: an offset that is probably rounding.
# Radians and arm sizes, tried in turn. Between two axes, two rounded angles can add up.
TOLERANCES = (
    (2 * ROUNDED_WITHIN_RAD, EXACT_WITHIN),
    (2 * ROUNDED_WITHIN_RAD, SLIGHT_BELOW),
    (2 * ROUNDED_WITHIN_RAD, 1e-3),
    (RECOGNISED_WITHIN, RECOGNISED_WITHIN),
)


class SpecialNames(Names):
    """A named length that is zero, or a named right angle, is taken as just that: the method needs it."""

    def __init__(self, table: Robot, robot: Robot, right_within: float) -> None:
        super().__init__(table, right_within)
        self._taken |= set(map(name_key, robot.parameters))
        self.special: dict[Expr, Expr] = {}

    def cell(self, cell: Cell, value: float, wanted: str) -> Expr:
        written = super().cell(cell, value, wanted)
        plain = self.plain(value, cell.quantity)
        if plain is None or not written.free_symbols or cell.part in ("base", "tool"):
            return written
        if cell.key == ("d" if self.robot.chain.prismatic[int(cell.part)] else "theta"):
            return written
        self.special[written] = plain
        return plain


@dataclass(frozen=True, eq=False)
class TableArm:
    robot: Robot  # As loaded.
    names: SpecialNames
    rows: tuple[Row, ...]
    base: tuple[Move, ...]
    tool: tuple[Move, ...]
    position_only: bool
    derived: bool  # From the axes; or else it is the robot's own table, regrouped if modified.

    @cached_property
    def unknowns(self) -> tuple[Symbol, ...]:
        return tuple(sorted(self.names.axes, key=self.names.axes.__getitem__))

    @cached_property
    def prismatic(self) -> list[bool]:
        return list(self.names.robot.chain.prismatic.tolist())

    @cached_property
    def links(self) -> tuple[tuple[Move, ...], ...]:
        """For a point goal, the last goes on to the tool point."""
        *first, last = (row.moves(modified=False) for row in self.rows)
        reach = tuple(move for move in self.tool if self.position_only and not move.rotation)
        return *first, last + reach

    @cached_property
    def senses(self) -> list[int]:
        """-1 where an axis moves against its unknown."""
        parts = zip(self.rows, self.prismatic, self.unknowns, strict=True)
        return [int((row.d if slides else row.theta).coeff(x)) for row, slides, x in parts]

    @cached_property
    def loop(self) -> Loop:
        fixed = frozen([np.eye(4), *map(self._matrix, self.links)])
        whole = [self.names.definitions.get(x, x) for x in self.unknowns]
        return Loop(
            Chain(fixed, frozen(self.prismatic, bool), self.robot.size),
            self._matrix(self.base),
            np.eye(4) if self.position_only else self._matrix(self.tool),
            frozen(self.senses),
            frozen([[float(sum_.coeff(q)) for q in self.names.q] for sum_ in whole]),
            frozen([self.value(sum_) for sum_ in whole]),
            self.position_only,
        )

    @cached_property
    def deviation(self) -> float:
        """About the most that its tool pose differs from the robot's; radians or arm sizes."""
        q = self.robot.chain.generic(64)
        error = np.abs(self.loop.tool(q) - self.robot.chain.pose(q)) / (1, 1, 1, self.robot.size)
        return float(error[..., 3 * self.position_only :].max())

    @property
    def meets_every_goal(self) -> bool:
        """Whether it has as many axes as a goal has numbers."""
        return len(self.rows) == (3 if self.position_only else 6)

    @property
    def has_slight_offset(self) -> bool:
        lengths = (abs(self.value(cell)) for row in self.rows for cell in (row.a, row.d))
        return any(0 < length < SLIGHT_BELOW * self.robot.size for length in lengths)

    def is_constant(self, expression: Expr) -> bool:
        return bool(expression.free_symbols <= self.names.values.keys())

    def value(self, expression: Expr) -> float:
        """With every joint at zero."""
        known = self.names.values
        return float(expression.xreplace({x: known.get(x, 0.0) for x in expression.free_symbols}))

    def _matrix(self, moves: Sequence[Move]) -> Array:
        T = np.eye(4)
        for move in moves:
            amount = np.array(self.value(move.amount))
            if move.rotation:
                T = T @ pose(about_axis(move.axis, amount))
            else:
                T = T @ pose(position=amount * np.eye(3)[move.axis])
        return T


def moving_chain(robot: Robot, position_only: bool) -> Chain:
    """The fewest axes that move the tool, or its point, as the robot does."""
    return placing(robot.chain) if position_only else simplified(robot.chain).chain


def tables_for(robot: Robot, position_only: bool) -> Iterator[TableArm]:
    """The robot's own DH table, if it has one; then ever more ideal ones."""
    chain = moving_chain(robot, position_only)
    if isinstance(robot.description, DhTable) and len(chain.prismatic) == len(robot.links):
        yield _in_symbols(robot, robot, ROUNDED_WITHIN_RAD, position_only)
    for angle, length in TOLERANCES:

        def derive(values: dict[str, float], angle: float = angle, length: float = length) -> Robot:
            varied = with_values(robot, values)
            return ideal_table(varied, moving_chain(varied, position_only), angle, length)

        table = with_names_carried(derive, robot.description.symbols.parameters)
        if np.array_equal(table.chain.prismatic, chain.prismatic):
            yield _in_symbols(table, robot, angle, position_only)


def _in_symbols(table: Robot, robot: Robot, within: float, position_only: bool) -> TableArm:
    names, description, derived = (
        SpecialNames(table, robot, within),
        table.description,
        table is not robot,
    )
    assert isinstance(description, DhTable)
    rows = rows_of(names, description)
    base = names.frame(table.T_world_base, "base", "f" if derived else "b")
    tool = names.frame(description.T_flange_tool, "tool", "e" if derived else "t")
    if description.modified:
        base += tuple(move for move in rows[0].across_link if move.amount != 0)
        after = [*rows[1:], Row(ZERO, ZERO, ZERO, ZERO, ZERO)]
        rows = tuple(
            link._replace(theta=row.theta, d=row.d) for row, link in zip(rows, after, strict=True)
        )
    return TableArm(robot, names, rows, base, tool, position_only, derived)
