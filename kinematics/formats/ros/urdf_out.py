"""A robot's chain as URDF: joints, limits, mimics, inertials and visuals."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from kinematics.formats.ros.urdf_inertials_out import add_inertial, masses_of, token_at
from kinematics.formats.ros.urdf_mimics_out import Term, terms_of
from kinematics.formats.ros.urdf_visuals_out import VisualWriter
from kinematics.formats.ros.xml_out import add_joint, comment, numbers
from kinematics.formats.writing import printable, tidy
from kinematics.geometry.arrays import norm
from kinematics.geometry.rigid import inverse, pose
from kinematics.model.robot import Robot

FORMAT = 1
USUAL_EFFORT = "1000"  # URDF demands one, and kinematics has none.
# Left to itself, MuJoCo drops the visuals, the tool's frame, and the folder from a mesh's name.
_FOR_MUJOCO = dict.fromkeys(
    ("discardvisual", "fusestatic", "strippath", "inertiafromgeom"), "false"
)


def urdf_bytes(robot: Robot, visuals: VisualWriter) -> bytes:
    root = Element("robot", name=printable(robot.name) or "robot")
    comment(root, f"Written by Elbowroom, format {FORMAT}")
    SubElement(SubElement(root, "mujoco"), "compiler", _FOR_MUJOCO)
    visuals.add(SubElement(root, "link", name="base_link"), 0, np.eye(4))
    masses, terms = masses_of(robot), terms_of(robot)
    taken = {"tool_joint"}
    drivers = [_unused(joint.name, index + 1, taken) for index, joint in enumerate(robot.joints)]

    T_world_parent, parent = np.eye(4), "base_link"
    for index, (link, axis) in enumerate(
        zip(robot.links, robot.chain.frames_at_zero[:, :3, 2], strict=False)
    ):
        prismatic = bool(robot.chain.prismatic[index])
        tight = robot.chain.frames_at_zero[index, :3, 3]
        T = pose(
            link.T_world_link[:3, :3],
            link.mount if prismatic or norm(link.mount - tight) < 2 * robot.size else tight,
        )
        for number, term in enumerate(terms[index], 1):
            last = number == len(terms[index])
            child = f"link_{index + 1}" + f"_coupling_{number}" * (not last)
            body = SubElement(root, "link", name=child)
            add_inertial(body, *(masses[index] if last else token_at(T[:3, 3])), inverse(T))
            if last:
                visuals.add(body, index + 1, inverse(T))
            driver = drivers[term.joint]
            name = driver if term.drives else _unused(f"{driver}_follower", index + 1, taken)
            limits = _limits(robot, term, prismatic)
            kind = "prismatic" if prismatic else "revolute" if "lower" in limits else "continuous"
            element = add_joint(root, name, kind, parent, child, inverse(T_world_parent) @ T)
            SubElement(element, "axis", xyz=numbers(term.sense * axis @ T[:3, :3]))
            SubElement(element, "limit", limits)
            if not term.drives:
                ratio, offset = repr(term.multiplier), repr(term.offset)
                SubElement(element, "mimic", joint=driver, multiplier=ratio, offset=offset)
            T_world_parent, parent = T, child
    SubElement(root, "link", name="tool0")
    add_joint(root, "tool_joint", "fixed", parent, "tool0", inverse(T_world_parent) @ robot.M)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _unused(name: str, number: int, taken: set[str]) -> str:
    """A joint's name, made unlike those that are ``taken``, which it then joins."""
    name = printable(name) or "joint"
    while name in taken:
        name += f"_{number}"
    taken.add(name)
    return name


def _limits(robot: Robot, term: Term, prismatic: bool) -> dict[str, str]:
    joint = robot.joints[term.joint]
    endless = not prismatic and math.isinf(joint.lower) and math.isinf(joint.upper)
    ends = sorted(term.multiplier * float(end[term.joint]) + term.offset for end in robot.span)
    limits = {} if endless else {"lower": str(tidy(ends[0])), "upper": str(tidy(ends[1]))}
    velocity = tidy(abs(term.multiplier) * (joint.speed or 0))
    if joint.acceleration:
        limits["acceleration"] = str(tidy(abs(term.multiplier) * joint.acceleration))
    return limits | {"effort": USUAL_EFFORT, "velocity": str(velocity)}
