"""Every inverse solution of one goal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from kinematics.choices import chosen
from kinematics.collision.checker import checker_for
from kinematics.collision.obstacles import Obstacle
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, all_of, finite_array, frozen, norm
from kinematics.ik.approximate import tolerance_for
from kinematics.ik.branches.anatomy import anatomy_of
from kinematics.ik.branches.posture import Posture, are_singular, numbered_labels, postures
from kinematics.ik.branches.windings import nearest_winding
from kinematics.ik.compiled import solve_if_regular
from kinematics.ik.free_axis import AxisGoals, FreeAxis, free_axis, goals_of
from kinematics.ik.free_rotation import FreeRotation
from kinematics.ik.goals import (
    DEFAULT_TOLERANCE,
    MET_WITHIN,
    Goals,
    one_goal,
)
from kinematics.ik.listing import Listing, list_branches
from kinematics.ik.method import IkStrategy, Method
from kinematics.ik.numeric.lookup import lookup_table
from kinematics.ik.numeric.newton import newton_ik
from kinematics.ik.redundancy.parameters import redundancy_of
from kinematics.ik.results import IkResult, Solution
from kinematics.ik.within_limits import with_one_within_limits
from kinematics.model.chain import Chain
from kinematics.model.robot import Robot

_ALL = IkStrategy.ALL  # Quicker than asking the enum each time.


def solve_ik(
    robot: Robot,
    goal: ArrayLike,
    near: ArrayLike | None = None,
    *,
    redundancy: ArrayLike | None = None,
    method: IkStrategy | str = IkStrategy.ALL,
    last_resort: bool = True,
    obstacles: Sequence[Obstacle] = (),
    tolerance: float = DEFAULT_TOLERANCE,
    free: FreeAxis | str | None = None,
    self_collision: bool = False,
) -> IkResult:
    """Inverse kinematics: the joint values q with ``forward(robot, q) = goal``, one for each branch.

    The solver is chosen from the arm's geometry; ``structure`` says which. A solution meets the goal
    to 1e-9, in radians and in units of ``robot.size``, unless it is marked ``approximate``. A goal
    out of reach is not an error.

    Args:
        robot: The arm.
        goal: The tool's 4x4 pose in the world, or 3 numbers for its position alone; in metres.
        near: Joint values, in radians and metres, by which solutions are wound and ordered. The
            default is ``robot.home``.
        redundancy: For a redundant arm, the values of the parameters that ``structure`` names, in
            radians and metres. The default is those of ``near``, or else the nearest that were
            found to have a solution within the limits.
        method: "all"; or, for comparison, "newton" (from ``near``) or "table", which find fewer.
        last_resort: Whether iteration from many starts may take over where no other solver applies,
            or where a degenerate goal defeats it.
        obstacles: Solutions that hit one are marked, and come last.
        tolerance: In radians and in units of ``robot.size``. An arm with fewer degrees of freedom
            than the goal has (six for a pose, three for a point) meets few goals exactly. If it
            cannot meet this one, each branch that comes this near is listed, as ``approximate``
            and with its ``error``. Zero is strict, as other arms always are.
        free: "world-z" or "tool-z": any rotation about that axis, through the tool point, will do.
            This is how arms with four or five joints are commanded. A point ignores it.
        self_collision: Whether solutions in which the arm hits itself are marked too.

    Returns:
        The solutions, those within the limits first and then the nearest; or the reason for none.

    Raises:
        KinematicsError: The goal is not a rigid pose or a point, ``near`` or ``redundancy`` has the
            wrong length, the tolerance is negative, or the method or the free axis is unknown.

    Example:
        >>> robot = kin.load_robot("planar-2r")  # Two links of 1 m.
        >>> kin.solve_ik(robot, [1, 1, 0])
        Planar 2R: 2 solutions
        branch      q1 (rad)  q2 (rad)
        elbow-up       1.571    -1.571
        elbow-down     0.000     1.571
        Solved by closed form; the list is complete.

    Reference:
        Lynch and Park, Modern Robotics, chapter 6.
    """
    result = _solve(robot, goal, near, redundancy, method, last_resort, tolerance, free)
    if not ((obstacles or self_collision) and result.solutions):
        return result
    hits = checker_for(robot, obstacles, self_collision).collides(
        np.array([s.q for s in result.solutions])
    )
    marked = [replace(s, collides=bool(hit)) for s, hit in zip(result.solutions, hits, strict=True)]
    return replace(result, solutions=tuple(sorted(marked, key=lambda s: s.collides)))


def _solve(
    robot: Robot,
    goal: ArrayLike,
    near: ArrayLike | None,
    redundancy: ArrayLike | None,
    method: IkStrategy | str,
    last_resort: bool,
    tolerance: float,
    free: FreeAxis | str | None,
) -> IkResult:
    target = frozen(one_goal(goal))
    start = robot.home if near is None else frozen(robot.one_configuration(near, "near"))
    strategy = chosen(IkStrategy, method, "method")
    tolerance = tolerance_for(robot, target.ndim == 1, tolerance)
    axis = free_axis(free, target.ndim == 1)
    plain = strategy is _ALL and axis is None and redundancy is None
    if plain and (regular := solve_if_regular(robot, target, start, tolerance)):
        return regular
    if axis and strategy is not IkStrategy.ALL:
        raise KinematicsError(f"Only the method 'all' takes a free axis, and not {strategy!r}.")
    if strategy is IkStrategy.NEWTON:
        run = newton_ik(robot, target, start)
        q = run.steps[-1].q[None][: int(run.converged)]
        return result_of(robot, target, start, Listing(q, Method.NEWTON))
    if strategy is IkStrategy.TABLE:
        q = lookup_table(robot, position_only=target.ndim == 1).look_up(target, polish=True)
        return result_of(robot, target, start, Listing(q, Method.LOOK_UP))

    values = None if redundancy is None else _checked_redundancy(robot, target, redundancy)
    goals, problem = goals_of(robot.chain, target[None], axis), None
    if isinstance(goals, AxisGoals):
        problem = FreeRotation(robot, goals, start, values, last_resort, tolerance)

    def listing_near(q: Array) -> Listing:
        if problem:
            return (problem if q is start else replace(problem, near=q)).listing()
        return list_branches(robot, target, q, values, last_resort, tolerance)

    listing = listing_near(start)
    result = result_of(robot, target, start, listing, problem, values is None)
    if values is not None or not result.solutions or result.solutions[0].within_limits:
        return result
    better = with_one_within_limits(robot, goals, listing, start, tolerance, listing_near)
    return result if better is listing else result_of(robot, target, start, better, problem, True)


def _checked_redundancy(robot: Robot, goal: Array, redundancy: ArrayLike) -> Array:
    redundant = redundancy_of(robot, goal.ndim == 1)
    values = np.atleast_1d(finite_array(redundancy, "redundancy"))
    count = len(redundant.parameters) if redundant else 0
    if values.shape != (count,):
        raise KinematicsError(
            f"For this goal {robot.name} has {count} redundancy parameters, not {values.size}."
        )
    return values


def result_of(
    robot: Robot,
    goal: Array,
    near: Array,
    listing: Listing,
    rotation: FreeRotation | None = None,
    searched: bool = False,
) -> IkResult:
    """Wind, label and order the solutions."""
    q, free, method = listing.q, listing.free_joints, listing.method
    axis = rotation.goals.free if rotation else None
    complete = method.complete and not listing.partial
    searched &= bool(listing.redundancy)
    about = method.value, complete, listing.redundancy, axis.value if axis else None, searched
    if not len(q):
        return IkResult(robot, goal, near, (), *about)
    chain, q = robot.chain, frozen(nearest_winding(robot, q, near))
    frames, inside = chain.frames(q), robot.inside(q)
    within, distance = all_of(inside).tolist(), norm((q - near) / chain.joint_scale).tolist()
    if rotation:
        error = rotation.goals.pose_error(q, np.zeros(len(q), int)).tolist()
        singular = rotation.are_singular(q)
    else:
        error, singular = (
            _errors(chain, goal, q, frames),
            are_singular(chain, frames, goal.ndim == 1),
        )
    branches = postures(robot, frames)
    labels = [branch.label for branch in branches] if branches[0].label else numbered_labels(q)
    held = redundancy_of(robot, goal.ndim == 1) if listing.redundancy and complete else None
    idle = held.locked if held and held.idle else ()
    solutions = []
    for i in sorted(range(len(q)), key=lambda i: (not within[i], distance[i])):
        joints = () if free is None else tuple(np.nonzero(free[i])[0].tolist())
        rotates = listing.rotating is not None and listing.rotating[i]
        continuum = _continuum(robot, branches[i], joints, axis if rotates else None)
        solutions.append(
            Solution(
                q[i],
                within[i],
                labels[i],
                singular[i],
                branches[i],
                distance[i],
                error[i],
                tuple(sorted({*joints, *idle})),
                f"{continuum} {_idle(robot, idle)}".strip(),
            )
        )
    return IkResult(robot, goal, near, tuple(solutions), *about)


def _errors(chain: Chain, goal: Array, q: Array, frames: Array) -> list[float]:
    # Entries of R differ by about the angle, which is near enough for an exact solution.
    apart = frames[:, -1, :3, 3:] - goal[:, None] if goal.ndim == 1 else frames[:, -1] - goal
    apart[..., -1] /= chain.size
    error: list[float] = np.abs(apart).max(axis=(1, 2)).tolist()
    if max(error) > MET_WITHIN:
        larger = Goals(chain, goal[None]).pose_error(q, np.zeros(len(q), int))
        error = np.where(np.greater(error, MET_WITHIN), larger, error).tolist()
    return error


def _continuum(robot: Robot, branch: Posture, free: tuple[int, ...], axis: FreeAxis | None) -> str:
    if not free:
        return ""
    kinds = [f.kind.noun for f in anatomy_of(robot).features if branch.side(f.kind) == 0]
    where = f"{' and '.join(kinds)} singularity".strip().capitalize()
    names = " and ".join(robot.joints[i].name for i in free)
    if axis:
        where = f"The arm can rotate the tool about {axis.noun}"
    return f"{where}: infinitely many solutions, with {names} free."


def _idle(robot: Robot, joints: tuple[int, ...]) -> str:
    names = " and ".join(robot.joints[i].name for i in joints)
    return names and f"The tool point does not depend on {names}: any value will do."
