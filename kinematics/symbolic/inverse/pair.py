"""Two equations in two unknowns, u and v, from which v is eliminated: Pieper's quartic.

Both are linear in cos v and sin v, so they give each in terms of u. Then ``cos^2 v + sin^2 v = 1``,
with ``t = tan(u / 2)``, is a quartic in t. If v is a displacement, the first equation gives it, and
the second is the polynomial. If u is one, it is itself the polynomial's variable.

Reference: Craig, Introduction to Robotics, 3rd edition, section 4.6.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

import sympy
from sympy import Expr, Symbol

from kinematics.model.expressions import Name, Quantity
from kinematics.symbolic.blocks import Term
from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.coefficients import Coefficients, coefficients, quotient
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.forms import solve
from kinematics.symbolic.inverse.loop import Measure
from kinematics.symbolic.inverse.plan import Pair
from kinematics.symbolic.inverse.program import Root
from kinematics.symbolic.inverse.vectors import Vectors
from kinematics.symbolic.inverse.writer import Writer, atan2
from kinematics.symbolic.moves import ONE, ZERO

Polynomial = Sequence[Expr]  # From the constant up.
_DEGREES = {1: "linear equation", 2: "quadratic", 3: "cubic", 4: "quartic"}


def write_pair(vectors: Vectors, stage: Pair) -> None:
    writer, axis, other = vectors.writer, stage.axis, stage.eliminated
    u, v = writer.arm.unknowns[axis], writer.arm.unknowns[other]
    view = max((equation.view for equation in stage.equations), key=lambda view: view.point)
    label = vectors.locate(view)
    figure = Figure(view, label, None, (writer.label(axis), writer.label(other)))
    writer.begin(f"Two equations for {words.joints((axis, other))}", figure)
    writer.say("No equation here has only one unknown, but two have the same two.")
    in_v, in_u = _two_equations(vectors, stage)

    writer.begin(
        f"Joint {axis + 1}, by eliminating joint {other + 1}",
        Figure(view, label, None, (writer.label(axis),)),
    )
    if writer.arm.prismatic[other]:
        value = _eliminate_displacement(writer, axis, v, in_v, in_u)
    else:
        value = _eliminate_angle(writer, axis, v, in_v, in_u)
    if not vectors.survey.never_degenerate(stage.equations[0], other):
        writer.say("Where one of the denominators above is zero, this step gives nothing.")
    writer.unknown.remove(axis)

    writer.begin(
        f"Joint {other + 1}, from joint {axis + 1}",
        Figure(view, label, None, (writer.label(other),)),
    )
    if writer.arm.prismatic[other]:
        writer.say(f"Each ${writer.latex(u)}$ gives one solution:")
        writer.assign(v, value)
    else:
        writer.say(
            f"Each ${writer.latex(u)}$ gives both the cosine and the sine, and so one solution:"
        )
        writer.conclude(writer.angle(v, [value]))
    writer.unknown.remove(other)


def _two_equations(vectors: Vectors, stage: Pair) -> tuple[list[Coefficients], list[Coefficients]]:
    """``in_v[i].varying(v) = in_u[i].varying(u) + in_u[i].constant``, with short coefficients."""
    writer, survey, arm = vectors.writer, vectors.survey, vectors.arm
    u, v = arm.unknowns[stage.axis], arm.unknowns[stage.eliminated]
    u_slides, v_slides = arm.prismatic[stage.axis], arm.prismatic[stage.eliminated]
    in_v, in_u, written = [], [], {}
    for number, equation in enumerate(stage.equations, 1):
        view, measure = equation
        if view not in written:
            rows = {i for e in stage.equations if e.view == view for i in e.measure.components}
            written[view] = vectors.equation(view, rows)
        with_u, with_v = written[view] if view.between(stage.axis) else written[view][::-1]
        both = f"${writer.latex(u)}$ and ${writer.latex(v)}$"
        writer.say(
            words.alone(survey, equation, writer.unknown, both)
            + (". Squared, it gives" if measure > Measure.Z else ":")
        )
        at = len(writer.draft.blocks)
        g = coefficients(vectors.measure(with_v, view, measure), v, v_slides)
        f = coefficients(vectors.measure(with_u, view, measure), u, u_slides)
        values = zip("EFABC", (*g[:2], *f[:2], f.constant - g.constant), strict=True)
        with writer.introduced("where"):
            named = [writer.define(f"{letter}{number}", value) for letter, value in values]
        in_v.append(Coefficients(named[0], named[1], ZERO))
        in_u.append(Coefficients(*named[2:]))
        writer.show(
            writer.latex(in_v[-1].varying(v, v_slides)),
            "=",
            writer.term(_whole(in_u[-1], u, u_slides)),
        )
        writer.draft.blocks.insert(at, writer.draft.blocks.pop())
    return in_v, in_u


def _eliminate_angle(
    writer: Writer, axis: int, v: Symbol, in_v: list[Coefficients], in_u: list[Coefficients]
) -> Expr:
    u, slides = writer.arm.unknowns[axis], writer.arm.prismatic[axis]
    (e1, f1, _), (e2, f2, _) = in_v
    cos, sin = writer.latex(sympy.cos(v)), writer.latex(sympy.sin(v))
    writer.say(f"The two equations are linear in ${cos}$ and ${sin}$. By Cramer's rule, with")
    determinant = writer.define("H", e1 * f2 - e2 * f1)
    solved = []
    for letter, first, second in (("P", f2, -f1), ("Q", -e2, e1)):
        parts = [quotient(first * a + second * b, determinant) for a, b in zip(*in_u, strict=True)]
        solved.append(
            Coefficients(*(writer.define(f"{letter}{i}", p) for i, p in enumerate(parts, 1)))
        )
    writer.say("they give")
    x, y = (_whole(part, u, slides) for part in solved)
    writer.show(cos, "=", writer.term(x))
    writer.show(sin, "=", writer.term(y))
    (X, W), (Y, _) = (_rational(part, slides) for part in solved)
    writer.say(f"Now ${cos}^2 + {sin}^2 = 1$ has only the unknown ${writer.latex(u)}$.")
    _polynomial(writer, axis, _sum(_product(X, X), _product(Y, Y), _product(W, W, -ONE)), 1.0)
    return atan2(y, x)


def _eliminate_displacement(
    writer: Writer, axis: int, v: Symbol, in_v: list[Coefficients], in_u: list[Coefficients]
) -> Expr:
    u, slides = writer.arm.unknowns[axis], writer.arm.prismatic[axis]
    writer.say(f"The first equation is linear in ${writer.latex(v)}$.")
    parts = [quotient(part, in_v[0].second) for part in in_u[0]]
    with writer.introduced("With") as definitions:
        solved = Coefficients(*(writer.define(f"P{i}", part) for i, part in enumerate(parts, 1)))
    writer.say("it gives" if definitions else "It gives")
    writer.show(writer.latex(v), "=", writer.term(_whole(solved, u, slides), 1))
    writer.say(f"Put that in the second, which then has only the unknown ${writer.latex(u)}$.")
    square, linear, _ = in_v[1]
    if square == 0:
        left = Coefficients(*(linear * a - b for a, b in zip(solved, in_u[1], strict=True)))
        writer.show(writer.latex(_whole(left, u, slides)), "= 0")
        solve(writer, axis, left, ZERO, 1)
    else:
        (V, W), (F, _) = _rational(solved, slides), _rational(in_u[1], slides)
        terms = _product(V, V, square), _product(V, W, linear), _product(F, W, -ONE)
        _polynomial(writer, axis, _sum(*terms), writer.arm.robot.size**2)
    return _whole(solved, u, slides)


def _polynomial(writer: Writer, axis: int, terms: Polynomial, scale: float) -> None:
    u, slides = writer.arm.unknowns[axis], writer.arm.prismatic[axis]
    terms = list(terms)
    while slides and terms[-1] == 0:
        terms.pop()
    degree, t = len(terms) - 1, u if slides else writer.names.fresh("t")
    name, T, U = _DEGREES[degree], writer.latex(t), writer.latex(u)
    if slides:
        writer.say(f"It is a {name}:")
    else:
        cos, sin = writer.latex(sympy.cos(u)), writer.latex(sympy.sin(u))
        writer.say(
            rf"With ${T} = \tan({U} / 2)$, so that ${cos} = (1 - {T}^2) / (1 + {T}^2)$ and "
            f"${sin} = 2 {T} / (1 + {T}^2)$, it is a {name}:"
        )
    k = [writer.names.fresh(f"k{power}") for power in range(degree + 1)]
    powers = ["", f" {T}", *(f" {T}^{{{power}}}" for power in range(2, degree + 1))]
    writer.show(
        " + ".join(writer.latex(k[i]) + powers[i] for i in reversed(range(degree + 1))), "= 0"
    )
    for symbol, value in reversed(list(zip(k, terms, strict=True))):
        writer.assign(symbol, value)
    writer.say(
        f"Each real root is a branch: there are at most {degree}, and without one the goal is out "
        "of reach. The roots are found numerically."
    )
    writer.draft.instructions.append(
        Root(u.name, tuple(Name(s.name) for s in reversed(k)), not slides, scale)
    )
    writer.draft.choice, writer.draft.finds = U, u
    writer.draft.title = f"Joint {axis + 1}, from a {name}"
    if slides:
        writer.show(U, "=", Term(r"\text{a root}", Name(u.name), Quantity.LENGTH))
    else:
        writer.show(U, "=", Term(rf"2 \arctan({T})", Name(u.name), Quantity.ANGLE))
        writer.say(
            f"Degenerate cases: if ${writer.latex(k[-1])} = 0$, one root is infinite, and "
            rf"${U} = 180^{{\circ}}$. If every coefficient is zero, the equation holds for every "
            f"${U}$."
        )


def _whole(parts: Coefficients, x: Symbol, prismatic: bool) -> Expr:
    return parts.varying(x, prismatic) + parts.constant


def _rational(parts: Coefficients, prismatic: bool) -> tuple[Polynomial, Polynomial]:
    """As a numerator and a denominator in the displacement, or in the half angle's tangent."""
    a, b, c = parts
    return ([c, b, a], [ONE]) if prismatic else ([c + a, 2 * b, c - a], [ONE, ZERO, ONE])


def _product(left: Polynomial, right: Polynomial, factor: Expr = ONE) -> Polynomial:
    terms = [ZERO] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            terms[i + j] += sympy.Mul(factor, a, b)
    return terms


def _sum(*polynomials: Polynomial) -> Polynomial:
    return [sympy.Add(*terms) for terms in zip_longest(*polynomials, fillvalue=ZERO)]
