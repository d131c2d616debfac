"""The arm as one branch leaves it, which may be with only some of its joints found. No SymPy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kinematics.geometry.arrays import Array, norm
from kinematics.geometry.rigid import inverse
from kinematics.symbolic.inverse.loop import Loop, View

FITTING_STEPS = 60
NUDGE = 1e-6  # Radians and arm sizes, for derivatives.
SETTLED_WITHIN = 1e-5  # Radians and arm sizes: a shorter step would not show in a figure.
FIXED_WITHIN = 1e-2  # Radians and arm sizes: above what the offsets of a rounded file leave.


@dataclass(frozen=True, eq=False)
class Attempt:
    """Each unknown that is not ``found`` has only a guess. ``goal`` is the tool's pose in the world."""

    loop: Loop
    unknowns: Array
    found: Array
    goal: Array | None = None  # None if the arm meets it.

    def frames(self, unknowns: Array) -> tuple[Array, Array]:
        """In the world: from the base, and back from the goal."""
        frames = self.loop.T_world_first @ self.loop.frames(unknowns)
        if self.goal is None:
            return frames, frames
        last = self.goal @ inverse(self.loop.T_last_tool)
        return frames, last @ inverse(frames[..., -1:, :, :]) @ frames

    def fixes(self, view: View) -> bool:
        """Whether the goal and the joints found say where the view's point or direction must be."""
        moved = self.unknowns + self.loop.chain.generic(4) * ~self.found
        wanted = self.frames(moved)[not view.backwards][:, view.link, :3, view.column]
        return bool(np.ptp(wanted, axis=0).max() < FIXED_WITHIN * self._scale(view))

    def nearest(self, view: View) -> Array:
        """The unknowns, with the guesses moved to bring the view's two sides together.

        By damped least squares. The damping is the residual, so it settles with the arm stretched.
        """
        unknowns = self.unknowns
        free = np.diag(self.loop.chain.joint_scale)[~self.found]
        for _ in range(FITTING_STEPS if len(free) and self.goal is not None else 0):
            direct, from_goal = self.frames(np.vstack([unknowns, unknowns + NUDGE * free]))
            apart = (direct - from_goal)[:, view.link, :3, view.column] / self._scale(view)
            J = (apart[1:] - apart[0]).T / NUDGE
            damping = (norm(apart[0]) + NUDGE) * np.eye(len(free))
            step = np.linalg.solve(J.T @ J + damping, -J.T @ apart[0])
            unknowns = unknowns + step @ free
            if norm(step) < SETTLED_WITHIN:
                break
        return unknowns

    def _scale(self, view: View) -> float:
        return self.loop.chain.size if view.point else 1.0
