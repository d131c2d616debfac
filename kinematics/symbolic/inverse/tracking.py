"""Runs the steps on goals whose answer is known, along the branch of that answer."""

from __future__ import annotations

import numpy as np

from kinematics.geometry.arrays import Array, wrapped
from kinematics.symbolic.inverse.program import Root, Run
from kinematics.symbolic.inverse.writer import Draft, Writer

SAMPLES = 5
RECOVERED_WITHIN = 1e-7  # Radians and arm sizes, for the median sample.


class Tracker:
    def __init__(self, writer: Writer, goal_names: tuple[tuple[str, ...], ...]) -> None:
        self.writer, self.loop, self.goal_names = writer, writer.arm.loop, goal_names
        self.samples = writer.arm.robot.chain.generic(SAMPLES)

    def is_sound(self) -> bool:
        """Whether the steps give most configurations back, to many digits."""
        truths = self.loop.unknowns_at(self.samples)
        pairs = zip(self.loop.tool(self.samples), truths, strict=True)
        errors = [self._errors(self.follow(T, truth)[0], truth).max() for T, truth in pairs]
        return bool(np.median(errors) < RECOVERED_WITHIN)

    def picks_at(self, q: Array) -> Array:
        """(N, choices): the branch that each configuration is on."""
        pairs = zip(self.loop.tool(q), self.loop.unknowns_at(q), strict=True)
        choices = sum(draft.finds is not None for draft in self.writer.drafts)
        picks = np.zeros((len(q), choices))
        for row, pair in zip(picks, pairs, strict=True):
            found = self.follow(*pair)[1]
            row[: len(found)] = found
        return picks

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
        return np.array([values.get(x.name, 0.0) for x in arm.unknowns]), picks

    def _errors(self, found: Array, truth: Array) -> Array:
        chain = self.loop.chain
        return np.abs(
            np.where(chain.prismatic, (found - truth) / chain.size, wrapped(found - truth))
        )


def count_of(draft: Draft) -> int:
    for instruction in draft.instructions:
        if isinstance(instruction, Root):
            return len(instruction.coefficients) - 1
    return 1 if draft.finds is None else 2
