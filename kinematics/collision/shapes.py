"""Solid shapes, each in the frame of its bounding box, and what can be said of them without FCL."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from kinematics.geometry.arrays import TURN, Array, cross, dot, norm
from kinematics.geometry.rigid import pose

THINNEST_M = 1e-9  # FCL needs every size to be more than zero.
PATCH_TRIANGLES = 1000  # FCL takes about 5 ms to prepare so many, and only near patches need it.
SIDES, RINGS = 24, 7  # Of a tapered capsule, and of each of its ends: within 2% of its radius.
PARALLEL_WITHIN_RAD = 1e-6  # Edges nearer to parallel give no separating axis of their own.

_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


class Form(Enum):
    BOX = auto()
    FLOOR = auto()  # A vast box, of which only the top counts.
    CYLINDER = auto()  # Along z, as a capsule is.
    CAPSULE = auto()
    ELLIPSOID = auto()
    CONVEX = auto()
    MESH = auto()  # The triangles themselves, so that a hollow stays hollow.


@dataclass(frozen=True, eq=False)
class Shape:
    form: Form
    half: Array  # Half of each edge of its bounding box.
    vertices: Array | None = None
    triangles: Array | None = None
    patches: tuple[Placed, ...] = ()  # A large mesh, in pieces.

    @cached_property
    def patch_boxes(self) -> tuple[Array, Array]:
        """Their poses and half edges."""
        return np.array([T for T, _ in self.patches]), np.array([s.half for _, s in self.patches])

    @cached_property
    def radius(self) -> float:
        return float(norm(self.half))

    def support(self, directions: Array) -> Array:
        """How far it reaches along each of (k, 3) unit vectors."""
        if self.vertices is not None:
            return np.asarray((directions @ self.vertices.T).max(axis=1))
        radius, height, along = self.half[0], self.half[2], np.abs(directions[:, 2])
        if self.form is Form.CYLINDER:
            return np.asarray(height * along + radius * norm(directions[:, :2]))
        if self.form is Form.CAPSULE:
            return np.asarray((height - radius) * along + radius)
        if self.form is Form.ELLIPSOID:
            return norm(directions * self.half)
        return np.asarray(np.abs(directions) @ self.half)

    def encloses(self, point: Array) -> bool:
        """Whether a mesh winds round a point: by solid angles (Van Oosterom and Strackee, 1983)."""
        if self.vertices is None or self.triangles is None:
            return False
        a, b, c = (self.vertices - point)[self.triangles.T]
        la, lb, lc = norm(a), norm(b), norm(c)
        below = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb
        return bool(abs(np.arctan2(dot(a, cross(b, c)), below).sum()) > 0.75 * TURN)


Placed = tuple[Array, Shape]  # With its pose.


def primitive(form: Form, half: Array | tuple[float, float, float]) -> Shape:
    return Shape(form, np.maximum(np.abs(half), THINNEST_M))


def mesh(vertices: Array, triangles: Array, whole: bool = True) -> Placed:
    """In the smaller of two boxes: along the given axes, and along its principal axes."""
    used, corners = np.unique(triangles, return_inverse=True)
    vertices, triangles = vertices[used], corners.reshape(-1, 3)
    principal = np.linalg.eigh(np.cov(vertices.T, bias=True))[1]
    principal[:, 2] = cross(principal[:, 0], principal[:, 1])
    R = min(np.eye(3), principal, key=lambda R: np.prod(np.ptp(vertices @ R, axis=0)))
    points = vertices @ R
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    points -= centre
    patches: tuple[Placed, ...] = ()
    if whole and len(triangles) > PATCH_TRIANGLES:
        patches = tuple(mesh(points, some, False) for some in _split(points, triangles))
    half = np.maximum(points.max(axis=0), THINNEST_M)
    return pose(R, R @ centre), Shape(Form.MESH, half, points, triangles, patches)


def _split(vertices: Array, triangles: Array) -> list[Array]:
    if len(triangles) <= PATCH_TRIANGLES:
        return [triangles]
    centres = vertices[triangles].mean(axis=1)
    order = np.argsort(centres[:, np.ptp(centres, axis=0).argmax()])
    return [some for side in np.array_split(order, 2) for some in _split(vertices, triangles[side])]


def tapered_capsule(length: float, first: float, second: float) -> Placed:
    """The convex hull of two balls of these radii: at the origin, and ``length`` along z."""
    if length <= abs(first - second) + THINNEST_M:
        ball = primitive(Form.ELLIPSOID, (max(first, second),) * 3)
        return pose(position=(0, 0, length * (second > first))), ball
    seam, middle = np.arcsin((first - second) / length), (length + second - first) / 2
    up = np.append(np.linspace(-TURN / 4, seam, RINGS), np.linspace(seam, TURN / 4, RINGS))
    radii, around = np.repeat([first, second], RINGS), np.arange(SIDES) * TURN / SIDES
    wide, z = radii * np.cos(up), radii * np.sin(up) + np.repeat([0, length], RINGS) - middle
    rings = np.stack(
        np.broadcast_arrays(
            np.outer(wide, np.cos(around)), np.outer(wide, np.sin(around)), z[:, None]
        ),
        axis=-1,
    )
    # Each pole is one vertex.
    vertices = rings.reshape(-1, 3)[SIDES - 1 : 1 - SIDES]
    here = (np.arange(2 * RINGS * SIDES) - SIDES + 1).clip(0, len(vertices) - 1).reshape(-1, SIDES)
    on = np.roll(here, -1, axis=1)
    faces = ([here[1:-1], on[1:-1], on[2:]], [here[:-2], on[1:-1], here[1:-1]])
    triangles = np.concatenate([np.stack(face, axis=-1).reshape(-1, 3) for face in faces])
    shape = Shape(Form.CONVEX, np.abs(vertices).max(axis=0), vertices, triangles)
    return pose(position=(0, 0, middle)), shape


def box_gaps(T_world_a: Array, half_a: Array, T_world_b: Array, half_b: Array) -> Array:
    """The widest gap between boxes along the fifteen axes of the separating axis theorem.

    It is at most their distance. If they overlap, it is minus the depth.
    """
    R_a_world = T_world_a[..., :3, :3].mT
    R = R_a_world @ T_world_b[..., :3, :3]
    t = R_a_world @ (T_world_b[..., :3, 3:] - T_world_a[..., :3, 3:])
    a, b, A = half_a[..., :, None], half_b[..., None, :], np.abs(R)
    faces_a, faces_b = np.abs(t) - a - A @ b.mT, np.abs(t.mT @ R) - b - a.mT @ A
    R_next, R_last = R[..., _NEXT, :], R[..., _LAST, :]
    edges = (
        np.abs(t[..., _LAST, :] * R_next - t[..., _NEXT, :] * R_last)
        - a[..., _NEXT, :] * np.abs(R_last)
        - a[..., _LAST, :] * np.abs(R_next)
        - b[..., _NEXT] * A[..., _LAST]
        - b[..., _LAST] * A[..., _NEXT]
    )
    sines = np.hypot(R_next, R_last)
    edges = np.where(sines > PARALLEL_WITHIN_RAD, edges / (sines + PARALLEL_WITHIN_RAD**5), -np.inf)
    return np.asarray(np.maximum(np.maximum(faces_a, faces_b), edges).max(axis=(-2, -1)))


def depth(T_world_a: Array, a: Shape, T_world_b: Array, b: Shape) -> float:
    """The shortest shift that parts their convex hulls, along a few likely directions.

    It is never less than the true depth, and equals it against the face of a box or a floor.
    """
    R_a, R_b = T_world_a[:3, :3], T_world_b[:3, :3]
    offset = T_world_b[:3, 3] - T_world_a[:3, 3]
    if b.form is Form.FLOOR:
        return float(a.support(-R_a[2:])[0] + offset[2] + b.half[2])
    edges = cross(R_a.T[:, None], R_b.T[None]).reshape(9, 3)
    # A round shape parts from the other across its own axis.
    sideways = [offset - R[:, 2] * (offset @ R[:, 2]) for R in (R_a, R_b)]
    axes = np.vstack([R_a.T, R_b.T, edges, offset, *sideways])
    axes = axes[norm(axes) > PARALLEL_WITHIN_RAD]
    axes = np.vstack([axes, -axes])
    axes /= norm(axes)[:, None]
    return float((a.support(axes @ R_a) + b.support(-axes @ R_b) - axes @ offset).min())
