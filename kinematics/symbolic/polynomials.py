"""Polynomials in lengths, cosines and sines, with a bound on the work of multiplying them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from sympy import QQ, Expr
from sympy.polys.rings import PolyRing

from kinematics.symbolic.factoring import (
    HalfAngles,
    Poly,
    TooLongError,
    by_powers,
    divided,
    irreducible_factors,
)
from kinematics.symbolic.lengths import size_of
from kinematics.symbolic.nesting import Monomial, Wave, nested, with_angle_sums

MAX_PRODUCTS = 40_000  # Of one term by another, in all: about a tenth of a second.
MAX_WRITTEN_TERMS = 120  # Of one factor, expanded.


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
        self._varying = [self._cosine[angle] for angle in varying]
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
        # A fixed angle can hide a factor only if it is squared, and halving it costs terms.
        squared = [i for i in self._cosine.values() if max(map(sum, by_powers(poly, i))) > 1]
        try:
            halves = HalfAngles({*self._varying, *squared})
            halved = halves.halved(poly)
        except TooLongError:
            halves = HalfAngles(self._varying)
            halved = halves.halved(poly)
        pieces = irreducible_factors(halved)
        number = QQ.to_sympy(halved.LC / math.prod(piece.LC for piece in pieces))
        written = [self.written(factor) for factor in halves.paired(pieces)]
        return number * math.prod(n for n, _ in written), [factor for _, factor in written]

    def common_factors(self, polys: Sequence[Poly]) -> list[Expr]:
        """Each once."""
        halves = HalfAngles(self._varying)
        first, *others = map(halves.halved, sorted(polys, key=len))
        pieces = irreducible_factors(first)
        for other in others:
            pieces, _ = divided(other, pieces)
        return list(dict.fromkeys(self.written(factor)[1] for factor in halves.paired(pieces)))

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
