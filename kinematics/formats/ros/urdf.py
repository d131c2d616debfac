"""A robot from one chain through a URDF tree."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np

from kinematics.errors import KinematicsError, RobotFileError, suggestion
from kinematics.formats.ros.urdf_checks import unread
from kinematics.formats.ros.urdf_extras import with_extras
from kinematics.formats.ros.urdf_masses import carried_masses
from kinematics.formats.ros.urdf_tip import choose_tips, note_on_the_rest
from kinematics.formats.ros.urdf_tree import SHORTEST_DIRECTION, Tree, TreeJoint, origin_of
from kinematics.formats.ros.xml_tree import Element, parse_xml
from kinematics.formats.tables.toml_table import LARGEST_NUMBER
from kinematics.formats.text import TextFile
from kinematics.geometry.arrays import Array, norm
from kinematics.geometry.rigid import inverse, screw
from kinematics.model.descriptions import RosInputs, UrdfChain
from kinematics.model.parts import Joint, JointType, Link
from kinematics.model.robot import MAX_JOINTS, Robot


def read_urdf(
    file: TextFile,
    base: str | None,
    tip: str | None,
    folder: str = "",
    inputs: RosInputs | None = None,
) -> Robot:
    """The chain from ``base`` (default: the root) to ``tip`` (default: the arm's tool)."""
    element = parse_xml(file)
    tree = Tree(element)
    connected = tree.downwards(tree.root)
    for role, link in (("base", base), ("tip", tip)):
        if link is not None and link not in connected:
            raise file.error(
                "", f"No link {link!r} to use as the {role}. {suggestion(link, connected)}"
            )
    base, notes = base or tree.root, list(file.notes)
    if tip is None:
        tip, *others = choose_tips(tree, _top_of_body(tree, base)) or [base]
        also = f" Other arms end at: {', '.join(others)}." if others else ""
        notes.append(f"The tool is taken to be link {tip!r}.{note_on_the_rest(tree, tip)}{also}")

    steps = _steps(tree, base, tip)
    moving = {joint.name: joint for joint, _ in steps if joint.moves}
    if not moving:
        raise file.error("", f"No joint moves between link {base!r} and link {tip!r}.")
    if len(moving) > MAX_JOINTS:
        raise element.error(
            f"The chain has {len(moving)} moving joints; the limit is {MAX_JOINTS}."
        )
    drives = {name: _drive(tree, joint, moving) for name, joint in moving.items()}
    drivers = [name for name in moving if drives[name][0] == name]
    for name, (driver, _, _) in drives.items():
        if driver != name:
            notes.append(f"Joint {name!r} follows {driver!r}, so it has no value of its own.")
        elif moving[name].mimics:
            notes.append(f"Joint {name!r} mimics a joint off the chain; here it moves freely.")
    notes += unread(element, (joint.element for joint, _ in steps))

    T, links = np.eye(4), []
    problems: list[RobotFileError] = []
    for joint, downwards in steps:
        T_axis = T @ origin_of(joint.element) if downwards else T
        T = T_axis if downwards else T @ inverse(origin_of(joint.element))
        if joint.moves:
            direction = T_axis[:3, :3] @ _axis(joint) * (1 if downwards else -1)
            axis = screw(direction, None if joint.type == "prismatic" else T_axis[:3, 3])
            name = joint.child if downwards else joint.parent
            driver, multiplier, offset = drives[joint.name]
            index, masses = (
                drivers.index(driver),
                carried_masses(tree, name, T, set(moving), problems),
            )
            links.append(Link(name, axis, T_axis[:3, 3], T, index, multiplier, offset, masses))
    if problems:
        first, more = problems[0], f" So are {len(problems) - 1} more." * (len(problems) > 1)
        notes.append(
            f"{Path(first.file).name}, {first.place}: {first.cause} "
            f"That is left out of the mass matrix.{more}"
        )
    joints = tuple(_joint(moving[name]) for name in drivers)
    if locked := [joint.name for joint in joints if joint.lower == joint.upper]:
        notes.append(f"Equal lower and upper limits hold these joints still: {', '.join(locked)}.")
    name = element.attributes.get("name", "").strip() or Path(file.name).stem
    try:
        ends = UrdfChain(base, tip, text=file.text, folder=folder, inputs=inputs or RosInputs())
        robot = Robot(name, joints, tuple(links), np.eye(4), T, ends, notes=tuple(notes))
    except KinematicsError as error:
        raise element.error(str(error)) from error
    return with_extras(robot, element, tree, base, tip)


def _top_of_body(tree: Tree, link: str) -> str:
    """``link``, unless it is a bare frame: then the link that carries it."""
    while link in tree.above and not tree.above[link].moves and not tree.below[link]:
        link = tree.above[link].parent
    return link


def _steps(tree: Tree, base: str, tip: str) -> list[tuple[TreeJoint, bool]]:
    """The joints from base to tip, and whether each is crossed from parent to child."""
    up, down = tree.path_to(base), tree.path_to(tip)
    shared = sum(a is b for a, b in zip(up, down, strict=False))
    return [(j, False) for j in reversed(up[shared:])] + [(j, True) for j in down[shared:]]


def _axis(joint: TreeJoint) -> Array:
    if joint.type in ("floating", "planar"):
        raise joint.element.error(
            f"Joint {joint.name!r} is {joint.type}, which a serial arm cannot have. "
            f"Choose {joint.child!r} as the base."
        )
    element = joint.element.optional("axis")
    direction = element.numbers("xyz", (1, 0, 0))
    if norm(direction) < SHORTEST_DIRECTION:
        raise element.error(f"The axis of joint {joint.name!r} has zero length.")
    return direction


def _drive(tree: Tree, joint: TreeJoint, chain: dict[str, TreeJoint]) -> tuple[str, float, float]:
    """The joint of the chain that drives this one, with the multiplier and the offset."""
    drive = (joint.name, 1.0, 0.0)
    multiplier, offset, seen = 1.0, 0.0, {joint.name}
    while (mimic := joint.element.first("mimic")) is not None:
        name = mimic.text("joint")
        if name not in tree.joints:
            raise mimic.error(f"There is no joint {name!r}. {suggestion(name, tree.joints)}")
        if name in seen:
            raise mimic.error(f"Joint {name!r} ends up mimicking itself.")
        seen.add(name)
        offset += multiplier * mimic.number("offset")
        multiplier *= mimic.number("multiplier", 1.0)
        joint = tree.joints[name]
        if name in chain:
            drive = (name, multiplier, offset)
    return drive


def _joint(joint: TreeJoint) -> Joint:
    lower, upper = -math.inf, math.inf
    limit = joint.element.optional("limit")
    if joint.type != "continuous":
        if joint.element.first("limit") is None:
            raise joint.element.error(
                f"Joint {joint.name!r} needs a <limit>. One that turns freely is 'continuous'."
            )
        lower, upper = _bound(limit, "lower", -math.inf), _bound(limit, "upper", math.inf)
    speed = _bound(limit, "velocity", math.inf)
    try:
        acceleration = _bound(limit, "acceleration", math.inf)
    except KinematicsError:  # Before URDF 1.2 it means nothing, and may hold anything.
        acceleration = math.inf
    try:
        kind = JointType.PRISMATIC if joint.type == "prismatic" else JointType.REVOLUTE
        rates = (rate if 0 < rate < math.inf else None for rate in (speed, acceleration))
        return Joint(joint.name, kind, lower, upper, *rates)
    except KinematicsError as error:
        raise limit.error(f"Joint {joint.name!r}: {error}") from error


def _bound(limit: Element, name: str, unbounded: float) -> float:
    """Exporters write "no limit" as 1e16, or as the largest float."""
    with suppress(ValueError):
        if float(limit.attributes.get(name, 0)) * math.copysign(1, unbounded) >= LARGEST_NUMBER:
            return unbounded
    return limit.number(name)
