"""The worked solution's branches at the gizmo, each tied to its solution in Solve mode."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import kinematics as kin
from app.modes.formulas.state.options import FormulaOptions, Part
from app.modes.formulas.state.sheets import prepared
from app.state.branches import SAME_WITHIN_RAD, Branches
from app.state.branches import Branch as Row
from app.state.moves import with_q
from app.state.store import Store
from kinematics.geometry import Array, norm
from kinematics.symbolic import Branch, WorkedIk


@dataclass(frozen=True, eq=False)
class Leaf:
    branch: Branch
    row: Row | None  # Its ghost.
    within_limits: bool

    @property
    def q(self) -> Array | None:
        """With the turns that the limits allow."""
        return self.row.solution.q if self.row else self.branch.q

    @property
    def usable(self) -> bool:
        return self.row.usable if self.row else self.within_limits


@dataclass(frozen=True, eq=False)
class Tree:
    worked: WorkedIk
    leaves: tuple[Leaf, ...]
    own: Leaf | None  # The arm's branch, also when that does not reach the goal.

    @property
    def shown(self) -> Branch | None:
        """Whose numbers the steps and their figures have."""
        if self.own:
            return self.own.branch
        return None if any(leaf.q is not None for leaf in self.leaves) else self.leaves[0].branch

    @property
    def values(self) -> Mapping[str, float]:
        return self.shown.values if self.shown else self.worked.values

    def under(self, picks: tuple[int, ...]) -> list[Leaf]:
        return [leaf for leaf in self.leaves if tuple(leaf.branch.picks[: len(picks)]) == picks]


def tree_of(store: Store) -> Tree | None:
    made = prepared(store, Part.INVERSE)
    worked = made.sheet.worked if made else None
    return _tree(worked, store.branches) if worked and worked.closed_form else None


@lru_cache(maxsize=2)
def _tree(worked: WorkedIk, solved: Branches) -> Tree:
    scene, rows = solved.scene, solved.rows
    robot, goal = scene.robot, scene.goal
    if rows and scene.target is not None:  # Solve mode may have taken the nearest pose there is.
        goal = kin.forward(robot, (solved.current or rows[0]).solution.q)

    def nearest(q: Array, others: list[Array | None]) -> int | None:
        apart = [np.inf if p is None else float(norm(robot.chain.difference(p, q))) for p in others]
        return int(np.argmin(apart)) if min(apart, default=np.inf) < SAME_WITHIN_RAD else None

    def leaf_of(branch: Branch) -> Leaf:
        if branch.q is None:
            return Leaf(branch, None, False)
        index = nearest(branch.q, [row.solution.q for row in rows])
        return Leaf(
            branch, None if index is None else rows[index], bool(scene.arm.inside(branch.q).all())
        )

    def branches_at(pose: Array) -> tuple[Branch, ...]:
        return worked.branches(pose[:3, 3] if worked.position_only else pose, scene.q)

    leaves = tuple(map(leaf_of, branches_at(goal)))
    at_tool = [leaf.branch for leaf in leaves] if scene.target is None else branches_at(scene.tool)
    held = set(scene.branch.label.split(", "))  # A stretched arm is on two branches at once.
    own = [
        (len(held - set(branch.names)), index)
        for index, branch in enumerate(at_tool)
        if nearest(scene.q, [branch.q]) is not None
    ]
    return Tree(worked, leaves, leaves[min(own)[1]] if own else None)


def go_to_branch(store: Store, tree: Tree, picks: tuple[int, ...]) -> None:
    """Of the solutions under a node, the one that keeps most of the arm's other choices."""
    own = tree.own.branch.picks if tree.own else ()

    def unlike(leaf: Leaf) -> tuple[bool, int]:
        changed = sum(a != b for a, b in zip(leaf.branch.picks, own, strict=False))
        return leaf.q is None, changed

    leaf = min(tree.under(picks), key=unlike)
    if leaf.q is not None:
        store.edit(with_q(store.scene, leaf.q))
    elif (step := leaf.branch.failed_step) is None:
        store.edit(store.scene, "This branch does not meet the goal.", warning=True)
    else:
        options = store.options.with_values(FormulaOptions, step=step + 1)
        words = f"This branch has no solution: it fails at step {step + 1}."
        store.edit(store.scene, words, warning=True, options=options)
