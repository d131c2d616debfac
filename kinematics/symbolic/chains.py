"""Any description of an arm as one product of elementary moves, in symbols."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np
import sympy
from sympy import Expr

from kinematics.geometry.arrays import Array, cross
from kinematics.geometry.rigid import inverse as inverse_pose
from kinematics.model.descriptions import DhTable, ScrewTable
from kinematics.model.expressions import Quantity
from kinematics.model.symbols import SCREW_KEYS, XYZ, Cell
from kinematics.symbolic.dh import Row, rows_of
from kinematics.symbolic.moves import (
    AXES,
    ORIGIN,
    ZERO,
    Move,
    Vector,
    X,
    Y,
    Z,
    carried,
    inverse,
    matrix_of,
    times,
)
from kinematics.symbolic.names import EXACT_WITHIN, Names

Moves = tuple[Move, ...]


@dataclass(frozen=True)
class Link:
    """One factor of T. Its axis's variable enters ``motion`` alone, times ``sense``."""

    before: Moves
    motion: Move
    after: Moves
    sense: int = 1

    @property
    def moves(self) -> Moves:
        return (*self.before, self.motion, *self.after)


@dataclass(frozen=True, eq=False)
class SymbolicChain:
    """``T = base links tool``, with M before the links for body screws, and after them for space.

    Attributes:
        rows: Of a DH table.
        screws: (omega, v) of each row of a table of screws.
    """

    names: Names
    base: Moves
    links: tuple[Link, ...]
    tool: Moves
    rows: tuple[Row, ...] = ()
    screws: tuple[Vector, ...] = ()
    M: Moves = ()

    @property
    def body(self) -> bool:
        table = self.names.robot.description
        return isinstance(table, ScrewTable) and table.body

    @cached_property
    def in_joints(self) -> SymbolicChain:
        """With ``q3 - q2`` for ``theta3``."""

        def written(move: Move) -> Move:
            return replace(move, amount=move.amount.xreplace(self.names.definitions))

        links = tuple(replace(link, motion=written(link.motion)) for link in self.links)
        return replace(self, links=links)

    @cached_property
    def _product(self) -> tuple[Moves, tuple[int, ...]]:
        moves, places = [*self.base, *(self.M if self.body else ())], list[int]()
        for link in self.links:
            _extend(moves, link.before, places[-1] + 1 if places else len(self.base))
            places.append(len(moves))
            moves.append(link.motion)
            _extend(moves, link.after, places[-1] + 1)
        _extend(moves, (*(() if self.body else self.M), *self.tool), places[-1] + 1)
        return tuple(moves), tuple(places)

    @property
    def moves(self) -> Moves:
        """All of T."""
        return self._product[0]

    @property
    def places(self) -> tuple[int, ...]:
        """The index in ``moves`` of each axis's motion."""
        return self._product[1]

    def between(self, first: int, stop: int) -> Moves:
        """The product of some links."""
        return replace(self, base=(), tool=(), M=(), links=self.links[first:stop]).moves


def _extend(moves: list[Move], more: Moves, start: int) -> None:
    """Add fixed moves. Each joins an earlier one of its kind, from ``start`` on, if it can pass to it."""
    for move in more:
        i = len(moves) - 1
        while i >= start and not move.rotation and not moves[i].rotation:
            if moves[i].axis == move.axis:
                break
            i -= 1
        if i >= start and (moves[i].axis, moves[i].rotation) == (move.axis, move.rotation):
            total = moves[i].amount + move.amount
            moves[i : i + 1] = [replace(move, amount=total)] if total != 0 else []
        elif move.amount != 0:
            moves.append(move)


def chain_of(names: Names) -> SymbolicChain:
    robot, table = names.robot, names.robot.description
    if isinstance(table, DhTable):
        rows = rows_of(names, table)
        links = tuple(
            dh_link(row, table.modified, prismatic)
            for row, prismatic in zip(rows, robot.chain.prismatic, strict=True)
        )
        chain = SymbolicChain(names, (), links, (), rows)
    elif isinstance(table, ScrewTable):
        chain = _Maker(names).screws(table)
    else:
        chain = _Maker(names).joints()
    base = names.frame(robot.T_world_base, "base", "b")
    return replace(chain, base=base, tool=names.frame(table.T_flange_tool, "tool", "t"))


def dh_link(row: Row, modified: bool, prismatic: bool) -> Link:
    moves = row.moves(modified)
    at = (len(row.across_link) if modified else 0) + int(prismatic)
    return Link(moves[:at], moves[at], moves[at + 1 :])


class _Maker:
    """Of the chains whose lengths have no customary names: those are L1, L2 and so on."""

    def __init__(self, names: Names) -> None:
        self.names, self.robot = names, names.robot
        self._unused = (f"L{i}" for i in count(1) if not names.is_taken(f"L{i}"))
        self._tilts: list[tuple[Array, Moves]] = []

    def length(self, value: float) -> Expr:
        """Each name is of a positive length."""
        if self.names.plain(value, Quantity.LENGTH) is not None:
            return ZERO
        name = self.names.number(abs(value), Quantity.LENGTH, next(self._unused))
        return name if value > 0 else -name

    def link(self, index: int, direction: Array) -> Link:
        """The motion about, or along, a line through the origin."""
        offset, prismatic = self.robot.links[index].offset, self.robot.chain.prismatic[index]
        quantity = Quantity.LENGTH if prismatic else Quantity.ANGLE
        variable = self.names.variable(
            index, self.names.number(offset, quantity, f"delta{index + 1}")
        )
        tilt, axis, sense = self._tilt(index, direction)
        return Link(tilt, Move(axis, sense * variable, not prismatic), inverse(tilt), sense)

    def _tilt(self, index: int, direction: Array) -> tuple[Moves, int, int]:
        """Rotations that take a coordinate axis, in one sense or the other, to the direction."""
        nearest = int(np.abs(direction).argmax())
        sense = 1 if direction[nearest] > 0 else -1
        for known, tilt in self._tilts:
            if np.abs(known - sense * direction).max() < EXACT_WITHIN:
                return tilt, nearest, sense
        u, v, w = np.roll(sense * direction, -nearest)
        angles = {"gamma": (2, math.atan2(v, u)), "eta": (1, -math.atan2(w, math.hypot(u, v)))}
        moves = [
            Move(
                (nearest + by) % 3,
                self.names.number(angle, Quantity.ANGLE, f"{stem}{index + 1}"),
                True,
            )
            for stem, (by, angle) in angles.items()
        ]
        self._tilts.append((sense * direction, tuple(move for move in moves if move.amount != 0)))
        return self._tilts[-1][1], nearest, sense

    def rotation(self, T: Array, stem: str) -> Moves:
        turned = T.copy()
        turned[:3, 3] = 0.0
        return tuple(move for move in self.names.frame(turned, "", stem) if move.rotation)

    def origin(self, T: Array, stem: str) -> Moves:
        return (*_shift(tuple(map(self.length, T[:3, 3]))), *self.rotation(T, stem))

    def joints(self) -> SymbolicChain:
        """Each link is its joint's origin, then the joint's motion. M leads on to the tip."""
        robot, T, links = self.robot, self.robot.T_world_base, []
        for i, link in enumerate(robot.links):
            origin = self.origin(inverse_pose(T) @ link.T_world_link, str(i + 1))
            T = link.T_world_link
            direction = link.screw[3:] if robot.chain.prismatic[i] else link.screw[:3]
            moving = self.link(i, direction @ T[:3, :3])
            # A joint that is crossed from child to parent has its axis away from the link's frame.
            point = tuple(map(self.length, (link.mount - T[:3, 3]) @ T[:3, :3]))
            moving = _through(moving, point)
            links.append(replace(moving, before=(*origin, *moving.before)))
        tip = inverse_pose(T) @ robot.M @ inverse_pose(robot.description.T_flange_tool)
        return SymbolicChain(self.names, (), tuple(links), (), M=self.origin(tip, "M"))

    def screws(self, table: ScrewTable) -> SymbolicChain:
        turn = self.rotation(table.T_base_flange, "M")
        points, position = self._made_up_points(table, turn)
        links, screws = [], []
        for i, screw in enumerate(table.screws):
            prismatic = self.robot.chain.prismatic[i]
            link = self.link(i, screw[3:] if prismatic else screw[:3])
            along = carried(link.before, AXES[link.motion.axis], False)
            along = tuple(link.sense * component for component in along)
            if prismatic:
                links.append(link)
                screws.append((*ORIGIN, *along))
                continue
            point = points.get(i) or crossed(along, self._written_moment(i, screw))
            if not link.before:
                point = tuple(ZERO if a == link.motion.axis else point[a] for a in (X, Y, Z))
            links.append(_through(link, point))
            screws.append((*along, *crossed(point, along)))
        M = (*_shift(position), *turn)
        return SymbolicChain(self.names, (), tuple(links), (), screws=tuple(screws), M=M)

    def _written_moment(self, row: int, screw: Array) -> Vector:
        return tuple(
            self.names.cell(Cell(row, key), value, f"v{row + 1}{key[1]}")
            for key, value in zip(SCREW_KEYS[3:], screw[3:], strict=True)
        )

    def _made_up_points(self, table: ScrewTable, turn: Moves) -> tuple[dict[int, Vector], Vector]:
        """A point on each revolute axis that is written in numbers, and the position of M.

        A made-up length is a step along x, y or z from one to the next. The steps start at the
        screws' own frame: at the base for space screws, and at the flange for body screws.
        """
        written, T = table.symbols.cells, table.T_base_flange
        point, known, steps = list(ORIGIN), np.zeros(3), list[dict[Expr, float]]()

        def stepped(to: Array, axes: list[int]) -> Vector:
            steps.append({})
            for axis in axes:
                if self.names.plain(to[axis], Quantity.LENGTH) is not None:
                    point[axis] = ZERO
                else:
                    steps[-1][step := sympy.Dummy()] = to[axis] - known[axis]
                    point[axis] += step
                known[axis] = to[axis]
            return tuple(point)

        points, order = {}, -1 if table.body else 1
        for i in np.flatnonzero(~self.robot.chain.prismatic).tolist()[::order]:
            if not any(Cell(i, key) in written for key in SCREW_KEYS):
                omega, nearest = (
                    table.screws[i, :3],
                    cross(table.screws[i, :3], table.screws[i, 3:]),
                )
                free = int(np.abs(omega).argmax())  # No step is needed along this.
                level = nearest + omega * (known - nearest)[free] / omega[free]
                points[i] = stepped(level, [axis for axis in (X, Y, Z) if axis != free])
        own = {axis: Cell("M", key) for axis, key in enumerate(XYZ) if Cell("M", key) in written}
        if table.body and not own and not any(move.amount.free_symbols for move in turn):
            upright = np.array(matrix_of(turn), float)[:3, :3]
            to_base = carried(turn, stepped(-T[:3, 3] @ upright, [X, Y, Z]), False)
            position = tuple(-component for component in to_base)
        else:
            if table.body:
                point[:], known[:] = ORIGIN, 0.0
            position = stepped(T[:3, 3], [axis for axis in (X, Y, Z) if axis not in own])
        named = {step: self.length(by) for group in steps[::order] for step, by in group.items()}
        return {i: tuple(c.xreplace(named) for c in p) for i, p in points.items()}, tuple(
            self.names.cell(own[axis], T[axis, 3], "") if axis in own else c.xreplace(named)
            for axis, c in enumerate(position)
        )


def _shift(by: Vector) -> Moves:
    return tuple(Move(axis, amount, False) for axis, amount in enumerate(by) if amount != 0)


def _through(link: Link, point: Vector) -> Link:
    """The same motion about a parallel axis."""
    shift = _shift(point)
    return replace(link, before=(*shift, *link.before), after=(*link.after, *inverse(shift)))


def crossed(a: Vector, b: Vector) -> Vector:
    return tuple(times(a[i - 2], b[i - 1]) - times(a[i - 1], b[i - 2]) for i in (X, Y, Z))
