"""Many pairs of solids at once: bounding balls and boxes first, and exact shapes only where needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from kinematics.collision.file_shapes import Solid
from kinematics.collision.narrow_phase import distance, overlap
from kinematics.collision.shapes import Form, box_gaps, depth
from kinematics.geometry.arrays import Array, norm

TOUCHING_WITHIN_M = 1e-9  # Resting on something, to rounding, is not hitting it.


class Pairs:
    """Pair k is ``solids[a[k]]`` and ``solids[b[k]]``. An obstacle goes with link 0."""

    def __init__(self, solids: Sequence[Solid], a: Array, b: Array) -> None:
        self.solids, self.a, self.b = solids, a, b
        self.links = np.array([solid.link for solid in solids], int)
        self.halves = np.array([solid.shape.half for solid in solids]).reshape(-1, 3)
        self.radii = norm(self.halves)
        self._at_zero = np.array([solid.T for solid in solids]).reshape(-1, 4, 4)

    def __len__(self) -> int:
        return len(self.a)

    def only(self, chosen: Array) -> Pairs:
        return Pairs(self.solids, self.a[chosen], self.b[chosen])

    def poses(self, motions: Array) -> Array:
        """(M, solids, 4, 4), from the (M, m + 1, 4, 4) motions of the links."""
        moved = motions[:, self.links] @ self._at_zero
        moved[:, self.links == 0] = self._at_zero[self.links == 0]
        return np.asarray(moved)

    def gaps(self, poses: Array, within: Array | float = 0.0) -> Array:
        """(M, pairs): lower bounds on the distances, which are tighter up to ``within``."""
        centres = poses[..., :3, 3]
        gaps = (
            norm(centres[:, self.a] - centres[:, self.b]) - self.radii[self.a] - self.radii[self.b]
        )
        rows, near = np.nonzero(gaps <= within)
        if len(near):
            a, b = self.a[near], self.b[near]
            boxes = box_gaps(poses[rows, a], self.halves[a], poses[rows, b], self.halves[b])
            gaps[rows, near] = np.maximum(gaps[rows, near], boxes)
        return np.asarray(gaps)

    def depth(self, poses: Array, pair: int, gap: float) -> float:
        """How deep a pair overlaps, or 0, given the solids' poses and its negative ``gaps``."""
        a, b = self.a[pair], self.b[pair]
        first, second = self.solids[a].shape, self.solids[b].shape
        if first.form is second.form is Form.BOX:
            found = -gap
        elif second.form is Form.FLOOR or overlap(poses[a], first, poses[b], second):
            found = depth(poses[a], first, poses[b], second)
        else:
            return 0.0
        return found if found > TOUCHING_WITHIN_M else 0.0

    def distance(self, poses: Array, pair: int, at_most: float) -> float:
        """Between a pair that does not overlap."""
        a, b = self.a[pair], self.b[pair]
        placed = poses[a], self.solids[a].shape, poses[b], self.solids[b].shape
        if placed[3].form is Form.FLOOR:
            return min(max(-depth(*placed), 0.0), at_most)
        return distance(*placed, at_most)

    def overlaps(self, motions: Array) -> Iterator[tuple[int, int, float]]:
        """Each as (row of the motions, pair, depth)."""
        poses = self.poses(motions)
        gaps = self.gaps(poses)
        for row, pair in np.argwhere(gaps < -TOUCHING_WITHIN_M).tolist():
            if found := self.depth(poses[row], pair, gaps[row, pair]):
                yield row, pair, found

    def any_overlap(self, motions: Array) -> Array:
        """(M,) booleans."""
        poses = self.poses(motions)
        gaps, found = self.gaps(poses), np.zeros(len(motions), bool)
        for row, pair in np.argwhere(gaps < -TOUCHING_WITHIN_M).tolist():
            found[row] = found[row] or self.depth(poses[row], pair, gaps[row, pair]) > 0
        return found
