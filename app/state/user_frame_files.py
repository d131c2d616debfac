"""User frames in a scene file. A waypoint that names one has its ``xyz`` and ``rpy`` in that frame."""

from dataclasses import replace
from typing import Any

from kinematics import Waypoint
from kinematics.errors import suggestion
from kinematics.formats import Table, frame_of, frame_values
from kinematics.geometry import inverse
from kinematics.motion import UserFrame

MAX_FRAMES = 100


def frame_tables(frames: tuple[UserFrame, ...]) -> list[dict[str, Any]]:
    return [{"name": frame.name, **frame_values(frame.pose)} for frame in frames]


def in_its_frame(waypoint: Waypoint, frames: tuple[UserFrame, ...]) -> dict[str, Any]:
    """The keys that a frame adds to a waypoint's table, or changes."""
    for frame in frames:
        if frame.name == waypoint.frame:
            return {"frame": frame.name, **frame_values(inverse(frame.pose) @ waypoint.pose)}
    return {}


def read_frames(top: Table) -> tuple[UserFrame, ...]:
    tables = top.tables("frame", optional=True)
    if len(tables) > MAX_FRAMES:
        raise top.error("", f"A scene can have at most {MAX_FRAMES} user frames.")
    frames: dict[str, UserFrame] = {}
    for table in tables:
        table.allow(("name", "xyz", "rpy"))
        name = table.text("name", "")
        if not name or name in frames:
            raise table.error("name", "Each user frame needs a name of its own.")
        frames[name] = UserFrame(name, frame_of(table))
    return tuple(frames.values())


def in_the_world(waypoint: Waypoint, table: Table, frames: tuple[UserFrame, ...]) -> Waypoint:
    """``waypoint`` is what was read from ``table``, with no regard to its frame."""
    if "frame" not in table.values:
        return waypoint
    name, poses = table.text("frame", ""), {frame.name: frame.pose for frame in frames}
    if name not in poses:
        advice = suggestion(name, poses) if poses else "Add a [[frame]] with that name."
        raise table.error("frame", f"No user frame is called {name!r}. {advice}")
    by_joints = "q" in table.values and "xyz" not in table.values
    return replace(
        waypoint, frame=name, pose=waypoint.pose if by_joints else poses[name] @ waypoint.pose
    )
