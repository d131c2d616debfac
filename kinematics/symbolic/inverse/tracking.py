"""Runs the steps on goals whose answer is known: a test of them, and the way to name their signs."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from kinematics.geometry.arrays import Array, wrapped
from kinematics.ik.branches.anatomy import Feature, anatomy_of
from kinematics.symbolic.inverse.program import Root, Run
from kinematics.symbolic.inverse.worked import BranchChoice
from kinematics.symbolic.inverse.writer import Draft, Writer

SAMPLES = 24  # A sign agrees with a part of the arm by chance once in 2^23 times.
CLEAR_ABOVE = (
    0.03  # From a singularity, without units: the ideal arm is then on the real one's side.
)
RECOVERED_WITHIN = 1e-7  # Radians and arm sizes, for the median sample.


class Tracker:
    def __init__(self, writer: Writer, goal_names: tuple[tuple[str, ...], ...]) -> None:
        self.writer, self.loop, self.goal_names = writer, writer.arm.loop, goal_names
        robot = writer.arm.robot
        self.features = anatomy_of(robot).features
        q = robot.chain.generic(8 * SAMPLES)
        sides = np.array([f.clearance(robot.chain.frames(q), robot.size) for f in self.features])
        sides = sides.reshape(-1, len(q))
        for side, feature in zip(sides, self.features, strict=True):
            side *= np.sign(sides[0]) if feature.mirrored else 1
        clearest = np.argsort(
            -np.minimum(np.abs(sides).min(axis=0, initial=1), CLEAR_ABOVE), kind="stable"
        )
        self.samples, self._sides = q[clearest[:SAMPLES]], np.sign(sides[:, clearest[:SAMPLES]])
        truths = self.loop.unknowns_at(self.samples)
        runs = [
            self.follow(T, truth)
            for T, truth in zip(self.loop.tool(self.samples), truths, strict=True)
        ]
        errors = [
            self._errors(found, truth).max() for (found, _), truth in zip(runs, truths, strict=True)
        ]
        self.sound = bool(np.median(errors) < RECOVERED_WITHIN)
        self._picks = np.array([picks for _, picks in runs]).reshape(len(runs), -1)

    def follow(self, goal: Array, near: Array) -> tuple[Array, list[int]]:
        """The unknowns on the branch that keeps nearest to those, and the picks that lead there."""
        arm = self.writer.arm
        values = {symbol.name: value for symbol, value in arm.names.values.items()}
        for names, row in zip(self.goal_names, goal.tolist(), strict=False):
            values |= zip(names, row, strict=True)
        picks = []
        for draft in self.writer.drafts:
            runs = [Run(values, [pick], {}) for pick in range(count_of(draft))]
            errors = [0.0 if run.do(draft.instructions) else np.inf for run in runs]
            if min(errors) > 0:
                break
            if draft.finds is not None:
                axis = arm.unknowns.index(draft.finds)
                for i, run in enumerate(runs):
                    errors[i] += self._errors(
                        np.full(len(near), run.values.get(draft.finds.name, 0.0)), near
                    )[axis]
                picks.append(int(np.argmin(errors)))
            values = runs[int(np.argmin(errors))].values
        picks += [0] * (sum(draft.finds is not None for draft in self.writer.drafts) - len(picks))
        return np.array([values.get(x.name, 0.0) for x in arm.unknowns]), picks

    def _errors(self, found: Array, truth: Array) -> Array:
        chain = self.loop.chain
        return np.abs(
            np.where(chain.prismatic, (found - truth) / chain.size, wrapped(found - truth))
        )

    def named_choices(self) -> tuple[BranchChoice, ...]:
        """Each sign gets the words of the part of the arm whose side it is, and its step says so."""
        choices: list[BranchChoice] = []
        for step, draft in enumerate(self.writer.drafts):
            if draft.finds is None:
                continue
            if any(isinstance(instruction, Root) for instruction in draft.instructions):
                roots = tuple(f"root {i + 1}" for i in range(count_of(draft)))
                choices.append(BranchChoice(step, draft.choice, roots))
                continue
            feature, choice = self._matched(step, draft, choices)
            _explain(self.writer, draft, feature, choice, choices)
            choices.append(choice)
        return tuple(choices)

    def _matched(
        self, step: int, draft: Draft, earlier: list[BranchChoice]
    ) -> tuple[Feature | None, BranchChoice]:
        signs = 1 - 2 * self._picks.T
        binary = [i for i, choice in enumerate(earlier) if choice.count == 2]
        for swapped_by in (group for size in range(3) for group in combinations(binary, size)):
            sign = signs[[len(earlier), *swapped_by]].prod(axis=0)
            for feature, side in zip(self.features, self._sides, strict=True):
                if abs(agreement := (sign * side).mean()) == 1:
                    words = feature.words[:: 2 * int(agreement)]
                    return feature, BranchChoice(step, draft.choice, words, swapped_by)
        # With only one way to face the goal, it is the goal that says which side is up.
        for feature, side in zip(self.features, self._sides, strict=True):
            agreement = (signs[len(earlier)] * side * self._sides[0]).mean()
            if feature.mirrored and abs(agreement) == 1:
                words = feature.words[:: 2 * int(agreement)]
                return feature, BranchChoice(step, draft.choice, words, mirrored=True)
        return None, BranchChoice(step, draft.choice, ("plus", "minus"))


def count_of(draft: Draft) -> int:
    for instruction in draft.instructions:
        if isinstance(instruction, Root):
            return len(instruction.coefficients) - 1
    return 1 if draft.finds is None else 2


def _explain(
    writer: Writer,
    draft: Draft,
    feature: Feature | None,
    choice: BranchChoice,
    earlier: list[BranchChoice],
) -> None:
    sign, (plus, minus) = choice.symbol, choice.words
    if feature is None:
        names = rf"Here ${sign} = \pm 1$."
    elif choice.swapped_by:
        product = " ".join([*(earlier[i].symbol for i in choice.swapped_by), sign])
        names = (
            rf"Here ${sign} = \pm 1$. The branch is {plus} if ${product} = +1$, and {minus} if "
            f"${product} = -1$."
        )
    else:
        names = f"Here ${sign} = +1$ is {plus}, and ${sign} = -1$ is {minus}"
        names += (
            ", with the wrist in front of axis 1; behind it they change places."
            if choice.mirrored
            else "."
        )
    where = f": the {feature.kind.noun} singularity" if feature else ""
    meeting = f"Degenerate case: where the square root is zero, the two are the same{where}."
    writer.say(names, meeting * draft.roots_meet)
    draft.blocks.insert(draft.names_at, writer.draft.blocks.pop())
