"""Every inverse solution of many goals at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import chosen
from kinematics.geometry.arrays import Array, frozen
from kinematics.ik.approximate import (
    HAIRSBREADTH,
    has_rounded_geometry,
    may_lack_branches,
    near_misses,
    tolerance_for,
    unsettled,
)
from kinematics.ik.branches.continuum import within_limits
from kinematics.ik.branches.windings import fit_limits, within_limits_beside
from kinematics.ik.dispatch import enumerate_branches, structure
from kinematics.ik.free_axis import FreeAxis, free_axis
from kinematics.ik.goals import (
    DEFAULT_TOLERANCE,
    MET_WITHIN,
    Goals,
    checked_part,
    many_goals,
)
from kinematics.ik.method import Method
from kinematics.ik.results import IkBatch, IkResult
from kinematics.ik.rounding import look_rounded, may_be_rough, onto_limits, within_rounding
from kinematics.ik.solve import solve_ik
from kinematics.ik.solver_choice import choose_solver
from kinematics.ik.within_limits import are_loose, search
from kinematics.model.robot import Robot

CLOSED_FORM_GOALS_AT_A_TIME = 2048
GOALS_AT_A_TIME = 256


def solve_ik_batch(
    robot: Robot,
    goals: ArrayLike,
    near: ArrayLike | None = None,
    *,
    last_resort: bool = True,
    tolerance: float = DEFAULT_TOLERANCE,
    free: FreeAxis | str | None = None,
) -> IkBatch:
    """Every branch of many goals at once: much quicker than ``solve_ik``, but unordered and unlabelled.

    Each joint takes its winding within the limits where it has one. A continuum appears as one
    or more of its points.

    Args:
        robot: The arm.
        goals: (N, 4, 4) poses or (N, 3) points, in metres.
        near: Joint values, in radians and metres, that choose the windings and a redundant arm's
            redundancy. The default is ``robot.home``.
        last_resort: As for ``solve_ik``.
        tolerance: Likewise; ``error`` is above zero for the solutions that needed it. Zero is quicker where
            many goals have no exact solution.
        free: Likewise. Such goals are solved one at a time, no quicker than by ``solve_ik``.

    Returns:
        The joint values, (N, K, n), and the mask of those that are solutions.

    Raises:
        KinematicsError: A goal is not a rigid pose or a point, or ``near`` has the wrong length.

    Example:
        >>> robot = kin.load_robot("puma560")
        >>> q = np.radians([10, 30, -100, 20, 40, 0])
        >>> goals = kin.forward(robot, [q, q + 0.1])
        >>> kin.solve_ik_batch(robot, goals).valid.sum(axis=1).tolist()
        [8, 8]
    """
    targets = many_goals(goals)
    start = robot.home if near is None else robot.one_configuration(near, "near")
    tolerance = tolerance_for(robot, targets.ndim == 2, tolerance)
    if axis := free_axis(free, targets.ndim == 2):
        solve = partial(
            solve_ik, near=start, last_resort=last_resort, tolerance=tolerance, free=axis
        )
        return _gathered(robot, [solve(robot, goal) for goal in targets])
    known = structure(robot, position_only=targets.ndim == 2)
    q = np.empty((len(targets), known.max_solutions, robot.dof))
    valid, method = np.empty(q.shape[:2], bool), known.method
    step = CLOSED_FORM_GOALS_AT_A_TIME if known.method == Method.CLOSED_FORM else GOALS_AT_A_TIME
    choice = choose_solver(robot.chain, targets.ndim == 2)
    left = np.ones(len(targets), bool)
    for first in range(0, len(targets), step) if choice and choice.exact else ():
        part = slice(first, first + step)
        proposal = choice.first(checked_part(targets[part]))  # type: ignore[union-attr]
        q[part], valid[part] = within_limits_beside(robot, proposal.q, start), proposal.keep
        left[part] = proposal.near_degenerate
    certain = True
    (rest,) = np.nonzero(left)  # Near-degenerate goals are few, and cheaper to settle together.
    for first in range(0, len(rest), step):
        rows = rest[first : first + step]
        found, used = enumerate_branches(
            robot,
            checked_part(targets[rows]),
            start,
            max_solutions=known.max_solutions,
            last_resort=last_resort,
        )
        if choice and (singular := found.valid & found.near_degenerate[:, None]).any():
            goals_now, which = (
                Goals(robot.chain, checked_part(targets[rows])),
                singular.nonzero()[0],
            )
            found.q[singular] = within_limits(goals_now, which, found.q[singular], robot)
        if choice and (rough := found.valid & may_be_rough(found, used)[:, None]).any():
            goals_now = Goals(robot.chain, checked_part(targets[rows]))
            found.q[rough] = onto_limits(
                robot, goals_now, rough.nonzero()[0], found.q[rough], start
            )
        q[rows], valid[rows] = within_limits_beside(robot, found.q, start), found.valid
        certain &= found.certain
        method = used if used == Method.MULTI_START else method
    error = np.zeros(valid.shape)
    for first in range(0, len(targets), step) if tolerance else ():
        part = slice(first, first + step)
        goals_now = Goals(robot.chain, checked_part(targets[part]))
        if _add_near_misses(
            robot, goals_now, start, tolerance, last_resort, q[part], valid[part], error[part]
        ):
            method = Method.MULTI_START
    q.flags.writeable = valid.flags.writeable = error.flags.writeable = False
    complete = certain and chosen(Method, method, "method").complete
    return IkBatch(q, valid, str(method), complete, error)


def _add_near_misses(
    robot: Robot,
    goals: Goals,
    near: Array,
    tolerance: float,
    last_resort: bool,
    q: Array,
    valid: Array,
    error: Array,
) -> bool:
    """Write them into a batch's arrays, and say whether that took multi-start iteration."""
    missed = unsettled(goals, q, valid)
    doubtful = missed | look_rounded(goals)
    groups = [(doubtful, tolerance)]
    if has_rounded_geometry(robot.chain):
        groups.append((~doubtful, min(tolerance, HAIRSBREADTH)))
    searched = [
        _add_to_rows(
            robot, goals, np.flatnonzero(mask), missed, near, within, last_resort, q, valid, error
        )
        for mask, within in groups
        if mask.any()
    ]
    return any(searched)


def _add_to_rows(
    robot: Robot,
    goals: Goals,
    rows: Array,
    missed: Array,
    near: Array,
    tolerance: float,
    last_resort: bool,
    q: Array,
    valid: Array,
    error: Array,
) -> bool:
    which, columns = np.nonzero(valid[rows])
    at, method = (rows[which], columns), None
    q[at] = onto_limits(robot, goals, at[0], q[at], near, tolerance)
    if len(some := rows[(missed | may_lack_branches(robot, goals, valid))[rows]]):
        found, method = near_misses(robot, goals.targets[some], near, tolerance, last_resort)
        valid[some[missed[some] & found.valid.any(axis=1)]] = False
        their, more = some[found.valid.nonzero()[0]], found.q[found.valid]
        new = missed[their] | (goals.pose_error(more, their) > MET_WITHIN)
        their, more = their[new], onto_limits(robot, goals, their[new], more[new], near, tolerance)
        wanted = missed[their] | within_rounding(robot, goals, their, more)
        for row, point in zip(their[wanted], more[wanted], strict=True):
            if not valid[row, column := valid[row].argmin()]:
                q[row, column], valid[row, column] = point, True
    searched = _add_one_within_limits(robot, goals, rows, near, tolerance, last_resort, q, valid)
    which, columns = np.nonzero(valid[rows])
    apart = goals.pose_error(q[rows[which], columns], rows[which])
    error[rows[which], columns] = np.where(apart > MET_WITHIN, apart, 0.0)
    return searched or method == Method.MULTI_START


def _add_one_within_limits(
    robot: Robot,
    goals: Goals,
    rows: Array,
    near: Array,
    tolerance: float,
    last_resort: bool,
    q: Array,
    valid: Array,
) -> bool:
    """Leave to ``solve_ik`` the rounded goals whose solutions are loose, and outside the limits.

    Says whether it took iteration to find one within them.
    """
    rows = rows[~(valid[rows] & fit_limits(robot, q[rows])).any(axis=1)]
    their, iterated = rows[valid[rows].nonzero()[0]], False
    if not len(their):
        return False
    for row in np.unique(their[are_loose(goals, their, q[rows][valid[rows]])]):
        one = Goals(robot.chain, goals.targets[row : row + 1])
        if search(robot, one, q[row, valid[row]], near, tolerance) is None:
            continue
        result = solve_ik(robot, one.targets[0], near, last_resort=last_resort, tolerance=tolerance)
        if found := [s.q for s in result.solutions[: q.shape[1]]]:
            q[row, : len(found)], valid[row] = found, np.arange(q.shape[1]) < len(found)
            iterated |= not result.complete
    return iterated


def _gathered(robot: Robot, results: Sequence[IkResult]) -> IkBatch:
    shape = len(results), max([1, *(len(result.solutions) for result in results)])
    q, valid, error = np.zeros((*shape, robot.dof)), np.zeros(shape, bool), np.zeros(shape)
    for row, result in enumerate(results):
        for column, s in enumerate(result.solutions):
            q[row, column], valid[row, column] = s.q, True
            error[row, column] = s.error * s.approximate
    methods = (chosen(Method, result.method, "method") for result in results)
    method = max(methods, key=list(Method).index, default=Method.CLOSED_FORM)
    complete = all(result.complete for result in results)
    return IkBatch(frozen(q), frozen(valid, bool), method.value, complete, frozen(error))
