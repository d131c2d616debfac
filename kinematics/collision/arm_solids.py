"""An arm as solids: its file's shapes, else the generated ones; and which can hit each other."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from kinematics.collision.file_shapes import FileSolids, Solid, file_solids, solids_key
from kinematics.collision.pairs import Pairs
from kinematics.collision.shapes import Form, Placed, primitive, tapered_capsule
from kinematics.geometry.arrays import Array, cross, dot, norm
from kinematics.geometry.rigid import inverse, pose, transform
from kinematics.geometry.rotations import basis_along
from kinematics.model.body import Bar, BodyPart, Drum, body_parts, finger_parts, palm_parts
from kinematics.model.caching import cached_on_first
from kinematics.model.forward import link_motions
from kinematics.model.gripper import Gripper, generated_gripper
from kinematics.model.robot import Robot
from kinematics.model.skeleton import skeleton_of

SAMPLES = 12  # Configurations that must all show a contact, as home does, for "always".
ONE_JOINT_WITHIN = 2.4  # Radii: generated housings, of 1.17 radii each, merge when nearer.
MEET_WITHIN, CROSSING_SINE = 1e-3, 0.1  # Arm sizes; and for axes that are plainly not parallel.


class ArmSolids:
    """A file's arm that is ``gripping`` has its fingers open, or a gripper on its bare flange.

    A generated gripper that stands out beyond the tool point likewise counts only then.
    """

    def __init__(self, robot: Robot, from_file: FileSolids, gripping: bool) -> None:
        self.robot, last = robot, len(robot.links)
        gripper, opened = generated_gripper(robot), {}
        if solids_key(robot):
            from kinematics.formats.ros.hand import finger_motions, gripper_of

            gripper = gripper_of(robot)
            opened = finger_motions(robot, gripper.stroke) if gripping else {}
        self.solids = [
            replace(solid, T=opened.get(solid.name, np.eye(4)) @ robot.T_world_base @ solid.T)
            for solid in from_file.solids
        ]
        for link, parts in enumerate(body_parts(robot, gripper=gripper)):
            if link in from_file.whole:
                added = link == last and gripping and not gripper.own
                parts = [*palm_parts(robot, gripper), *finger_parts(robot, gripper)] * added
            elif link == last and not gripping and _stands_out(robot, gripper):
                parts = parts[: -len(palm_parts(robot, gripper) + finger_parts(robot, gripper))]
            self.solids += [Solid(link, *_placed(part), generated=True) for part in parts]
        self.links = np.array([solid.link for solid in self.solids], int)

    @cached_property
    def standing(self) -> Array:
        """The solids that a floor does not count: the column's, and any joint's at its foot."""
        skeleton = skeleton_of(self.robot)
        foot = skeleton.mounts[skeleton.rail]
        at_the_foot = [
            s.generated and (np.abs(transform(inverse(s.T), foot)) <= s.shape.half).all()
            for s in self.solids
        ]
        low = np.array(at_the_foot, bool) & (skeleton.clearance == 0)
        return np.asarray((self.links <= skeleton.rail + 1) | low)

    @cached_property
    def self_pairs(self) -> Pairs:
        """Those whose contact means something, with the earlier link first."""
        robot, links = self.robot, self.links
        # A piston or a second arm is not where it is drawn, at rest; fingers nearly are.
        placed = np.array([s.own for s in self.solids], bool) | (links == len(robot.links))
        generated = np.array([s.generated for s in self.solids], bool)
        joined = self._joined()[links[:, None], links] & (generated[:, None] | generated)
        # Simple shapes that stand in for meshes bulge into the room that a wrist or shoulder needs.
        rough = np.array([s.rough for s in self.solids], bool)
        joined |= self._two_axes_meet()[links[:, None], links] & rough[:, None] & rough
        apart = (links[:, None] + 1 < links) & placed[:, None] & placed & ~joined
        pairs = Pairs(self.solids, *np.nonzero(apart))
        both = links[pairs.a] * (len(robot.links) + 1) + links[pairs.b]
        at_home = [pair for _, pair, _ in pairs.overlaps(link_motions(robot, robot.home[None]))]
        random = np.random.default_rng(0)
        samples = link_motions(robot, random.uniform(*robot.working_range, (SAMPLES, robot.dof)))
        always = [
            two
            for two in set(both[at_home].tolist())
            if pairs.only(both == two).any_overlap(samples).all()
        ]
        return pairs.only(~np.isin(both, always))

    def _two_axes_meet(self) -> Array:
        """For each two links, whether just two joints are between them, and those axes intersect."""
        frames = self.robot.chain.frames_at_zero[:-1, :3]
        normals = cross(frames[:-1, :, 2], frames[1:, :, 2])
        offsets = np.abs(dot(np.diff(frames[..., 3], axis=0), normals))
        sines = norm(normals)
        meet = (sines > CROSSING_SINE) & (offsets < MEET_WITHIN * self.robot.size * sines)
        return np.diag(meet, 2)

    def _joined(self) -> Array:
        """For each two links, whether those between are too short to part their generated joints."""
        skeleton = skeleton_of(self.robot)
        lengths = np.array([norm(np.diff(path, axis=0)).sum() for path in skeleton.paths])
        ends = lengths.cumsum()
        between = (ends - lengths) - ends[:, None]
        return np.asarray(between < ONE_JOINT_WITHIN * skeleton.radii[:, None])


def arm_solids(robot: Robot, gripping: bool = False) -> ArmSolids:
    # With its limits switched off, an arm's rails are still as long as they are drawn.
    return _arm_solids(robot.with_limits, file_solids(robot), gripping)


@cached_on_first
def _arm_solids(robot: Robot, from_file: FileSolids, gripping: bool) -> ArmSolids:
    return ArmSolids(robot, from_file, gripping)


def _stands_out(robot: Robot, gripper: Gripper) -> bool:
    """Whether its fingertips are beyond the tool point, which must be able to come up to things."""
    return bool(norm(gripper.T_tool_grip[:3, 3]) > MEET_WITHIN * robot.size)


def _placed(part: BodyPart) -> Placed:
    span = part.end - part.start
    length, middle = float(norm(span)), (part.start + part.end) / 2
    along = span / length if length else np.array([0.0, 0.0, 1.0])
    if isinstance(part, Bar):
        half = np.array([*part.widths, length]) / 2
        return pose(basis_along(along, part.side), middle), primitive(Form.BOX, half)
    if isinstance(part, Drum):
        drum = primitive(Form.CYLINDER, (part.radius, part.radius, length / 2))
        return pose(basis_along(along), middle), drum
    T, limb = tapered_capsule(length, *part.radii)
    return pose(basis_along(along), part.start) @ T, limb
