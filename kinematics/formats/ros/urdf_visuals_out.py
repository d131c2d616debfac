"""The visuals of an exported URDF, in the few shapes that every reader of URDF knows."""

import hashlib
import struct
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from kinematics.formats.ros.meshes import Part
from kinematics.formats.ros.shapes import FileShapes
from kinematics.formats.ros.urdf_visuals import GENERATED, Visual
from kinematics.formats.ros.xml_out import add_visual, comment, numbers
from kinematics.geometry.arrays import Array, norm, unit
from kinematics.geometry.rigid import pose
from kinematics.geometry.rotations import X, Z, basis_along
from kinematics.model.body import Bar, BodyPart, Drum, body_parts
from kinematics.model.robot import Robot

SHADES = ((0.86, 0.88, 0.91), (0.37, 0.43, 0.53), (0.61, 0.66, 0.73), (0.61, 0.66, 0.73))
STL_TRIANGLES = 200_000  # The most that MuJoCo reads from one file.
THINNEST_M = 1e-5  # MuJoCo refuses a shape with no volume.
LEAST_AREA_M2 = 1e-8  # A mesh that is smaller still cannot be seen, or given a volume.

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


class VisualWriter:
    """Gives each link the shapes that it is drawn with, and gathers the mesh files that they name.

    Meshes become binary STL, in metres and one file for each colour, as MuJoCo reads no DAE or glTF.
    """

    def __init__(self, robot: Robot, folder: str, mesh_folder: str = "") -> None:
        """``folder`` is where the URDF will say that its meshes are; ``mesh_folder``, where they are now."""
        self.files: dict[str, bytes] = {}
        self._folder, self._generated = folder, body_parts(robot)
        self._shapes = FileShapes(robot, mesh_folder)
        for _ in self._shapes.read():
            pass

    def add(self, link: Element, carrier: int, T_link_world: Array) -> None:
        if carrier == 0 and (lost := len(self._shapes.missing) + len(self._shapes.problems)):
            comment(link, f"{lost} of the robot's own shapes could not be read, and are left out.")
        for visual in self._shapes.visuals:
            if visual.carrier == carrier:
                self._own(link, visual, T_link_world @ visual.T)
        if carrier not in self._shapes.whole and self._generated[carrier]:
            comment(link, GENERATED)
            for part in self._generated[carrier]:
                _generated(link, part, T_link_world)

    def _own(self, link: Element, visual: Visual, T: Array) -> None:
        size = np.maximum(np.abs(visual.size), THINNEST_M)
        rgba = (*(visual.colour or SHADES[0]), visual.opacity)
        if visual.shape == "mesh" or (visual.shape == "sphere" and np.ptp(size)):
            for part in self._shapes.parts(visual) or [_ellipsoid(size, visual.colour)]:
                for data in _stl_files(part):
                    # Named by content: a second export never changes the meshes of a first.
                    name = f"{self._folder}/{hashlib.sha256(data).hexdigest()[:16]}.stl"
                    self.files[name] = data
                    rgba = (*(part.colour or SHADES[0]), visual.opacity)
                    add_visual(link, T, "mesh", {"filename": name}, rgba)
        elif visual.shape == "box":
            add_visual(link, T, "box", {"size": numbers(size)}, rgba)
        elif visual.shape == "sphere":
            add_visual(link, T, "sphere", {"radius": numbers(size[0] / 2)}, rgba)
        else:
            ends = (size[0] / 2,) * 2 if visual.shape == "capsule" else ()
            _cylinder(link, T, size[0] / 2, size[2], ends, rgba)


def _generated(link: Element, part: BodyPart, T_link_world: Array) -> None:
    span, rgba = part.end - part.start, (*SHADES[part.shade], 1.0)
    length = float(norm(span))
    R = basis_along(span if length > 1e-12 else Z, part.side if isinstance(part, Bar) else X)
    T, length = T_link_world @ pose(R, part.start + span / 2), max(length, THINNEST_M)
    if isinstance(part, Bar):
        add_visual(link, T, "box", {"size": numbers([*part.widths, length])}, rgba)
    elif isinstance(part, Drum):
        _cylinder(link, T, part.radius, length, (), rgba)
    else:
        _cylinder(link, T, sum(part.radii) / 2, length, part.radii, rgba)


def _cylinder(
    link: Element,
    T: Array,
    radius: float,
    length: float,
    end_radii: tuple[float, ...],
    rgba: tuple[float, ...],
) -> None:
    """With a sphere at each end, it stands for a capsule, which URDF 1.0 lacks."""
    add_visual(link, T, "cylinder", {"radius": numbers(radius), "length": numbers(length)}, rgba)
    for side, end_radius in zip((-0.5, 0.5), end_radii, strict=False):
        T_end = T @ pose(position=side * length * Z)
        add_visual(link, T_end, "sphere", {"radius": numbers(end_radius)}, rgba)


def _ellipsoid(size: Array, colour: tuple[float, ...] | None) -> Part:
    from trimesh.creation import icosphere

    ball = icosphere(3)
    return Part(np.asarray(ball.vertices) * size / 2, np.asarray(ball.faces), colour)


def _stl_files(part: Part) -> Iterator[bytes]:
    count = -(-len(part.triangles) // (STL_TRIANGLES // 2))  # A flat piece is doubled.
    for triangles in np.array_split(part.triangles, count):
        corners = _with_volume(part.vertices[triangles])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        if norm(normals).sum() / 2 > LEAST_AREA_M2:
            facets = np.zeros(len(corners), _FACET)
            facets["normal"], facets["corners"] = unit(normals), corners
            yield struct.pack("<80sI", b"Elbowroom, metres", len(facets)) + facets.tobytes()


def _with_volume(corners: Array) -> Array:
    """A flat mesh, such as a label, gets a back just behind it."""
    points = corners.reshape(-1, 3) - corners.mean(axis=(0, 1))
    thinnest = np.linalg.eigh(points.T @ points)[1][:, 0]
    if np.ptp(points @ thinnest) >= THINNEST_M:
        return corners
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) @ thinnest
    behind = -np.copysign(THINNEST_M, facing)[:, None, None] * thinnest
    return np.concatenate([corners, corners[:, ::-1] + behind])
