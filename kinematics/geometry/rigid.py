"""Rigid motions as 4x4 matrices, and twists (omega, v). Functions take leading batch axes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import (
    Array,
    cross,
    direction_of,
    finite_array,
    float_array,
    frozen,
    norm,
    shaped,
)
from kinematics.geometry.rotations import rotation_exp, rotation_log, skew

ROUNDED_WITHIN = 2e-2  # Largest entry of R^T R - I that is mended: covers two decimals.
RIGID_WITHIN = 1e-12  # Anything nearer than this is left as it is.
SERIES_BELOW_RAD = 1e-2  # The closed forms cancel here, and three terms of the series are exact.

_IDENTITY = np.eye(4)[..., None]


def pose(rotation: ArrayLike | None = None, position: ArrayLike | None = None) -> Array:
    """The homogeneous transform ``T = [[R, p], [0, 1]]``.

    Args:
        rotation: R, (..., 3, 3). The default is the identity.
        position: p, (..., 3), in metres. The default is the origin.

    Returns:
        T, (..., 4, 4).

    Example:
        >>> kin.geometry.pose(position=[0.1, 0.2, 0.3])
        array([[1. , 0. , 0. , 0.1],
               [0. , 1. , 0. , 0.2],
               [0. , 0. , 1. , 0.3],
               [0. , 0. , 0. , 1. ]])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.1.
    """
    R = np.eye(3) if rotation is None else float_array(rotation, "The rotation")
    if R.shape[-2:] != (3, 3):
        hint = " For a position alone, write pose(position=...)." * (R.shape == (3,))
        raise KinematicsError(f"The rotation must be a 3x3 matrix, but has shape {R.shape}.{hint}")
    p = np.zeros(3) if position is None else float_array(position, "The position")
    if p.ndim and p.shape[-1] != 3:
        raise KinematicsError(f"The position must be 3 numbers, but has shape {p.shape}.")
    T = np.zeros((*np.broadcast_shapes(R.shape[:-2], p.shape[:-1]), 4, 4))
    T[..., :3, :3] = R
    T[..., :3, 3] = p
    T[..., 3, 3] = 1.0
    return T


def inverse(T: ArrayLike) -> Array:
    """The inverse of a rigid motion: ``(R, p)`` becomes ``(R^T, -R^T p)``.

    Args:
        T: ``T_a_b``, a (..., 4, 4) array, in metres.

    Returns:
        ``T_b_a``, (..., 4, 4).

    Example:
        >>> T = kin.geometry.pose(kin.geometry.from_rpy([0, 0, np.pi / 2]), [1, 2, 3])
        >>> kin.geometry.inverse(T)[:3, 3].round(3)
        array([-2.,  1., -3.])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.1.
    """
    T = shaped(T, (4, 4), "The pose")
    result = np.zeros(T.shape)
    result[..., :3, :3] = T[..., :3, :3].mT
    result[..., :3, 3:] = -result[..., :3, :3] @ T[..., :3, 3:]
    result[..., 3, 3] = 1.0
    return result


def transform(T: Array, points: Array) -> Array:
    """R x + p."""
    moved: Array = (T[..., :3, :3] @ points[..., None])[..., 0] + T[..., :3, 3]
    return moved


def adjoint(T: ArrayLike) -> Array:
    """The matrix that changes a twist's frame: ``V_a = Ad V_b``, with ``Ad = [[R, 0], [[p] R, R]]``.

    ``[p]`` is the matrix of the cross product with p.

    Args:
        T: ``T_a_b = (R, p)``, a (..., 4, 4) array, in metres.

    Returns:
        Ad, (..., 6, 6), for twists (omega, v).

    Example:
        A rotation about the z axis of a frame that is 2 m along x:

        >>> kin.geometry.adjoint(kin.geometry.pose(position=[2, 0, 0])) @ [0, 0, 1, 0, 0, 0]
        array([ 0.,  0.,  1.,  0., -2.,  0.])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.2.
    """
    T = shaped(T, (4, 4), "The pose")
    R = T[..., :3, :3]
    matrix = np.zeros((*T.shape[:-2], 6, 6))
    matrix[..., :3, :3] = matrix[..., 3:, 3:] = R
    matrix[..., 3:, :3] = skew(T[..., :3, 3]) @ R
    return matrix


def screw(direction: ArrayLike, point: ArrayLike | None = None, pitch: float = 0.0) -> Array:
    """The unit screw axis ``S = (w, -w x point + pitch w)``, or ``(0, w)`` for a prismatic joint.

    Args:
        direction: (..., 3), of any length but zero; w is its unit vector.
        point: Any point on the axis, (..., 3), in metres. None gives a pure translation.
        pitch: Metres along the axis for each radian about it; 0 for a revolute joint. It is not
            used without a point.

    Returns:
        S, (..., 6), as (omega, v).

    Example:
        >>> kin.geometry.screw([0, 0, 1], point=[2, 0, 0])
        array([ 0.,  0.,  1.,  0., -2.,  0.])
        >>> kin.geometry.screw([0, 0, 1])
        array([0., 0., 0., 0., 0., 1.])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.2.
    """
    w = direction_of(shaped(direction, (3,), "The direction"), "The direction")
    if point is None:
        return np.concatenate([np.zeros_like(w), w], axis=-1)
    return np.concatenate([w, cross(shaped(point, (3,), "The point"), w) + pitch * w], axis=-1)


def twist_exp(twist: ArrayLike) -> Array:
    """The rigid motion ``exp([V])`` that is made by following a twist for unit time.

    For ``V = (w, v)`` and ``t = |w|``, the rotation is ``rotation_exp(w)`` and the position is::

        p = v + (1 - cos t) / t^2 (w x v) + (t - sin t) / t^3 (w x (w x v))

    At t = 0 that is the translation v.

    Args:
        twist: V, (..., 6): a screw axis times the joint's value. w is in radians and v in metres.

    Returns:
        The motion, (..., 4, 4).

    Example:
        A quarter turn about the vertical line through (1, 0, 0) takes the origin to (1, -1, 0):

        >>> S = kin.geometry.screw([0, 0, 1], point=[1, 0, 0])
        >>> kin.geometry.twist_exp(S * np.pi / 2)[:3, 3].round(3)
        array([ 1., -1.,  0.])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.3.
    """
    twist = shaped(twist, (6,), "The twist")
    w, v = twist[..., :3], twist[..., 3:]
    angle = norm(w)[..., None]
    safe = np.maximum(angle, SERIES_BELOW_RAD)
    second = np.where(
        angle < SERIES_BELOW_RAD,
        1 / 6 - angle**2 / 120 + angle**4 / 5040,
        (safe - np.sin(safe)) / safe**3,
    )
    first = 0.5 * np.sinc(angle / (2 * np.pi)) ** 2
    return pose(rotation_exp(w), v + first * cross(w, v) + second * cross(w, cross(w, v)))


def twist_log(T: ArrayLike) -> Array:
    """The twist ``V = (w, v)`` for which ``exp([V]) = T``; the inverse of ``twist_exp``.

    For ``T = (R, p)``, ``w = rotation_log(R)`` and ``t = |w|``::

        v = p - (w x p) / 2 + (1 - (t / 2) cot(t / 2)) / t^2 (w x (w x p))

    At t = 0 that is p.

    Args:
        T: The motion, (..., 4, 4), in metres.

    Returns:
        V, (..., 6). w is in radians, with t at most pi, and v is in metres.

    Example:
        >>> T = kin.geometry.twist_exp([0.1, 0.2, 0.3, 1, 2, -1])
        >>> kin.geometry.twist_log(T).round(3)
        array([ 0.1,  0.2,  0.3,  1. ,  2. , -1. ])

    Reference:
        Lynch and Park, Modern Robotics, section 3.3.3.
    """
    T = shaped(T, (4, 4), "The pose")
    w, p = rotation_log(T[..., :3, :3]), T[..., :3, 3]
    angle = norm(w)[..., None]
    safe = np.maximum(angle, SERIES_BELOW_RAD)
    second = np.where(
        angle < SERIES_BELOW_RAD,
        1 / 12 + angle**2 / 720 + angle**4 / 30240,
        (1 - 0.5 * safe / np.tan(0.5 * safe)) / safe**2,
    )
    return np.concatenate([w, p - 0.5 * cross(w, p) + second * cross(w, cross(w, p))], axis=-1)


def as_rigid(matrix: ArrayLike, what: str) -> Array:
    """``matrix`` as rigid motions, mending rounded ones; anything else is an error."""
    T = finite_array(matrix, what)
    if T.shape[-2:] != (4, 4):
        raise KinematicsError(f"{what} must be a 4x4 matrix, but has shape {T.shape}.")
    if T.size == 0 or (T.size == 16 and plainly_rigid(T.ravel().tolist())):
        return T
    entries = np.ascontiguousarray(T.reshape(-1, 16).T).reshape(4, 4, -1)
    last_row = np.abs(entries[3] - _IDENTITY[3]).max()
    if last_row > 1e-9:
        raise KinematicsError(f"{what} is not a rigid motion: its last row must be 0 0 0 1.")
    R = entries[:3, :3]
    defect = np.abs(np.einsum("kin,kjn->ijn", R, R) - _IDENTITY[:3, :3]).max()
    if defect > ROUNDED_WITHIN:
        raise KinematicsError(
            f"{what} is not a rigid motion: the columns of its rotation must be "
            f"perpendicular and of length 1, but are off by {defect:.2g}."
        )
    if (R[0] * (R[1, [1, 2, 0]] * R[2, [2, 0, 1]] - R[1, [2, 0, 1]] * R[2, [1, 2, 0]])).sum(
        0
    ).min() < 0:
        raise KinematicsError(f"{what} is a reflection, not a rigid motion. Negate one axis.")
    if max(defect, last_row) <= RIGID_WITHIN:
        return T
    U, _, Vt = np.linalg.svd(T[..., :3, :3])
    return pose(U @ Vt, T[..., :3, 3])


def plainly_rigid(entries: list[float]) -> bool:
    """For one matrix, plain floats are several times quicker than arrays."""
    a, b, c, _, d, e, f, _, g, h, i, _, *last_row = entries
    stretch = math.hypot(
        a * a + d * d + g * g - 1, b * b + e * e + h * h - 1, a * b + d * e + g * h
    )
    defect = math.hypot(stretch, d * h - g * e - c, g * b - a * h - f, a * e - d * b - i)
    return last_row == [0.0, 0.0, 0.0, 1.0] and defect <= RIGID_WITHIN


def one_rigid(matrix: ArrayLike | None, what: str) -> Array:
    """One read-only rigid motion; None stands for no motion."""
    T = np.eye(4) if matrix is None else as_rigid(matrix, what)
    if T.ndim != 2:
        raise KinematicsError(f"{what} must be one 4x4 matrix, but has shape {T.shape}.")
    return frozen(T)
