"""The arm that a derivation is about, in numbers: a standard DH table, closed by the goal. No SymPy.

With the goal as one more link the arm is a loop, so any point or direction of link j can be written
in frame k in two ways: through the links between them, or round the other way through the goal.
Every equation of a worked solution says that some measure of the two is the same.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.model.chain import Chain

POINT = 3  # The column of a frame that holds its origin; 0, 1 and 2 are its axes.


class Measure(IntEnum):
    X = 0
    Y = 1
    Z = 2
    RADIUS = 3  # x^2 + y^2
    DISTANCE = 4  # x^2 + y^2 + z^2

    @property
    def components(self) -> tuple[int, ...]:
        return (int(self),) if self <= Measure.Z else tuple(range(self - 1))


class View(NamedTuple):
    """One column of frame ``link``, written in frame ``frame``."""

    frame: int
    link: int
    column: int

    @property
    def point(self) -> bool:
        return self.column == POINT

    @property
    def backwards(self) -> bool:
        return self.link < self.frame

    def between(self, axis: int) -> bool:
        """Whether that axis, counted from 0, is on the direct way."""
        return min(self.frame, self.link) <= axis < max(self.frame, self.link)


class Equation(NamedTuple):
    view: View
    measure: Measure


@dataclass(frozen=True, eq=False)
class Loop:
    """``chain.frames`` are the DH frames 0 to m, in frame 0. Axis i lies along z of frame i.

    Each axis has one unknown, which is ``unknowns @ q + offsets``; the axis moves by ``senses`` times
    that. If the goal is a point, the last frame is at the tool point.
    """

    chain: Chain
    T_world_first: Array
    T_last_tool: Array
    senses: Array
    unknowns: Array
    offsets: Array
    position_only: bool

    @property
    def count(self) -> int:
        return len(self.senses)

    def unknowns_at(self, q: Array) -> Array:
        return np.asarray(q @ self.unknowns.T + self.offsets)

    def frames(self, unknowns: Array) -> Array:
        return self.chain.frames(unknowns * self.senses)

    def tool(self, q: Array) -> Array:
        last = self.frames(self.unknowns_at(q))[..., -1, :, :]
        return np.asarray(self.T_world_first @ last @ self.T_last_tool)

    def measures(self, unknowns: Array, goal: Array) -> Array:
        """(2, ..., frame, link, column, measure), in arm sizes: the direct way, and through the goal.

        ``goal`` is where the last frame must be, in frame 0.
        """
        frames = self.frames(unknowns)
        from_goal = goal[..., None, :, :] @ inverse(frames[..., -1:, :, :]) @ frames
        into, columns = inverse(frames)[..., :, None, :, :], frames[..., None, :, :, :]
        forwards = into @ from_goal[..., None, :, :, :]
        backwards = inverse(from_goal)[..., :, None, :, :] @ columns
        later = np.tri(self.count + 1, k=-1, dtype=bool).T[:, :, None, None]
        vectors = np.stack([into @ columns, np.where(later, forwards, backwards)])[..., :3, :].mT
        vectors[..., POINT, :] /= self.chain.size
        return np.concatenate([vectors, np.cumsum(vectors**2, axis=-1)[..., 1:]], axis=-1)
