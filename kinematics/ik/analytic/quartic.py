"""Two equations in two joints s and t, when both joints appear in both: two conics intersect.

::

    f1(s) = g1(t)        f2(s) = g2(t)

1. The equations are linear in cos t and sin t. Solve for those, as functions of s.
2. Ask that ``cos^2 t + sin^2 t = 1``. For a prismatic t, ask that ``(t)^2 = (t^2)``.
3. In the half-angle tangent of s this is a quartic. Each real root gives s, and step 1 then gives t.

At most four solutions. Two coincide where the conics touch, and if they are the same conic the
solutions form a curve. Step 1 fails if a conic is flattened to a segment; a combination of the
equations is then free of one joint, and two quadratics take the quartic's place. That holds for
every target if two axes intersect or are parallel, which callers deal with first. Otherwise it holds
for particular targets, such as one on axis 1.

Reference: Pieper, *The Kinematics of Manipulators under Computer Control*, PhD thesis, Stanford
(1968). The roots are taken as eigenvalues and not from Ferrari's formula, so they are polished.
"""

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.analytic.algebra import (
    LONGEST_DISPLACEMENT,
    PRISMATIC,
    TINY,
    Angle,
    Displacement,
    JointType,
    JointValue,
    Vector,
    dot,
)
from kinematics.ik.analytic.discriminants import Discriminants, by_matrices
from kinematics.ik.analytic.half_angle import joint_value, terms_as_quadratics
from kinematics.ik.analytic.invariants import Expression, Side
from kinematics.ik.analytic.polynomials import quartic_roots
from kinematics.ik.analytic.subproblems import solve_equation

FLAT_BELOW = 1e-5  # Arm sizes. A thinner conic is treated as a segment; polishing does the rest.


def quartic_in_s(f: Side, g: Side) -> tuple[Vector, tuple[Vector, Vector, Vector]]:
    """Steps 1 and 2, as polynomials in rising powers of x, the half-angle tangent of s.

    Returns the quartic, and three quadratics in the ratio ``1 : cos t : sin t``.
    """
    (f1, f2), (g1, g2) = f, g
    terms = terms_as_quadratics(f1.joint).tolist()

    # 1. g.a cos t + g.b sin t = f(s) - g.constant, twice. Each term becomes a quadratic in x.
    known = [
        [dot((fi.constant - gi.constant, fi.a, fi.b), power) for fi, gi in ((f1, g1), (f2, g2))]
        for power in zip(*terms, strict=True)
    ]
    scale = 1 / dot((g1.a, -g1.b), (g2.b, g2.a))
    cos = tuple(dot((g2.b * scale, -g1.b * scale), pair) for pair in known)
    sin = tuple(dot((-g2.a * scale, g1.a * scale), pair) for pair in known)
    one = tuple(terms[0])

    # 2. For a prismatic joint, ``cos`` stands for t, and ``sin`` for t^2.
    if g1.joint is PRISMATIC:
        quartic = zip(_product(cos, cos), _product(sin, one), strict=True)
        return tuple(a - b for a, b in quartic), (one, cos, sin)
    squares = zip(_product(cos, cos), _product(sin, sin), _product(one, one), strict=True)
    return tuple(a + (b - c) for a, b, c in squares), (one, cos, sin)


def _product(a: Vector, b: Vector) -> Vector:
    """Of two quadratics."""
    return tuple(dot(a[max(0, power - 2) :], b[min(power, 2) :: -1]) for power in range(5))


def _side(joint: JointType, rows: Array) -> Side:
    """From (N, 2, 3) rows of (constant, a, b). For one target, NumPy's scalars are quicker."""
    first, second = rows[0] if len(rows) == 1 else rows.transpose(1, 2, 0)
    return Expression(joint, *first), Expression(joint, *second)


def _two_ellipses(
    f: Array, joint_s: JointType, g: Array, joint_t: JointType
) -> tuple[Array, Array, Array]:
    """s, t and the discriminants, each (4, N). f and g are (N, 2, 3): rows of (constant, a, b)."""
    quartic, quadratics = quartic_in_s(_side(joint_s, f), _side(joint_t, g))

    # 3. Solve, and substitute back.
    roots, discriminants = quartic_roots(np.reshape(quartic, (5, -1)).T)
    x = roots.T
    one, cos, sin = (a + x * (b + x * c) for a, b, c in quadratics)
    t = cos / (one + TINY) if joint_t is PRISMATIC else np.arctan2(sin, cos)
    t = t.clip(-LONGEST_DISPLACEMENT, LONGEST_DISPLACEMENT)
    return joint_value(joint_s, x), t, discriminants.T


def _ellipse_and_segment(
    f: Array, joint_s: JointType, g: Array, joint_t: JointType
) -> tuple[Array, Array, Array]:
    """The same, when t is not in the second equation: that gives s, and the first then t."""
    f1, f2 = (Expression(joint_s, *row) for row in f.transpose(1, 2, 0))
    g1, g2 = (Expression(joint_t, *row) for row in g.transpose(1, 2, 0))
    discriminants = Discriminants()
    s = solve_equation(f2, g2.constant, discriminants)
    t = solve_equation(g1, f1.at(s), discriminants)
    smallest = np.minimum(*discriminants.values)
    smallest = np.where(np.abs(smallest) < FLAT_BELOW, 0.0, smallest)
    s_values, t_values, smallest = (
        np.broadcast_to(v, (2, 2, len(f))).reshape(4, -1) for v in (s.value, t.value, smallest)
    )
    return s_values, t_values, smallest


@by_matrices
def solve_by_quartic(
    left: Side, right: Side, discriminants: Discriminants
) -> tuple[JointValue, JointValue]:
    """Solve ``left(s) = right(t)``. For each target, the rounder conic is the one inverted."""
    joints = left[0].joint, right[0].joint
    coefficients = [c for expression in (*left, *right) for c in expression[1:]]
    each = np.zeros((*discriminants.branches, 1))  # Earlier steps' branches count as targets.
    sides = np.stack(np.broadcast_arrays(each, *coefficients)[1:], axis=-1)
    shape = (4, *sides.shape[:-1])
    sides = sides.reshape(-1, 2, 2, 3)  # Target, side, equation, coefficient.
    directions, semi_axes, _ = np.linalg.svd(sides[..., 1:])
    flat = semi_axes[..., 1].min(axis=1) < FLAT_BELOW
    thinner = semi_axes[..., 1].argmin(axis=1)

    q, found = np.zeros((2, 4, len(sides))), np.zeros((4, len(sides)))
    for s, t in ((1, 0), (0, 1)):
        if (rows := ~flat & (thinner == s)).any():
            q[s][:, rows], q[t][:, rows], found[:, rows] = _two_ellipses(
                sides[rows, s], joints[s], sides[rows, t], joints[t]
            )
        if (rows := flat & (thinner == t)).any():
            # Combine the equations along and across the segment. A point has no direction of its own.
            is_point = semi_axes[rows, t, 0, None, None] < FLAT_BELOW
            R = np.where(is_point, directions[rows, s][..., ::-1], directions[rows, t]).mT
            q[s][:, rows], q[t][:, rows], found[:, rows] = _ellipse_and_segment(
                R @ sides[rows, s], joints[s], R @ sides[rows, t], joints[t]
            )
    discriminants.add_numerical(found.reshape(shape))
    q_left, q_right = (
        Displacement(v) if joint is PRISMATIC else Angle(np.cos(v), np.sin(v))
        for v, joint in zip(q.reshape(2, *shape), joints, strict=True)
    )
    return q_left, q_right
