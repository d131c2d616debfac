"""Runs an arm's derivation on traced numbers: each ± becomes a loop, and each discriminant a test."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kinematics.ik.analytic.algebra import (
    PRISMATIC,
    Angle,
    Displacement,
    JointType,
    JointValue,
    Scalar,
    Vector,
    dot,
)
from kinematics.ik.analytic.cartesian import displacements
from kinematics.ik.analytic.closed_form import DEGENERATE_WITHIN, IDEAL_WITHIN, ClosedFormSolver
from kinematics.ik.analytic.discriminants import Discriminants
from kinematics.ik.analytic.half_angle import terms_as_quadratics
from kinematics.ik.analytic.invariants import Side
from kinematics.ik.analytic.polynomials import DISCRIMINANT_OF_UNIT_GAP
from kinematics.ik.analytic.quartic import FLAT_BELOW, quartic_in_s, solve_by_quartic
from kinematics.ik.analytic.virtual_joints import WithoutVirtualJoints
from kinematics.ik.compiled.linear import determinant, gram, least_squares
from kinematics.ik.compiled.program import Program
from kinematics.ik.compiled.tracing import Traced, UntraceableError
from kinematics.ik.coupled import CoupledSolver
from kinematics.ik.proposal import Solver

# A discriminant that the pipeline does not doubt; and one whose roots it does not merge either.
SURE_ABOVE, DISTINCT_ABOVE = 10 * DEGENERATE_WITHIN, 1e-6
ROUND_ABOVE = 1e-2  # Arm sizes: the minor axis of a conic that is good to invert for every target.


def closed_form_within(solver: Solver) -> ClosedFormSolver:
    """That of the free or the longer arm, if ``solver`` goes by way of one."""
    if isinstance(solver, WithoutVirtualJoints):
        return closed_form_within(solver.longer)
    if isinstance(solver, CoupledSolver) and solver.axes.exact and not solver.axes.passive:
        return closed_form_within(solver.free)
    if isinstance(solver, ClosedFormSolver):
        return solver
    raise UntraceableError


def traced_roots(program: Program, solver: Solver, target: Any, exact: bool) -> Sequence[Scalar]:
    """The joint values that ``solver`` proposes for a pose or a point, in radians and metres.

    ``exact`` says that the pipeline would not check and merge them.
    """
    if isinstance(solver, WithoutVirtualJoints):  # A branch that needs them misses the goal.
        q = traced_roots(program, solver.longer, target, exact)
        return [q[i] for i in solver.real]
    if isinstance(solver, CoupledSolver):
        x = traced_roots(program, solver.free, target, exact)
        return list(solver.axes.joint_values(np.array(x, object)))
    solver = closed_form_within(solver)
    doubtful = math.sqrt(solver.deviation) if solver.deviation >= IDEAL_WITHIN else 0.0
    discriminants = _TracedDiscriminants(program, SURE_ABOVE if exact else DISTINCT_ABOVE, doubtful)
    values = solver.derivation(np.array([target], object), discriminants)
    return [q.value * (solver.chain.size if type(q) is Displacement else 1.0) for q in values]


class _TracedDiscriminants(Discriminants):
    def __init__(self, program: Program, margin: float, doubtful: float) -> None:
        """The arm's deviation from its family widens the ``margin`` about zero by ``doubtful``."""
        super().__init__(stand_ins={solve_by_quartic: self._quartic, displacements: self._lengths})
        self._program, self._margin, self._doubtful = program, margin + doubtful, doubtful

    def add(self, value: Scalar) -> None:
        super().add(value := self._program.number(value))
        self._program.skip_if(value < -self._margin)
        self._program.require(value > self._margin)

    def plus_minus(self) -> Any:
        return self._program.loop(self._program.apply("((1.0,), (-1.0,))"), 1)[0]

    def _quartic(self, left: Side, right: Side) -> tuple[JointValue, JointValue]:
        """A conic that the arm fixes is the one inverted, unless it is thin."""
        if self._suitability(left) > self._suitability(right):
            return self._quartic(right, left)[::-1]
        area, breadth = self._area_and_breadth(right)
        self._program.require(area > FLAT_BELOW * breadth)
        quartic, quadratics = quartic_in_s(left, right)
        apart = math.sqrt(DISTINCT_ABOVE + self._doubtful / DISCRIMINANT_OF_UNIT_GAP)
        (x,) = self._program.loop(self._program.call("real_roots", apart, *quartic), 1)
        powers = (1.0, x, x * x)
        s = [dot(row, powers) for row in terms_as_quadratics(left[0].joint).tolist()]
        t = [dot(quadratic, powers) for quadratic in quadratics]
        return _from_terms(left[0].joint, *s), _from_terms(right[0].joint, *t)

    def _area_and_breadth(self, side: Side) -> tuple[Traced, Traced]:
        """Their ratio is about the conic's minor axis."""
        first, second = ([*map(self._program.number, (f.a, f.b))] for f in side)
        squared = dot(first, first) + dot(second, second)
        return abs(determinant([first, second])), self._program.call("sqrt", squared)

    def _suitability(self, side: Side) -> float:
        area, breadth = self._area_and_breadth(side)
        if area.value is None or breadth.value is None:
            return ROUND_ABOVE
        return area.value and area.value / breadth.value

    def _lengths(self, u: Sequence[Vector], p: Vector, p0: Vector) -> list[Displacement]:
        directions = [direction[:3] for direction in u]
        self.add(determinant(gram(directions)))
        return [*map(Displacement, least_squares(directions, [p[i] - p0[i] for i in range(3)]))]


def _from_terms(joint: JointType, one: Scalar, cos: Scalar, sin: Scalar) -> JointValue:
    """From a multiple of (1, cos q, sin q), or of (1, q, q^2)."""
    return Displacement(cos / one) if joint is PRISMATIC else Angle(cos / one, sin / one)
