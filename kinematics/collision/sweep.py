"""The first contact along a motion, between its points as well as at them.

No point of a solid travels further than the sum, over the axes that move it, of each one's angle
times its distance from that axis. Two solids cannot meet in a step if their distances before and
after it add up to more than that (Schwarzer, Saha and Latombe, 2005). Any other step is checked in
parts too short for one solid to get through the other.
"""

from __future__ import annotations

import numpy as np

from kinematics.collision.checker import Checker
from kinematics.collision.pairs import TOUCHING_WITHIN_M, Pairs
from kinematics.geometry.arrays import Array, cross, norm
from kinematics.model.forward import link_motions

LONGEST_PART, SHORTEST_PART = 1e-3, 1e-5  # Arm sizes of travel between checks, near a contact.
LONGEST_STEP_RAD = 0.5  # Of all axes together. The bound on travel needs less than 1.
STEPS_AT_ONCE = 32
SAME_DEPTH_WITHIN_M = 1e-10


class Sweep:
    """Whatever overlaps at ``start`` may go on doing so, but no deeper."""

    def __init__(self, checker: Checker, start: Array | None) -> None:
        self._checker, self._robot, pairs = checker, checker.robot, checker.pairs
        self._allowed = np.zeros(len(pairs))
        for parties, depth in ({} if start is None else checker.depths(start)).items():
            self._allowed[(checker.parties == parties).all(axis=1)] = depth + SAME_DEPTH_WITHIN_M
        thin, size = pairs.halves.min(axis=1), self._robot.size
        self._part = (thin[pairs.a] + thin[pairs.b]).clip(SHORTEST_PART * size, LONGEST_PART * size)
        a_is_later = pairs.links[pairs.a] > pairs.links[pairs.b]
        self._later = np.where(a_is_later, pairs.a, pairs.b)
        self._earlier_link = np.minimum(pairs.links[pairs.a], pairs.links[pairs.b])

    def first_contact(self, q: Array) -> tuple[int, int] | None:
        """The first i for which the way from ``q[i]`` to ``q[i + 1]`` is blocked, and by which pair."""
        for first in range(0, len(q) - 1 if len(self._allowed) else 0, STEPS_AT_ONCE):
            if found := self._among(q[first : first + STEPS_AT_ONCE + 1]):
                return first + found[0], found[1]
        return None

    def _among(self, q: Array) -> tuple[int, int] | None:
        chain, pairs = self._robot.chain, self._checker.pairs
        changes = np.abs(np.diff(chain.axis_values(q), axis=0))
        turns = changes @ ~chain.prismatic
        if turns.max() > LONGEST_STEP_RAD:
            halved = np.insert(q, range(1, len(q)), (q[:-1] + q[1:]) / 2, axis=0)
            found = self.first_contact(halved)
            return found and (found[0] // 2, found[1])
        frames = chain.frames(q)
        poses = pairs.poses(frames @ chain.from_zero)
        travel = self._travel(frames[:-1], poses[:-1], changes) / (1 - turns[:, None])
        gaps = pairs.gaps(poses, travel.max(axis=0))
        # A pair that does not move is looked at only in the first step.
        unsure = (gaps[:-1] + gaps[1:] <= travel) & (travel > 0)
        unsure[0] |= gaps[1] < 0
        for step in np.flatnonzero(unsure.any(axis=1)).tolist():
            near = np.flatnonzero(unsure[step])
            pair = self._within(q[step], q[step + 1], near, travel[step, near], turns[step])
            for index in near[gaps[step + 1, near] < -TOUCHING_WITHIN_M] if pair is None else ():
                if (
                    pairs.depth(poses[step + 1], index, gaps[step + 1, index])
                    > self._allowed[index]
                ):
                    pair = index
                    break
            if pair is not None:
                return step, int(pair)
        return None

    def _travel(self, frames: Array, poses: Array, changes: Array) -> Array:
        """(steps, pairs): how far the later solid moves against the earlier, to first order."""
        pairs, prismatic = self._checker.pairs, self._robot.chain.prismatic
        offsets = poses[:, :, None, :3, 3] - frames[:, None, :-1, :3, 3]
        levers = norm(cross(offsets, frames[:, None, :-1, :3, 2])) + pairs.radii[:, None]
        moves = np.arange(len(prismatic)) < pairs.links[:, None]
        shares = np.where(prismatic, 1.0, levers) * moves * changes[:, None]
        onward = shares[..., ::-1].cumsum(axis=-1)[..., ::-1]
        return np.asarray(onward[:, self._later, self._earlier_link])

    def _within(
        self, start: Array, end: Array, near: Array, travel: Array, turn: float
    ) -> int | None:
        """The first of the ``near`` pairs to meet strictly between two configurations."""
        parts = travel / self._part[near]
        if parts.max() <= 1:
            return None
        near, travel, count = near[parts > 1], travel[parts > 1], int(np.ceil(parts.max()))
        # Steady joints sag from the tool's line or arc, which may lie on a surface.
        allowed = self._allowed[near] + np.minimum(travel * turn / 4, self._part[near] / 4)
        pairs = self._checker.pairs
        used, ends = np.unique([pairs.a[near], pairs.b[near]], return_inverse=True)
        few = Pairs([pairs.solids[index] for index in used], *ends.reshape(2, -1))
        q = np.linspace(start, end, count + 1)[1:-1]
        for _, pair, depth in few.overlaps(link_motions(self._robot, q)):
            if depth > allowed[pair]:
                return int(near[pair])
        return None
