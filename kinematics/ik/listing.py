"""The branches of one goal, with one point for each continuum, before they are labelled."""

from dataclasses import dataclass, replace

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.approximate import (
    HAIRSBREADTH,
    attained,
    has_rounded_geometry,
    may_lack_branches,
    near_misses,
    unsettled,
)
from kinematics.ik.branches.continuum import representatives
from kinematics.ik.dispatch import enumerate_branches
from kinematics.ik.goals import MET_WITHIN, Goals
from kinematics.ik.method import Method
from kinematics.ik.redundancy.parameters import redundancy_of
from kinematics.ik.rounding import look_rounded, may_be_rough, onto_limits, within_rounding
from kinematics.model.robot import Robot
from kinematics.model.task import task_space

NEAR_SINGULAR_BELOW = 1e-4  # A minimum singular value at which to look for a continuum.
SAME_GOAL_WITHIN = 1e-7  # Radians and arm sizes: how well a minimum's pose is known.
SAME_AS_NEAR_WITHIN = 1e-4  # Radians or arm sizes: so near a double root, its goal is met.


@dataclass(frozen=True, eq=False)
class Listing:
    q: Array  # (K, n)
    method: Method
    free_joints: Array | None = None  # (K, n): true for a joint that runs along a continuum.
    redundancy: tuple[float, ...] = ()
    rotating: Array | None = None  # (K,): its continuum is a rotation about the goal's free axis.
    partial: bool = False  # Branches may be missing, whatever the method.

    @property
    def free_mask(self) -> Array:
        return np.zeros(self.q.shape, bool) if self.free_joints is None else self.free_joints


def list_branches(
    robot: Robot,
    goal: Array,
    near: Array,
    redundancy: Array | None,
    last_resort: bool,
    tolerance: float,
) -> Listing:
    """The exact solutions, and the branches that rounding may have cost."""
    exact = _exact(robot, goal, near, redundancy, last_resort)
    if not tolerance:
        return exact
    goals = Goals(robot.chain, goal[None])
    every = np.ones((1, len(exact.q)), bool)
    met = not unsettled(goals, exact.q[None], every)[0]
    if met and not look_rounded(goals)[0]:
        if not has_rounded_geometry(robot.chain):
            return exact
        tolerance = min(tolerance, HAIRSBREADTH)
    redundant = redundancy_of(robot, goals.position_only)
    if met and not may_lack_branches(robot, goals, every)[0]:
        return on_limits(robot, goals, exact, near, tolerance)
    found, method = near_misses(robot, goal[None], near, tolerance, last_resort)
    q = found.q[found.valid]
    if method is None or not len(q):
        return on_limits(robot, goals, exact, near, tolerance)
    if met:
        return with_near_misses(robot, goals, exact, q, near, tolerance)
    if redundant:
        nearest = _exact(robot, attained(goals, q[:1])[0], near, redundancy, last_resort)
        return on_limits(robot, goals, nearest, near, tolerance)
    return settled(robot, goals, Listing(q, method, partial=exact.partial), near, tolerance)


def with_near_misses(
    robot: Robot, goals: Goals, exact: Listing, minima: Array, near: Array, tolerance: float
) -> Listing:
    """A rounded goal that some branches meet: another may be just beyond its fold, or a limit."""
    exact = on_limits(robot, goals, exact, near, tolerance)
    minima = minima[goals.pose_error(minima, np.zeros(len(minima), int)) > MET_WITHIN]
    if not len(minima):
        return exact
    more = settled(robot, goals, Listing(minima, exact.method), near, tolerance)
    wanted = within_rounding(robot, goals, np.zeros(len(more.q), int), more.q)
    return replace(
        exact,
        q=np.vstack([exact.q, more.q[wanted]]),
        free_joints=np.vstack([exact.free_mask, more.free_mask[wanted]]),
    )


def on_limits(
    robot: Robot, goals: Goals, listing: Listing, near: Array, tolerance: float
) -> Listing:
    """With the solutions that are just beyond a limit moved onto it, at the same redundancy."""
    locked, rows = np.zeros(robot.dof, bool), np.zeros(len(listing.q), int)
    if listing.redundancy and (redundant := redundancy_of(robot, goals.position_only)):
        goals = redundant.goals_at(goals.targets, np.array([listing.redundancy]))
        locked = redundant.locked_mask
    return replace(listing, q=onto_limits(robot, goals, rows, listing.q, near, tolerance, locked))


def _exact(
    robot: Robot, goal: Array, near: Array, values: Array | None, last_resort: bool
) -> Listing:
    found, used = enumerate_branches(
        robot, goal[None], near, redundancy=values, last_resort=last_resort
    )
    q, free = found.q[0, found.valid[0]], None
    sampled = used == Method.MULTI_START and robot.dof > task_space(robot.chain).rank(
        goal.ndim == 1
    )
    if found.near_degenerate[0] and len(q) and not sampled:
        q, free = _without_continua(robot, Goals(robot.chain, goal[None]), q, near)
    if values is None and (redundant := redundancy_of(robot, goal.ndim == 1)):
        values = redundant.values(q[0] if len(q) else near)
    held = () if values is None else tuple(values.tolist())
    listing = Listing(q, used, free, held, partial=not found.certain)
    if len(q) and may_be_rough(found, used)[0]:
        return on_limits(robot, Goals(robot.chain, goal[None]), listing, near, 0.0)
    return listing


def settled(robot: Robot, goals: Goals, listing: Listing, near: Array, tolerance: float) -> Listing:
    """Minima of the error, with one point for each continuum, and within limits that they touch."""
    q, free = listing.q, listing.free_mask
    if robot.dof <= task_space(robot.chain).rank(goals.position_only):
        J = goals.linearised(q, np.zeros(len(q), int))[1]
        pending = np.linalg.svd(J, compute_uv=False)[:, -1] < NEAR_SINGULAR_BELOW
        parts = [(q[~pending], free[~pending])]
        while pending.any():
            own = replace(goals, targets=attained(goals, q[pending][:1]))
            alike = pending & (own.largest_error(q, np.zeros(len(q), int)) < SAME_GOAL_WITHIN)
            parts.append(_without_continua(robot, own, q[alike], near))
            pending &= ~alike
        q, free = (np.vstack(arrays) for arrays in zip(*parts, strict=True))
    return on_limits(robot, goals, replace(listing, q=q, free_joints=free), near, tolerance)


def _without_continua(robot: Robot, goals: Goals, q: Array, near: Array) -> tuple[Array, Array]:
    held = np.zeros(robot.dof, bool)
    if redundant := redundancy_of(robot, goals.position_only):
        goals = redundant.goals_at(goals.targets, redundant.values(q[:1]))
        held = redundant.locked_mask
    if goals.largest_error(near[None], np.zeros(1, int))[0] <= MET_WITHIN and np.allclose(
        near[held], q[0, held]
    ):
        apart = np.abs(robot.chain.difference(q, near)).max(axis=1)
        repeat = [apart.argmin()] if apart.min() < SAME_AS_NEAR_WITHIN else []
        q = np.vstack([near, np.delete(q, repeat, axis=0)])
    return representatives(goals, q, near, held, robot)
