"""A worked inverse solution: its steps, its tree of branches, and their evaluation. No SymPy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import TURN, Array, frozen
from kinematics.ik.branches.anatomy import ArmPart
from kinematics.ik.branches.posture import Posture, posture
from kinematics.ik.branches.windings import beside, within_limits_beside
from kinematics.ik.goals import Goals, one_goal
from kinematics.ik.numeric.polish import polish
from kinematics.model.robot import Robot
from kinematics.printing import Printable, Table
from kinematics.symbolic.blocks import Block, Formula
from kinematics.symbolic.inverse.attempt import Attempt
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.loop import Loop
from kinematics.symbolic.inverse.program import Instruction, Run
from kinematics.symbolic.inverse.shapes import Shape

# Radians and arm sizes. A double root is found only to about 1e-8, the root of rounding.
SOLVED_WITHIN = 1e-6
SAME_WITHIN = 1e-6
CORRECTED_WITHIN = 0.1
UNMOVED_WITHIN = 1e-13  # Then a free angle has no bearing on why a branch fails.
MAX_SEARCHES = 8  # By Newton's method, for one branch.
FREE_TRIES = 180  # Values round the circle for a free angle, if the first leaves no solution.


@dataclass(frozen=True)
class WorkedStep(Printable):
    """One step of ``derive_ik``.

    Attributes:
        title: Plain text.
        blocks: Its paragraphs, formulas and tables, in order.
        instructions: What ``WorkedIk.solve`` does for it.

    Example:
        >>> step = kin.derive_ik(kin.load_robot("planar-2r")).steps[1]
        >>> step.title
        'Joint 2, from a distance'
        >>> step.formulas[-1]
        'q_{2} = \\\\operatorname{atan2}(\\\\sigma_{2} \\\\sqrt{1 - D^{2}},\\\\; D)'
    """

    title: str
    blocks: tuple[Block, ...] = field(repr=False)
    instructions: tuple[Instruction, ...] = field(default=(), repr=False)
    _figure: Figure | None = field(default=None, repr=False)

    @property
    def formulas(self) -> tuple[str, ...]:
        """The LaTeX of each displayed line."""
        return tuple(block.latex for block in self.blocks if isinstance(block, Formula))

    @property
    def latex(self) -> str:
        """Those lines as one piece of LaTeX, for math mode."""
        return r"\begin{array}{l} " + r" \\ ".join(self.formulas) + r" \end{array}"

    def _table(self) -> Table:
        return Table(self.title, (), [(formula,) for formula in self.formulas])


@dataclass(frozen=True)
class BranchChoice:
    """A sign, or one of a polynomial's roots: a level of the tree."""

    step: int
    symbol: str  # LaTeX.
    words: tuple[str, ...]  # For each pick; a sign's first pick is +1.
    swapped_by: tuple[int, ...] = ()  # Earlier signs: each exchanges the words if it is -1.
    mirrored: bool = False  # So does a wrist that is behind the first axis.
    part: ArmPart | None = None  # Whose words they are,
    sense: int = 1  # and its side that has the first.

    @property
    def count(self) -> int:
        return len(self.words)

    def name(self, pick: int, picks: tuple[int, ...], solution: Posture | None = None) -> str:
        """As the solution's label has it, if there is one and it is not singular."""
        if solution and self.part and (side := solution.side(self.part)):
            return self.words[side != self.sense]
        return self.words[pick ^ sum(picks[i] for i in self.swapped_by) % 2]


@dataclass(frozen=True, eq=False)
class Branch:
    """A leaf of the tree, for one goal."""

    picks: tuple[int, ...]
    names: tuple[str, ...]
    q: Array | None
    failed_step: int | None
    values: Mapping[str, float]  # Of every name, as far as it got.
    free: bool = False  # A step said nothing about its angle.
    repeats: int | None = None  # An earlier branch has the same q.


@dataclass(frozen=True, eq=False, repr=False)
class WorkedIk(Printable):
    """The inverse kinematics of one arm, step by step; ``derive_ik`` makes it.

    Attributes:
        robot: The arm.
        steps: Each has a ``title`` and its ``latex``. If there is no closed form, they say why.
        choices: The signs and roots that tell the solutions apart, in the order of the steps.
        values: The parameters in the formulas, by name, in metres and radians.
        position_only: Whether the goal is a point, since placing it takes every joint.
        deviation: Zero, unless the formulas are those of an ideal arm very near this one, as when
            right angles are written 1.57. Then it is about the most that the two tool poses differ,
            in radians or in units of ``robot.size``.
        goal_names: What the formulas call the entries of the goal's top three rows.
        unknown_names: What they call the angle or the displacement of each axis.

    Example:
        >>> kin.derive_ik(kin.load_robot("planar-2r"))
        Planar 2R: worked inverse kinematics
        step  title                     branches
           1  The goal
           2  Joint 2, from a distance  elbow-down, elbow-up
           3  Joint 1, from a point
           4  The solutions
    """

    robot: Robot
    steps: tuple[WorkedStep, ...]
    position_only: bool
    values: Mapping[str, float]
    choices: tuple[BranchChoice, ...] = ()
    deviation: float = 0.0
    goal_names: tuple[tuple[str, ...], ...] = ()
    unknown_names: tuple[str, ...] = ()
    _loop: Loop | None = None
    _refusal: str = ""

    @property
    def closed_form(self) -> bool:
        """Whether the steps solve the arm."""
        return self._loop is not None

    @property
    def corrected(self) -> bool:
        """Whether there is a ``deviation``, so that Newton's method finishes each solution."""
        return self.deviation > 0

    @property
    def joint_names(self) -> tuple[str, ...]:
        """The names under which the steps leave the joints' values."""
        return tuple(f"q{i + 1}" for i in range(self.robot.dof))

    def solve(self, goal: ArrayLike, near: ArrayLike | None = None) -> Array:
        """Evaluate the formulas for every choice of signs, and keep the results that meet the goal.

        They are the exact solutions that ``solve_ik`` lists, on the same windings, in the order of
        the tree. The limits are not applied.

        Args:
            goal: The tool's 4x4 pose in the world, in metres; or, if ``position_only``, a point.
            near: As in ``solve_ik``. A joint that a singularity leaves free takes its value here,
                or the nearest that has a solution.

        Returns:
            (K, n), in radians and metres. K is 0 for a goal out of reach.

        Raises:
            KinematicsError: The arm has no closed form, or the goal is not of its kind.

        Example:
            >>> kin.derive_ik(kin.load_robot("planar-2r")).solve([1, 1, 0]).round(3)
            array([[ 0.   ,  1.571],
                   [ 1.571, -1.571]])
        """
        found = [b.q for b in self.branches(goal, near) if b.q is not None and b.repeats is None]
        return np.reshape(found, (-1, self.robot.dof))

    def branches(self, goal: ArrayLike, near: ArrayLike | None = None) -> tuple[Branch, ...]:
        """Every leaf of the tree, with its solution or the step at which it fails.

        ``goal`` and ``near`` are as for ``solve``.

        Example:
            >>> worked = kin.derive_ik(kin.load_robot("planar-2r"))
            >>> [(leaf.names, leaf.failed_step) for leaf in worked.branches([3, 0, 0])]
            [(('elbow-down',), 1), (('elbow-up',), 1)]
        """
        if self._loop is None:
            raise KinematicsError(f"{self.robot.name} has no worked closed form. {self._refusal}")
        robot, target = self.robot, one_goal(goal)
        if target.ndim == 1 and not self.position_only:
            raise KinematicsError(
                f"The formulas of {robot.name} need a 4x4 pose: a point leaves some joints free."
            )
        start = robot.home if near is None else robot.one_configuration(near, "near")
        known = {**self.values, **self.goal_values(target)}
        free = self.unknown_values(start)
        leaves: list[Branch] = []
        for picks in product(*(range(choice.count) for choice in self.choices)):
            leaf = self._branch(picks, known, free, target)
            if leaf.q is not None:
                q = within_limits_beside(robot, leaf.q[None], start)
                q = np.where(robot.inside(q), q, beside(robot, q, start))[0]
                leaf = replace(leaf, q=frozen(q), repeats=self._earlier(q, leaves))
            leaves.append(leaf)
        return tuple(leaves)

    def goal_values(self, goal: Array) -> dict[str, float]:
        """The entries of ``goal``, a checked pose or point, by their names in the formulas.

        Example:
            >>> kin.derive_ik(kin.load_robot("planar-2r")).goal_values(np.array([1.0, 2.0, 0.0]))
            {'p_x': 1.0, 'p_y': 2.0, 'p_z': 0.0}
        """
        rows = goal[:, None] if goal.ndim == 1 else goal[:3]
        return {
            name: value
            for names, row in zip(self.goal_names, rows.tolist(), strict=True)
            for name, value in zip(names[-len(row) :], row, strict=True)
        }

    def unknown_values(self, q: Array) -> dict[str, float]:
        """Each of ``unknown_names`` with its value at ``q``, in radians or metres.

        Example:
            >>> kin.derive_ik(kin.load_robot("planar-2r")).unknown_values(np.array([0.5, 1.0]))
            {'q1': 0.5, 'q2': 1.0}
        """
        values = [] if self._loop is None else self._loop.unknowns_at(q).tolist()
        return dict(zip(self.unknown_names, values, strict=True))

    def figure(self, step: int, q: ArrayLike, branch: Branch | None = None) -> tuple[Shape, ...]:
        """The point, plane or triangle of ``steps[step]``, on the arm at ``q``, in the world.

        With one of ``branches``, it has that branch's numbers instead. If the branch fails, the point
        is where its goal needs it, and a ``Shortfall`` leads there from as near as the joints that
        were not found can bring it, starting from ``q``. Those have no angle drawn.

        Example:
            >>> shapes = kin.derive_ik(kin.load_robot("planar-2r")).figure(1, [0, np.pi / 2])
            >>> shapes[1].corners.round(3)
            array([[0., 0., 0.],
                   [1., 0., 0.],
                   [1., 1., 0.]])
        """
        figure = self.steps[step]._figure
        if figure is None or self._loop is None:
            return ()
        values = {} if branch is None else branch.values
        guesses = self.unknown_values(self.robot.one_configuration(q))
        unknowns = np.array([values.get(name, guess) for name, guess in guesses.items()])
        found = np.array([branch is None or name in values for name in guesses])
        goal = None
        if branch is not None and branch.q is None:
            goal = np.eye(4)
            for row, names in enumerate(self.goal_names):
                given = [values[name] for name in names if name in values]
                goal[row, -len(given) :] = given
        return figure.shapes(Attempt(self._loop, unknowns, found, goal))

    def _branch(
        self, picks: tuple[int, ...], known: dict[str, float], free: dict[str, float], goal: Array
    ) -> Branch:
        failures: list[tuple[Run, int]] = []
        searches = 0
        for shift in _shifts():
            run = Run(known, picks, {name: value + shift for name, value in free.items()})
            failed = next((i for i, s in enumerate(self.steps) if not run.do(s.instructions)), None)
            if failed is None:
                q = np.array([run.values[name] for name in self.joint_names])
                error = run.shortfall = self._error(q, goal)
                # A candidate that is far off would only be led to another branch's solution.
                near = error < CORRECTED_WITHIN
                if near and (self.corrected or (run.met_free and self.robot.dof < 6)):
                    q, searches = self._polished(q, goal), searches + 1
                    error = self._error(q, goal)
                if error < SOLVED_WITHIN:
                    return Branch(picks, self._names(picks, q), q, None, run.values, run.met_free)
            failures.append((run, len(self.steps) - 1 if failed is None else failed))
            unmoved = abs(run.shortfall - failures[0][0].shortfall) < UNMOVED_WITHIN
            if not run.met_free or (unmoved and len(failures) == 2) or searches == MAX_SEARCHES:
                break
        run, step = failures[0]
        return Branch(picks, self._names(picks, None), None, step, run.values, run.met_free)

    def _names(self, picks: tuple[int, ...], q: Array | None) -> tuple[str, ...]:
        found = None if q is None else posture(self.robot, q)
        return tuple(c.name(i, picks, found) for c, i in zip(self.choices, picks, strict=True))

    def _error(self, q: Array, goal: Array) -> float:
        return float(
            Goals(self.robot.chain, goal[None]).largest_error(q[None], np.zeros(1, int))[0]
        )

    def _polished(self, q: Array, goal: Array) -> Array:
        found, _ = polish(Goals(self.robot.chain, goal[None]), np.zeros(1, int), q[None])
        return np.asarray(found[0])

    def _earlier(self, q: Array, leaves: list[Branch]) -> int | None:
        for i, leaf in enumerate(leaves):
            if (
                leaf.q is not None
                and np.abs(self.robot.chain.difference(q, leaf.q)).max() < SAME_WITHIN
            ):
                return i
        return None

    def _table(self) -> Table:
        words = {choice.step: ", ".join(choice.words) for choice in self.choices}
        rows = [(i + 1, step.title, words.get(i, "")) for i, step in enumerate(self.steps)]
        title = f"{self.robot.name}: worked inverse kinematics"
        return Table(title, ("step", "title", "branches"), rows, [self._refusal])


def _shifts() -> Iterator[float]:
    """0, and then outwards both ways."""
    for i in range(FREE_TRIES):
        yield (i + 1) // 2 * (-1) ** i * TURN / FREE_TRIES
