"""The real roots of one quartic, by Ferrari's method: far quicker than eigenvalues, but less sure."""

import cmath
import math
from itertools import combinations

FOUND_WITHIN = 1e-7  # Radians of the half angle: one step of Newton's method then finishes a root.


def real_roots(
    apart: float, c0: float, c1: float, c2: float, c3: float, c4: float
) -> list[tuple[float]]:
    """Those of ``c0 + c1 x + ... + c4 x^4``, where x is the tangent of a half angle.

    Raises:
        ArithmeticError: Two roots, real or not, are less than ``apart`` radians of the half angle
            from each other; or the formula lost its accuracy.
    """
    if abs(c4) < abs(c0):  # A root near infinity is one near zero of the reversed polynomial.
        return [(1 / x,) for (x,) in real_roots(apart, c4, c3, c2, c1, c0)]
    a, b, c, d = c3 / c4, c2 / c4, c1 / c4, c0 / c4
    shift = a / 4  # With y = x + shift, it is y^4 + p y^2 + q y + r.
    p = b - 6 * shift * shift
    q = c - shift * (2 * b - 8 * shift * shift)
    r = d - shift * (c - shift * (b - 3 * shift * shift))
    # That is (y^2 + k y + ...) (y^2 - k y + ...), where k^2 is a root of the resolvent cubic.
    k = math.sqrt(_largest_root(2 * p, p * p - 4 * r, -q * q))
    roots = []
    for sign in (-0.5, 0.5):
        half_gap = 0.5 * cmath.sqrt(-k * k - 2 * p - 4 * sign * q / k)
        for x in (sign * k - shift + half_gap, sign * k - shift - half_gap):
            step = ((((x + a) * x + b) * x + c) * x + d) / (((4 * x + 3 * a) * x + 2 * b) * x + c)
            length = math.hypot(1.0, abs(x))
            if not abs(step) < FOUND_WITHIN * length * length:
                raise ArithmeticError
            roots.append((x - step, length))
    for (x, length), (other, other_length) in combinations(roots, 2):
        if abs(x - other) < apart * length * other_length:
            raise ArithmeticError
    return [(x.real,) for x, _ in roots if not x.imag]


def _largest_root(a: float, b: float, c: float) -> float:
    """Of ``z^3 + a z^2 + b z + c``."""
    Q, R = (a * a - 3 * b) / 9, (a * (2 * a * a - 9 * b) + 27 * c) / 54
    if R * R < Q * Q * Q:
        z = 2 * math.sqrt(Q) * math.cos(math.acos(-R / (Q * math.sqrt(Q))) / 3) - a / 3
    else:
        A = -math.copysign(math.cbrt(abs(R) + math.sqrt(R * R - Q * Q * Q)), R)
        z = A + Q / A - a / 3
    return z - (((z + a) * z + b) * z + c) / ((3 * z + 2 * a) * z + b)
