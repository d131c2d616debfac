"""One regular goal of an arm with a closed form, solved in plain floats.

For a single goal, nearly all of the pipeline's time is NumPy's cost for each call. So once an arm has
been solved a few times, its derivation is run on numbers that record what is done with them
(``tracing``). So are the check of each root, its label and its winding (``branches``), and the record
becomes one Python function with the arm's constants folded in (``program``).

That function gives up on any goal that needs a decision: one that is near a singularity, one that
the arm can only come near, or one whose solutions tie. The pipeline solves those, so both agree.
"""

from typing import TYPE_CHECKING

from kinematics.geometry.arrays import Array
from kinematics.ik.results import IkResult
from kinematics.model.caching import cached_on_first
from kinematics.model.robot import Robot

if TYPE_CHECKING:
    from kinematics.ik.compiled.solver import CompiledSolver

# Compiling costs about as much as so many solves. An arm that is being edited never gets that far.
SOLVES_BEFORE_COMPILING = 8


class _Usage:
    """Of one arm, for one kind of goal."""

    solves = 0
    solver: "CompiledSolver | None" = None


@cached_on_first
def _usage(robot: Robot) -> tuple[_Usage, _Usage]:
    return _Usage(), _Usage()


def solve_if_regular(robot: Robot, goal: Array, near: Array, tolerance: float) -> IkResult | None:
    """The result for checked, read-only arguments; or None, which leaves it to the pipeline."""
    position_only = goal.ndim == 1
    usage = _usage(robot)[position_only]
    if usage.solves <= SOLVES_BEFORE_COMPILING:
        usage.solves += 1
        if usage.solves > SOLVES_BEFORE_COMPILING:
            from kinematics.ik.compiled.solver import compile_solver

            usage.solver = compile_solver(robot, position_only)
    return usage.solver.solve(robot, goal, near, tolerance) if usage.solver else None
