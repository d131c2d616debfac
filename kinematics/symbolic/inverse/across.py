"""Unknown prismatic joints, removed by taking the component at right angles to their directions."""

from __future__ import annotations

import sympy

from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.coefficients import Coefficients, coefficients
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.forms import solve
from kinematics.symbolic.inverse.plan import Across
from kinematics.symbolic.inverse.vectors import Vectors
from kinematics.symbolic.moves import ZERO, Vector, dot


def write_across(vectors: Vectors, stage: Across) -> None:
    writer, axis, view = vectors.writer, stage.axis, stage.view
    x, label = writer.arm.unknowns[axis], vectors.locate(view)
    others = [writer.arm.unknowns[i] for i in stage.prismatic]
    writer.begin(
        f"Joint {axis + 1}, from a plane",
        Figure(view, label, None, (writer.label(axis),), stage.prismatic),
    )
    difference = [
        left - right for left, right in zip(*vectors.equation(view, range(3)), strict=True)
    ]
    writer.say(
        f"{words.capitalised(words.joints(stage.prismatic))} can move it only along known directions."
    )

    def direction(symbol: sympy.Symbol) -> Vector:
        return vectors.named(tuple(part.diff(symbol) for part in difference), range(3), False)

    first = direction(others[0])
    second = direction(others[1]) if others[1:] else _cross(direction(x), first)
    normal = vectors.named(_cross(first, second), range(3), False)
    names = " or ".join(f"${writer.latex(other)}$" for other in others)
    triple = r",\; ".join(map(writer.latex, normal))
    writer.say(
        f"The vector $({triple})$ is at right angles to {'it' if len(others) == 1 else 'both'}, "
        f"so along it there is no {names}."
    )
    rest = [part.xreplace(dict.fromkeys(others, ZERO)) for part in difference]
    parts = [coefficients(part, x, writer.arm.prismatic[axis]) for part in rest]
    powers = (0, 0, 1) if writer.arm.prismatic[axis] else (1, 1, 1)
    columns = zip("ABC", zip(*parts, strict=True), powers, strict=True)
    with writer.introduced("With") as definitions:
        a, b, c = (
            writer.define(name, dot(normal, column), power) for name, column, power in columns
        )
    writer.say("that component is" if definitions else "That component is")
    found = Coefficients(a, b, ZERO)
    writer.show(writer.latex(found.varying(x, writer.arm.prismatic[axis])), "=", writer.term(-c, 1))
    solve(writer, axis, found, -c, 1)
    writer.unknown.remove(axis)


def _cross(a: Vector, b: Vector) -> Vector:
    return tuple(a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3))
