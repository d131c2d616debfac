"""The factors of a polynomial in cosines and sines. Terms are counted first, so it is never slow.

Modulo ``c^2 + s^2 = 1`` factors are not unique, but in the cosine and sine of the half angles they are.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from operator import mul
from typing import Any, TypeAlias

from sympy import QQ
from sympy.polys.rings import PolyRing

Poly: TypeAlias = Any  # An element of one of SymPy's rings.

MAX_TERMS = 1500  # Of a polynomial to be factored, in half angles.
MAX_DENSE_TERMS = 2000  # Of one for SymPy's general method, which fills in those that are missing.


class TooLongError(Exception):
    """The algebra would run to pages."""


class HalfAngles:
    """For the angles with these generators as their cosines, and the next ones as their sines."""

    def __init__(self, cosines: Iterable[int]) -> None:
        self._cosines = sorted(cosines)

    def halved(self, poly: Poly) -> Poly:
        """The generators of each angle then stand for the cosine and sine of its half."""
        for i in self._cosines:
            c, s = poly.ring.gens[i : i + 2]
            parts = by_powers(poly, i)
            degree = max(map(sum, parts))
            if len(poly) * (degree + 1) > 2 * MAX_TERMS:
                raise TooLongError
            one, cos, sin = c * c + s * s, c * c - s * s, 2 * c * s
            poly = sum(
                part * (cos**j * sin**k * one ** (degree - j - k)) for (j, k), part in parts.items()
            )
        if len(poly) > MAX_TERMS:
            raise TooLongError
        return poly

    def _in_whole_angles(self, poly: Poly) -> Poly:
        for i in self._cosines:
            c, s = poly.ring.gens[i : i + 2]
            poly = sum(
                part * (((1 + c) / 2) ** (j // 2) * ((1 - c) / 2) ** (k // 2) * (s / 2) ** (j % 2))
                for (j, k), part in by_powers(poly, i).items()
            )
        return poly

    def paired(self, pieces: list[Poly]) -> list[Poly]:
        """In whole angles. A factor that is odd in a half angle needs another, as in ``sin q``."""

        def parity(poly: Poly) -> list[int]:
            return [(poly.LM[i] + poly.LM[i + 1]) % 2 for i in self._cosines]

        whole = [self._in_whole_angles(piece) for piece in pieces if not any(parity(piece))]
        odd = [piece for piece in pieces if any(parity(piece))]
        while pairs := [
            (self._in_whole_angles(a * b), a, b)
            for a, b in combinations(odd, 2)
            if parity(a) == parity(b)
        ]:
            product, a, b = min(pairs, key=lambda pair: len(pair[0]))
            whole.append(product)
            odd.remove(a)
            odd.remove(b)
        if odd:
            rest = reduce(mul, odd)
            # Only common factors can be odd in all, and the square has the same zeros.
            whole.append(self._in_whole_angles(rest * rest if any(parity(rest)) else rest))
        return whole


def by_powers(poly: Poly, i: int) -> dict[tuple[int, int], Poly]:
    """The coefficient of each product of powers of one angle's cosine and sine."""
    parts: dict[tuple[int, int], dict[tuple[int, ...], Any]] = defaultdict(dict)
    for monomial, number in poly.items():
        parts[monomial[i : i + 2]][(*monomial[:i], 0, 0, *monomial[i + 2 :])] = number
    return {powers: poly.ring.dtype(part) for powers, part in parts.items()}


def irreducible_factors(poly: Poly) -> list[Poly]:
    """But for a number; each as often as it divides. A very long one may be left whole.

    A factor that lacks a variable divides each coefficient of that variable's powers, and those are
    shorter. If the polynomial is linear in the variable, what is left is irreducible.
    """
    ring = poly.ring
    lowest = tuple(map(min, zip(*poly, strict=True)))
    found = [x for x, power in zip(ring.gens, lowest, strict=True) for _ in range(power)]
    poly = poly.quo_term((lowest, QQ.one))
    degrees = {i: degree for i, degree in enumerate(poly.degrees()) if degree}
    if not degrees:
        return found
    least = min(degrees.values())
    if least > 1 and math.prod(degree + 1 for degree in degrees.values()) <= MAX_DENSE_TERMS:
        small = PolyRing([ring.symbols[i] for i in degrees], QQ)
        pieces = poly.set_ring(small).factor_list()[1]
        return found + [piece.set_ring(ring) for piece, power in pieces for _ in range(power)]
    coefficients = (
        poly.coeff_wrt(i, k) for i in degrees if degrees[i] == least for k in (0, least)
    )
    pieces, rest = divided(poly, irreducible_factors(min(coefficients, key=len)))
    return found + pieces + (irreducible_factors(rest) if least > 1 and pieces else [rest])


def divided(poly: Poly, candidates: list[Poly]) -> tuple[list[Poly], Poly]:
    """Those that divide it in turn, and what is left."""
    divisors = []
    for candidate in candidates:
        quotient, rest = poly.ring.zero, poly
        while rest and (monomial := poly.ring.monomial_div(rest.LM, candidate.LM)) is not None:
            term = poly.ring.term_new(monomial, rest.LC / candidate.LC)
            quotient, rest = quotient + term, rest - term * candidate
        if not rest:
            divisors.append(candidate)
            poly = quotient
    return divisors, poly
