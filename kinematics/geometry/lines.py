"""Lines in space, each a point and a unit direction."""

import numpy as np

from kinematics.geometry.arrays import Array, across, dot, norm


def foot(point: Array, origin: Array, direction: Array) -> Array:
    """The point of a line that is nearest to ``point``."""
    nearest: Array = origin + dot(point - origin, direction)[..., None] * direction
    return nearest


def meeting_point(origins: Array, directions: Array) -> tuple[Array, float]:
    """The point nearest to some lines by least squares, and its largest distance from one.

    Among the equally near points of parallel lines, the one by their origins is taken.
    """
    centre = origins.mean(axis=0)
    projectors = np.eye(3) - directions[:, :, None] * directions[:, None, :]
    pull = across(origins - centre, directions).sum(axis=0)
    point = centre + np.linalg.lstsq(projectors.sum(axis=0), pull, rcond=1e-10)[0]
    return point, float(norm(across(point - origins, directions)).max())
