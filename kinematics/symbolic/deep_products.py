"""T and J of an arm whose product is too deep to nest: exact, but only for a program to read.

Their parts are shared, so their size grows only with the number of joints. SymPy is kept from sorting
and caching them: to compare two, it would visit each part as often as that would be printed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr

from kinematics.model.forward import JacobianFrame
from kinematics.symbolic.chains import SymbolicChain
from kinematics.symbolic.moves import AXES, ONE, ORIGIN, ZERO, Move, Vector, X, Y, Z
from kinematics.symbolic.names import exact
from kinematics.symbolic.twists import outwards

MINUS = -ONE


def deep_pose(chain: SymbolicChain) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix([*zip(*_frames(chain.moves)[-1], strict=True), (*ORIGIN, ONE)])


def deep_jacobian(chain: SymbolicChain, frame: JacobianFrame) -> sympy.ImmutableMatrix:
    moves, places = outwards(chain, frame)
    frames, twists = _frames(moves), []
    point = frames[-1][3] if frame is JacobianFrame.WORLD else ORIGIN
    for place in places:
        z, o = frames[place][moves[place].axis], frames[place][3]
        lever = [_sum([(point[i],), (MINUS, o[i])]) for i in (X, Y, Z)]
        v = [_sum([(z[i - 2], lever[i - 1]), (MINUS, z[i - 1], lever[i - 2])]) for i in (X, Y, Z)]
        twists.append((*z, *v) if moves[place].rotation else (*ORIGIN, *z))
    ratios = chain.names.robot.coupling.T * [link.sense for link in chain.links]
    return sympy.ImmutableMatrix(
        [
            [
                _sum((exact(r), entry) for r, entry in zip(shares, row, strict=True) if r)
                for shares in ratios
            ]
            for row in zip(*twists, strict=True)
        ]
    )


def _frames(moves: Sequence[Move]) -> list[list[Vector]]:
    """The three axes and the origin, before each move and after the last."""
    frames = [[*AXES, ORIGIN]]
    for move in moves:
        frame, u, v = list(frames[-1]), (move.axis + 1) % 3, (move.axis + 2) % 3
        if move.rotation:
            cos, sin = sympy.cos(move.amount), sympy.sin(move.amount)
            pairs = list(zip(frame[u], frame[v], strict=True))
            frame[u] = tuple(_sum([(cos, a), (sin, b)]) for a, b in pairs)
            frame[v] = tuple(_sum([(cos, b), (-sin, a)]) for a, b in pairs)
        else:
            pairs = list(zip(frame[3], frame[move.axis], strict=True))
            frame[3] = tuple(_sum([(o,), (move.amount, along)]) for o, along in pairs)
        frames.append(frame)
    return frames


def _sum(terms: Iterable[tuple[Expr, ...]]) -> Expr:
    """Of products, as they stand but for zeros and ones."""
    products = [
        sympy.Mul._from_args([factor for factor in term if factor is not ONE])
        for term in terms
        if not any(factor is ZERO for factor in term)
    ]
    return sympy.Add._from_args(products)
