"""Forward kinematics and the Jacobian as straight-line programs, from which code is written."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from kinematics.model.expressions import Expression, Quantity
from kinematics.model.robot import Robot
from kinematics.symbolic.chains import chain_of, crossed
from kinematics.symbolic.inverse.program import Assign
from kinematics.symbolic.moves import AXES, ONE, ORIGIN, ZERO, Vector, carried, dot
from kinematics.symbolic.names import Names, exact
from kinematics.symbolic.trees import Trees

Rows = tuple[tuple[Expression, ...], ...]


@dataclass(frozen=True)
class Stage:
    """Some assignments, under a comment that is the program's own words."""

    comment: str
    assignments: tuple[Assign, ...]


@dataclass(frozen=True, eq=False)
class StraightLine:
    """After ``stages``, T and J are short expressions. Every name is assigned once.

    Attributes:
        values: The parameters, in metres and radians. Their names may be the user's text.
        quantities: Of the parameters.
        joint_names: q1 to qn.
        T: 4x4.
        J: 6 x n, in the frame "world".
    """

    values: dict[str, float]
    quantities: dict[str, Quantity]
    joint_names: tuple[str, ...]
    stages: tuple[Stage, ...]
    T: Rows
    J: Rows


def straight_line(robot: Robot) -> StraightLine:
    """For the arm exactly as it was loaded: one frame after another, from the base to the tool."""
    names = Names(robot)
    chain = chain_of(names)
    tree, stages, lines = Trees(names.values), list[Stage](), list[Assign]()

    def named(wanted: str, value: Expr) -> Expr:
        if value.is_Atom or (-value).is_Atom:
            return value
        symbol = names.fresh(wanted)
        lines.append(Assign(symbol.name, tree(value)))
        return symbol

    def close(comment: str) -> None:
        if lines:
            stages.append(Stage(comment, tuple(lines)))
        lines.clear()

    lines += [Assign(symbol.name, tree(value)) for symbol, value in names.definitions.items()]
    close("Each axis's own variable.")
    frame, axes, start = (*AXES, ORIGIN), list[tuple[Vector, Vector]](), 0
    for i, stop in enumerate((*(place + 1 for place in chain.places), len(chain.moves))):
        moves, last = chain.moves[start:stop], i == len(chain.places)
        local = [carried(moves, v, v is ORIGIN) for v in (*AXES, ORIGIN)]
        short = {}
        if not last and moves[-1].rotation:
            for symbol in moves[-1].amount.free_symbols:
                short[sympy.cos(symbol)] = named(f"c{i + 1}", sympy.cos(symbol))
                short[sympy.sin(symbol)] = named(f"s{i + 1}", sympy.sin(symbol))
        columns = []
        for letter, column in zip("xyzp" if last else "xyzo", local, strict=True):
            column = tuple(entry.xreplace(short) for entry in column)
            entries = [
                dot(row, (*column, ONE if letter in "op" else ZERO))
                for row in zip(*frame, strict=True)
            ]
            stem = f"{letter}{'t' if last else i + 1}"
            columns.append(
                tuple(named(f"{stem}_{c}", e) for c, e in zip("xyz", entries, strict=True))
            )
        frame, start = tuple(columns), stop
        if last:
            close("The tool's frame in the world: its axes x, y and z, and its origin p.")
        else:
            axes.append((frame[moves[-1].axis], frame[3]))
            close(
                f"A frame on axis {i + 1}, which moves with it: its axes x, y and z, and origin o."
            )

    J = sympy.zeros(6, robot.dof)
    for i, (along, origin) in enumerate(axes):
        lever = tuple(p - o for p, o in zip(frame[3], origin, strict=True))
        twist = (*ORIGIN, *along) if robot.chain.prismatic[i] else (*along, *crossed(along, lever))
        for joint in robot.coupling[i].nonzero()[0].tolist():
            J[:, joint] += (
                chain.links[i].sense * exact(robot.coupling[i, joint]) * sympy.Matrix(twist)
            )
    T = [*zip(*frame, strict=True), (*ORIGIN, ONE)]
    return StraightLine(
        {symbol.name: value for symbol, value in names.values.items()},
        {symbol.name: names.quantities[symbol] for symbol in names.values},
        tuple(q.name for q in names.q),
        tuple(stages),
        tuple(tuple(map(tree, row)) for row in T),
        tuple(tuple(map(tree, row)) for row in J.tolist()),
    )
