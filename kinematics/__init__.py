"""Forward and inverse kinematics of serial arms.

Units are metres and radians. A pose is the 4x4 matrix of the tool in the world, and a twist is
(omega, v). Robots and results are immutable, and print as short tables.

    >>> import numpy as np
    >>> import kinematics as kin
    >>> robot = kin.load_robot("puma560")
    >>> q = np.radians([10, 30, -100, 20, 40, 0])
    >>> goal = kin.forward(robot, q)
    >>> result = kin.solve_ik(robot, goal, near=q)
    >>> len(result.solutions), np.allclose(result.solutions[0].q, q)
    (8, True)

Where to look; ``help`` on each name gives its equation, its units and an example:

    Robots        load_robot, bundled_robots, maker_models, robot_from_dh, robot_from_screws,
                  with_frames, with_parameters, convert, save_robot
    Forward       forward, link_poses
    Inverse       solve_ik, solve_ik_batch, newton_ik, lookup_table, structure, posture, windings
    Velocities    jacobian, velocity_ik, singularity, manipulability, velocity_ellipsoid,
                  joint_torques, mass_matrix, potential_energy
    Algebra       formulas, derive_ik, export_code
    Workspace     reach, workspace_section, workspace_envelope
    Motion        jog, move_linear, move_circular, Waypoint, plan_motion, save_trajectory,
                  frame_from_points
    Obstacles     Box, Sphere, Floor, contacts, self_contacts, clear_obstacles, move_gripper
    Rotations     geometry, which also has poses and twists

Bad input raises ``KinematicsError``. A goal out of reach is not an error: the result says why.
The examples assume the two imports above. The names in ``__all__``, here and in
``kinematics.geometry``, are public. Every other module is private.
"""

from typing import TYPE_CHECKING

from kinematics.collision.distances import Contact, SelfContact, contacts, self_contacts
from kinematics.collision.obstacles import Box, Floor, Sphere
from kinematics.deferred import defer
from kinematics.errors import KinematicsError, RobotFileError
from kinematics.formats.load import bundled_robots, load_robot
from kinematics.formats.makers import maker_models
from kinematics.ik.batch import solve_ik_batch
from kinematics.ik.branches.anatomy import ArmPart
from kinematics.ik.branches.posture import Posture, Singularity, posture, singularity
from kinematics.ik.branches.windings import windings
from kinematics.ik.dispatch import Structure, structure
from kinematics.ik.free_axis import FreeAxis
from kinematics.ik.method import IkStrategy, Method
from kinematics.ik.numeric.lookup import LookupTable, lookup_table
from kinematics.ik.numeric.nearest import Compromise
from kinematics.ik.numeric.newton import NewtonRun, NewtonStep, NewtonUpdate, newton_ik
from kinematics.ik.results import IkBatch, IkResult, Solution
from kinematics.ik.solve import solve_ik
from kinematics.ik.velocity import (
    Ellipsoid,
    Objective,
    Weight,
    manipulability,
    velocity_ellipsoid,
    velocity_ik,
)
from kinematics.model.build import robot_from_dh, robot_from_screws
from kinematics.model.convert import convert
from kinematics.model.descriptions import Convention, DhRow
from kinematics.model.dynamics import mass_matrix, potential_energy
from kinematics.model.forward import JacobianFrame, forward, jacobian, link_poses
from kinematics.model.parameters import with_parameters
from kinematics.model.parts import Joint, JointType
from kinematics.model.reshape import with_frames
from kinematics.model.robot import Robot
from kinematics.model.statics import joint_torques
from kinematics.motion.avoidance import clear_obstacles
from kinematics.motion.grasping import GripperAction, GripperStep, move_gripper
from kinematics.motion.jog import JogStep, jog
from kinematics.motion.jog_axes import JogAxis, JogFrame
from kinematics.motion.paths import Path, move_circular, move_linear
from kinematics.motion.planner import plan_motion
from kinematics.motion.program import MoveType, Waypoint
from kinematics.motion.scalings import Timing
from kinematics.motion.timing import Trajectory, save_trajectory
from kinematics.motion.user_frames import frame_from_points

if TYPE_CHECKING:
    from kinematics.formats.save import save_robot
    from kinematics.symbolic.export.code import export_code
    from kinematics.symbolic.formulas import Formulas, formulas
    from kinematics.symbolic.inverse.derive import derive_ik
    from kinematics.symbolic.inverse.worked import WorkedIk, WorkedStep
    from kinematics.workspace.area import WorkspaceSection, workspace_section
    from kinematics.workspace.reach import Reach, reach
    from kinematics.workspace.volume import Envelope, workspace_envelope
else:
    defer(
        globals(),
        ".formats.save",
        ".workspace.reach",
        ".workspace.area",
        ".workspace.volume",
        ".symbolic.inverse.worked",
        ".symbolic.formulas",
        ".symbolic.inverse.derive",
        ".symbolic.export.code",
    )


__all__ = [
    "ArmPart",
    "Box",
    "Compromise",
    "Contact",
    "Convention",
    "DhRow",
    "Ellipsoid",
    "Envelope",
    "Floor",
    "Formulas",
    "FreeAxis",
    "GripperAction",
    "GripperStep",
    "IkBatch",
    "IkResult",
    "IkStrategy",
    "JacobianFrame",
    "JogAxis",
    "JogFrame",
    "JogStep",
    "Joint",
    "JointType",
    "KinematicsError",
    "LookupTable",
    "Method",
    "MoveType",
    "NewtonRun",
    "NewtonStep",
    "NewtonUpdate",
    "Objective",
    "Path",
    "Posture",
    "Reach",
    "Robot",
    "RobotFileError",
    "SelfContact",
    "Singularity",
    "Solution",
    "Sphere",
    "Structure",
    "Timing",
    "Trajectory",
    "Waypoint",
    "Weight",
    "WorkedIk",
    "WorkedStep",
    "WorkspaceSection",
    "bundled_robots",
    "clear_obstacles",
    "contacts",
    "convert",
    "derive_ik",
    "export_code",
    "formulas",
    "forward",
    "frame_from_points",
    "jacobian",
    "jog",
    "joint_torques",
    "link_poses",
    "load_robot",
    "lookup_table",
    "maker_models",
    "manipulability",
    "mass_matrix",
    "move_circular",
    "move_gripper",
    "move_linear",
    "newton_ik",
    "plan_motion",
    "posture",
    "potential_energy",
    "reach",
    "robot_from_dh",
    "robot_from_screws",
    "save_robot",
    "save_trajectory",
    "self_contacts",
    "singularity",
    "solve_ik",
    "solve_ik_batch",
    "structure",
    "velocity_ellipsoid",
    "velocity_ik",
    "windings",
    "with_frames",
    "with_parameters",
    "workspace_envelope",
    "workspace_section",
]
