"""Chooses the solvers for an arm, from its geometry: a closed form if it has one, or elimination."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import twist_exp
from kinematics.ik.analytic.closed_form import IDEAL_WITHIN, pose_solver, position_solver
from kinematics.ik.analytic.elimination import elimination_solvers
from kinematics.ik.analytic.families import FAMILIES
from kinematics.ik.analytic.loop_ordering import decompose
from kinematics.ik.analytic.normalised_chain import NormalisedChain
from kinematics.ik.analytic.virtual_joints import WithoutVirtualJoints, with_virtual_joints
from kinematics.ik.coupled import CoupledSolver, free_axes
from kinematics.ik.method import Method
from kinematics.ik.proposal import Proposal, Solver
from kinematics.model.caching import cached_on_first
from kinematics.model.chain import Chain
from kinematics.model.parallelogram import simplified
from kinematics.model.task import task_space

PERTURBATION = 1e-4  # Radians and arm sizes: clear of rounding, and well within reach of polishing.


@dataclass(frozen=True, eq=False)
class SolverChoice:
    """How to find every isolated solution of a chain without redundancy."""

    chain: Chain
    method: Method
    structure: str
    max_solutions: int
    first: Solver
    fallbacks: Callable[[], Sequence[Solver]] = list  # Costly to set up, and seldom needed.
    exact: bool = False  # What the first solver keeps needs no check, unless it is near-degenerate.

    @cached_property
    def _fallbacks(self) -> Sequence[Solver]:
        return self.fallbacks()

    def solvers(self) -> Iterator[Solver]:
        """Each takes over the targets that were near-degenerate for the one before it."""
        yield self.first
        yield from self._fallbacks
        yield perturbed(self.chain, self._fallbacks[0] if self._fallbacks else self.first)


@cached_on_first
def choose_solver(chain: Chain, position_only: bool) -> SolverChoice | None:
    """None for an arm that is redundant for the task, or whose passive axes would be if free."""
    if task_space(chain).rank(position_only) < chain.dof:
        return None
    if chain.coupling is not None:
        return _by_free_axes(chain, position_only)
    if position_only:
        return _closed_form(chain, _named_by_joints(chain), position_solver(chain), True)
    decomposition = decompose(NormalisedChain.of(chain), FAMILIES)
    if decomposition is None:
        return _by_virtual_joints(chain) if chain.dof < 6 else _by_elimination(chain)
    structure = decomposition.describe() or _named_by_joints(chain)
    choice = _closed_form(chain, structure, pose_solver(chain, decomposition), False)
    if decomposition.family.deviation < IDEAL_WITHIN or chain.dof < 6:
        return choice
    return replace(
        choice,
        structure=f"{structure}, nearly",
        max_solutions=16,
        fallbacks=lambda: elimination_solvers(chain),
    )


def barely_independent(chain: Chain) -> SolverChoice | None:
    """The closed form of six joints that ``choose_solver`` takes for redundant, as they nearly are."""
    plain = chain.dof == 6 and chain.coupling is None
    decomposition = decompose(NormalisedChain.of(chain), FAMILIES) if plain else None
    if decomposition is None or decomposition.family.deviation >= IDEAL_WITHIN:
        return None
    return _closed_form(chain, _named_by_joints(chain), pose_solver(chain, decomposition), False)


def _closed_form(chain: Chain, structure: str, solver: Solver, position_only: bool) -> SolverChoice:
    target = chain.pose(chain.generic(1))
    sample = solver(target[:, :3, 3] if position_only else target)
    return SolverChoice(
        chain, Method.CLOSED_FORM, structure, sample.q.shape[1], solver, exact=sample.exact
    )


def _by_elimination(chain: Chain) -> SolverChoice | None:
    solvers = elimination_solvers(chain)
    if not solvers:
        return None
    first, *others = solvers
    max_solutions = 8 if chain.prismatic.sum() > 1 else 16
    return SolverChoice(
        chain, Method.ELIMINATION, "general six-joint arm", max_solutions, first, lambda: others
    )


def _by_free_axes(chain: Chain, position_only: bool) -> SolverChoice | None:
    axes = free_axes(chain, position_only)
    free = choose_solver(axes.chain, position_only) if axes else None
    if axes is None or free is None:
        return None
    structure = free.structure
    if axes.passive:
        kind = "parallelogram" if simplified(chain).levelling else "coupled joints"
        structure = f"{kind}; with the passive axes free, {structure}"
    elif chain.coupling is not None and len(chain.prismatic) > chain.dof:
        structure = structure.replace(
            _letters(axes.chain.prismatic), _letters(chain.coupling.prismatic)
        )

    def fallbacks() -> list[Solver]:
        more: list[Solver] = [CoupledSolver(axes, solver) for solver in free.fallbacks()]
        return [*more, axes.with_spread_starts(first)] if axes.passive else more

    first = CoupledSolver(axes, free.first)
    exact = free.exact and axes.exact and not axes.passive
    return replace(
        free, chain=chain, structure=structure, first=first, fallbacks=fallbacks, exact=exact
    )


def _by_virtual_joints(chain: Chain) -> SolverChoice | None:
    longer = with_virtual_joints(chain)
    choice = choose_solver(longer[0], False) if longer else None
    if longer is None or choice is None:
        return None
    real = longer[1]
    return SolverChoice(
        chain,
        choice.method,
        _named_by_joints(chain),
        min(choice.max_solutions, 8),
        WithoutVirtualJoints(choice.first, real),
        lambda: [WithoutVirtualJoints(solver, real) for solver in choice.fallbacks()],
    )


def _letters(prismatic: Array) -> str:
    return "".join("P" if is_prismatic else "R" for is_prismatic in prismatic)


def _named_by_joints(chain: Chain) -> str:
    task = task_space(chain)
    letters = _letters(chain.prismatic)
    name = letters if chain.prismatic.any() else f"{chain.dof}R"
    if task.planar:
        return f"planar {name}"
    if chain.prismatic.all():
        return f"Cartesian {name}"
    scara = len(task.rotations) == 1 and letters.count("R") > 1
    return f"SCARA {name}" if scara else f"spatial {name}"


def perturbed(chain: Chain, solver: Solver, by: float = PERTURBATION) -> Solver:
    """Solves targets next to a degenerate one: their solutions lie next to its own."""
    directions = np.random.default_rng(2).normal(size=(2, 6))
    twists = by * np.concatenate([directions, -directions]) * chain.twist_scale
    motions = twist_exp(twists)

    def solve(targets: Array) -> Proposal:
        is_position = targets.ndim == 2
        moved = targets[:, None] + twists[:, 3:] if is_position else targets[:, None] @ motions
        found = solver(moved.reshape(-1, *targets.shape[1:]))
        q = found.q.reshape(len(targets), -1, chain.dof)
        keep = found.keep.reshape(q.shape[:2])
        keep |= q.any(axis=-1)  # A complex root is a start for a branch that is only just in reach.
        return Proposal(q, keep, np.ones(len(targets), bool))

    return solve
