"""Whether two shapes overlap, and how far apart they are. The only user of FCL."""

from __future__ import annotations

from functools import lru_cache
from threading import Lock
from typing import Any

import numpy as np

from kinematics.collision.shapes import Form, Shape, box_gaps
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.model.caching import cached_on_first

POSE_DECIMALS = 13  # Poses that differ by rounding alone share an answer.
_PLACING = Lock()  # An object of FCL's holds its own pose, and is shared.


def overlap(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> bool:
    """Whether they share a point."""
    if Form.MESH not in (a.form, b.form):
        return _meet(T_world_a, a, T_world_b, b)
    T_a_b = (inverse(T_world_a) @ T_world_b).round(POSE_DECIMALS) + 0.0  # With no minus zero.
    return _mesh_overlap(a, b, T_a_b.tobytes())


@lru_cache(maxsize=128)  # One step of a jog asks several times about each configuration.
def _mesh_overlap(a: Shape, b: Shape, pose_bytes: bytes) -> bool:
    here, T_a_b = np.eye(4), np.frombuffer(pose_bytes).reshape(4, 4).copy()
    return _meet(here, a, T_a_b, b) or _swallows(here, a, T_a_b, b) or _swallows(T_a_b, b, here, a)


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
    if b.patches:
        poses_a, gaps_a = _patch_gaps(T_world_a, a, T_world_b, b)
        poses_b, gaps_b = _patch_gaps(T_world_b, b, T_world_a, a)
        i, j = np.nonzero((gaps_a < 0)[:, None] & (gaps_b < 0))
        gaps = box_gaps(poses_a[i], a.patch_boxes[1][i], poses_b[j], b.patch_boxes[1][j])
        return any(
            _meet(poses_a[i[k]], a.patches[i[k]][1], poses_b[j[k]], b.patches[j[k]][1])
            for k in np.argsort(gaps)[: (gaps < 0).sum()]
        )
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
    if b.vertices is not None and (np.abs(b.vertices[::50] @ R_a_b.T + centre) > a.half).any():
        return False  # Most often, a few of its vertices settle it.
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
