"""Where the camera starts, so that any robot fills the view."""

from dataclasses import replace

import numpy as np

from app.state.camera import Camera
from app.state.maps import plane_choice, request_of, tab_of
from app.state.scene import Scene
from app.state.store import Store
from app.viewport.arm_body import body_of
from app.viewport.layers.sheets import SHEET_HEIGHT
from app.viewport.lens import Lens
from kinematics.geometry.arrays import Array, norm
from kinematics.geometry.rigid import transform
from kinematics.ik.multistart import spread
from kinematics.model.forward import link_motions
from kinematics.model.skeleton import skeleton_of

LEGEND_ROOM = 0.1  # A map moves this share of the view away from its legend.

_AROUND = np.concatenate([np.eye(3), -np.eye(3)])


def _shows_sheets(store: Store) -> bool:
    return store.options.mode == "workspace" and tab_of(store.scene, store.options.map) == "sheets"


def subject_of(store: Store) -> object:
    """When this changes, the camera starts afresh."""
    mapped = store.options.mode == "workspace"
    plane = mapped and plane_choice(store.scene.robot, store.options.map)[0]
    return (
        store.scene.opened,
        plane,
        _shows_sheets(store),
        store.options.shows_map,
        store.options.camera,
    )


def is_fixed(camera: Camera | None) -> bool:
    return camera is not None and camera.radius > 0


def opening_view(store: Store, aspect: float) -> Camera:
    camera = store.options.camera or opening_direction(store)
    return camera if is_fixed(store.options.camera) else framed_for(store, camera, aspect)


def opening_direction(store: Store) -> Camera:
    """A planar arm from above its plane, a section from in front, and any other arm from its side."""
    scene = store.scene
    if scene.task.planar and not _shows_sheets(store):
        return Camera().facing(scene.task.plane[:, 2])
    if store.options.mode == "workspace":
        normal = request_of(scene, store.options.map).plane.T[:3, 2]
        if abs(normal[2]) > 0.9:
            return Camera().orbited(0, 0 if scene.task.planar else 22)
        return replace(Camera().facing(normal).orbited(36, 18), orthographic=False)
    reach = scene.tool[:2, 3] - scene.frames[0, :2, 3]
    quarter = np.rint(np.arctan2(reach[1], reach[0]) / (np.pi / 2)) if norm(reach) > 1e-6 else 0
    return Camera().orbited(90 * float(quarter), 0)


def framed_for(store: Store, camera: Camera, aspect: float) -> Camera:
    """Fit the arm and its ghosts, or all that it can reach."""
    scene, robot = store.scene, store.scene.robot
    slides = np.array([joint.slides for joint in robot.joints])
    low, high = robot.span
    ghosts = [row.solution.q for row in store.branches.rows]
    # A slide far beyond its limits would make the arm itself small.
    poses = [scene.q, *(q for q in ghosts if not (slides & ((q < low) | (q > high))).any())]
    motions, rail = link_motions(robot, np.array(poses)), skeleton_of(robot).rail
    meshes = list(enumerate(body_of(robot).meshes))[rail:]
    points = np.concatenate(
        [
            transform(motions[:, i, None], mesh.vertices[::5, :3]).reshape(-1, 3)
            for i, mesh in meshes
        ]
    )
    if scene.task.planar or store.options.shows_map:
        reached = robot.chain.pose(spread(robot, 1500))[:, :3, 3]
        if _shows_sheets(store):
            reached = np.vstack(
                [reached, reached + SHEET_HEIGHT * robot.size * scene.task.plane[:, 2]]
            )
        fitted = camera.fitted(np.vstack([points, reached, scene.goal[:3, 3]]), aspect, 1.16)
        aside = LEGEND_ROOM * fitted.radius * (store.options.mode == "workspace")
        return fitted.moved(-aside * (fitted.axes[0] + 0.7 * fitted.axes[1]))
    room = _padded(
        np.array([scene.tool[:3, 3], scene.goal[:3, 3]]), 0.3 * float(norm(np.ptp(points, axis=0)))
    )
    return camera.fitted(np.vstack([points, room]), aspect, 1.22)


def _padded(points: Array, margin: float) -> Array:
    padded: Array = (points[:, None] + margin * _AROUND).reshape(-1, 3)
    return padded


def lens_for(camera: Camera, scene: Scene, width: float, height: float) -> Lens:
    away = float(norm(scene.frames[:, :3, 3] - camera.centre).max())
    return Lens(camera, max(width, 1), max(height, 1), away + 4 * scene.robot.size)
