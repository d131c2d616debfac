"""The user's own trajectory in a scene file, where it is the text of a CSV file."""

from typing import Any

from app.state.scene import Scene
from kinematics import Robot
from kinematics.formats import Table, TextFile
from kinematics.motion import Samples


def trajectory_values(scene: Scene) -> dict[str, Any] | None:
    if (samples := scene.own_trajectory) is None:
        return None
    from kinematics.motion import samples_text

    return {"name": samples.name, "csv": samples_text(scene.robot, samples)}


def read_trajectory(top: Table, robot: Robot) -> Samples | None:
    if "trajectory" not in top.values:
        return None
    from kinematics.motion import read_samples

    table = top.table("trajectory")
    table.allow(("name", "csv"))
    read = read_samples(
        TextFile(f"{top.file.name}, in its trajectory", table.text("csv", "")), robot
    )
    if read.largest_bare_angle:
        raise table.error("csv", "State the unit of each angle in the header, as in q1 [deg].")
    samples = read.samples(robot)
    return Samples(table.text("name", "trajectory"), samples.time, samples.q, samples.timed)
