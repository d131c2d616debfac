"""Traces an arm's closed form, and what the pipeline then asks of each branch, into one function."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kinematics.geometry.arrays import TURN
from kinematics.ik.analytic.algebra import dot
from kinematics.ik.analytic.closed_form import IDEAL_WITHIN
from kinematics.ik.branches.anatomy import anatomy_of
from kinematics.ik.branches.posture import NUMBERING_DECIMALS, SINGULAR_BELOW
from kinematics.ik.branches.windings import HALF_TURN_WITHIN, centres
from kinematics.ik.compiled.frames import ScalarFrames
from kinematics.ik.compiled.program import Program
from kinematics.ik.compiled.roots import closed_form_within, traced_roots
from kinematics.ik.compiled.tracing import Traced, UntraceableError
from kinematics.ik.far_goals import FAR_BEYOND
from kinematics.ik.goals import MET_WITHIN
from kinematics.ik.pipeline import GOOD_WITHIN, HOPELESS_BEYOND
from kinematics.ik.solver_choice import SolverChoice
from kinematics.model.robot import LIMIT_SLACK, Robot

# Each is well on the safe side of the pipeline's own threshold, so that rounding cannot make the
# two disagree.
REGULAR_ABOVE = 2 * SINGULAR_BELOW  # A singular value, or the measure of a part of a label.
UNMERGED_ABOVE = 1e-5  # A singular value at which no solution is merged with its neighbour.
SPURIOUS_BEYOND = 1e-3  # Radians and arm sizes: such a root is no solution, however it is polished.
LONGEST_STEP = 3e-4  # Likewise: a longer step of polishing could end at another root.


def least_singular_value(choice: SolverChoice) -> float:
    """That of a regular solution."""
    return REGULAR_ABOVE if choice.exact else UNMERGED_ABOVE


def traced_branches(robot: Robot, choice: SolverChoice, position_only: bool, steps: int) -> Program:
    """The function of a goal's 3 or 16 entries, and of those of ``near``, that lists the solutions.

    Each is polished by so many ``steps`` of Newton's method. It is listed as (outside the limits,
    distance, q, error, surely not singular, the signs of the features, the key that numbers it).

    Raises:
        UntraceableError: The solver is not a closed form in scalar arithmetic.
    """
    program, chain = Program(), robot.chain
    goal, near = program.parameters(3 if position_only else 16), program.parameters(robot.dof)
    point = goal if position_only else goal[3:12:4]
    away = [p - origin for p, origin in zip(point, chain.fixed[0, :3, 3].tolist(), strict=True)]
    program.require(dot(away, away) < (FAR_BEYOND / 2 * chain.size) ** 2)

    target = goal if position_only else [goal[:4], goal[4:8], goal[8:12], [0.0, 0.0, 0.0, 1.0]]
    q = [*map(program.number, traced_roots(program, choice.first, target, choice.exact))]
    frames, scales = ScalarFrames(chain, q), chain.joint_scale.tolist()
    error = program.call("max", *map(abs, frames.error(goal)))
    if not choice.exact:
        ideal = closed_form_within(choice.first).deviation < IDEAL_WITHIN
        program.skip_if(error > (SPURIOUS_BEYOND if ideal else 2 * HOPELESS_BEYOND))
    for _ in range(steps):
        step = frames.newton_step(goal)
        program.require(program.number(dot(step, step)) < LONGEST_STEP**2)
        q = [x + change * scale for x, change, scale in zip(q, step, scales, strict=True)]
        frames = ScalarFrames(chain, q)
        error = program.call("max", *map(abs, frames.error(goal)))
    program.require(error < (MET_WITHIN / 2 if choice.exact else GOOD_WITHIN))

    regular = program.number(frames.regularity(position_only, least_singular_value(choice))) > 0
    signs = _signs(program, robot, frames)
    key = program.tuple_of([] if anatomy_of(robot).names_branches else _numbering_key(program, q))
    q, outside = _wound(program, robot, q, near)
    apart = [(a - b) / scale for a, b, scale in zip(q, near, scales, strict=True)]
    distance = program.call("sqrt", dot(apart, apart))
    entries = outside, distance, program.tuple_of(q), error, regular, signs, key
    program.collect(program.tuple_of(entries))
    return program


def _numbering_key(program: Program, q: Sequence[Traced]) -> list[Traced]:
    """What ``numbered_labels`` sorts by."""
    values = [_beside(program, value, program.number(0.0)) for value in q]
    for value in values:
        program.require(abs(value) < math.pi - HALF_TURN_WITHIN)
    return [program.apply("{} // 1.0", value * 10.0**NUMBERING_DECIMALS + 0.5) for value in values]


def _signs(program: Program, robot: Robot, frames: ScalarFrames) -> Traced:
    """Whether each feature is positive; see ``feature_signs``. None depends on the viewpoint."""
    matrices = np.array([[[*map(program.number, row)] for row in T] for T in frames.from_middle])
    values: list[Traced] = []
    for feature in anatomy_of(robot).features:
        try:
            value: Any = feature.clearance(matrices, robot.size)
        except (AttributeError, TypeError) as error:  # NumPy cannot do it to an array of objects.
            raise UntraceableError from error
        program.require(abs(value) > REGULAR_ABOVE)
        values.append(value * values[0] if feature.mirrored else value)
    return program.tuple_of([value > 0 for value in values])


def _wound(
    program: Program, robot: Robot, q: Sequence[Traced], near: Sequence[Traced]
) -> tuple[list[Traced], Traced]:
    """The windings that ``nearest_winding`` chooses, and whether some joint is outside its limits."""
    wound, outside = [], program.apply("False")
    for i, (joint, lowest, highest) in enumerate(zip(robot.joints, *centres(robot), strict=True)):
        value, periodic = q[i], robot.chain.periodic[i]
        leaning = program.where(near[i] > 0, near[i] - HALF_TURN_WITHIN, near[i] + HALF_TURN_WITHIN)
        if periodic:
            value = _beside(program, value, program.clip(leaning, lowest, highest))
        lower, upper = joint.lower - LIMIT_SLACK, joint.upper + LIMIT_SLACK
        if not periodic or upper - lower < TURN:
            beyond = program.apply("not {} <= {} <= {}", lower, value, upper)
            outside = program.apply("{} or {}", outside, beyond)
            if periodic:
                value = program.where(beyond, _beside(program, value, leaning), value)
        wound.append(value)
    return wound, outside


def _beside(program: Program, angle: Traced, centre: Traced) -> Traced:
    """The winding that is within half a turn of ``centre``."""
    start = centre - math.pi
    already = program.apply("{} <= {} < {}", start, angle, centre + math.pi)
    turns = program.apply("{} // {}", angle - start, TURN)
    return program.where(already, angle, angle - turns * TURN)
