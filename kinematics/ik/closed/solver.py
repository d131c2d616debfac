"""Turns a closed-form route into a solver over batches of goals."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.ik.closed.motions import ORIGIN, Fixed, Move
from kinematics.ik.closed.placing import place
from kinematics.ik.closed.routes import Bare, Route
from kinematics.ik.closed.subproblems import Evidence
from kinematics.ik.proposal import Proposal, Solver
from kinematics.model.chain import Chain

IDEAL_WITHIN = 2e-10  # An arm this near to its ideal form is solved exactly enough by it.
CLEAR_MARGIN = 1e-9  # Rounding cannot change the sign of a margin larger than this.


def pose_solver(chain: Chain, route: Route, defect: float = 0.0, proves: bool = False) -> Solver:
    """``proves``: the route uses all six equations, so its margins alone decide."""
    to_bare = _to_bare(chain)
    return _solver(
        chain,
        lambda goals, evidence: route(
            [Fixed([tuple(row) for row in (to_bare @ goals.reshape(-1, 16).T).reshape(3, 4, -1)])],
            evidence,
        ),
        defect,
        proves,
    )


def point_solver(chain: Chain) -> Solver:
    """Position alone, for up to three joints."""
    arm, T_first_world = Bare.of(chain), inverse(chain.fixed[0])[:3] / chain.size
    tool = chain.fixed[-1].copy()
    tool[:3, 3] /= chain.size
    start = Fixed.of(tool).apply(ORIGIN)

    def derive(points: Array, evidence: Evidence) -> list[Move]:
        end = (*(T_first_world[:, :3] @ points.T + T_first_world[:, 3:]), 1.0)
        return place(arm.links, arm.slides, start, end, evidence)

    return _solver(chain, derive, 0.0, proves=False)


def _to_bare(chain: Chain) -> Array:
    """The 12x16 map that takes base and tool off a goal, and divides lengths by the size."""
    rows: Array = np.kron(inverse(chain.fixed[0])[:3], inverse(chain.fixed[-1]).T)
    rows[3::4] /= chain.size
    return rows


def _solver(
    chain: Chain, derive: Callable[[Array, Evidence], list[Move]], defect: float, proves: bool
) -> Solver:
    ideal = defect < IDEAL_WITHIN
    # Near a fold, an error in the geometry moves a root by its square root.
    clear = CLEAR_MARGIN if ideal else np.sqrt(defect)
    proves = proves and ideal and not chain.slides.any()

    def solve(goals: Array) -> Proposal:
        evidence = Evidence()
        with np.errstate(all="ignore"):
            moves = derive(goals, evidence)
        values = [move.value for move in moves]
        shape = np.broadcast_shapes((len(goals),), *(np.shape(value) for value in values))
        q = np.empty((len(values), *shape))
        for row, value, move in zip(q, values, moves, strict=True):
            row[...] = value * chain.size if move.slides else value
        margin, closeness = np.empty(shape), np.empty(shape)
        margin[...] = reduce(np.minimum, evidence.margins, 1.0)
        closeness[...] = _closeness(evidence.margins, clear)
        doubt = ~(closeness.reshape(-1, len(goals)).min(axis=0) > clear)
        keep = (margin > 0).reshape(-1, len(goals)).T
        q = q.reshape(len(values), -1, len(goals)).T
        if doubt.any():
            keep[doubt] = True
            q[doubt] = np.nan_to_num(q[doubt])
        return Proposal(q, keep, doubt, proves and evidence.exact, margin.reshape(-1, len(goals)).T)

    return solve


def _closeness(margins: list[Array], clear: float) -> Array | float:
    """How near any step came to zero, before one that plainly had no root."""
    closeness: Array | float = 1.0
    for margin in reversed(margins):
        closeness = np.where(margin < -clear, 1.0, np.minimum(np.abs(margin), closeness))
    return closeness
