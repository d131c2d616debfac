"""Runs a derivation on a batch of targets, and gathers its branches into a proposal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.ik.analytic.algebra import ORIGIN, Displacement, JointValue, Link
from kinematics.ik.analytic.discriminants import Discriminants
from kinematics.ik.analytic.loop_ordering import Decomposition
from kinematics.ik.analytic.normalised_chain import NormalisedChain, in_arm_sizes
from kinematics.ik.analytic.position import position_ik
from kinematics.ik.proposal import Proposal
from kinematics.model.chain import Chain

IDEAL_WITHIN = 2e-10  # An arm this near to its ideal form is solved exactly enough by it.
TANGLED_WITHIN = 1e-8  # Squared arm sizes: nearer, valleys too level to search run into each other.
DEGENERATE_WITHIN = 1e-9  # Rounding cannot change the sign of a discriminant larger than this.


@dataclass(frozen=True, eq=False)
class ClosedFormSolver:
    chain: Chain
    derivation: Callable[[Array, Discriminants], Sequence[JointValue]]
    deviation: float = 0.0  # Of the arm from the geometry that the derivation assumes.
    self_checking: bool = False  # The discriminants alone say which branches are solutions.
    branches: tuple[int, ...] = ()  # The branch axes, if every one comes from a ±.

    def derive(self, targets: Array) -> tuple[Sequence[JointValue], Discriminants]:
        """Each joint's value, in radians or arm sizes, before the branches are broadcast."""
        discriminants = Discriminants(
            final_branches=self.branches if len(targets) == 1 else (), precision=targets.dtype.type
        )
        with np.errstate(all="ignore"):
            return self.derivation(targets, discriminants), discriminants

    def __call__(self, targets: Array) -> Proposal:
        values, discriminants = self.derive(targets)
        count = len(targets)
        shape = (*discriminants.branches, count)
        q, smallest = np.empty((len(values), *shape)), np.empty(shape)
        for row, joint in zip(q, values, strict=True):
            row[...] = joint.value * self.chain.size if type(joint) is Displacement else joint.value
        smallest[...] = discriminants.smallest
        q, keep = q.reshape(len(values), -1, count).T, (smallest > 0).reshape(-1, count).T
        ideal = self.deviation < IDEAL_WITHIN
        # Near a double root, an error in the geometry moves the root by its square root.
        within = DEGENERATE_WITHIN if ideal else np.sqrt(self.deviation)
        near_degenerate = discriminants.near_degenerate(within, count)
        certain = True
        if near_degenerate.any():
            certain = not np.any(near_degenerate & (discriminants.tangled < TANGLED_WITHIN))
            keep[near_degenerate] = True
            q[near_degenerate] = np.nan_to_num(q[near_degenerate])
        exact = self.self_checking and ideal and discriminants.exact
        return Proposal(q, keep, near_degenerate, exact, certain)


def pose_solver(chain: Chain, decomposition: Decomposition) -> ClosedFormSolver:
    """A solver for (N, 4, 4) poses of the tool in the world."""
    # One 12x16 matrix takes the base and the tool off a target, and divides lengths by the size.
    normalise: Array = np.kron(inverse(chain.fixed[0])[:3], inverse(chain.fixed[-1]).T)
    normalise[3::4] /= chain.size

    def derivation(targets: Array, discriminants: Discriminants) -> Sequence[JointValue]:
        # One target is held as NumPy scalars, whose arithmetic is far quicker than that of arrays.
        columns = targets.ravel() if len(targets) == 1 else targets.reshape(-1, 16).T
        T = list(normalise.astype(targets.dtype, copy=False) @ columns)
        return decomposition.solve(Link([T[:4], T[4:8], T[8:]]), discriminants)

    family = decomposition.family
    self_checking = family.uses_every_equation and not chain.prismatic.any()
    solver = ClosedFormSolver(chain, derivation, family.deviation, self_checking)
    _, trial = solver.derive(chain.pose(chain.generic(2)))
    return replace(solver, branches=trial.branches) if trial.exact else solver


def position_solver(chain: Chain) -> ClosedFormSolver:
    """A solver for (N, 3) positions of the tool point, with up to three joints."""
    arm, T_first_world = NormalisedChain.of(chain), inverse(chain.fixed[0])[:3] / chain.size
    tool_point = Link.of(in_arm_sizes(chain, chain.fixed[-1])) @ ORIGIN

    def derivation(points: Array, discriminants: Discriminants) -> Sequence[JointValue]:
        moved = T_first_world[:, :3] @ points.T + T_first_world[:, 3:]
        target = (*(moved[:, 0] if len(points) == 1 else moved), 1.0)
        return position_ik(arm.joints, arm.links, tool_point, target, discriminants)

    return ClosedFormSolver(chain, derivation)
