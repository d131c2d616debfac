"""Polynomials in lengths, cosines and sines, and their factors.

Modulo ``c^2 + s^2 = 1`` factors are not unique, but in the cosine and sine of the half angles they
are. Every step counts its terms before it starts, so none can take long.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from operator import mul
from typing import Any, TypeAlias

from sympy import QQ, Expr
from sympy.polys.rings import PolyRing

from kinematics.symbolic.lengths import size_of
from kinematics.symbolic.nesting import Monomial, Wave, nested, with_angle_sums

Poly: TypeAlias = Any  # An element of one of SymPy's rings.

MAX_PRODUCTS = 40_000  # Of one term by another, in all: about a tenth of a second.
MAX_TERMS = 1500  # Of a polynomial to be factored, in half angles.
MAX_WRITTEN_TERMS = 120  # Of one factor, expanded.
MAX_DENSE_TERMS = 2000  # Of one for SymPy's general method, which fills in those that are missing.


class TooLongError(Exception):
    """The algebra would run to pages."""


class TrigRing:
    """Its generators are the ``lengths``, then the cosine and the sine of each of the ``angles``.

    Args:
        groups: The angles about parallel axes, whose sums are printed as ``c23``.
        varying: The angles that have a joint in them.
    """

    def __init__(
        self, lengths: Sequence[Expr], groups: Sequence[Sequence[Expr]], varying: Iterable[Expr]
    ) -> None:
        angles = [angle for group in groups for angle in group]
        self.ring = PolyRing([f"x{i}" for i in range(len(lengths) + 2 * len(angles) + 1)], QQ)
        self.lengths = dict(zip(lengths, self.ring.gens, strict=False))
        self._cosine = {angle: len(lengths) + 2 * i for i, angle in enumerate(angles)}
        self._halved = [self._cosine[angle] for angle in varying]
        self._groups, self._products = groups, 0

    def cos_sin(self, multiples: dict[Expr, int]) -> tuple[Poly, Poly]:
        """Of a sum of whole multiples of the angles."""
        cos, sin = self.ring.one, self.ring.zero
        for angle, multiple in multiples.items():
            c, s = self.ring.gens[self._cosine[angle] :][:2]
            s = s if multiple > 0 else -s
            for _ in range(abs(multiple)):
                cos, sin = self.times(cos, c) - sin * s, self.times(sin, c) + cos * s
        return self.reduced(cos), self.reduced(sin)

    def times(self, a: Poly, b: Poly) -> Poly:
        self._spend(len(a) * len(b))
        return a * b

    def _spend(self, products: int) -> None:
        self._products += products
        if self._products > MAX_PRODUCTS:
            raise TooLongError

    def reduced(self, poly: Poly, sines: bool = True) -> Poly:
        """The one form of it without a square of a sine, or else of a cosine."""
        for cosine in self._cosine.values():
            gone, kept = (cosine + 1, cosine) if sines else (cosine, cosine + 1)
            while squared := [monomial for monomial in poly if monomial[gone] > 1]:
                self._spend(len(squared))
                terms = defaultdict(int, poly)
                for monomial in squared:
                    terms[monomial] -= poly[monomial]
                    powers = list(monomial)
                    powers[gone] -= 2
                    terms[tuple(powers)] += poly[monomial]
                    powers[kept] += 2
                    terms[tuple(powers)] -= poly[monomial]
                poly = self.ring.dtype({m: c for m, c in terms.items() if c})
        return poly

    def factored(self, poly: Poly) -> tuple[Expr, list[Expr]]:
        """A number, and the factors as they are printed; each appears as often as it divides."""
        halved = self._in_half_angles(poly)
        pieces = irreducible_factors(halved)
        number = QQ.to_sympy(halved.LC / math.prod(piece.LC for piece in pieces))
        written = [self.written(factor) for factor in self._paired(pieces)]
        return number * math.prod(n for n, _ in written), [factor for _, factor in written]

    def common_factors(self, polys: Sequence[Poly]) -> list[Expr]:
        """Each once."""
        first, *others = map(self._in_half_angles, sorted(polys, key=len))
        pieces = irreducible_factors(first)
        for other in others:
            pieces, _ = _divided(other, pieces)
        return list(dict.fromkeys(self.written(factor)[1] for factor in self._paired(pieces)))

    def _in_half_angles(self, poly: Poly) -> Poly:
        """The generators of each varying angle then stand for the cosine and sine of its half."""
        for i in self._halved:
            c, s = self.ring.gens[i : i + 2]
            parts = self._by_powers(poly, i)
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
        for i in self._halved:
            c, s = self.ring.gens[i : i + 2]
            poly = sum(
                part * (((1 + c) / 2) ** (j // 2) * ((1 - c) / 2) ** (k // 2) * (s / 2) ** (j % 2))
                for (j, k), part in self._by_powers(poly, i).items()
            )
        return poly

    def _by_powers(self, poly: Poly, i: int) -> dict[tuple[int, int], Poly]:
        """The coefficient of each product of powers of one angle's cosine and sine."""
        parts: dict[tuple[int, int], dict[tuple[int, ...], Any]] = defaultdict(dict)
        for monomial, number in poly.items():
            parts[monomial[i : i + 2]][(*monomial[:i], 0, 0, *monomial[i + 2 :])] = number
        return {powers: self.ring.dtype(part) for powers, part in parts.items()}

    def _paired(self, pieces: list[Poly]) -> list[Poly]:
        """In whole angles. A factor that is odd in a half angle needs another, as in ``sin q``."""

        def parity(poly: Poly) -> list[int]:
            return [(poly.LM[i] + poly.LM[i + 1]) % 2 for i in self._halved]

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

    def written(self, poly: Poly) -> tuple[Expr, Expr]:
        """A number, times the shortest of a few nested forms with mostly positive terms."""
        forms = []
        for normal in dict.fromkeys(self.reduced(poly, sines) for sines in (True, False)):
            if len(normal) > MAX_WRITTEN_TERMS:
                continue
            terms = {self._monomial(powers): QQ.to_sympy(n) for powers, n in normal.items()}
            forms += [nested(terms), nested(with_angle_sums(terms, self._groups))]
        if not forms:
            raise TooLongError
        number, form = min(forms, key=lambda pair: size_of(pair[1]))
        return (-number, -form) if form.could_extract_minus_sign() else (number, form)

    def _monomial(self, powers: tuple[int, ...]) -> Monomial:
        trig = (Wave(angle, sine) for angle in self._cosine for sine in (False, True))
        pairs = zip((*self.lengths, *trig), powers, strict=False)
        return tuple(factor for factor, power in pairs for _ in range(power))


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
    pieces, rest = _divided(poly, irreducible_factors(min(coefficients, key=len)))
    return found + pieces + (irreducible_factors(rest) if least > 1 and pieces else [rest])


def _divided(poly: Poly, candidates: list[Poly]) -> tuple[list[Poly], Poly]:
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
