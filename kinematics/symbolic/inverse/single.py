"""A step whose equation has one unknown: why it has only one, and what it is."""

from __future__ import annotations

import sympy
from sympy import Symbol

from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.coefficients import coefficients, expanded
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.forms import half_turn_apart, solve
from kinematics.symbolic.inverse.loop import Measure
from kinematics.symbolic.inverse.plan import Single
from kinematics.symbolic.inverse.program import Angle
from kinematics.symbolic.inverse.vectors import Vectors, is_long


def write_single(vectors: Vectors, stage: Single) -> None:
    writer, survey, axis = vectors.writer, vectors.survey, stage.axis
    view, measure = stage.equation
    x, label, squared = writer.arm.unknowns[axis], vectors.locate(view), measure > Measure.Z
    source = "a distance" if squared else "a plane" if view.point else "an angle"
    lengths = writer.lengths(view.frame, view.link)
    figure = Figure(view, label, measure, (writer.label(axis),), lengths=lengths)
    writer.begin(f"Joint {axis + 1}, from {source}", figure)
    sides = vectors.equation(view, measure.components)
    with_x, other = sides if view.between(axis) else sides[::-1]
    writer.say(
        words.alone(survey, stage.equation, writer.unknown, f"the unknown ${writer.latex(x)}$")
        + ".",
        "Square those components and add them:" * squared,
    )
    found = coefficients(vectors.measure(with_x, view, measure), x, survey.prismatic[axis])
    known = vectors.measure(other, view, measure)
    known = min(known, expanded(known), key=sympy.count_ops)
    power = view.point * (1 + squared)
    if squared:
        left = sympy.factor_terms(found.varying(x, survey.prismatic[axis])) + found.constant
        writer.show(writer.latex(left), "=", writer.term(known, power))
    whole_unit_vector = not view.point and all(map(writer.is_known, other))
    rest = (*other[:measure], *other[measure + 1 :]) if whole_unit_vector else ()
    solve(writer, axis, found, known, power, rest)
    if survey.loop.count < 6:
        _try_others(vectors, stage)
    writer.unknown.remove(axis)


def _try_others(vectors: Vectors, stage: Single) -> None:
    """Where a point on the axis says nothing, an arm with few joints may have a direction that does."""
    writer, x = vectors.writer, vectors.arm.unknowns[stage.axis]
    *_, sign, angle = None, *writer.draft.instructions
    if not (isinstance(angle, Angle) and angle.free_if and sign) or writer.draft.roots_meet:
        return
    for view, measure in (other for other in stage.others if not other.view.point):
        left, right = (vectors.measure(side, view, measure) for side in vectors.bare(view))
        if is_long(left - right):
            continue
        a, b, c = coefficients(left - right, x, prismatic=False)
        if c == 0:
            other = writer.angle(x, [half_turn_apart(a, b, Symbol(sign.name))], (a, b))
            what = words.subject(vectors.survey, view)
            writer.fall_back(
                other, f"{what}, whose ${'xyz'[measure]}$ component in frame {view.frame} gives"
            )
            return
