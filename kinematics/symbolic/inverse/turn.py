"""A joint that rotates one known vector onto another: Paden-Kahan subproblem 1.

If ``u = Rz(q) v``, then ``q = atan2(uy, ux) - atan2(vy, vx)``. There is one solution. If the vectors
lie along the axis, q is free.
"""

from __future__ import annotations

from sympy import Expr

from kinematics.model.expressions import Quantity
from kinematics.symbolic.inverse.arm import TableArm
from kinematics.symbolic.inverse.coefficients import unsigned
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.loop import Equation, Measure
from kinematics.symbolic.inverse.page import atan2
from kinematics.symbolic.inverse.plan import Turn
from kinematics.symbolic.inverse.vectors import Vectors
from kinematics.symbolic.moves import ZERO, Vector


def write_turn(vectors: Vectors, stage: Turn) -> None:
    page, axis, view = vectors.page, stage.axis, stage.view
    x, label = page.arm.unknowns[axis], vectors.locate(view)
    title = f"Joint {axis + 1}, from a {'point' if view.point else 'direction'}"
    page.begin(title, Figure(view, label, None, (page.label(axis),)))
    sides = vectors.equation(view, (0, 1), others=False)
    turned, end = sides if view.between(axis) else sides[::-1]
    total = _angle_of_run(page.arm, view.frame, axis)
    start = tuple(part.xreplace(dict.fromkeys(total.free_symbols, ZERO)) for part in turned)
    lead = f"The only unknown is ${page.latex(x)}$."
    with page.introduced(lead, "Put") as definitions:
        start, end = (vectors.named(vector, (0, 1), view.point) for vector in (start, end))
    page.say(
        lead * (not definitions),
        f"The {'left' if view.between(axis) else 'right'} side is the vector",
        rf"$({page.latex(start[0])},\; {page.latex(start[1])})$ rotated through "
        f"${page.latex(total)}$,",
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
        page.conclude(page.angle(x, terms, free_if, view.point))
    else:
        whole = page.names.fresh("phi")
        page.names.quantities[whole] = Quantity.ANGLE
        page.conclude(page.angle(whole, _angle_between(start, end), free_if, view.point))
        page.assign(x, sense * (whole - total.xreplace({x: ZERO})))
    if free_if:
        page.say(
            f"Degenerate case: if ${' = '.join(map(page.latex, free_if))} = 0$, it lies",
            f"{'on' if view.point else 'along'} axis {axis + 1}, and these equations hold for every",
            f"${page.latex(x)}$.",
        )
    page.unknown.remove(axis)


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
