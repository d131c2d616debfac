"""A step whose equation has one unknown: why it has only one, and what it is."""

from __future__ import annotations

from dataclasses import replace

import sympy
from sympy import Symbol

from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.coefficients import coefficients, expanded
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.forms import half_turn_apart, solve
from kinematics.symbolic.inverse.loop import Measure
from kinematics.symbolic.inverse.plan import Single
from kinematics.symbolic.inverse.program import Angle
from kinematics.symbolic.inverse.vectors import Vectors


def write_single(vectors: Vectors, stage: Single) -> None:
    page, survey, axis = vectors.page, vectors.survey, stage.axis
    view, measure = stage.equation
    x, label, squared = page.arm.unknowns[axis], vectors.locate(view), measure > Measure.Z
    source = "a distance" if squared else "a plane" if view.point else "an angle"
    page.begin(
        f"Joint {axis + 1}, from {source}", Figure(view, label, measure, (page.label(axis),))
    )
    sides = vectors.equation(view, measure.components)
    with_x, other = sides if view.between(axis) else sides[::-1]
    page.say(
        words.alone(survey, stage.equation, page.unknown, f"the unknown ${page.latex(x)}$") + ".",
        "Square those components and add them:" * squared,
    )
    found = coefficients(vectors.measure(with_x, view, measure), x, survey.prismatic[axis])
    known = vectors.measure(other, view, measure)
    known = min(known, expanded(known), key=sympy.count_ops)
    power = view.point * (1 + squared)
    if squared:
        left = sympy.factor_terms(found.varying(x, survey.prismatic[axis])) + found.constant
        page.show(page.latex(left), "=", page.term(known, power))
    whole_unit_vector = not view.point and all(map(page.is_known, other))
    rest = (*other[:measure], *other[measure + 1 :]) if whole_unit_vector else ()
    solve(page, axis, found, known, power, rest)
    if survey.loop.count < 6:
        _try_others(vectors, stage)
    page.unknown.remove(axis)


def _try_others(vectors: Vectors, stage: Single) -> None:
    """Where a point on the axis says nothing, an arm with few joints may have a direction that does."""
    page, x = vectors.page, vectors.arm.unknowns[stage.axis]
    *_, sign, angle = None, *page.draft.instructions
    if not (isinstance(angle, Angle) and angle.free_if and sign) or page.draft.roots_meet:
        return
    for view, measure in (other for other in stage.others if not other.view.point):
        left, right = (vectors.measure(side, view, measure) for side in vectors.bare(view))
        a, b, c = coefficients(left - right, x, prismatic=False)
        if c == 0:
            other = page.angle(x, [half_turn_apart(a, b, Symbol(sign.name))], (a, b))
            page.draft.instructions[-1] = replace(angle, otherwise=(other,))
            page.say(
                f"Then take {words.subject(vectors.survey, view)} instead.",
                f"Its ${'xyz'[measure]}$ component in frame {view.frame} gives",
            )
            page.show(f"{page.latex(x)} = {page.notation.of_tree(other.value)}")
            page.say(f"and only if both of those vanish too is ${page.latex(x)}$ free.")
            return
