"""A Jacobian's columns, nested as T is: each axis's twist is carried through the moves before it."""

from __future__ import annotations

import sympy
from sympy import Expr

from kinematics.model.forward import JacobianFrame
from kinematics.symbolic.chains import Moves, SymbolicChain
from kinematics.symbolic.moves import ORIGIN, ZERO, Carried, Move, Vector, inverse, times
from kinematics.symbolic.names import exact


def jacobian_of(chain: SymbolicChain, frame: JacobianFrame) -> sympy.ImmutableMatrix:
    """6 x n, angular rows first."""
    joints = range(chain.names.robot.dof)
    return sympy.ImmutableMatrix([column_of(chain, frame, joint) for joint in joints]).T


def column_of(chain: SymbolicChain, frame: JacobianFrame, joint: int) -> Vector:
    return _column(*moves_in_column(chain, frame, joint), frame is JacobianFrame.WORLD)


def moves_in_column(
    chain: SymbolicChain, frame: JacobianFrame, joint: int
) -> tuple[tuple[Move, ...], dict[int, Expr]]:
    """Those that it depends on, from its frame outwards; and the rates of the joint's own, by place."""
    moves, places = outwards(chain, frame)
    ratios = chain.names.robot.coupling[:, joint]
    rates = {
        place: link.sense * exact(ratio)
        for place, link, ratio in zip(places, chain.links, ratios, strict=True)
        if ratio
    }
    return moves if frame is JacobianFrame.WORLD else moves[: max(rates) + 1], rates


def outwards(chain: SymbolicChain, frame: JacobianFrame) -> tuple[Moves, tuple[int, ...]]:
    """The moves from the frame of a Jacobian to the other end, and the place of each axis in them."""
    if frame is not JacobianFrame.BODY:
        return chain.moves, chain.places
    return inverse(chain.moves), tuple(len(chain.moves) - 1 - place for place in chain.places)


def _column(moves: tuple[Move, ...], rates: dict[int, Expr], at_the_end: bool) -> Vector:
    """(omega, v) along the first frame's axes, when the moves at these places have these rates.

    v is the velocity of the last frame's origin if ``at_the_end``, or else of the first frame's.
    """
    omega, v, end = Carried(ORIGIN), Carried(ORIGIN), Carried(ORIGIN)
    for place in reversed(range(len(moves))):
        move, rate = moves[place], rates.get(place, ZERO)
        follows_end = at_the_end and place >= min(rates)
        if move.rotation:
            for vector in (omega, v, end) if follows_end else (omega, v):
                vector.rotate(move)
            omega.add(move.axis, rate)
            if follows_end and rate != 0:
                _add_cross(v, move.axis, rate, end)
        else:
            v.add(move.axis, rate)
            if follows_end:
                end.add(move.axis, move.amount)
            elif not at_the_end:
                _add_cross(v, move.axis, move.amount, omega)
    return (*omega.total, *v.total)


def _add_cross(to: Carried, axis: int, amount: Expr, vector: Carried) -> None:
    """Add ``amount e x vector``, for a coordinate axis e. Both have been through the same rotations."""
    u, v = (axis + 1) % 3, (axis + 2) % 3
    parts = vector.parts if vector.axis == axis else {ZERO: list(vector.total)}
    for angle, part in parts.items():
        to.add(u, -times(amount, part[v]), angle)
        to.add(v, times(amount, part[u]), angle)
