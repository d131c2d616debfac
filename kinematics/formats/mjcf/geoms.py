"""MuJoCo's geoms as URDF visuals and collision shapes."""

import os
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote
from xml.etree.ElementTree import Element

import numpy as np

from kinematics.formats.mjcf.compiler import Compiled
from kinematics.formats.ros.meshes import Part, simplified
from kinematics.formats.ros.xml_out import add_shape, add_visual, numbers
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import from_quaternion

SPHERE, CAPSULE, ELLIPSOID, CYLINDER, BOX, MESH = range(2, 8)  # mjtGeom; planes come before.
GROUPS_SHOWN = 3  # As in MuJoCo's viewer. By custom, the later groups are for collisions.
UNPAINTED = (0.5, 0.5, 0.5, 1.0)
INLINE_TRIANGLES = 250_000  # In all: they go into scenes, which must stay below 20 MB.


def placed(model: SimpleNamespace, kind: str, index: int) -> Array:
    """The pose of a body, site, geom or mesh in what carries it."""
    position, quaternion = (getattr(model, f"{kind}_{part}")[index] for part in ("pos", "quat"))
    return pose(from_quaternion(quaternion), position)


class GeomWriter:
    def __init__(self, compiled: Compiled, folder: Path) -> None:
        """Mesh files are named from ``folder``."""
        self._model, self._files, self._folder = compiled.model, compiled.meshes, folder
        model = compiled.model
        bodies = range(len(model.body_mass))
        used = [g for body in bodies for g in (*self._shown(body), *self._colliding(body))]
        meshes = [model.geom_dataid[geom] for geom in used if model.geom_type[geom] == MESH]
        inline = sum(int(model.mesh_facenum[mesh]) for mesh in meshes if not self._named(mesh))
        self._share = INLINE_TRIANGLES / max(inline, INLINE_TRIANGLES)

    def _named(self, mesh: int) -> Path | None:
        """Its file, unless only MuJoCo's own triangles will do."""
        file = self._files[mesh]
        return file.path if file and (file.drawable or not file.read) else None

    def add(self, link: Element, body: int) -> None:
        model = self._model
        for geom in self._shown(body):
            shape, attributes, T_geom_shape = self._shape(geom)
            T = placed(model, "geom", geom) @ T_geom_shape
            # MuJoCo takes no colour from a mesh file.
            add_visual(link, T, shape, attributes, self._rgba(geom)).set("painted", "true")
        for geom in self._colliding(body):
            shape, attributes, T_geom_shape = self._shape(geom)
            T = placed(model, "geom", geom) @ T_geom_shape
            add_shape(link, "collision", T, shape, attributes)

    def _colliding(self, body: int) -> list[int]:
        """Empty if they are just those that are shown, which then serve for both."""
        model = self._model
        chosen = (model.geom_bodyid == body) & ((model.geom_contype | model.geom_conaffinity) != 0)
        chosen &= (model.geom_type >= SPHERE) & (model.geom_type <= MESH)
        geoms = list(np.flatnonzero(chosen).tolist())
        return [] if self._is_marker(body) or geoms == self._shown(body) else geoms

    def _is_marker(self, body: int) -> bool:
        """Whether it only marks a goal."""
        model, root = self._model, self._model.body_rootid[body]
        jointed = root in model.body_rootid[model.jnt_bodyid]
        return bool(model.body_mocapid[root] >= 0 and not jointed)

    def _rgba(self, geom: int) -> Array:
        own, material = self._model.geom_rgba[geom], self._model.geom_matid[geom]
        plain = material >= 0 and tuple(own.tolist()) == UNPAINTED
        return np.array(self._model.mat_rgba[material] if plain else own, float)

    def _shown(self, body: int) -> list[int]:
        """Where a group holds meshes that are only for show, colliding geoms of other groups hide."""
        model = self._model
        if self._is_marker(body):
            return []
        kind, group = model.geom_type, model.geom_group
        shown = (model.geom_bodyid == body) & (group < GROUPS_SHOWN)
        shown &= (kind >= SPHERE) & (kind <= MESH)
        collides = (model.geom_contype != 0) | (model.geom_conaffinity != 0)
        if (for_show := group[shown & ~collides & (kind == MESH)]).size:
            shown &= ~collides | np.isin(group, for_show)
        return list(np.flatnonzero(shown).tolist())

    def _shape(self, geom: int) -> tuple[str, dict[str, str], Array]:
        kind, half = self._model.geom_type[geom], self._model.geom_size[geom]
        if kind == MESH:
            return self._mesh(int(self._model.geom_dataid[geom]))
        if kind in (BOX, ELLIPSOID):
            return "box" if kind == BOX else "ellipsoid", {"size": numbers(2 * half)}, np.eye(4)
        if kind == SPHERE:
            return "sphere", {"radius": numbers(half[0])}, np.eye(4)
        size = {"radius": numbers(half[0]), "length": numbers(2 * half[1])}
        return "capsule" if kind == CAPSULE else "cylinder", size, np.eye(4)

    def _mesh(self, mesh: int) -> tuple[str, dict[str, str], Array]:
        """MuJoCo moves a mesh to its own centre of mass, and the geom to make up for it."""
        model = self._model
        count = int(model.mesh_facenum[mesh])
        if name := self._named(mesh):
            with suppress(ValueError):  # It is on another drive.
                name = Path(os.path.relpath(name, self._folder))
            scale = numbers(model.mesh_scale[mesh])
            given = {"filename": quote(name.as_posix(), "/: "), "scale": scale}
            return "mesh", given, inverse(placed(model, "mesh", mesh))
        vertices = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
        corners = model.mesh_face[model.mesh_faceadr[mesh] :][:count]
        part = simplified(Part(vertices.astype(float), corners, None), int(self._share * count))
        given = {
            "vertices": " ".join(f"{value:.6g}" for value in part.vertices.ravel().tolist()),
            "corners": " ".join(map(str, part.triangles.ravel().tolist())),
        }
        return "triangles", given, np.eye(4)
