"""The solutions of ``a cos q + b sin q = c``, and of a linear or a quadratic equation.

The first is solved in the shortest of the textbooks' forms that fits (Craig, Introduction to
Robotics, appendix C)::

    cos q = D                  q = atan2(±sqrt(1 - D^2), D)
    x sin q - y cos q = 0      q = atan2(±y, ±x)
    x sin q - y cos q = c      q = atan2(y, x) + atan2(c, ±sqrt(x^2 + y^2 - c^2))
    a cos q + b sin q = c      q = atan2(b, a) + atan2(±sqrt(a^2 + b^2 - c^2), c)
"""

from __future__ import annotations

import sympy
from sympy import Expr, Symbol

from kinematics.model.expressions import Quantity
from kinematics.symbolic.inverse.coefficients import Coefficients, expanded, quotient
from kinematics.symbolic.inverse.survey import NOTHING_BELOW
from kinematics.symbolic.inverse.writer import Writer, atan2
from kinematics.symbolic.moves import ONE, Vector, unsigned


def solve(
    writer: Writer, axis: int, left: Coefficients, right: Expr, power: int, rest: Vector = ()
) -> None:
    """``power`` is that of the sides' unit. If ``right`` is part of a unit vector, ``rest`` is the rest."""
    if writer.arm.prismatic[axis]:
        _displacement(writer, axis, left, right)
        return
    x, c = writer.arm.unknowns[axis], right - left.constant
    factor = _common_factor(writer, left.first, left.second)
    a, b = (sympy.expand(part / factor) for part in left[:2])
    if {a, b} in ({0, 1}, {0, -1}):
        is_component = factor == 1 and left.constant == 0
        _sine_or_cosine(writer, axis, b == 0, quotient(c, factor * (a + b)), rest * is_component)
        return
    if _minuses(a, b) > _minuses(-a, -b):
        a, b, c = -a, -b, -c
    c, power = quotient(c, factor), power - _power_of(writer, factor)
    with writer.introduced("With") as definitions:
        a, b, c = (writer.define(name, v, power) for name, v in zip("ABK", (a, b, c), strict=True))
    if definitions:
        writer.say("that is")
        writer.show(
            writer.latex(Coefficients(a, b, c).varying(x, False)), "=", writer.term(c, power)
        )
    _cosine_and_sine(writer, axis, a, b, c, power)


def half_turn_apart(a: Expr, b: Expr, sign: Symbol) -> Expr:
    y, x = min((-a, b), (a, -b), key=lambda pair: _minuses(*pair))
    return atan2(sign * y, sign * x)


def _sine_or_cosine(writer: Writer, axis: int, cosine: bool, value: Expr, rest: Vector) -> None:
    x, partner = writer.arm.unknowns[axis], "sine" if cosine else "cosine"
    if rest:
        writer.say(
            f"The other two components give the size of the {partner}, so there is always a",
            "solution. It can have either sign:",
        )
        sign, other = writer.sign(axis), sympy.sqrt(sympy.Add(*(part**2 for part in rest)))
        writer.draft.roots_meet = True
    else:
        symbol, ratio = writer.names.fresh("D"), (sympy.cos if cosine else sympy.sin)(x)
        writer.say("So")
        writer.show(writer.latex(ratio), "=", writer.latex(symbol), "=", writer.term(value))
        value = writer.assign(symbol, value, shown=False)
        writer.say(
            rf"There is a solution only if $|{writer.latex(value)}| \le 1$.",
            f"The {partner} can then have either sign:",
        )
        sign, other = writer.sign(axis), writer.square_root(axis, 1 - value**2, 0)
    ratio_name = f"{'sin' if cosine else 'cos'} {writer.label(axis)[1]}"
    writer.draft.words = f"{ratio_name} positive", f"{ratio_name} negative"
    pair = (sign * other, value) if cosine else (value, sign * other)
    writer.conclude(writer.angle(x, [atan2(*pair)]))
    writer.draft.names_at = len(writer.draft.blocks)


def _cosine_and_sine(writer: Writer, axis: int, a: Expr, b: Expr, c: Expr, power: int) -> None:
    x, arm = writer.arm.unknowns[axis], writer.arm
    if c == 0:
        writer.say("That has two solutions, half a turn apart:")
        terms = [half_turn_apart(a, b, writer.sign(axis))]
    else:
        radicand = a**2 + b**2 - c**2
        _require(writer, radicand)
        terms = _two_angles(a, b, c, writer.sign(axis) * writer.square_root(axis, radicand, power))
    can_vanish = not any(
        arm.is_constant(part) and not _is_zero(writer, part, power) for part in (a, b, c)
    )
    free_if = tuple(unsigned(part) for part in (a, b) if part != 0) * can_vanish
    writer.conclude(writer.angle(x, terms, free_if, power))
    writer.draft.names_at = len(writer.draft.blocks)
    if free_if:
        zero = " = ".join(map(writer.latex, sorted({*free_if, unsigned(c)} - {0}, key=str)))
        writer.say(
            f"Degenerate case: if ${zero} = 0$, the equation holds for every ${writer.latex(x)}$."
        )


def _two_angles(a: Expr, b: Expr, c: Expr, root: Expr) -> list[Expr]:
    """Of the ways to write it, the one with the fewest minus signs."""
    if _minuses(a, b) != 1:
        return [atan2(b, a), atan2(root, c)]
    y, x, c = (-a, b, c) if a.could_extract_minus_sign() else (a, -b, -c)
    return [atan2(y, x), -atan2(-c, root) if c.could_extract_minus_sign() else atan2(c, root)]


def _displacement(writer: Writer, axis: int, left: Coefficients, right: Expr) -> None:
    x = writer.arm.unknowns[axis]
    if _is_zero(writer, left.first, 0):
        writer.say("It is linear, so it has one solution:")
        value = quotient(right - left.constant, left.second)
        if writer.arm.is_constant(left.second):
            writer.assign(x, value)
            return
        writer.conclude(writer.angle(x, [value], [left.second]))
        writer.say(
            "Degenerate case: if the denominator is zero, the equation holds for every",
            f"${writer.latex(x)}$, or for none.",
        )
        return
    middle = -left.second / (2 * left.first)
    radicand = quotient(right + expanded(middle**2 * left.first - left.constant), left.first)
    _require(writer, radicand, "It is a quadratic.")
    writer.draft.words = f"larger {x}", f"smaller {x}"
    writer.assign(x, middle + writer.sign(axis) * writer.square_root(axis, radicand, 1))
    writer.draft.names_at = len(writer.draft.blocks)


def _require(writer: Writer, radicand: Expr, opening: str = "") -> None:
    if not all(term.is_Pow and term.exp == 2 for term in sympy.Add.make_args(radicand)):
        writer.say(opening, "There is a solution only if")
        writer.show(writer.term(radicand), r"\ge 0")
        writer.say("and then there are, in general, two:")
    else:
        writer.say(opening, "It always has a solution, and in general two:")


def _is_zero(writer: Writer, part: Expr, power: int) -> bool:
    arm = writer.arm
    return arm.is_constant(part) and abs(arm.value(part)) < NOTHING_BELOW * arm.robot.size**power


def _common_factor(writer: Writer, a: Expr, b: Expr) -> Expr:
    """The part that both have, and that no goal can make zero."""
    factors = sympy.Mul.make_args(sympy.factor_terms(a * sympy.Dummy() + b * sympy.Dummy()))
    lasting = (f for f in factors if writer.arm.is_constant(f) and writer.arm.value(f))
    return unsigned(sympy.Mul(ONE, *lasting))


def _power_of(writer: Writer, factor: Expr) -> int:
    """Of the unit of length of a product of parameters."""
    powers = sympy.Add.make_args(sympy.expand(factor))[0].as_powers_dict()
    return int(
        sum(p for x, p in powers.items() if writer.names.quantities.get(x) is Quantity.LENGTH)
    )


def _minuses(*parts: Expr) -> int:
    return sum(part.could_extract_minus_sign() for part in parts)
