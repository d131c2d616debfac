"""A robot file's own shapes, ready to draw in place of the generated links."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import TypeAlias

import numpy as np

from app.state.store import Store
from app.state.visuals import VISUALS, Loaded, load_visuals
from app.viewport.shapes import Mesh, capsule, drum, joined, unit_ball, unit_cube
from kinematics import Robot
from kinematics.formats import Visual, finger_motions
from kinematics.geometry import Array, Z, transform, unit
from kinematics.model import skeleton_of

AT_REST = "#8F9BAD"
DARKEST = 0.22  # Black shows no shape, and vanishes on the dark theme.

Painted: TypeAlias = tuple[Mesh, tuple[str, ...], float]


@dataclass(frozen=True, eq=False)
class FileMeshes:
    # For the base and each link: meshes, each with its colour (none for the theme's) and opacity.
    parts: list[list[Painted]]
    whole: list[bool]
    fingers: list[tuple[str, Painted]]  # Apart from those, each with its link's name.

    @cached_property
    def outlines(self) -> list[Array]:
        """For the base and each link, its outermost points in 26 directions."""
        around = np.array([way for way in product((-1, 0, 1), repeat=3) if any(way)], np.float32)
        links = [joined([mesh for mesh, *_ in parts]).vertices[:, :3] for parts in self.parts]
        return [
            points[[(points @ way).argmax() for way in around]] if len(points) else points
            for points in links
        ]


def file_meshes(store: Store) -> FileMeshes | None:
    """In a still, they are not simplified, even if that means waiting for them."""
    robot, job = store.scene.robot, store.jobs.get(VISUALS)
    loaded = job.result if job else None
    if job and store.taking_still and not (loaded and loaded.exact):
        loaded = _exact(robot, store.scene.mesh_folder, job.ticket)
    return meshes_of(robot, loaded) if loaded else None


@lru_cache(maxsize=1)
def _exact(robot: Robot, mesh_folder: str, _ticket: int) -> Loaded | None:
    *_, loaded = load_visuals(robot, mesh_folder, exact=True)
    return loaded if isinstance(loaded, Loaded) else None


@lru_cache(maxsize=2)
def meshes_of(robot: Robot, loaded: Loaded) -> FileMeshes:
    moving = finger_motions(robot, 0.0)
    groups: dict[tuple[int | str, tuple[str, ...], float], list[Mesh]] = defaultdict(list)
    for piece in loaded.pieces:
        owner = piece.link if piece.link in moving else piece.carrier
        groups[owner, _hex(piece.colour), piece.opacity].append(
            Mesh.of(piece.positions, piece.normals, piece.triangles)
        )
    for visual in loaded.primitives:
        owner = visual.link if visual.link in moving else visual.carrier
        groups[owner, _hex(visual.colour), visual.opacity].append(_primitive(visual))
    radius = 0.7 * float(np.median(skeleton_of(robot).radii))
    for carrier, start, end in loaded.sticks:
        groups[carrier, (AT_REST,), 1.0].append(capsule(start, end, (radius, radius), 0, 10))
    links = range(len(robot.links) + 1)
    parts = [
        [
            (joined(meshes), colour, opacity)
            for (carrier, colour, opacity), meshes in groups.items()
            if carrier == link
        ]
        for link in links
    ]
    fingers = [
        (name, (joined(meshes), colour, opacity))
        for (name, colour, opacity), meshes in groups.items()
        if isinstance(name, str)
    ]
    return FileMeshes(parts, [link in loaded.whole for link in links], fingers)


def _hex(colour: tuple[float, ...] | None) -> tuple[str, ...]:
    if colour is None:
        return ()
    return (
        "#" + "".join(f"{round(255 * (DARKEST + (1 - DARKEST) * part)):02X}" for part in colour),
    )


def _primitive(visual: Visual) -> Mesh:
    size = np.maximum(np.abs(visual.size), 1e-9)
    end, radius = size[2] * Z / 2, size[0] / 2
    if visual.shape == "box":
        mesh = unit_cube()
    elif visual.shape == "sphere":
        mesh, size = unit_ball(), size / 2
    elif visual.shape == "capsule":
        mesh, size = capsule(-end, end, (radius, radius), 0, 24), np.ones(3)
    else:
        mesh, size = drum(-end, end, radius, 0, 24), np.ones(3)
    normals = unit(mesh.vertices[:, 3:6] / size) @ visual.T[:3, :3].T
    return Mesh.of(transform(visual.T, mesh.vertices[:, :3] * size), normals, mesh.triangles)
