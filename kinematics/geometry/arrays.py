"""The array types of the core, and small operations on batches of vectors.

``Array`` and NumPy's ``ArrayLike`` expand to screens of NumPy's internals in ``help()``. So a module
that defines a public name begins with ``from __future__ import annotations``, which shows each
annotation as it was written, in a dataclass's constructor too. It imports what its annotations name
at run time, not under ``TYPE_CHECKING``, so that ``typing.get_type_hints`` can still resolve them.
Defaults should read well too: a number, a string, None, ``()`` or a ``kinematics.choices.Choice``.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kinematics.errors import KinematicsError

# The element type is left open because NumPy's stubs lose it in most arithmetic.
Array: TypeAlias = NDArray[Any]

TURN = 2 * np.pi
SHORT_UP_TO = 32  # Entries: so few are checked sooner as plain floats.

_NEXT, _AFTER_NEXT = np.array([1, 2, 0]), np.array([2, 0, 1])


def frozen(values: ArrayLike, dtype: type = float) -> Array:
    """A read-only copy."""
    array: Array = np.array(values, dtype=dtype)
    array.setflags(write=False)
    return array


def float_array(values: ArrayLike, what: str) -> Array:
    """``values`` as floats, or an error about ``what``."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise KinematicsError(f"{what} must be an array of numbers.") from error


def finite_array(values: ArrayLike, what: str) -> Array:
    """``values`` as finite floats, or an error about ``what``."""
    array = float_array(values, what)
    if array.ndim == 1 and len(array) <= SHORT_UP_TO and math.isfinite(sum(array.tolist())):
        return array
    if not np.isfinite(array).all():
        raise KinematicsError(f"{what} must be finite, but NaN or infinity was given.")
    return array


def shaped(values: ArrayLike, shape: tuple[int, ...], what: str) -> Array:
    """``values`` as floats whose last axes have this shape, or an error about ``what``."""
    array = float_array(values, what)
    if array.shape[-len(shape) :] != shape:
        needed = f"{shape[0]} numbers" if len(shape) == 1 else "a {}x{} matrix".format(*shape)
        raise KinematicsError(f"{what} must be {needed}, but has shape {array.shape}.")
    return array


def any_of(mask: Array) -> Array:
    """Along the last axis."""
    return np.asarray(mask.any(axis=-1))


def all_of(mask: Array) -> Array:
    """Along the last axis."""
    return np.asarray(mask.all(axis=-1))


def dot(a: Array, b: Array) -> Array:
    """Dot product along the last axis."""
    product: Array = np.vecdot(a, b)
    return product


def cross(a: Array, b: Array) -> Array:
    """Cross product along the last axis; several times quicker than NumPy's on small input."""
    product: Array = a.take(_NEXT, -1) * b.take(_AFTER_NEXT, -1)
    product -= a.take(_AFTER_NEXT, -1) * b.take(_NEXT, -1)
    return product


def norm(a: Array) -> Array:
    """Length along the last axis."""
    length: Array = np.sqrt(dot(a, a))
    return length


def unit(a: Array) -> Array:
    """``a`` at length one. A zero vector stays zero."""
    direction: Array = a / np.maximum(norm(a), 1e-300)[..., None]
    return direction


def across(a: Array, direction: Array) -> Array:
    """The part of ``a`` that is perpendicular to a unit ``direction``."""
    part: Array = a - dot(a, direction)[..., None] * direction
    return part


def wrapped(angle: Array) -> Array:
    """The same angle, between -pi and pi."""
    result: Array = angle - TURN * np.rint(angle / TURN)
    return result


def direction_of(a: Array, what: str) -> Array:
    """``a`` at length one, or an error about ``what`` if it has no direction."""
    length = norm(a)
    if not length.all():
        raise KinematicsError(f"{what} must not be all zeros.")
    direction: Array = a / length[..., None]
    return direction
