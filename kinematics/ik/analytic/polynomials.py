"""Roots of polynomials as eigenvalues, for many targets at once. The first axis is the target's."""

from dataclasses import dataclass
from math import prod
from typing import NamedTuple

import numpy as np

from kinematics.geometry.arrays import Array, dot, norm
from kinematics.ik.analytic.algebra import TINY

NEARLY_REAL = 5e-3  # Double roots gain imaginary parts near 1e-5, and higher ones more.
RANK_ABOVE = 1e-8  # Singular values below this are zeros of the structure.
WELL_CONDITIONED_ABOVE = 2e-5  # A smaller pivot makes a target near-degenerate.
VANISHES_BELOW = 1e-9  # A quartic with no larger coefficient holds for every x.
DISCRIMINANT_OF_UNIT_GAP = 1e-2  # Makes those of a quartic like those of the other steps.
WEIGHTS = (0.71, -0.43, 0.29)  # Arbitrary: roots that differ get different weighted sums.


def quartic_roots(quartic: Array) -> tuple[Array, Array]:
    """The roots of (N, 5) quartics, and a discriminant for each root: both (N, 4).

    The discriminant grows as the square of the distance to the nearest other root. It is negative
    for a complex pair u ± iv, which is returned as u ± v, as starts for polishing.
    """
    companion = np.zeros((len(quartic), 4, 4))
    companion[:, 1:, :3] = np.eye(3)
    leading = quartic[:, 4:] + 1e-18 * np.abs(quartic).max(axis=1, keepdims=True) + TINY
    companion[:, :, 3] = -quartic[:, :4] / leading
    x = np.linalg.eigvals(companion)
    distances = np.abs(x[:, :, None] - x[:, None]) + np.eye(4)
    nearest = np.where(x.imag == 0, distances.min(axis=2), 2 * x.imag) / (1 + np.abs(x) ** 2)
    discriminants = np.where(x.imag == 0, nearest**2, -(nearest**2)) * DISCRIMINANT_OF_UNIT_GAP
    discriminants[np.abs(quartic).max(axis=1) < VANISHES_BELOW] = 0.0
    return x.real + x.imag, discriminants


class Roots(NamedTuple):
    """The M real roots of N systems."""

    x: Array  # (3, M)
    target: Array  # (M,): which system each belongs to,
    column: Array  # and which of its eigenvalues it is.
    near_degenerate: Array  # (N,): roots may be missing, so complex ones are listed too.


@dataclass(frozen=True)
class NullSpaceMethod:
    """The common roots of polynomials in three variables, from the null space of their matrix.

    A system is (N, equations, powers of the first variable, of the second, of the third). The
    vector m of monomials at a root is in its null space: ``m = K v``, for a basis K. Multiplying by
    a variable x only shifts the entries of m, ``x K_low v = K_high v``, so v is an eigenvector of
    ``K_low^+ K_high``, with eigenvalue x. It is one for all three variables, and so for a weighted
    sum of the three matrices, whose eigenvalues stay distinct when two roots share an x.
    """

    nullity: int
    variables: tuple[int, ...]  # Those for which K_low has full rank.

    @staticmethod
    def fitted_to(system: Array) -> "NullSpaceMethod | None":
        """The ranks, learnt from one typical system; None if they do not allow the method."""
        rows = system[0].reshape(system.shape[1], -1)
        nullity = int(rows.shape[1] - np.linalg.matrix_rank(rows, RANK_ABOVE))
        if nullity == 0:
            return None
        K, _ = _null_space(system[:1], nullity)
        variables = tuple(
            variable
            for variable in range(3)
            if np.linalg.matrix_rank(_low_and_high(K, variable)[0][0], RANK_ABOVE) == nullity
        )
        return NullSpaceMethod(nullity, variables) if variables else None

    def real_roots(self, system: Array, pivot: Array) -> Roots:
        """``pivot`` is the smallest that was met in forming each system."""
        K, null_pivot = _null_space(system, self.nullity)
        matrix, pivot = np.zeros(1), np.minimum(pivot, null_pivot)
        for variable in self.variables:
            shift, shift_pivot = least_squares(*_low_and_high(K, variable))
            matrix, pivot = matrix + WEIGHTS[variable] * shift, np.minimum(pivot, shift_pivot)
        near_degenerate = pivot < WELL_CONDITIONED_ABOVE

        eigenvalues, vectors = np.linalg.eig(matrix)
        imaginary = np.abs(eigenvalues.imag) / (1 + np.abs(eigenvalues) ** 2)
        target, column = np.nonzero((imaginary < 4 * NEARLY_REAL) | near_degenerate[:, None])
        # K is real, so real and imaginary parts are multiplied as two real columns.
        v = np.ascontiguousarray(vectors[target, :, column], complex)[..., None].view(float)
        m = (K.reshape(len(system), -1, self.nullity)[target] @ v).view(complex)
        m = m.reshape(len(target), *K.shape[1:-1])
        x = np.stack([variable_from(m, variable) for variable in range(3)])

        real = (np.abs(x.imag) < NEARLY_REAL * (1 + np.abs(x) ** 2)).all(axis=0)
        # A multiple root has a real eigenvalue, but its eigenvectors may be any combination.
        near_degenerate[target[~real & (imaginary[target, column] < NEARLY_REAL**2)]] = True
        real |= near_degenerate[target]
        return Roots((x.real + x.imag)[:, real], target[real], column[real], near_degenerate)


def monomials(x: Array, degrees: list[int]) -> Array:
    """(M, monomials): every product of powers of the rows of x, scaled to unit length."""
    products = np.ones((x.shape[1], 1))
    for values, degree in zip(x, degrees, strict=True):
        powers = values[:, None] ** np.arange(degree + 1)
        powers /= norm(powers)[:, None]
        products = (products[:, :, None] * powers[:, None]).reshape(len(values), -1)
    return products


def variable_from(m: Array, variable: int) -> Array:
    """(M,): a variable's value, from (M, powers, powers, ...) multiples of the monomials."""
    low, high = _low_and_high(m[..., None], variable)
    ratio: Array = dot(low.mT, high.mT) / (dot(low.mT, low.mT) + TINY)
    return ratio[:, 0]


def least_squares(A: Array, B: Array) -> tuple[Array, Array]:
    """The solution of A X = B, and A's smallest pivot."""
    gram = A.mT @ A  # Much cheaper than a QR step, and polishing restores what it loses.
    gram += 1e-14 * np.trace(gram, axis1=1, axis2=2)[:, None, None] * np.eye(gram.shape[-1])
    return np.linalg.solve(gram, A.mT @ B), _smallest_pivot(np.linalg.cholesky(gram))


def orthogonal_complement(A: Array) -> tuple[Array, Array]:
    """Orthonormal columns that are orthogonal to all those of A, and A's smallest pivot."""
    Q, R = np.linalg.qr(A, mode="complete")
    return Q[..., A.shape[-1] :], _smallest_pivot(R)


def _null_space(system: Array, nullity: int) -> tuple[Array, Array]:
    """(N, powers, powers, powers, nullity), and the smallest pivot of the rest."""
    rows = system.reshape(*system.shape[:2], -1)
    rank = rows.shape[2] - nullity
    if rank == rows.shape[1]:
        basis, pivot = orthogonal_complement(rows.mT)
    else:
        _, values, Vt = np.linalg.svd(rows)
        basis, pivot = Vt.mT[..., rank:], values[:, rank - 1]
    return basis.reshape(len(rows), *system.shape[2:], nullity), pivot


def _low_and_high(vectors: Array, variable: int) -> tuple[Array, Array]:
    """The entries without the highest power of one variable, and those without the lowest."""
    before, powers = (slice(None),) * (variable + 1), vectors.shape[variable + 1]
    shape = (len(vectors), prod(vectors.shape[1:-1]) // powers * (powers - 1), vectors.shape[-1])
    low, high = vectors[(*before, slice(-1))], vectors[(*before, slice(1, None))]
    return low.reshape(shape), high.reshape(shape)


def _smallest_pivot(R: Array) -> Array:
    pivot: Array = np.abs(np.diagonal(R, axis1=-2, axis2=-1)).min(axis=-1)
    return pivot
