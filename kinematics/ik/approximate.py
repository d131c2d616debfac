"""Goals that an arm with too few degrees of freedom can only come near.

Its poses form a thin set, which a rounded pose always misses. The nearest that each branch comes is
a local minimum of the squared error, and lies next to one of the solver's roots: those meet as many
of the goal's equations as the arm has joints.
"""

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, norm
from kinematics.ik.dispatch import enumerate_branches
from kinematics.ik.goals import DEFAULT_TOLERANCE, MET_WITHIN, Goals
from kinematics.ik.method import Method
from kinematics.ik.numeric.least_squares import distinct, minima
from kinematics.ik.numeric.multistart import spread
from kinematics.ik.pipeline import Found
from kinematics.ik.solver_choice import SolverChoice, choose_solver, perturbed
from kinematics.model.caching import cached_on_first
from kinematics.model.chain import Chain
from kinematics.model.robot import Robot
from kinematics.model.task import task_space

CLEAN_WITHIN = 1e-11  # Radians and arm sizes. If one branch is worse, another may have failed 1e-9.
UNROUNDED_BELOW = 3e-10  # Likewise: every branch then meets the goal to 1e-9.
HAIRSBREADTH = 1e-6  # Likewise: a branch of a rounded arm that misses by no more is listed.
SPREAD_STARTS = 24
ACROSS_WITHIN = 0.01  # The share of a point's error that may lie in a planar arm's plane.


def tolerance_for(robot: Robot, position_only: bool, tolerance: float) -> float:
    """The checked tolerance; zero for an arm that has every degree of freedom of the goal."""
    if type(tolerance) is not float or not 0 <= tolerance < np.inf:
        given = finite_array(tolerance, "tolerance")
        if given.ndim or given < 0:
            raise KinematicsError("tolerance must be one number, zero or more.")
    lacks = task_space(robot.chain).rank(position_only) < (3 if position_only else 6)
    return float(tolerance) if lacks and tolerance > MET_WITHIN else 0.0


def unsettled(goals: Goals, q: Array, valid: Array) -> Array:
    """For (N, K, n) solutions: the goals that have none, or that the arm only just meets."""
    error = np.zeros(valid.shape)
    error[valid] = goals.largest_error(q[valid], np.nonzero(valid)[0])
    return np.asarray(~valid.any(axis=1) | (error > CLEAN_WITHIN).any(axis=1))


@cached_on_first
def has_rounded_geometry(chain: Chain) -> bool:
    """Whether its axes only just miss being parallel, square or meeting, as with 1.5707963.

    With few joints, a goal that one branch meets is then missed by the others, by about as little.
    """
    entries = np.abs(chain.fixed[1:, :3] / (1, 1, 1, chain.size))
    return bool(((entries > UNROUNDED_BELOW) & (entries < DEFAULT_TOLERANCE)).any())


def may_lack_branches(robot: Robot, goals: Goals, valid: Array) -> Array:
    """For the (N, K) mask of exact solutions: the goals that another branch could come near."""
    choice = choose_solver(robot.chain, goals.position_only)
    return np.asarray(valid.sum(axis=1) < (choice.max_solutions if choice else 0))


def roots_near(choice: SolverChoice, targets: Array, tolerance: float) -> tuple[Array, Array]:
    """(N, K, n) starts from a solver's roots, whether or not it would keep them, and a mask.

    Elimination gives no start for a complex root, so it solves the goals round about as well.
    """
    solvers = [choice.first]
    if choice.method == Method.ELIMINATION:
        solvers.append(perturbed(choice.chain, choice.first, max(2 * tolerance, 1e-3)))
    q = np.hstack([solver(targets).q for solver in solvers])
    return np.nan_to_num(q), np.isfinite(q).all(axis=-1) & q.any(axis=-1)


def near_misses(
    robot: Robot, targets: Array, near: Array, tolerance: float, last_resort: bool
) -> tuple[Found, Method | None]:
    """The nearest that each branch comes to each goal, where that is within the tolerance.

    The method is that which enumerated the branches, or None if no goal has any.
    """
    goals, count = Goals(robot.chain, targets), len(targets)
    choice = choose_solver(robot.chain, goals.position_only)
    anywhere = np.vstack([near, spread(robot, SPREAD_STARTS - 1, limits=False)])
    starts = np.tile(anywhere, (count, 1, 1))
    tried = np.ones(starts.shape[:2], bool)
    if choice:
        tried &= choice.first(targets).near_degenerate[:, None]
        roots, usable = roots_near(choice, targets, tolerance)
        starts, tried = np.hstack([roots, starts]), np.hstack([usable, tried])
    found = _in_reach(goals, minima(goals, np.arange(count), starts, tried, tolerance))
    (rows,) = np.nonzero(found.valid.any(axis=1))
    if not len(rows):
        return found, None

    # The nearest goal that the arm has is solved in full, in case no start led to some branch.
    best = found.q[rows, found.valid[rows].argmax(axis=1)]
    same, method = enumerate_branches(robot, attained(goals, best), near, last_resort=last_resort)
    if choice:
        again = minima(goals, rows, same.q, same.valid, tolerance)
        q, valid = np.hstack([found.q[rows], again.q]), np.hstack([found.valid[rows], again.valid])
        same = distinct(goals, rows, Found(q, valid, same.near_degenerate))
    found = Found(found.q, np.zeros_like(found.valid), found.near_degenerate)
    found = found.widened(same.valid.shape[1])
    found.q[rows], found.valid[rows] = same.q, same.valid
    return _in_reach(goals, found), method


def attained(goals: Goals, q: Array) -> Array:
    """The goals of the same kind that (M, n) configurations meet exactly."""
    T = goals.chain.pose(q)
    return T[:, :3, 3] if goals.position_only else T


def _in_reach(goals: Goals, found: Found) -> Found:
    """A point may be off a planar arm's plane, but not beyond its reach within that plane."""
    directions = task_space(goals.chain).translations
    if not goals.position_only or len(directions) == 3:
        return found
    valid = found.valid.copy()
    step = goals.error(goals.chain.pose(found.q[valid]), np.nonzero(valid)[0])
    valid[found.valid] = norm(step @ directions.T) <= ACROSS_WITHIN * norm(step) + MET_WITHIN
    return Found(found.q, valid, found.near_degenerate)
