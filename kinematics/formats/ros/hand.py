"""The gripper of any robot: a URDF's own fingers, or else the generated one."""

from dataclasses import dataclass, replace

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.formats.ros.urdf_tree import Tree, TreeJoint, origin_of
from kinematics.formats.ros.urdf_visuals import GENERATED, SHORTEST_OTHER_ARM, tree_of
from kinematics.geometry.arrays import Array, across, cross, dot, frozen, norm, unit
from kinematics.geometry.rigid import inverse, pose
from kinematics.geometry.rotations import basis_along, rotation_exp
from kinematics.model.caching import cached_on_first
from kinematics.model.descriptions import UrdfChain
from kinematics.model.gripper import FINGER_SHARE, LENGTH, STEM, Gripper, generated_gripper
from kinematics.model.robot import Robot

WIDEST_SWING_RAD = 0.8  # A hinged finger that opens further no longer faces the part.
ALONG_COSINE = 0.95  # A hand this near to pointing along an axis of the tool frame does so.
ON_AXIS_M = 1e-4  # A finger's joint this near the gripper's axis is on neither side of it.


@dataclass(frozen=True, eq=False)
class _Finger:
    """A joint beyond the arm's last one, in the world with every joint at zero."""

    joint: TreeJoint
    point: Array
    axis: Array
    driver: str  # Itself, or the joint that it mimics, with the next two.
    multiplier: float
    offset: float
    limits: tuple[float, float]  # The driver's.

    def motion(self, driven: float) -> Array:
        value = self.multiplier * driven + self.offset
        if self.joint.type == "prismatic":
            return pose(position=value * self.axis)
        R = rotation_exp(value * self.axis)
        return pose(R, self.point - R @ self.point)


@dataclass(frozen=True, eq=False)
class _Hand:
    gripper: Gripper
    fingers: tuple[_Finger, ...] = ()
    travel: tuple[tuple[str, float, float], ...] = ()  # Each driver, closed and open.


def gripper_of(robot: Robot) -> Gripper:
    """The size of a file's own hand is estimated from its joints, so that it needs no meshes."""
    return _hand_of(robot).gripper


def finger_motions(robot: Robot, opening: float) -> dict[str, Array]:
    """How each link of a file's own fingers moves from zero, for a gap of ``opening`` metres.

    The motions are in the world, with the arm's joints at zero.
    """
    hand, chain = _hand_of(robot), robot.description
    if not (hand.fingers and isinstance(chain, UrdfChain)):
        return {}
    tree, share = tree_of(chain.text)[1], opening / hand.gripper.stroke
    values = {name: closed + share * (wide - closed) for name, closed, wide in hand.travel}
    motions: dict[str, Array] = {}
    for finger in hand.fingers:  # Parents first.
        moved = motions.get(finger.joint.parent, np.eye(4)) @ finger.motion(
            values.get(finger.driver, 0.0)
        )
        motions |= dict.fromkeys(tree.downwards(finger.joint.child), moved)
    return motions


@cached_on_first
def _hand_of(robot: Robot) -> _Hand:
    chain, usual = robot.description, generated_gripper(robot)
    if not (isinstance(chain, UrdfChain) and chain.text):
        return _Hand(usual)
    tree = tree_of(chain.text)[1]
    wrist, T_world_flange = tree.body_of(chain.tip), robot.M @ inverse(chain.T_flange_tool)
    # A chain that ends short of the hand, or runs towards the root, has no fingers at its tip.
    at_the_end = wrist == robot.links[-1].name and tree.depths()[wrist] <= SHORTEST_OTHER_ARM
    fingers = _fingers(tree, wrist, chain.tip, T_world_flange) if at_the_end else []
    if fingers and (hand := _own_hand(robot, usual, tree, fingers)):
        return hand
    if not any(tree.links[name].all("visual") for name in tree.downwards(wrist, rigid=True)):
        return _Hand(usual)
    if GENERATED in chain.text:  # An export of the generated arm, with its gripper.
        return _Hand(replace(usual, own=True))
    return _Hand(_on_the_flange(robot, usual, T_world_flange[:3, 3]))


def _on_the_flange(robot: Robot, usual: Gripper, flange: Array) -> Gripper:
    """With its fingertips at the tool point, if that is far enough out."""
    T, length = robot.M @ usual.T_tool_grip, LENGTH * usual.radius
    approach, tool = T[:3, 2], robot.M[:3, 3]
    room = float(dot(tool - flange, approach))
    reach = max(room, length + STEM * usual.radius)
    T_tool_grip = inverse(robot.M) @ pose(T[:3, :3], tool + (reach - room) * approach)
    return replace(
        usual,
        T_tool_grip=frozen(T_tool_grip),
        depth=FINGER_SHARE * length,
        stem=reach - length,
        added=True,
    )


def _fingers(tree: Tree, wrist: str, tip: str, T_world_tip: Array) -> list[_Finger]:
    links, placed = tree.downwards(wrist), {wrist: np.eye(4)}
    try:
        for name in links[1:]:
            placed[name] = placed[tree.above[name].parent] @ origin_of(tree.above[name].element)
        T_world_wrist = T_world_tip @ inverse(placed[tip])
        found = [_finger(tree, tree.above[n], T_world_wrist @ placed[n]) for n in links[1:]]
    except KinematicsError:  # A fault off the chain does not keep the arm from opening.
        return []
    return [finger for finger in found if finger]


def _finger(tree: Tree, joint: TreeJoint, T: Array) -> _Finger | None:
    driver, multiplier, offset, seen = joint, 1.0, 0.0, {joint.name}
    while (mimic := driver.element.first("mimic")) is not None:
        if (name := mimic.text("joint")) in seen or name not in tree.joints:
            return None
        seen.add(name)
        offset += multiplier * mimic.number("offset")
        multiplier *= mimic.number("multiplier", 1.0)
        driver = tree.joints[name]
    limit = driver.element.optional("limit")
    limits = limit.number("lower"), limit.number("upper")
    axis = joint.element.optional("axis").numbers("xyz", (1, 0, 0))
    limited = driver.type in ("revolute", "prismatic") and limits[0] < limits[1]
    if not (joint.moves and limited and norm(axis) > 0):
        return None
    return _Finger(joint, T[:3, 3], T[:3, :3] @ unit(axis), driver.name, multiplier, offset, limits)


def _own_hand(robot: Robot, usual: Gripper, tree: Tree, fingers: list[_Finger]) -> _Hand | None:
    """None if no joint moves anything towards the gripper's axis."""
    approach, tool = (robot.M @ usual.T_tool_grip)[:3, 2], robot.M[:3, 3]
    nearest = max([*robot.M[:3, :3].T, *-robot.M[:3, :3].T], key=lambda a: float(dot(a, approach)))
    approach = nearest if dot(nearest, approach) > ALONG_COSINE else approach
    moving = {finger.joint.child for finger in fingers}
    roots = [f for f in fingers if tree.body_of(f.joint.parent) not in moving]
    beyond = min(float(dot(tool - finger.point, approach)) for finger in roots)
    hinged = any(finger.joint.type != "prismatic" for finger in roots)
    # A tool point among the fingers is between their pads; else it is behind them, at the flange.
    depth = beyond if beyond > usual.radius else (4.0 if hinged else 2.0) * usual.radius
    tip = tool + (depth - beyond) * approach
    travel: dict[str, tuple[float, float]] = {}
    strokes: list[Array] = []
    for finger in roots:
        aside, slides = across(finger.point - tip, approach), finger.joint.type == "prismatic"
        rate = finger.axis if slides else cross(finger.axis, tip + aside - finger.point)
        rate = finger.multiplier * across(rate, approach)
        low, high = finger.limits
        outwards = float(dot(unit(rate), aside))
        if abs(outwards) < ON_AXIS_M:
            outwards = abs(high) - abs(low) or 1.0
        span = high - low if slides else min(high - low, WIDEST_SWING_RAD)
        if slides or not low < 0 < high:
            closed = low if outwards > 0 else high
        else:  # Of a long swing, the part nearest to how the file has it at rest.
            closed = max(low, -span) if outwards > 0 else min(high, span)
        ends = travel.setdefault(finger.driver, (closed, closed + np.copysign(span, outwards)))
        strokes.append(rate * (ends[1] - ends[0]))
    widest = max(strokes, key=lambda stroke: float(norm(stroke)))
    if norm(widest) < ON_AXIS_M:
        return None
    along = dot(np.array(strokes), unit(widest))
    T_tool_grip = frozen(inverse(robot.M) @ pose(basis_along(approach, unit(widest)), tip))
    stroke, depth = float(along.max() - min(along.min(), 0)), min(depth, 2.0 * usual.radius)
    gripper = replace(usual, T_tool_grip=T_tool_grip, stroke=stroke, depth=depth, own=True)
    return _Hand(gripper, tuple(fingers), tuple((name, *ends) for name, ends in travel.items()))
