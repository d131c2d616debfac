"""The small elements from which URDF is written."""

from xml.etree.ElementTree import Comment, Element, SubElement

import numpy as np
from numpy.typing import ArrayLike

from kinematics.formats.writing import tidy
from kinematics.geometry.arrays import Array
from kinematics.geometry.rotations import to_rpy


def numbers(values: ArrayLike) -> str:
    return " ".join(str(tidy(value)) for value in np.ravel(values).astype(float).tolist())


def comment(parent: Element, text: str) -> None:
    """Not for a user's text, which could end the comment."""
    parent.append(Comment(f" {text} "))


def add_origin(parent: Element, T: Array) -> None:
    SubElement(parent, "origin", xyz=numbers(T[:3, 3]), rpy=numbers(to_rpy(T[:3, :3])))


def add_joint(root: Element, name: str, kind: str, parent: str, child: str, T: Array) -> Element:
    element = SubElement(root, "joint", name=name, type=kind)
    SubElement(element, "parent", link=parent)
    SubElement(element, "child", link=child)
    add_origin(element, T)
    return element


def add_mass(link: Element, kilograms: float, T_link_centre: Array, inertia: Array) -> None:
    element = SubElement(link, "inertial")
    add_origin(element, T_link_centre)
    SubElement(element, "mass", value=repr(float(kilograms)))
    entries = {
        f"i{'xyz'[i]}{'xyz'[j]}": f"{inertia[i, j] + 0.0:.15g}"
        for i in range(3)
        for j in range(i, 3)
    }
    SubElement(element, "inertia", entries)


def add_shape(
    link: Element, tag: str, T_link_shape: Array, shape: str, attributes: dict[str, str]
) -> Element:
    element = SubElement(link, tag)
    add_origin(element, T_link_shape)
    SubElement(SubElement(element, "geometry"), shape, attributes)
    return element


def add_visual(
    link: Element, T_link_shape: Array, shape: str, attributes: dict[str, str], rgba: ArrayLike
) -> Element:
    """Returns the material. Its name is its colour, as ROS gives one name one colour."""
    element = add_shape(link, "visual", T_link_shape, shape, attributes)
    levels = np.rint(255 * np.clip(rgba, 0, 1)).astype(int)
    name = "colour_" + "".join(f"{level:02x}" for level in levels)
    material = SubElement(element, "material", name=name)
    SubElement(material, "color", rgba=numbers(np.clip(rgba, 0, 1).round(4)))
    return material
