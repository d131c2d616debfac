"""The form in which every arm is computed: ``F0 Z(q1) F1 Z(q2) ... Fm``.

Each Z is a rotation about the local z axis (revolute) or a translation along it (prismatic), and
each F is a fixed rigid motion.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import accumulate

import numpy as np

from kinematics.geometry.arrays import TURN, Array, cross, frozen, norm, wrapped
from kinematics.geometry.lines import foot
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import basis_along
from kinematics.model.coupling import Coupling
from kinematics.model.scale import length_scale
from kinematics.model.turns import Turns

CHUNK = 2048  # Configurations at a time: the working arrays then stay in the cache.


@dataclass(frozen=True, eq=False)
class Chain:
    """Pure geometry: no names and no limits."""

    fixed: Array  # (m + 1, 4, 4)
    prismatic: Array  # (m,), true for a prismatic axis
    size: float  # The length that tolerances and mixed units are measured against.
    coupling: Coupling | None = None

    @staticmethod
    def from_screws(
        screws: Array, T_world_tool: Array, travel: float = 0.0, coupling: Coupling | None = None
    ) -> Chain:
        """The chain of a product of exponentials whose prismatic joints move by ``travel`` in all.

        Each frame sits where its axis is nearest to the next frame, so the chain does not
        depend on where a description happened to put its own frames.
        """
        prismatic = norm(screws[:, :3]) < 0.5
        frames, links = [T_world_tool], 0.0
        for axis, is_prismatic in zip(screws[::-1], prismatic[::-1], strict=True):
            following = frames[0][:3, 3]
            direction = axis[3:] if is_prismatic else axis[:3]
            origin = (
                following if is_prismatic else foot(following, cross(axis[:3], axis[3:]), direction)
            )
            links += float(norm(following - origin))
            frames.insert(0, pose(basis_along(direction, following - origin), origin))
        stack = np.array(frames)
        fixed = np.concatenate([stack[:1], inverse(stack[:-1]) @ stack[1:]])
        size = length_scale(links, travel, rotates=not prismatic.all())
        return Chain(frozen(fixed), frozen(prismatic, bool), size, coupling)

    @cached_property
    def link_length(self) -> float:
        """The length of all the links, from the first axis to the tool, with every axis at zero."""
        return float(norm(self.fixed[1:, :3, 3]).sum())

    @property
    def slides(self) -> Array:
        """Another name for ``prismatic``."""
        return self.prismatic

    @property
    def dof(self) -> int:
        return len(self.prismatic) if self.coupling is None else self.coupling.matrix.shape[1]

    @cached_property
    def ratios(self) -> Array:
        """(m, n): how far each axis moves for a unit of each joint."""
        return frozen(np.eye(self.dof)) if self.coupling is None else self.coupling.matrix

    @cached_property
    def uncoupled(self) -> Chain:
        """The same axes, each a joint of its own."""
        return self if self.coupling is None else replace(self, coupling=None)

    @cached_property
    def periodic(self) -> Array:
        """For each joint, whether a full turn brings the arm back to where it was."""
        if self.coupling is None:
            return frozen(~self.prismatic, bool)
        ratios = self.coupling.matrix
        repeats = np.where(self.prismatic[:, None], ratios == 0, ratios == np.rint(ratios))
        return frozen(repeats.all(axis=0) & ~self.coupling.prismatic, bool)

    @cached_property
    def turns(self) -> Turns | None:
        """The windings of a geared arm; None where they are just the turns of ``periodic`` joints."""
        if self.coupling is None:
            return None
        from kinematics.model.parallelogram import simplified  # It makes chains.

        short = simplified(self).chain
        turns = Turns.of(short.ratios, short.prismatic, self.joint_scale)
        plain = (
            turns is not None
            and np.array_equal(turns.extent, TURN * self.periodic)
            and np.count_nonzero(turns.steps) == self.periodic.sum()
        )
        return None if plain else turns

    @cached_property
    def joint_scale(self) -> Array:
        """For each joint, the amount that counts as one radian: the arm's size if prismatic.

        A geared joint is measured by the axis that it moves most.
        """
        of_axes = np.where(self.prismatic, self.size, 1.0)
        if self.coupling is None:
            return frozen(of_axes)
        ratios, prismatic = np.abs(self.coupling.matrix), self.coupling.prismatic
        direct = ((ratios == 1) & (self.prismatic[:, None] == prismatic)).any(axis=0)
        geared = 1 / (ratios / of_axes[:, None]).max(axis=0)
        return frozen(np.where(direct, np.where(prismatic, self.size, 1.0), geared))

    @cached_property
    def twist_scale(self) -> Array:
        """Likewise for the six entries of a twist."""
        return frozen([1.0] * 3 + [self.size] * 3)

    @cached_property
    def _steps(self) -> Array:
        """Each ``Z(q) F`` as (m, 3, 16) coefficients of (1, cos q, sin q), or of (1, 0, q)."""
        F = self.fixed[1:]
        steps = np.zeros((len(F), 3, 4, 4))
        steps[:, 0, 2:] = F[:, 2:]
        steps[:, 1, :2] = F[:, :2]
        steps[:, 2, 0], steps[:, 2, 1] = -F[:, 1], F[:, 0]
        steps[self.prismatic] = 0.0
        steps[self.prismatic, 0] = F[self.prismatic]
        steps[self.prismatic, 2, 2, 3] = 1.0
        return steps.reshape(-1, 3, 16)

    @cached_property
    def frames_at_zero(self) -> Array:
        """``frames`` with every axis at zero."""
        return frozen(list(accumulate(self.fixed, np.matmul)))

    @cached_property
    def from_zero(self) -> Array:
        """Their inverses: ``frames(q) @ from_zero`` is how each link has moved."""
        return frozen(inverse(self.frames_at_zero))

    def axis_values(self, q: Array) -> Array:
        """The value of every moving axis, mimics included."""
        if self.coupling is None:
            return q
        values: Array = q @ self.coupling.matrix.T + self.coupling.offset
        return values

    def frames(self, q: Array) -> Array:
        """(..., m + 1, 4, 4): each axis's frame before its own motion, and then the tool."""
        m = len(self.prismatic)
        values = self.axis_values(q).reshape(-1, m).T
        terms = np.ones((*values.shape, 3))
        terms[..., 1] = np.cos(values)
        terms[..., 2] = np.where(self.prismatic[:, None], values, np.sin(values))
        steps = (terms @ self._steps).reshape(m, -1, 4, 4)
        frames = np.empty((m + 1, values.shape[1], 4, 4))
        frames[0] = self.fixed[0]
        for i in range(m):
            np.matmul(frames[i], steps[i], out=frames[i + 1])
        return frames.swapaxes(0, 1).reshape(*q.shape[:-1], m + 1, 4, 4)

    def pose(self, q: Array) -> Array:
        """(..., 4, 4): the tool alone, which is much quicker than ``frames`` for many q."""
        values = self.axis_values(q).reshape(-1, len(self.prismatic))
        T = np.empty((len(values), 4, 4))
        T[:, 3] = (0, 0, 0, 1)
        for start in range(0, len(values), CHUNK):
            part = slice(start, start + CHUNK)
            T[part, :3] = self.columns(np.ascontiguousarray(values[part].T)).T
        return T.reshape(*q.shape[:-1], 4, 4)

    @cached_property
    def _all_steps(self) -> Array:
        """``_steps`` side by side, from the world, as coefficients of (1, *cos q, *sin q, *q)."""
        m, each = len(self.prismatic), np.arange(len(self.prismatic))
        steps = self._steps.copy()
        steps[0] = (self.fixed[0] @ steps[0].reshape(3, 4, 4)).reshape(3, 16)
        table = np.zeros((1 + 3 * m, m, 16))
        table[0], table[1 + each, each] = steps[:, 0], steps[:, 1]
        table[1 + m * (1 + self.prismatic) + each, each] = steps[:, 2]
        return table.reshape(-1, 16 * m)

    def one_pose(self, q: Array) -> Array:
        """``pose`` for one (n,) configuration, in as few calls of NumPy as it can be."""
        values = self.axis_values(q).tolist()
        terms = np.array([1.0, *map(math.cos, values), *map(math.sin, values), *values])
        T: Array = reduce(np.ndarray.dot, terms.dot(self._all_steps).reshape(-1, 4, 4))
        return T

    def columns(self, values: Array, every: Array | None = None) -> Array:
        """The tool's matrix as (column, row, configuration), for (m, N) axis values.

        ``every`` (m + 1, 4, 3, N), if given, receives what ``frames`` would return. Values in single
        precision are computed in it.
        """
        fixed = self.fixed.astype(np.float32) if values.dtype == np.float32 else self.fixed
        tangent = np.tan(0.5 * values)  # One tangent costs far less than a sine and a cosine.
        double = 2 / (1 + tangent * tangent)
        cos, sin = double - 1, double * tangent
        columns = np.repeat(fixed[0, :3].T[..., None], values.shape[1], axis=2)
        for i, is_prismatic in enumerate(self.prismatic):
            if every is not None:
                every[i] = columns
            x, y, z, p = columns
            if is_prismatic:
                p += z * values[i]
            else:
                x_sin = x * sin[i]
                x *= cos[i]
                x += y * sin[i]
                y *= cos[i]
                y -= x_sin
            columns = (fixed[i + 1].T @ columns.reshape(4, -1)).reshape(4, 3, -1)
        if every is not None:
            every[-1] = columns
        return columns

    def jacobian(self, frames: Array, point: Array | None = None, axes: int | None = None) -> Array:
        """(..., 6, n): angular velocity, and the velocity of ``point`` (default: the tool's).

        For a point on an earlier link, ``axes`` says how many axes move it.
        """
        along = frames[..., :-1, :3, 2]
        about = frames[..., -1:, :3, 3] if point is None else point[..., None, :]
        columns = np.concatenate([along, cross(along, about - frames[..., :-1, :3, 3])], axis=-1)
        if self.prismatic.any():
            columns[..., self.prismatic, :3] = 0.0
            columns[..., self.prismatic, 3:] = along[..., self.prismatic, :]
        if axes is not None:
            columns[..., axes:, :] = 0.0
        J: Array = columns.mT if self.coupling is None else columns.mT @ self.coupling.matrix
        return J

    def scaled_jacobian(self, frames: Array) -> Array:
        """The Jacobian without units, so that its singular values can be compared."""
        J: Array = self.jacobian(frames) * (self.joint_scale / self.twist_scale[:, None])
        return J

    def difference(self, a: Array, b: Array) -> Array:
        """``a - b`` without units, the short way round."""
        if self.turns is not None:
            return np.asarray(self.turns.beside(a - b, np.zeros(self.dof)) / self.joint_scale)
        change: Array = np.where(self.periodic, wrapped(a - b), a - b) / self.joint_scale
        return change

    def alone(self, axis: int) -> Array | None:
        """The change of q that moves one axis by a unit and no other; None if there is none."""
        target = np.eye(len(self.prismatic))[axis]
        if self.coupling is None:
            return np.asarray(target)
        step = np.linalg.lstsq(self.ratios, target)[0]
        step[np.abs(step) < 1e-13 * np.abs(step).max()] = 0.0
        return step if np.allclose(self.ratios @ step, target, rtol=0, atol=1e-9) else None

    def locked(self, values: Mapping[int, float]) -> Chain:
        """The chain that is left when some joints are held."""
        held, free = np.zeros(self.dof), [i for i in range(self.dof) if i not in values]
        held[list(values)] = list(values.values())
        offset, moves = self.axis_values(held), np.asarray(self.ratios[:, free].any(axis=1))
        fixed = [self.fixed[0]]
        for i, is_prismatic in enumerate(self.prismatic):
            if moves[i]:
                fixed.append(self.fixed[i + 1])
            else:
                fixed[-1] = fixed[-1] @ axis_motion(offset[i], is_prismatic) @ self.fixed[i + 1]
        coupling = self.coupling and Coupling(
            frozen(self.ratios[moves][:, free]),
            frozen(offset[moves]),
            frozen(self.coupling.prismatic[free], bool),
        )
        return Chain(frozen(fixed), frozen(self.prismatic[moves], bool), self.size, coupling)

    def generic(self, count: int) -> Array:
        """``count`` unremarkable configurations, the same on every call."""
        spread = np.random.default_rng(1).uniform(-1, 1, (count, self.dof))
        prismatic = self.prismatic if self.coupling is None else self.coupling.prismatic
        q: Array = spread * self.joint_scale * np.where(prismatic, 1.0, np.pi)
        return q


def axis_motion(value: Array, is_prismatic: bool) -> Array:
    """Z(value), with batch axes."""
    T = np.zeros((*value.shape, 4, 4)) + np.eye(4)
    if is_prismatic:
        T[..., 2, 3] = value
    else:
        T[..., 0, 0] = T[..., 1, 1] = np.cos(value)
        T[..., 1, 0] = np.sin(value)
        T[..., 0, 1] = -T[..., 1, 0]
    return T
