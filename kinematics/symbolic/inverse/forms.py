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
from kinematics.symbolic.inverse.coefficients import Coefficients, expanded, quotient, unsigned
from kinematics.symbolic.inverse.page import Page, atan2
from kinematics.symbolic.inverse.survey import NOTHING_BELOW
from kinematics.symbolic.moves import ONE, Vector


def solve(
    page: Page, axis: int, left: Coefficients, right: Expr, power: int, rest: Vector = ()
) -> None:
    """``power`` is that of the sides' unit. If ``right`` is part of a unit vector, ``rest`` is the rest."""
    if page.arm.prismatic[axis]:
        _displacement(page, axis, left, right)
        return
    x, c = page.arm.unknowns[axis], right - left.constant
    factor = _common_factor(page, left.first, left.second)
    a, b = (sympy.expand(part / factor) for part in left[:2])
    if {a, b} in ({0, 1}, {0, -1}):
        is_component = factor == 1 and left.constant == 0
        _sine_or_cosine(page, axis, b == 0, quotient(c, factor * (a + b)), rest * is_component)
        return
    if _minuses(a, b) > _minuses(-a, -b):
        a, b, c = -a, -b, -c
    c, power = quotient(c, factor), power - _power_of(page, factor)
    with page.introduced("With") as definitions:
        a, b, c = (page.define(name, v, power) for name, v in zip("ABK", (a, b, c), strict=True))
    if definitions:
        page.say("that is")
        page.show(page.latex(Coefficients(a, b, c).varying(x, False)), "=", page.term(c, power))
    _cosine_and_sine(page, axis, a, b, c, power)


def half_turn_apart(a: Expr, b: Expr, sign: Symbol) -> Expr:
    y, x = min((-a, b), (a, -b), key=lambda pair: _minuses(*pair))
    return atan2(sign * y, sign * x)


def _sine_or_cosine(page: Page, axis: int, cosine: bool, value: Expr, rest: Vector) -> None:
    x, partner = page.arm.unknowns[axis], "sine" if cosine else "cosine"
    if rest:
        page.say(
            f"The other two components give the size of the {partner}, so there is always a",
            "solution. It can have either sign:",
        )
        sign, other = page.sign(axis), sympy.sqrt(sympy.Add(*(part**2 for part in rest)))
        page.draft.roots_meet = True
    else:
        symbol, ratio = page.names.fresh("D"), (sympy.cos if cosine else sympy.sin)(x)
        page.say("So")
        page.show(page.latex(ratio), "=", page.latex(symbol), "=", page.term(value))
        value = page.assign(symbol, value, shown=False)
        page.say(
            rf"There is a solution only if $|{page.latex(value)}| \le 1$.",
            f"The {partner} can then have either sign:",
        )
        sign, other = page.sign(axis), page.square_root(axis, 1 - value**2, 0)
    pair = (sign * other, value) if cosine else (value, sign * other)
    page.conclude(page.angle(x, [atan2(*pair)]))
    page.draft.names_at = len(page.draft.blocks)


def _cosine_and_sine(page: Page, axis: int, a: Expr, b: Expr, c: Expr, power: int) -> None:
    x, arm = page.arm.unknowns[axis], page.arm
    if c == 0:
        page.say("That has two solutions, half a turn apart:")
        terms = [half_turn_apart(a, b, page.sign(axis))]
    else:
        radicand = a**2 + b**2 - c**2
        _require(page, radicand)
        terms = _two_angles(a, b, c, page.sign(axis) * page.square_root(axis, radicand, power))
    can_vanish = not any(
        arm.is_constant(part) and not _is_zero(page, part, power) for part in (a, b, c)
    )
    free_if = tuple(unsigned(part) for part in (a, b) if part != 0) * can_vanish
    page.conclude(page.angle(x, terms, free_if, power))
    page.draft.names_at = len(page.draft.blocks)
    if free_if:
        zero = " = ".join(map(page.latex, sorted({*free_if, unsigned(c)} - {0}, key=str)))
        page.say(
            f"Degenerate case: if ${zero} = 0$, the equation holds for every ${page.latex(x)}$."
        )


def _two_angles(a: Expr, b: Expr, c: Expr, root: Expr) -> list[Expr]:
    """Of the ways to write it, the one with the fewest minus signs."""
    if _minuses(a, b) != 1:
        return [atan2(b, a), atan2(root, c)]
    y, x, c = (-a, b, c) if a.could_extract_minus_sign() else (a, -b, -c)
    return [atan2(y, x), -atan2(-c, root) if c.could_extract_minus_sign() else atan2(c, root)]


def _displacement(page: Page, axis: int, left: Coefficients, right: Expr) -> None:
    x = page.arm.unknowns[axis]
    if _is_zero(page, left.first, 0):
        page.say("It is linear, so it has one solution:")
        page.assign(x, quotient(right - left.constant, left.second))
        if not page.arm.is_constant(left.second):
            page.say(
                "Degenerate case: if the denominator is zero, the equation holds for every",
                f"${page.latex(x)}$ or for none, and this formula gives nothing.",
            )
        return
    middle = -left.second / (2 * left.first)
    radicand = quotient(right + expanded(middle**2 * left.first - left.constant), left.first)
    _require(page, radicand, "It is a quadratic.")
    page.assign(x, middle + page.sign(axis) * page.square_root(axis, radicand, 1))
    page.draft.names_at = len(page.draft.blocks)


def _require(page: Page, radicand: Expr, opening: str = "") -> None:
    if not all(term.is_Pow and term.exp == 2 for term in sympy.Add.make_args(radicand)):
        page.say(opening, "There is a solution only if")
        page.show(page.term(radicand), r"\ge 0")
        page.say("and then there are, in general, two:")
    else:
        page.say(opening, "It always has a solution, and in general two:")


def _is_zero(page: Page, part: Expr, power: int) -> bool:
    arm = page.arm
    return arm.is_constant(part) and abs(arm.value(part)) < NOTHING_BELOW * arm.robot.size**power


def _common_factor(page: Page, a: Expr, b: Expr) -> Expr:
    """The part that both have, and that no goal can make zero."""
    factors = sympy.Mul.make_args(sympy.factor_terms(a * sympy.Dummy() + b * sympy.Dummy()))
    lasting = (f for f in factors if page.arm.is_constant(f) and page.arm.value(f))
    return unsigned(sympy.Mul(ONE, *lasting))


def _power_of(page: Page, factor: Expr) -> int:
    """Of the unit of length of a product of parameters."""
    powers = sympy.Add.make_args(sympy.expand(factor))[0].as_powers_dict()
    return int(sum(p for x, p in powers.items() if page.names.quantities.get(x) is Quantity.LENGTH))


def _minuses(*parts: Expr) -> int:
    return sum(part.could_extract_minus_sign() for part in parts)
