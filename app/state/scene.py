"""The user's work: one frozen value, so that undo is a list of them."""

from dataclasses import dataclass, field
from functools import cached_property

from app.state.options import RobotOptions
from kinematics import (
    Compromise,
    Contact,
    FreeAxis,
    Posture,
    Robot,
    SelfContact,
    Singularity,
    Waypoint,
    contacts,
    posture,
    self_contacts,
    singularity,
)
from kinematics.collision import Obstacle, has_parts, solids_ready
from kinematics.geometry import Array, frozen
from kinematics.model import TaskSpace, task_space
from kinematics.motion import Samples, UserFrame


@dataclass(eq=False)
class Document:
    """Shared by all the scenes that come from one opening of a robot or a file."""

    path: str = ""  # Of its scene file, if it has one.
    saved: "Scene | None" = None
    options: RobotOptions = field(default_factory=RobotOptions)  # While another is open.


@dataclass(frozen=True, eq=False)
class Scene:
    robot: Robot
    q: Array
    branch: Posture  # The one to hold; a stretched arm remembers which way its elbow was.
    target: Array | None = None  # Where the gizmo is, when the tool is not there.
    compromise: Compromise | None = None  # And why it is not.
    left_at: Array | None = None  # And where the arm last met it.
    limits: bool = True
    obstacles: tuple[Obstacle, ...] = ()
    program: tuple[Waypoint, ...] = ()
    mesh_folder: str = ""
    opened: Document = field(default_factory=Document)
    free_choice: FreeAxis | None = None  # See ``free``.
    user_frames: tuple[UserFrame, ...] = ()
    trajectory: Samples | None = None  # See ``own_trajectory``.
    closure: float = 0.0  # Of the gripper: from 0, open, to 1.
    layout: tuple[Obstacle, ...] | None = None  # See ``first_obstacles``.
    pen: bool = False  # Whether the held part draws on the boxes that its tip touches.
    self_collision: bool = False  # Whether the arm is checked against itself.

    @staticmethod
    def at_home(robot: Robot) -> "Scene":
        scene = Scene(robot, robot.home, posture(robot, robot.home), self_collision=True)
        return scene.marked_saved()

    def marked_saved(self, path: str = "") -> "Scene":
        self.opened.saved, self.opened.path = self, path or self.opened.path
        return self

    @property
    def unsaved(self) -> bool:
        """Moving the arm is work only in a scene that has a file."""
        saved = self.opened.saved
        if saved is None or self.opened.path:
            return saved is not self
        if self.user_frames != saved.user_frames:
            return True
        return (self.robot, self.first_obstacles, self.program) != (
            saved.robot,
            saved.first_obstacles,
            saved.program,
        )

    @property
    def arm(self) -> Robot:
        """The robot, without its limits if they are switched off."""
        return self.robot if self.limits else self.robot.without_limits

    @property
    def own_trajectory(self) -> Samples | None:
        """The user's, from a file or a script, for as long as it fits the robot."""
        samples = self.trajectory
        return samples if samples and samples.q.shape[1] == self.robot.dof else None

    @property
    def first_obstacles(self) -> tuple[Obstacle, ...]:
        """As they were before the gripper moved any part. The program starts from these."""
        return self.obstacles if self.layout is None else self.layout

    @property
    def task(self) -> TaskSpace:
        return task_space(self.robot.chain)

    @property
    def lacks_rotations(self) -> bool:
        """Whether the arm tilts its tool, but has too few joints for every orientation."""
        task = self.task
        return not task.position_only and task.pose_rank < 6 and len(task.rotations) > 1

    @property
    def free(self) -> FreeAxis | None:
        """The axis about which the goal allows any rotation."""
        return self.free_choice if self.free_choice and self.lacks_rotations else None

    @cached_property
    def frames(self) -> Array:
        return frozen(self.robot.chain.frames(self.q))

    @cached_property
    def motions(self) -> Array:
        """How the base and each link have moved since every axis was at zero."""
        return frozen(self.frames @ self.robot.chain.from_zero)

    @cached_property
    def singularity(self) -> Singularity:
        return singularity(self.robot, self.q)

    @property
    def checkable(self) -> bool:
        """False while the robot's collision meshes are still being read."""
        return solids_ready(self.robot)

    @cached_property
    def contacts(self) -> tuple[Contact, ...]:
        return contacts(self.robot, self.q, self.obstacles) if self.checkable else ()

    @cached_property
    def self_contacts(self) -> tuple[SelfContact, ...]:
        if not (self.self_collision and self.checkable):
            return ()
        return self_contacts(self.robot, self.q, gripping=has_parts(self.obstacles))

    def forget_contacts(self) -> None:
        """For when the links' shapes have arrived, or changed."""
        for name in ("contacts", "self_contacts"):
            vars(self).pop(name, None)

    @property
    def tool(self) -> Array:
        pose: Array = self.frames[-1]
        return pose

    @property
    def goal(self) -> Array:
        """The gizmo's pose."""
        return self.tool if self.target is None else self.target

    def as_goal(self, pose: Array) -> Array:
        """The part of a pose that this arm is asked to meet."""
        return pose[:3, 3] if self.task.position_only else pose
