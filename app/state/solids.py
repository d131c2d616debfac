"""Has a robot file's collision meshes read in the background, so that the window never waits."""

from collections.abc import Iterator

from app.state.jobs import Channel, Jobs
from app.state.scene import Scene
from kinematics import Robot
from kinematics.collision import FileSolids, keep_solids, read_solids, solids_key

SOLIDS: Channel[FileSolids] = Channel("solids")


def keep_solids_read(jobs: Jobs, scene: Scene) -> FileSolids | None:
    """Those that are now in use, if they were read here."""
    key = solids_key(scene.robot)
    if key is None or not (scene.obstacles or scene.self_collision):
        jobs.drop(SOLIDS)
        return None
    jobs.want(SOLIDS, (key, scene.mesh_folder), _read, scene.robot, scene.mesh_folder)
    if solids := jobs.result(SOLIDS):
        keep_solids(scene.robot, solids)
    return solids


def _read(robot: Robot, mesh_folder: str) -> Iterator[FileSolids]:
    solids = read_solids(robot, mesh_folder)
    keep_solids(robot, solids)  # Programs are planned in this process.
    yield solids
