"""Moving along a continuum of solutions, which may be a curve, a surface, or several that cross."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kinematics.geometry.arrays import Array, norm
from kinematics.ik.goals import MET_WITHIN, Goals
from kinematics.ik.numeric.polish import polish

NULL_BELOW = 1e-4  # Along a singular value this small, the arm may be able to move.
STRIDES_RAD = (0.45, 0.12, 0.03)  # The longest that works is taken.
MAX_ROUNDS, AT_A_TIME = 40, 6  # Enough for a curve of 36 rad.
SAME_WITHIN = 1e-4  # Radians or arm sizes.

_SLANTS = np.array([(np.cos(a), np.sin(a)) for a in np.radians([30, 60, 120, 150])])


@dataclass(frozen=True, eq=False)
class SelfMotion:
    """The motions that keep goals met while the ``locked`` joints stay. ``rows`` name the goals."""

    goals: Goals
    locked: Array  # (n,)

    def null_space(self, rows: Array, q: Array, held: Array | None = None) -> Array:
        """(M, n, n): orthonormal directions without units, filled up with rows of zeros."""
        held = np.broadcast_to(self.locked if held is None else held | self.locked, q.shape)
        J = np.concatenate([self.goals.linearised(q, rows)[1], held[:, None] * np.eye(len(q.T))], 1)
        _, values, Vt = np.linalg.svd(J, full_matrices=False)
        null: Array = Vt * (values < NULL_BELOW)[..., None]
        return null

    def landed(
        self, rows: Array, q: Array, limits: tuple[Array, Array] | None = None
    ) -> tuple[Array, Array]:
        """The solutions next to (M, n) points, and whether there is one."""
        held = np.broadcast_to(self.locked, q.shape)
        end, error = polish(self.goals, rows, q, held=held, limits=limits, steps=10)
        return end, error <= MET_WITHIN

    def leads_to(self, rows: Array, q: Array, others: Array) -> Array:
        """Whether each solution's continuum goes straight on to the near one in ``others``."""
        chain, q = self.goals.chain, q.copy()
        left, going = norm(chain.difference(others, q)), np.arange(len(q))
        while len(going := going[left[going] > SAME_WITHIN]):
            null = self.null_space(rows[going], q[going])
            step = (chain.difference(others[going], q[going])[:, None] @ null.mT @ null)[:, 0]
            q[going], met = self.landed(rows[going], q[going] + step * chain.joint_scale)
            before = left[going]
            left[going] = np.where(met, norm(chain.difference(others[going], q[going])), np.inf)
            going = going[left[going] < 0.8 * before]
        return np.asarray(left <= SAME_WITHIN)

    def search(
        self,
        rows: Array,
        q: Array,
        distance: Callable[[Array, Array], Array],
        arrive: Callable[[Array, Array], tuple[Array, Array]],
    ) -> tuple[Array, Array]:
        """Explore each solution's continuum for some place, the most promising points first.

        Both functions take indices into ``q``, and points. ``distance`` says how far those are from
        the place; ``arrive`` tries to take them there from within a stride, and says if it did.
        Returns where each arrived, or else ``q``, and whether it did.
        """
        result, arrived = q.copy(), np.zeros(len(q), bool)
        seen = [point[None] for point in q]
        owner, points, away = np.zeros(0, int), q[:0], np.zeros(0)
        new_owner, new = np.arange(len(q)), q
        for _ in range(MAX_ROUNDS):
            new_away = distance(new_owner, new)
            close = np.argsort(-new_away)
            if len(close := close[new_away[close] < STRIDES_RAD[0]]):
                end, there = arrive(new_owner[close], new[close])
                result[new_owner[close[there]]] = end[there]
                arrived[new_owner[close[there]]] = True
            owner, away = np.append(owner, new_owner), np.append(away, new_away)
            order = np.lexsort((away, owner))
            order = order[~arrived[owner[order]]]
            owner, away, points = owner[order], away[order], np.vstack([points, new])[order]
            if not len(owner):
                break
            now = np.arange(len(owner)) - np.searchsorted(owner, owner) < AT_A_TIME
            new_owner, new = self._neighbours(rows, owner[now], points[now], seen)
            owner, away, points = owner[~now], away[~now], points[~now]
        return result, arrived

    def _neighbours(
        self, rows: Array, owner: Array, q: Array, seen: list[Array]
    ) -> tuple[Array, Array]:
        """The points a stride from ``q`` that are not yet ``seen``, which they join; with owners."""
        chain, null = self.goals.chain, self.null_space(rows[owner], q)
        # Where a curve meets a fold, it may leave a start in any direction of a null plane.
        at_fold = null[:, -2:].any(axis=-1).sum(axis=-1) == 2
        at_fold &= np.array([len(seen[i]) == 1 for i in owner], bool)
        if at_fold.any():
            null = np.concatenate([null, _SLANTS @ null[:, -2:] * at_fold[:, None, None]], axis=1)
        which, direction = np.nonzero(null.any(axis=-1))
        steps = np.concatenate([null[which, direction], -null[which, direction]])
        which, owners, points = np.tile(which, 2), [], []
        for stride in STRIDES_RAD:
            starts = q[which] + stride * steps * chain.joint_scale
            fresh = np.array(
                [
                    self._is_new(seen[i], s, stride)
                    for i, s in zip(owner[which], starts, strict=True)
                ],
                bool,
            )
            which, steps, starts = which[fresh], steps[fresh], starts[fresh]
            if not len(which):
                break
            end, met = self.landed(rows[owner[which]], starts)
            met &= norm(chain.difference(end, starts)) < 0.35 * stride  # Or it may have jumped.
            for i, point in zip(owner[which[met]], end[met], strict=True):
                if self._is_new(seen[i], point, stride):
                    seen[i] = np.vstack([seen[i], point])
                    owners.append(i)
                    points.append(point)
            which, steps = which[~met], steps[~met]
        return np.array(owners, int), np.reshape(points, (-1, q.shape[1]))

    def _is_new(self, seen: Array, point: Array, stride: float) -> bool:
        return bool(norm(self.goals.chain.difference(seen, point)).min() > 0.5 * stride)
