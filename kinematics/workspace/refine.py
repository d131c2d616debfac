"""Labels a fine grid by evaluating it only near the places where the label changes."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np

from kinematics.geometry.arrays import Array

_Result = TypeVar("_Result")
Working: TypeAlias = Generator[None, None, _Result]  # Yields often, so that it can be abandoned.

PASSES = 40  # A border is followed this many cells beyond where the coarser grid saw it.


@dataclass(frozen=True, eq=False)
class Lattice:
    """Nodes at ``corner + index @ steps``, in two or three dimensions."""

    corner: Array
    steps: Array
    shape: tuple[int, ...]

    def points(self, index: Array) -> Array:
        located: Array = self.corner + index @ self.steps
        return located

    @property
    def every_index(self) -> Array:
        return np.indices(self.shape).reshape(len(self.shape), -1).T

    @property
    def cell(self) -> float:
        return float(np.linalg.norm(self.steps[0]))

    def halved(self) -> "Lattice":
        return Lattice(self.corner, self.steps / 2, tuple(2 * n - 1 for n in self.shape))


@dataclass(frozen=True, eq=False)
class Probe:
    """A function of (N, 3) points, and how many to give it between chances to stop."""

    evaluate: Callable[[Array], Array]
    batch: int

    def at(self, points: Array) -> Working[Array]:
        parts = []
        for first in range(0, len(points), self.batch):
            parts.append(self.evaluate(points[first : first + self.batch]))
            yield
        return np.concatenate(parts)

    def everywhere(self, lattice: Lattice) -> Working[Array]:
        found = yield from self.at(lattice.points(lattice.every_index))
        return found.reshape(lattice.shape)


def refined(
    probe: Probe, coarse: Array, fine: Lattice, hints: Array | None = None
) -> Working[Array]:
    """Labels on ``fine`` from those on the lattice twice as coarse; ``hints`` are indices to check."""
    labels = coarse[np.ix_(*(np.arange(n) // 2 for n in fine.shape))]
    known = np.zeros(fine.shape, bool)
    known[(slice(None, None, 2),) * coarse.ndim] = True
    suspect = _beside_a_change(labels)
    if hints is not None:
        suspect[tuple(hints.T)] = True
    for _ in range(PASSES):
        index = np.argwhere(suspect & ~known)
        if not len(index):
            break
        labels[tuple(index.T)] = yield from probe.at(fine.points(index))
        known[tuple(index.T)] = True
        suspect = _beside_a_change(labels)
    return labels


def _beside_a_change(labels: Array) -> Array:
    beside = np.zeros(labels.shape, bool)
    for axis in range(labels.ndim):
        flat, marks = labels.swapaxes(0, axis), beside.swapaxes(0, axis)
        differs = flat[1:] != flat[:-1]
        marks[1:] |= differs
        marks[:-1] |= differs
    return beside
