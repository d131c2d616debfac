"""Loads a robot file's own shapes in the background."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.state.jobs import Channel
from kinematics import Robot
from kinematics.formats import FileShapes, Part, Visual, simplified
from kinematics.geometry import Array, dot, transform, unit

TRIANGLES_DRAWN = 40_000  # Heavier robots are simplified, so that they stay fluid in software.
CREASE_COSINE = 0.95  # An edge sharper than about 36 degrees is drawn sharp.


@dataclass(frozen=True, eq=False)
class Piece:
    carrier: int
    positions: Array
    normals: Array
    triangles: Array
    colour: tuple[float, ...] | None
    opacity: float
    link: str = ""


@dataclass(frozen=True, eq=False)
class Loaded:
    pieces: tuple[Piece, ...]
    primitives: tuple[Visual, ...]
    sticks: tuple[tuple[int, Array, Array], ...]
    whole: frozenset[int]  # The links that need no generated body.
    notice: str
    exact: bool  # No mesh has been simplified.
    problems: tuple[str, ...] = ()  # Why shapes were not read, but for files that are missing.


VISUALS: Channel[Loaded] = Channel("visuals")


def load_visuals(robot: Robot, mesh_folder: str, exact: bool = False) -> Iterator[Loaded | float]:
    shapes = FileShapes(robot, mesh_folder)
    yield from shapes.read()
    meshes = [visual for visual in shapes.visuals if visual.shape == "mesh"]
    count = sum(len(part.triangles) for visual in meshes for part in shapes.parts(visual))
    exact = exact or count <= TRIANGLES_DRAWN
    for name, parts in () if exact else shapes.files.items():
        yield 0.9
        shapes.files[name] = [
            simplified(part, len(part.triangles) * TRIANGLES_DRAWN // count) for part in parts
        ]
    problems = list(shapes.problems)
    if missing := len(shapes.missing):
        problems.insert(
            0,
            f"{missing} mesh file{'s' * (missing > 1)} not found (Robot > Find meshes); "
            "generated links stand in.",
        )
    yield Loaded(
        tuple(_piece(visual, part) for visual in meshes for part in shapes.parts(visual)),
        tuple(visual for visual in shapes.visuals if visual.shape != "mesh"),
        shapes.sticks,
        shapes.whole,
        " ".join(problems[:2]),
        exact,
        tuple(shapes.problems),
    )


def _piece(visual: Visual, part: Part) -> Piece:
    points, corners = transform(visual.T, part.vertices), part.triangles.ravel()
    a, b, c = points[part.triangles].swapaxes(0, 1)
    areas = np.cross(b - a, c - a).repeat(3, axis=0)  # So that slivers do not bend a flat face.
    faces = unit(areas)
    smooth = unit(
        np.column_stack([np.bincount(corners, column, len(points)) for column in areas.T])
    )[corners]
    sharp = dot(smooth, faces) < CREASE_COSINE
    keys = np.where(sharp, len(points) + np.arange(len(corners)), corners)
    _, first, triangles = np.unique(keys, return_index=True, return_inverse=True)
    normals = np.where(sharp[:, None], faces, smooth)[first]
    return Piece(
        visual.carrier,
        points[corners[first]],
        normals,
        triangles.reshape(-1, 3),
        part.colour,
        visual.opacity,
        visual.link,
    )
