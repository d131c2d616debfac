"""Waypoints, and the moves that they stand for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from kinematics.choices import Choice, chosen
from kinematics.errors import KinematicsError
from kinematics.geometry.arrays import Array, finite_array, frozen
from kinematics.geometry.rigid import one_rigid
from kinematics.geometry.rotations import to_rpy
from kinematics.ik.joint_table import JOINT_UNITS
from kinematics.motion.curves import Curve, arc, line
from kinematics.motion.grasping import GripperAction
from kinematics.printing import Printable, Table, cell_text


class MoveType(Choice):
    """How the arm gets to a ``Waypoint``.

    JOINT is a straight line in joint space. LINEAR takes the tool point along a straight line, and
    CIRCULAR along the arc through the waypoint before.

    Example:
        >>> kin.Waypoint(np.eye(4), "linear").move == kin.MoveType.LINEAR
        True
    """

    JOINT = "joint"
    LINEAR = "linear"
    CIRCULAR = "circular"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Waypoint(Printable):
    """A pose in a program for ``plan_motion``, and the move that leads to it.

    Attributes:
        pose: The tool's 4x4 pose in the world, in metres.
        move: "joint", "linear" or "circular". A circular move passes through the waypoint before.
        name: For messages and files.
        q: Joint values as they were taught, in radians and metres: the solution that is preferred
            at the start and after a joint move.
        speed: A share of full speed, from 0.01 to 1.
        frame: The name of the user frame that it was taught in, if any. When the window moves that
            frame, it moves the waypoint too; ``pose`` is in the world all the same.
        gripper: "close" or "open", to do that on arriving; or None. See ``move_gripper``.

    Raises:
        KinematicsError: The pose is not rigid, the move or the gripper's action is unknown, or
            the speed is out of range.

    Example:
        >>> kin.Waypoint(kin.geometry.pose(position=[1, 1, 0]), "linear", "pick")
        Waypoint(at (1.000, 1.000, 0.000) m, move='linear', name='pick')
    """

    pose: Array
    move: str
    name: str
    q: Array | None
    speed: float
    frame: str
    gripper: str | None

    def __init__(
        self,
        pose: ArrayLike,
        move: MoveType | str = MoveType.JOINT,
        name: str = "",
        q: ArrayLike | None = None,
        speed: float = 0.5,
        frame: str = "",
        gripper: GripperAction | str | None = None,
    ) -> None:
        move = chosen(MoveType, move, "move").value
        if not 0.01 <= speed <= 1:
            raise KinematicsError(f"A waypoint's speed is a share from 0.01 to 1, not {speed}.")
        taught = None if q is None else frozen(finite_array(q, "A waypoint's q"))
        vars(self).update(
            pose=one_rigid(pose, "A waypoint's pose"),
            move=move,
            name=name,
            q=taught,
            speed=float(speed),
            frame=frame,
            gripper=None
            if gripper is None
            else chosen(GripperAction, gripper, "gripper action").value,
        )

    def _table(self) -> Table:
        fields: dict[str, object] = {
            "move": self.move,
            "position (m)": self.pose[:3, 3],
            "roll, pitch, yaw (rad)": to_rpy(self.pose[:3, :3]),
            "share of full speed": self.speed,
        }
        fields |= {"gripper": self.gripper} if self.gripper else {}
        title = f"Waypoint {self.name}".rstrip()
        if self.q is None:
            return Table.of_fields(title, fields)
        return Table.of_fields(title, {**fields, "taught q": self.q}, [JOINT_UNITS])

    def __repr__(self) -> str:
        name = f", name={cell_text(self.name)!r}" if self.name else ""
        name += f", gripper={self.gripper!r}" if self.gripper else ""
        return f"Waypoint(at {cell_text(self.pose[:3, 3])} m, move={self.move!r}{name})"


@dataclass(frozen=True, eq=False)
class Leg:
    index: int  # Of the waypoint at its end.
    curve: Curve | None  # None for a joint move, and for the start.


def name_of(waypoints: Sequence[Waypoint], index: int) -> str:
    return waypoints[index].name or f"waypoint {index + 1}"


def is_via(waypoints: Sequence[Waypoint], index: int) -> bool:
    """Whether a circular move passes through it. Counted from the end, so arcs cannot overlap."""
    following = index + 1 < len(waypoints) and waypoints[index + 1].move == MoveType.CIRCULAR
    return following and index > 0 and not is_via(waypoints, index + 1)


def legs_of(waypoints: Sequence[Waypoint]) -> list[Leg]:
    if not waypoints:
        raise KinematicsError("A program needs at least one waypoint.")
    legs = [Leg(0, None)]
    for index, waypoint in list(enumerate(waypoints))[1:]:
        if is_via(waypoints, index):
            if waypoint.gripper:
                raise KinematicsError(
                    f"{name_of(waypoints, index)}: The arm does not stop on an arc, so the gripper "
                    f"cannot {waypoint.gripper} there."
                )
            continue
        start, curve = waypoints[legs[-1].index].pose, None
        try:
            if waypoint.move == MoveType.CIRCULAR:
                if index < 2:
                    raise KinematicsError(
                        "A circular move needs two waypoints before it: a start, and one to pass through."
                    )
                curve = arc(start, waypoints[index - 1].pose[:3, 3], waypoint.pose)
            elif waypoint.move == MoveType.LINEAR:
                curve = line(start, waypoint.pose)
        except KinematicsError as error:
            raise KinematicsError(f"{name_of(waypoints, index)}: {error}") from error
        legs.append(Leg(index, curve))
    return legs
