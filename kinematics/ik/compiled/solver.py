"""Makes the result of ``solve_ik`` from what an arm's compiled function lists."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields, make_dataclass
from itertools import product
from operator import sub
from typing import Any

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.ik.analytic.closed_form import IDEAL_WITHIN
from kinematics.ik.approximate import has_rounded_geometry
from kinematics.ik.branches.anatomy import anatomy_of
from kinematics.ik.branches.posture import Posture, numbered_label, posture_of_signs
from kinematics.ik.compiled.branches import least_singular_value, traced_branches
from kinematics.ik.compiled.roots import closed_form_within
from kinematics.ik.compiled.tracing import UntraceableError
from kinematics.ik.method import Method
from kinematics.ik.results import IkResult, Solution
from kinematics.ik.rounding import looks_rounded
from kinematics.ik.solver_choice import choose_solver
from kinematics.model.robot import Robot

TIED_WITHIN = 1e-9  # Radians: rounding could order two such distances either way.
# The deviation of an arm from its family, in radians and arm sizes, that 0, 1 and 2 steps can mend.
POLISHED_WITHIN = (IDEAL_WITHIN, 1e-8, 2e-5)
TRIALS = 9

_METHOD = Method.CLOSED_FORM.value

# A frozen dataclass takes five times as long to fill in. This has the same slots, and so can be
# filled in and then become a Solution.
_Unfrozen: Any = make_dataclass(
    "_Unfrozen",
    [
        (f.name, f.type) if f.default is MISSING else (f.name, f.type, field(default=f.default))
        for f in fields(Solution)
    ],
    bases=Solution.__bases__,
    slots=True,
    eq=False,
    repr=False,
)


@dataclass(frozen=True, eq=False)
class CompiledSolver:
    """For one arm, and one kind of goal."""

    branches: Callable[..., list[Any] | None]
    postures: dict[tuple[bool, ...], Posture]  # By whether each feature is positive.
    max_solutions: int
    least_singular_value: float

    def solve(self, robot: Robot, goal: Array, near: Array, tolerance: float) -> IkResult | None:
        """None unless the goal is regular."""
        entries = goal.ravel().tolist()
        try:
            found = self.branches(*entries, *near.tolist())
        except (ArithmeticError, ValueError):
            return None
        if not found:
            unreachable = found is not None and not tolerance
            return IkResult(robot, goal, near, (), _METHOD, True) if unreachable else None
        found.sort()
        # Rounding may have cost such a goal a branch, or put one just beyond a limit.
        lacking = tolerance and (len(found) < self.max_solutions or found[-1][0])
        if lacking and looks_rounded(entries if goal.ndim == 1 else entries[3:12:4]):
            return None
        if tolerance and len(found) < self.max_solutions and has_rounded_geometry(robot.chain):
            return None
        _, distances, values, _, regular, _, keys = zip(*found, strict=True)
        if len(found) > 1 and not min(map(abs, map(sub, distances, distances[1:]))) > TIED_WITHIN:
            return None
        rows = np.array(values)
        rows.setflags(write=False)
        if not all(regular):  # That is only a bound, and a loose one.
            J = robot.chain.scaled_jacobian(robot.chain.frames(rows))[:, 3 * (goal.ndim == 1) :]
            if np.linalg.svd(J, compute_uv=False).min() < self.least_singular_value:
                return None

        solutions = []
        for i, (outside, distance, _, error, _, signs, _) in enumerate(found):
            posture = self.postures[signs]
            solutions.append(
                _Unfrozen(rows[i], not outside, posture.label, False, posture, distance, error)
            )
        if keys[0]:
            if len(set(keys)) < len(keys):
                return None
            for place, i in enumerate(sorted(range(len(keys)), key=keys.__getitem__)):
                solutions[i].label = numbered_label(place)
        for solution in solutions:
            solution.__class__ = Solution
        return IkResult(robot, goal, near, tuple(solutions), _METHOD, True)


def compile_solver(robot: Robot, position_only: bool) -> CompiledSolver | None:
    """With the least polishing that solves most goals; None if it would take more, or has no closed form."""
    chain, anatomy = robot.chain, anatomy_of(robot)
    choice = choose_solver(chain, position_only)
    if choice is None or chain.turns is not None:
        return None
    postures = {
        tuple(sign > 0 for sign in signs): posture_of_signs(anatomy, signs)
        for signs in product((1, -1), repeat=len(anatomy.features))
    }
    goals = chain.pose(chain.generic(TRIALS))
    goals = goals[:, :3, 3] if position_only else goals
    try:
        deviation = closed_form_within(choice.first).deviation
        for steps, within in enumerate(POLISHED_WITHIN):
            if deviation < within and not (steps and choice.exact):
                branches = traced_branches(robot, choice, position_only, steps).compiled()
                solver = CompiledSolver(
                    branches, postures, choice.max_solutions, least_singular_value(choice)
                )
                results = [solver.solve(robot, goal, robot.home, 0.0) for goal in goals]
                if sum(bool(result and result.solutions) for result in results) > TRIALS / 2:
                    return solver
    except UntraceableError:
        pass
    return None
