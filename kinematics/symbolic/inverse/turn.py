"""A joint that rotates one known vector onto another: Paden-Kahan subproblem 1.

If ``u = Rz(q) v``, then ``q = atan2(uy, ux) - atan2(vy, vx)``. There is one solution. If the vectors
lie along the axis, q is free.
"""

from __future__ import annotations

import re
from dataclasses import replace

from sympy import Expr

from kinematics.model.expressions import Quantity
from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.arm import TableArm
from kinematics.symbolic.inverse.figures import Difference, Figure
from kinematics.symbolic.inverse.loop import Equation, Measure
from kinematics.symbolic.inverse.plan import Turn
from kinematics.symbolic.inverse.vectors import Vectors, is_long
from kinematics.symbolic.inverse.writer import Writer, atan2
from kinematics.symbolic.moves import ZERO, Vector, unsigned

LONGEST_LABEL = 16  # Characters of an atan2's arguments in a figure.


def write_turn(vectors: Vectors, stage: Turn) -> None:
    writer, axis, view = vectors.writer, stage.axis, stage.view
    x, label = writer.arm.unknowns[axis], vectors.locate(view)
    title = f"Joint {axis + 1}, from a {'point' if view.point else 'direction'}"
    writer.begin(title, figure := Figure(view, label, None, (writer.label(axis),)))
    sides = vectors.equation(view, (0, 1), others=False)
    turned, end = sides if view.between(axis) else sides[::-1]
    total = _angle_of_run(writer.arm, view.frame, axis)
    start = tuple(part.xreplace(dict.fromkeys(total.free_symbols, ZERO)) for part in turned)
    lead = f"The only unknown is ${writer.latex(x)}$."
    with writer.introduced(lead, "Put") as definitions:
        start, end = (vectors.named(vector, (0, 1), view.point) for vector in (start, end))
    writer.say(
        lead * (not definitions),
        f"The {'left' if view.between(axis) else 'right'} side is the vector",
        rf"$({writer.latex(start[0])},\; {writer.latex(start[1])})$ rotated through "
        f"${writer.latex(total)}$,",
        "so there is one solution:",
    )
    free_if: tuple[Expr, ...] = ()
    if not vectors.survey.never_degenerate(Equation(view, Measure.X), axis):
        free_if = tuple(
            unsigned(part) for part in (end if view.between(axis) else start)[:2] if part != 0
        )
    sense = total.coeff(x)
    if total == sense * x:
        terms = _angle_between(start, end) if sense > 0 else _angle_between(end, start)
        writer.conclude(writer.angle(x, terms, free_if, view.point))
        if len(terms) == 2 and view.frame == axis:
            difference = _difference(writer, start, end, sense > 0)
            writer.draft.figure = replace(figure, difference=difference)
    else:
        whole = writer.names.fresh("phi")
        writer.names.quantities[whole] = Quantity.ANGLE
        writer.conclude(writer.angle(whole, _angle_between(start, end), free_if, view.point))
        writer.assign(x, sense * (whole - total.xreplace({x: ZERO})))
    if free_if:
        writer.say(
            f"Degenerate case: if ${' = '.join(map(writer.latex, free_if))} = 0$, it lies",
            f"{'on' if view.point else 'along'} axis {axis + 1}, and these equations hold for every",
            f"${writer.latex(x)}$.",
        )
        if vectors.survey.loop.count < 6 and view.frame == axis:
            _try_others(vectors, stage)
    writer.unknown.remove(axis)


def _difference(writer: Writer, start: Vector, end: Vector, forwards: bool) -> Difference:
    """Each atan2 is labelled as it is printed, if that is short and plain."""

    def label(angle: Expr, place: str) -> str:
        inside = re.sub("[{}]", "", ", ".join(map(writer.latex, angle.args)))
        if "\\" in inside or "^" in inside or len(inside) > LONGEST_LABEL:
            return f"{place} atan2"
        return "atan2(" + inside.replace("'", "′").replace("-", "−") + ")"

    fixed, minus_turned = _angle_between(start, end)
    places = ("first", "second") if forwards else ("second", "first")
    return Difference(
        label(fixed, places[0]), label(-minus_turned, places[1]), fixed.args[1] != end[0]
    )


def _try_others(vectors: Vectors, stage: Turn) -> None:
    """An arm with few joints may have a point off the axis where a direction lies along it."""
    writer, x = vectors.writer, vectors.arm.unknowns[stage.axis]
    view = next((other for other in stage.others if other.point != stage.view.point), None)
    if view is None or not view.between(stage.axis):
        return
    turned, end = vectors.bare(view)
    start = tuple(part.xreplace({x: ZERO}) for part in turned)
    if not any(map(is_long, (*start, *end))):
        pair = (start, end) if vectors.arm.senses[stage.axis] > 0 else (end, start)
        other = writer.angle(x, _angle_between(*pair), end[:2], view.point)
        writer.fall_back(
            other, f"{words.subject(vectors.survey, view)}, which in the same way gives"
        )


def _angle_of_run(arm: TableArm, first: int, last: int) -> Expr:
    """The sum of the angles about these parallel axes, each in the sense of the first."""
    total, sense = ZERO, 1
    for axis in range(first, last + 1):
        if not arm.prismatic[axis]:
            total += sense * arm.senses[axis] * arm.unknowns[axis]
        sense *= round(float(arm.loop.chain.fixed[axis + 1, 2, 2]))
    return total


def _angle_between(start: Vector, end: Vector) -> list[Expr]:
    (vx, vy), (ux, uy) = start[:2], end[:2]
    if 0 in (vx, vy, ux, uy):
        return [atan2(vx * uy - vy * ux, vx * ux + vy * uy)]
    if sum(part.could_extract_minus_sign() for part in (vx, vy, ux, uy)) > 2:
        vx, vy, ux, uy = -vx, -vy, -ux, -uy
    return [atan2(uy, ux), -atan2(vy, vx)]
