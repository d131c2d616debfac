"""Whether two shapes overlap, and how far apart they are. The only user of FCL."""

from __future__ import annotations

from threading import Lock
from typing import Any

import numpy as np

from kinematics.collision.shapes import Form, Shape, box_gaps
from kinematics.geometry.arrays import Array
from kinematics.model.caching import cached_on_first

_PLACING = Lock()  # An object of FCL's holds its own pose, and is shared.


def overlap(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> bool:
    """Whether they share a point."""
    return (
        _meet(T_world_a, a, T_world_b, b)
        or _swallows(T_world_a, a, T_world_b, b)
        or _swallows(T_world_b, b, T_world_a, a)
    )


def distance(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape, at_most: float) -> float:
    """Between shapes that do not overlap, in metres; but no more than ``at_most``."""
    if b.patches and not a.patches:
        return distance(T_world_b, b, T_world_a, a, at_most)
    if a.patches:
        poses, gaps = _patch_gaps(T_world_a, a, T_world_b, b)
        for index in np.argsort(gaps):
            if gaps[index] < at_most:
                at_most = distance(poses[index], a.patches[index][1], T_world_b, b, at_most)
        return at_most
    import fcl

    with _PLACING:
        found = fcl.distance(_at(T_world_a, a), _at(T_world_b, b))
    return min(max(float(found), 0.0), at_most)


def _meet(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> bool:
    if b.patches and not a.patches:
        return _meet(T_world_b, b, T_world_a, a)
    if a.patches:
        poses, gaps = _patch_gaps(T_world_a, a, T_world_b, b)
        return any(_meet(poses[i], a.patches[i][1], T_world_b, b) for i in np.flatnonzero(gaps < 0))
    import fcl

    with _PLACING:
        return bool(fcl.collide(_at(T_world_a, a), _at(T_world_b, b)))


def _patch_gaps(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> tuple[Array, Array]:
    poses = T_world_a @ a.patch_boxes[0]
    return poses, box_gaps(poses, a.patch_boxes[1], T_world_b, b.half)


def _swallows(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> bool:
    """Whether b is wholly inside the mesh a, given that it meets none of its triangles."""
    if a.form is not Form.MESH or b.radius > 2 * a.radius:
        return False
    R_world_a = T_world_a[:3, :3]
    centre = (T_world_b[:3, 3] - T_world_a[:3, 3]) @ R_world_a
    if (np.abs(centre) > a.half).any():
        return False
    R_a_b = R_world_a.T @ T_world_b[:3, :3]
    if (np.maximum(b.support(R_a_b) + centre, b.support(-R_a_b) - centre) > a.half).any():
        return False
    return a.encloses(centre if b.vertices is None else centre + R_a_b @ b.vertices[0])


def _at(T: Array, shape: Shape) -> Any:
    placed = _object_of(shape)
    placed.setRotation(T[:3, :3])
    placed.setTranslation(T[:3, 3])
    return placed


@cached_on_first
def _object_of(shape: Shape) -> Any:
    import fcl

    x, y, z = shape.half.tolist()
    if shape.vertices is not None and shape.triangles is not None:
        count = len(shape.triangles)
        if shape.form is Form.CONVEX:
            faces = np.insert(shape.triangles, 0, 3, axis=1).ravel().tolist()
            geometry = fcl.Convex(shape.vertices, count, faces)
        else:
            geometry = fcl.BVHModel()
            geometry.beginModel(count, len(shape.vertices))
            geometry.addSubModel(shape.vertices, shape.triangles.tolist())
            geometry.endModel()
    elif shape.form is Form.CYLINDER:
        geometry = fcl.Cylinder(x, 2 * z)
    elif shape.form is Form.CAPSULE:
        geometry = fcl.Capsule(x, 2 * (z - x))
    elif shape.form is Form.ELLIPSOID:
        geometry = fcl.Sphere(x) if x == y == z else fcl.Ellipsoid(x, y, z)
    else:
        geometry = fcl.Box(2 * x, 2 * y, 2 * z)
    return fcl.CollisionObject(geometry)
