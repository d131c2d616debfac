"""An arm's frames and its Jacobian, in scalar arithmetic."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from kinematics.geometry.arrays import Array, norm
from kinematics.ik.analytic.algebra import (
    ORIGIN,
    ROUNDING,
    Angle,
    Displacement,
    JointValue,
    Link,
    Scalar,
    Vector,
    Z,
    dot,
)
from kinematics.ik.compiled.linear import determinant, gram, least_squares
from kinematics.model.caching import cached_on_first
from kinematics.model.chain import Chain

Rows = Sequence[Vector]  # The top three of a homogeneous matrix.

_IDENTITY: Rows = ((1.0, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0))
# Radians and arm sizes. Signs and bounds are judged with a far wider margin, so for them a right
# angle that is written 1.570796327 is exact, and costs nothing.
NOISE_BELOW = 1e-8


class ScalarFrames:
    """The arm at one configuration."""

    def __init__(self, chain: Chain, q: Sequence[Scalar]) -> None:
        self.chain = chain
        offsets = chain.axis_values(np.zeros(chain.dof)).tolist()
        values = [dot(row, q) + x for row, x in zip(chain.ratios.tolist(), offsets, strict=True)]
        self._axes: list[JointValue] = [
            Displacement(value) if prismatic else Angle(np.cos(value), np.sin(value))
            for value, prismatic in zip(values, chain.prismatic, strict=True)
        ]

    @cached_property
    def in_world(self) -> list[Rows]:
        """Those of ``Chain.frames``."""
        base, *links = _links(self.chain, ROUNDING)
        frames: list[Rows] = [[tuple(row) for row in base.rows]]
        for value, link in zip(self._axes, links, strict=True):
            frames.append(_times(_moved(frames[-1], value), link))
        return frames

    @cached_property
    def from_middle(self) -> list[Rows]:
        """The same, seen from the middle one, where formulas are shortest: a wrist's centre, say."""
        links, middle = _links(self.chain, NOISE_BELOW), len(self._axes) // 2
        frames = [_IDENTITY]
        for value, link in zip(self._axes[middle:], links[middle + 1 :], strict=True):
            frames.append(_times(_moved(frames[-1], value), link))
        for i in reversed(range(middle)):
            frames.insert(0, _moved(_times(frames[0], links[i + 1].inv), -self._axes[i]))
        return frames

    def error(self, goal: Sequence[Scalar]) -> list[Scalar]:
        """How far the tool's entries are from a goal's 3 or 16, with lengths in arm sizes."""
        T, size = self.in_world[-1], self.chain.size
        if len(goal) == 3:
            return [(p - row[3]) / size for row, p in zip(T, goal, strict=True)]
        return [
            (goal[4 * i + j] - T[i][j]) / (size if j == 3 else 1.0)
            for i in range(3)
            for j in range(4)
        ]

    def newton_step(self, goal: Sequence[Scalar]) -> list[Scalar]:
        """The change of q, without units, that takes away a small ``error``."""
        error, tool = self.error(goal), [row[3] for row in self.from_middle[-1]]
        axes = list(zip(*self.in_world[len(self._axes) // 2], strict=True))[:3]
        step = [dot(axis, error if len(goal) == 3 else error[3::4]) for axis in axes]
        if len(goal) == 3:
            return least_squares([column[3:] for column in self._jacobian(tool)], step)
        # The error of R is [omega] R, so times R^T it is [omega].
        R = self.in_world[-1]
        omega = [dot(error[4 * i : 4 * i + 3], R[j]) for i, j in ((2, 1), (0, 2), (1, 0))]
        omega = [dot(axis, omega) for axis in axes]
        swept = _cross(tool, omega)  # To the velocity of the middle frame's origin.
        step = [v + w / self.chain.size for v, w in zip(step, swept, strict=True)]
        return least_squares(self._jacobian(ORIGIN), [*omega, *step])

    def regularity(self, position_only: bool, least: float) -> Scalar:
        """A number that is positive only if the Jacobian's minimum singular value is above ``least``.

        The singular values multiply to ``sqrt(det(J^T J))``, and their squares add up to ``|J|^2``,
        which bounds the product of all the others.
        """
        count = self.chain.dof
        # The determinant of a 6x6 Jacobian is the same about any point.
        about = ORIGIN if count == 6 else [row[3] for row in self.from_middle[-1]]
        columns = [column[3 * position_only :] for column in self._jacobian(about)]
        if len(columns[0]) == count:
            volume = determinant(columns)
            squared_volume = volume * volume
        else:
            squared_volume = determinant(gram(columns))
        lengths = self._column_bounds()
        mean, bound = dot(lengths, lengths) / max(count - 1, 1), least * least
        for _ in range(count - 1):
            bound = bound * mean
        return squared_volume - bound

    def _jacobian(self, about: Sequence[Scalar]) -> list[Vector]:
        """The columns of ``Chain.scaled_jacobian``."""
        twists = []
        for frame, value in zip(self.from_middle, self._axes, strict=False):
            z = [row[2] for row in frame]
            if isinstance(value, Displacement):
                twists.append((0.0, 0.0, 0.0, *z))
            else:
                r = [p - row[3] for p, row in zip(about, frame, strict=False)]
                twists.append((*z, *_cross(z, r)))
        rows = zip(zip(*twists, strict=True), self.chain.twist_scale.tolist(), strict=True)
        ratios: Array = (self.chain.ratios * self.chain.joint_scale).T
        J = [[dot(row, column) for column in (ratios / scale).tolist()] for row, scale in rows]
        return list(zip(*J, strict=True))

    def _column_bounds(self) -> list[Scalar]:
        """No column of the Jacobian is longer, as the tool is no further than the links reach."""
        chain, reach = self.chain, 0.0
        bounds: list[Scalar] = []
        for value, length in zip(self._axes[::-1], norm(chain.fixed[:0:-1, :3, 3]), strict=True):
            reach = reach + float(length) / chain.size
            if isinstance(value, Displacement):
                reach = reach + abs(value.value) / chain.size
                bounds.insert(0, 1 / chain.size)
            else:
                bounds.insert(0, np.sqrt(1 + reach * reach))
        return [dot(row, bounds) for row in np.abs(chain.ratios * chain.joint_scale).T.tolist()]


@cached_on_first
def _links(chain: Chain, noise: float) -> list[Link]:
    """The fixed motions, in metres, with so much noise taken off their zeros and ones."""
    scale, fixed = np.array([1.0, 1.0, 1.0, chain.size]), chain.fixed[:, :3]
    whole = np.rint(fixed / scale) * scale
    return [Link(F) for F in np.where(abs(fixed - whole) < noise * scale, whole, fixed).tolist()]


def _cross(u: Sequence[Scalar], v: Sequence[Scalar]) -> Vector:
    return tuple(dot((u[i], -u[j]), (v[j], v[i])) for i, j in ((1, 2), (2, 0), (0, 1)))


def _moved(T: Rows, q: JointValue) -> Rows:
    """``T Z(q)``."""
    if isinstance(q, Displacement):
        return [(x, y, z, dot((1.0, z), (p, q.value))) for x, y, z, p in T]
    return [Z(q).inv @ row for row in T]


def _times(T: Rows, link: Link) -> Rows:
    columns = list(zip(*link.rows, (0.0, 0.0, 0.0, 1.0), strict=True))
    return [tuple(dot(row, column) for column in columns) for row in T]
