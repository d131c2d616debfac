"""What a URDF file says that its links look like."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.formats.ros.meshes import Part
from kinematics.formats.ros.urdf_tree import Tree, origin_of
from kinematics.formats.ros.xml_tree import Element, parse_xml
from kinematics.formats.text import TextFile
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import inverse
from kinematics.model.descriptions import UrdfChain
from kinematics.model.robot import Robot

SHORTEST_OTHER_ARM = 3  # Moving joints; a shorter side branch is a finger or a piston.
GENERATED = "The shapes that follow are generated from the joint axes."  # A comment in exports.

# The last two are not standard URDF: they hold shapes that come from MJCF.
_SHAPES = ("box", "cylinder", "capsule", "sphere", "mesh", "ellipsoid", "triangles")


@dataclass(frozen=True, eq=False)
class Visual:
    carrier: int  # The link of the chain that moves it; 0 is the base.
    own: bool  # It is that link's body, and not a side branch at rest.
    T: Array  # In the world, with every joint at zero.
    shape: str  # "box", "cylinder", "capsule", "sphere" (an ellipsoid too) or "mesh"
    size: Array  # Extents along its own axes, less a capsule's ends; for a mesh, its scale.
    file: str
    colour: tuple[float, ...] | None
    opacity: float = 1.0
    painted: bool = False  # Its colour hides those in its mesh file.
    inline: Part | None = None  # A mesh that has no file.
    link: str = ""  # Its own link's name in the file.


@dataclass(frozen=True, eq=False)
class Looks:
    visuals: tuple[Visual, ...]
    # Other arms, as (carrier, start, end, visuals of that link), to draw where they have no body.
    sticks: tuple[tuple[int, Array, Array, tuple[Visual, ...]], ...]
    problems: tuple[str, ...]


@lru_cache(maxsize=2)
def tree_of(text: str) -> tuple[Element, Tree]:
    root = parse_xml(TextFile("The robot", text))
    return root, Tree(root)


def looks_of(robot: Robot, tag: str = "visual") -> Looks:
    """With the tag "collision", its collision shapes in the same form."""
    chain = robot.description
    if not isinstance(chain, UrdfChain):
        return Looks((), (), ())
    root, tree = tree_of(chain.text)
    order, placed = tree.downwards(tree.root), {tree.root: np.eye(4)}
    for name in order[1:]:
        placed[name] = placed[tree.above[name].parent] @ origin_of(tree.above[name].element)
    T_world_root = robot.T_world_base @ inverse(placed[chain.base])
    carriers, depth = _carriers(tree, robot, chain.base), tree.depths()
    materials = _materials(tree)
    visuals, sticks, problems, other_arms = [], [], [], set()
    for name in order:
        mine, T = [], T_world_root @ placed[name]
        for element in tree.links[name].all(tag):
            try:
                mine.append(_visual(element, *carriers[name], T, root, materials))
            except KinematicsError as error:
                problems.append(str(error))
        mine = [replace(visual, link=name) for visual in mine if visual.opacity > 0]
        visuals += mine
        above = tree.above.get(name)
        if (
            not carriers[name][1]
            and above
            and (above.parent in other_arms or depth[name] + 1 >= SHORTEST_OTHER_ARM)
        ):
            other_arms.add(name)
            ends = [
                (T_world_root @ placed[j.child])[:3, 3]
                for j in tree.below[name]
                if j.moves or depth[j.child]
            ]
            sticks += [(carriers[name][0], T[:3, 3], end, tuple(mine)) for end in ends]
    return Looks(tuple(visuals), tuple(sticks), tuple(problems))


def _carriers(tree: Tree, robot: Robot, base: str) -> dict[str, tuple[int, bool]]:
    """For each link, the chain link that it goes with, and whether they are one rigid body."""
    on_chain = {link.name: index for index, link in enumerate(robot.links, 1)}
    found, queue = {base: (0, True)}, [base]
    for name in queue:
        joints = [(j, j.child) for j in tree.below[name]] + [
            (j, j.parent) for j in filter(None, [tree.above.get(name)])
        ]
        for joint, other in joints:
            if other not in found:
                carrier, own = found[name]
                found[other] = (
                    (on_chain[other], True)
                    if other in on_chain
                    else (carrier, own and not joint.moves)
                )
                queue.append(other)
    return found


def _materials(tree: Tree) -> dict[str, Element]:
    """The colour that each name was first given inside a link."""
    colours: dict[str, Element] = {}
    for link in tree.links.values():
        for visual in link.all("visual"):
            material = visual.optional("material")
            if (name := material.attributes.get("name")) and (colour := material.first("color")):
                colours.setdefault(name, colour)
    return colours


def _colour(material: Element, root: Element, of_links: dict[str, Element]) -> Element | None:
    """As in ROS, a material of the whole robot overrules a link's own of the same name."""
    name = material.attributes.get("name", "")
    shared = (m.first("color") for m in root.all("material") if m.attributes.get("name") == name)
    return (next(shared, None) if name else None) or material.first("color") or of_links.get(name)


def _visual(
    element: Element,
    carrier: int,
    own: bool,
    T_world_link: Array,
    root: Element,
    materials: dict[str, Element],
) -> Visual:
    geometry, material = element.child("geometry"), element.optional("material")
    shape = next((child for child in geometry.children if child.tag in _SHAPES), None)
    if shape is None:
        raise geometry.error("It needs a box, a cylinder, a capsule, a sphere or a mesh.")
    stated = _colour(material, root, materials)
    rgba = stated.numbers("rgba", (0.8, 0.8, 0.8, 1)).clip(0, 1).tolist() if stated else None
    return Visual(
        carrier,
        own,
        T_world_link @ origin_of(element),
        {"ellipsoid": "sphere", "triangles": "mesh"}.get(shape.tag, shape.tag),
        _size(shape),
        shape.text("filename") if shape.tag == "mesh" else "",
        tuple(rgba[:3]) if rgba else None,
        rgba[3] if rgba else 1.0,
        "painted" in material.attributes,
        _inline(shape) if shape.tag == "triangles" else None,
    )


def _size(shape: Element) -> Array:
    if shape.tag in ("box", "ellipsoid"):
        return shape.numbers("size", (0, 0, 0))
    if shape.tag in ("mesh", "triangles"):
        return shape.numbers("scale", (1, 1, 1))
    across = 2 * shape.number("radius")
    return np.array([across, across, across if shape.tag == "sphere" else shape.number("length")])


def _inline(shape: Element) -> Part:
    vertices, corners = (
        shape.numbers(name, (0, 0, 0) * (len(shape.text(name).split()) // 3)).reshape(-1, 3)
        for name in ("vertices", "corners")
    )
    if corners.min() < 0 or corners.max() >= len(vertices):
        raise shape.error("A corner is not one of the vertices.")
    return Part(vertices, corners.astype(int), None)
