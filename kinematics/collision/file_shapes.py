"""The shapes that a robot's file gives its links for collisions. They are read once for each file."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from kinematics.collision.shapes import Form, Placed, Shape, mesh, primitive
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.model.descriptions import UrdfChain
from kinematics.model.robot import Robot

if TYPE_CHECKING:
    from kinematics.formats.ros.meshes import Part
    from kinematics.formats.ros.urdf_visuals import Visual

FILES_KEPT = 4


@dataclass(frozen=True, eq=False)
class Solid:
    """A shape that moves with a link."""

    link: int  # 0 is the base.
    T: Array  # With every axis at zero.
    shape: Shape
    own: bool = True  # It is the link's body, and not a side branch at rest.
    generated: bool = False
    rough: bool = False  # A box, cylinder or the like, for a link that looks like a mesh.
    name: str = ""  # Of its own link in the file.


@dataclass(frozen=True, eq=False)
class FileSolids:
    """What ``read_solids`` found, in the base's frame."""

    solids: tuple[Solid, ...] = ()
    whole: frozenset[int] = frozenset()  # The links that need no generated body.
    stamps: tuple[tuple[Path, int], ...] = ()  # Each mesh file, and when it was written.
    mesh_folder: str = ""


_NONE = FileSolids()
_kept: dict[Hashable, FileSolids] = {}


def solids_key(robot: Robot) -> Hashable:
    """Equal for robots with the same shapes from a file, as after a change of tool; else None."""
    chain = robot.description
    if not isinstance(chain, UrdfChain) or not chain.text:
        return None
    return chain.text, chain.folder, chain.inputs.packages, chain.base, chain.tip


def solids_ready(robot: Robot) -> bool:
    """Whether collisions can be checked without first reading a mesh file."""
    chain, key = robot.description, solids_key(robot)
    return key in _kept or not (isinstance(chain, UrdfChain) and "<mesh" in chain.text)


def keep_solids(robot: Robot, solids: FileSolids) -> None:
    """Use these from now on. So a window can have them read in another process."""
    key = solids_key(robot)
    _kept.pop(key, None)
    _kept[key] = solids
    for oldest in list(_kept)[:-FILES_KEPT]:
        _kept.pop(oldest, None)


def file_solids(robot: Robot) -> FileSolids:
    if (key := solids_key(robot)) is None:
        return _NONE
    found = _kept.get(key)
    if found is None or any(_written(path) != when for path, when in found.stamps):
        found = read_solids(robot, found.mesh_folder if found else "")
        keep_solids(robot, found)
    return found


def read_solids(robot: Robot, mesh_folder: str = "") -> FileSolids:
    """For each link of the file: its collision shapes if they can all be read, else its visuals."""
    from kinematics.formats.ros.urdf_visuals import looks_of

    by_link: dict[str, tuple[list[Visual], list[Visual]]] = {}
    for rank, tag in enumerate(("collision", "visual")):
        for visual in looks_of(robot, tag).visuals:
            by_link.setdefault(visual.link, ([], []))[rank].append(visual)
    every = [visual for both in by_link.values() for some in both for visual in some]
    reader, T_base_world = _Reader(robot, mesh_folder, every), inverse(robot.T_world_base)
    solids, lacking = list[Solid](), set[int]()
    for name, (collisions, visuals) in by_link.items():
        if name.endswith("_sc") and name.removesuffix("_sc") in by_link:
            continue  # By custom, a controller's swollen safety zone round that link.
        chosen = collisions if collisions and all(map(reader.has, collisions)) else visuals
        for visual in chosen or collisions:
            if visual.own and not reader.has(visual):
                lacking.add(visual.carrier)
            rough = visual.shape != "mesh" and chosen is collisions and any(v.file for v in visuals)
            solids += [
                Solid(
                    visual.carrier,
                    T_base_world @ visual.T @ T,
                    shape,
                    visual.own,
                    rough=rough,
                    name=name,
                )
                for T, shape in reader.shapes(visual)
            ]
    whole = frozenset({solid.link for solid in solids if solid.own} - lacking)
    return FileSolids(tuple(solids), whole, tuple(reader.stamps), mesh_folder)


def _written(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


class _Reader:
    def __init__(self, robot: Robot, mesh_folder: str, visuals: list[Visual]) -> None:
        from kinematics.formats.ros.mesh_paths import mesh_files
        from kinematics.formats.ros.meshes import MAX_TRIANGLES

        names = [visual.file for visual in visuals if visual.file]
        self._paths = mesh_files(robot, mesh_folder, names) if names else {}
        self._files: dict[str, list[Part]] = {}
        self._room = MAX_TRIANGLES
        self.stamps: list[tuple[Path, int]] = []

    def has(self, visual: Visual) -> bool:
        return not visual.file or bool(self._parts(visual.file))

    def _parts(self, name: str) -> list[Part]:
        from kinematics.formats.ros.meshes import read_mesh

        if name not in self._files and (path := self._paths[name]):
            self.stamps.append((path, _written(path)))
            try:
                self._files[name] = read_mesh(path, self._room)
            except KinematicsError:
                self._files[name] = []
            self._room -= sum(len(part.triangles) for part in self._files[name])
        return self._files.get(name, [])

    def shapes(self, visual: Visual) -> Iterator[Placed]:
        half = np.abs(visual.size) / 2
        if visual.shape == "capsule":
            yield np.eye(4), primitive(Form.CAPSULE, half + (0, 0, half[0]))
        elif visual.shape != "mesh":
            forms = {"box": Form.BOX, "cylinder": Form.CYLINDER, "sphere": Form.ELLIPSOID}
            yield np.eye(4), primitive(forms[visual.shape], half)
        elif parts := [visual.inline] if visual.inline else self._parts(visual.file):
            firsts = np.cumsum([0, *(len(part.vertices) for part in parts[:-1])])
            yield mesh(
                np.vstack([part.vertices for part in parts]) * visual.size,
                np.vstack([part.triangles + n for part, n in zip(parts, firsts, strict=True)]),
            )
