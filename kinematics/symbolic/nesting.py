"""A polynomial in lengths, cosines and sines, with its angles summed and its terms in brackets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from kinematics.symbolic.moves import ONE, ZERO, times


class Wave(NamedTuple):
    """The cosine or the sine of an angle."""

    angle: Expr
    sine: bool


Monomial: TypeAlias = tuple[Expr | Wave, ...]
Terms: TypeAlias = dict[Monomial, Expr]  # The number before each.
_Sum: TypeAlias = tuple[tuple[int, ...], bool]  # A wave, by the multiples of some angles.


def nested(terms: Terms) -> tuple[Expr, Expr]:
    """Their common number; and their sum, with the commonest factor outside a bracket, and so on."""

    def written(factor: Expr | Wave) -> Expr:
        if isinstance(factor, Wave):
            return (sympy.sin if factor.sine else sympy.cos)(factor.angle)
        return factor

    common, products = reduce(sympy.gcd, terms.values(), ZERO), []
    for monomial, number in terms.items():
        signs, factors = ONE, []
        for sign, factor in (written(factor).as_coeff_Mul() for factor in monomial):
            signs *= sign
            factors += [factor] * (factor != 1)
        products.append((signs * number / common, factors))
    return common, _bracketed(products)


def _bracketed(terms: list[tuple[Expr, list[Expr]]]) -> Expr:
    shared = Counter(factor for _, factors in terms for factor in dict.fromkeys(factors))
    if max(shared.values(), default=0) < 2:
        return sympy.Add(*(reduce(times, factors, ONE) * number for number, factors in terms))
    ((outside, _),) = shared.most_common(1)
    inside, others = [], []
    for number, factors in terms:
        if outside in factors:
            at = factors.index(outside)
            inside.append((number, factors[:at] + factors[at + 1 :]))
        else:
            others.append((number, factors))
    return times(outside, _bracketed(inside)) + _bracketed(others)


def with_angle_sums(terms: Terms, groups: Sequence[Sequence[Expr]]) -> Terms:
    """``c23`` for ``c2 c3 - s2 s3``, within each group of angles."""
    for angles in (group for group in groups if len(group) > 1):
        sums: dict[Monomial, dict[_Sum, Expr]] = defaultdict(lambda: defaultdict(lambda: ZERO))
        for monomial, number in terms.items():
            own = [f for f in monomial if isinstance(f, Wave) and f.angle in angles]
            rest = tuple(factor for factor in monomial if factor not in own)
            for wave, share in _as_sum(own, angles).items():
                sums[rest][wave] += number * share / 2 ** len(own)
        terms = {
            (*rest, *(_wave(wave, angles) for wave in waves)): number
            for rest, parts in sums.items()
            for number, waves in _as_products([(n, wave) for wave, n in parts.items() if n])
        }
    return terms


def _wave(wave: _Sum, angles: Sequence[Expr]) -> Wave:
    return Wave(sympy.Add(*(k * angle for k, angle in zip(wave[0], angles, strict=True))), wave[1])


def _as_sum(factors: list[Wave], angles: Sequence[Expr]) -> Counter[_Sum]:
    """The product of twice each, by ``2 cos a cos b = cos(a + b) + cos(a - b)`` and the like."""
    waves = Counter[_Sum]({((0,) * len(angles), False): 1})
    for angle, sine in factors:
        before, waves, at = waves, Counter(), angles.index(angle)
        for (multiples, was_sine), number in before.items():
            for step in (1, -1):
                stepped = (*multiples[:at], multiples[at] + step, *multiples[at + 1 :])
                share = number * ((-step if was_sine else step) if sine else 1)
                opposite, is_sine = tuple(-k for k in stepped), sine != was_sine
                if not is_sine:
                    waves[max(stepped, opposite), False] += share
                elif any(stepped):
                    waves[max(stepped, opposite), True] += share if stepped > opposite else -share
    return waves


def _as_products(parts: list[tuple[Expr, _Sum]]) -> list[tuple[Expr, tuple[_Sum, ...]]]:
    """The same identities backwards, where just two waves are left that they apply to."""
    if len(parts) == 2:
        (m, (a, sine)), (n, (b, also_sine)) = parts
        pairs = list(zip(a, b, strict=True))
        if sine == also_sine and abs(m) == abs(n) and not any((j + k) % 2 for j, k in pairs):
            mean = tuple((j + k) // 2 for j, k in pairs)
            half = tuple((j - k) // 2 for j, k in pairs)
            number = -2 * m if m != n and not sine else 2 * m
            return [(number, ((mean, sine == (m == n)), (half, m != n)))]
    return [(number, (wave,)) for number, wave in parts]
