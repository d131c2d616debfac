"""Where the camera starts, so that any robot fills the view."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from app.state.camera import Camera
from app.state.records import Ghosts
from app.state.scene import Scene
from app.state.store import Store
from app.viewport.arm.body import body_of
from app.viewport.arm.meshes import file_meshes
from app.viewport.projection import Projection
from kinematics import Box, Robot, Sphere
from kinematics.geometry import Array, norm, transform
from kinematics.ik import spread
from kinematics.model import link_motions, skeleton_of

LEGEND_ROOM = 0.1  # A map moves this share of the view away from its legend.
LEAST_FOCUS = 0.24  # Of the arm's extent, each way: enough to tell which part of it is shown.
FURTHEST_GOAL = 2.0  # Arm sizes from the tool.

_AROUND = np.concatenate([np.eye(3), -np.eye(3)])


def subject_of(store: Store) -> object:
    """When this changes, the camera starts afresh."""
    beside = [overlay for overlay in store.overlays if overlay.beside_arm]
    staging = store.staging
    return store.scene.opened, store.options.camera, staging.workspace, staging.subject, beside


def is_fixed(camera: Camera | None) -> bool:
    return camera is not None and camera.radius > 0


def opening_view(
    store: Store, aspect: float, given: Camera | None = None, also: Sequence[Array] = ()
) -> Camera:
    given = given or store.options.camera
    camera = given or opening_direction(store)
    return camera if is_fixed(given) else framed_for(store, camera, aspect, also)


def opening_direction(store: Store) -> Camera:
    """The natural one, unless the mode knows better."""
    if store.mode.opening_view and (camera := store.mode.opening_view(store)):
        return camera
    return natural_direction(store.scene)


def natural_direction(scene: Scene) -> Camera:
    """A planar arm from above its plane, and any other from its side."""
    if scene.task.planar:
        return Camera().facing(scene.task.plane[:, 2])
    reach = scene.tool[:2, 3] - scene.frames[0, :2, 3]
    quarter = np.rint(np.arctan2(reach[1], reach[0]) / (np.pi / 2)) if norm(reach) > 1e-6 else 0
    return Camera().orbited(90 * float(quarter), 0)


def framed_for(store: Store, camera: Camera, aspect: float, also: Sequence[Array] = ()) -> Camera:
    """Fit the arm and its ghosts, or all that it can reach, and what the features add."""
    scene, staging, visiting = store.scene, store.staging, store.visit is not None
    added = [points for f in store.active if f.in_view for points in f.in_view(store)]
    points = np.vstack([_arm_points(store), *added, *_visited(store), *also])
    if staging.workspace or (scene.task.planar and not (visiting or staging.close_up)):
        reached = reached_points(scene.robot)
        fitted = camera.fitted(np.vstack([points, reached, goal_in_view(scene)]), aspect, 1.16)
        aside = LEGEND_ROOM * fitted.radius * staging.tall_legend
        return fitted.moved(-aside * (fitted.axes[0] + 0.7 * fitted.axes[1]))
    if staging.focused and added:
        held = np.vstack(added)
        room = padded(held.mean(axis=0)[None], LEAST_FOCUS * float(norm(np.ptp(points, axis=0))))
        return camera.fitted(np.vstack([held, room]), aspect, 1.2)
    if staging.close_up:
        room = padded(goal_in_view(scene)[None], 0.17 * float(norm(np.ptp(points, axis=0))))
        return camera.fitted(np.vstack([points, room]), aspect, 1.16)
    has_gizmo = any(overlay.gizmo for overlay in store.overlays)
    room = padded(
        np.array([scene.tool[:3, 3], goal_in_view(scene)]),
        (0.16 if visiting and not has_gizmo else 0.3) * float(norm(np.ptp(points, axis=0))),
    )
    wide = visiting and aspect > 1.34  # There is room to keep clear of the legend.
    fitted = camera.fitted(
        np.vstack([points, room]), aspect * (0.75 if wide else 1), 1.16 if wide else 1.22
    )
    return fitted.moved(-0.2 * aspect * fitted.radius * fitted.axes[0]) if wide else fitted


def goal_in_view(scene: Scene) -> Array:
    """The gizmo's point; or the tool's, if showing both would make the arm too small to see."""
    goal, tool = scene.goal[:3, 3], scene.tool[:3, 3]
    return goal if norm(goal - tool) < FURTHEST_GOAL * scene.robot.size else tool


def _arm_points(store: Store) -> Array:
    """With room for the ghosts, which the user may switch on; a visit shows only what it has."""
    scene, robot = store.scene, store.scene.robot
    prismatic, (low, high) = (
        np.array([joint.prismatic for joint in robot.joints]),
        robot.working_range,
    )
    with_ghosts = store.visit is None or any(
        store.catalogue.overlays[name].shows_solutions for name in store.options.overlays
    )
    with_ghosts &= not (store.staging.close_up and store.staging.ghosts is Ghosts.NONE)
    ghosts = [row.solution.q for row in store.branches.rows if with_ghosts]
    # A prismatic joint far beyond its limits would make the arm itself small.
    poses = [scene.q, *(q for q in ghosts if not (prismatic & ((q < low) | (q > high))).any())]
    motions, rail = link_motions(robot, np.array(poses)), skeleton_of(robot).rail
    for i, link in enumerate(robot.links[:-3]):  # An arm on an endless rail is framed without it.
        if robot.travels_further[link.joint]:
            rail = max(rail, i + 2)
    shapes = [mesh.vertices[::5, :3] for mesh in body_of(robot).meshes]
    if from_file := file_meshes(store):
        shapes[:rail] = [points[:0] for points in shapes[:rail]]
        shapes = [np.vstack(both) for both in zip(shapes, from_file.outlines, strict=True)]
        rail = max(rail - 1, 0)  # But with the carriage that the file draws.
    return np.concatenate(
        [
            transform(motions[:, i, None], points).reshape(-1, 3)
            for i, points in list(enumerate(shapes))[rail:]
        ]
    )


def _visited(store: Store) -> Iterator[Array]:
    """All that a visit has prepared."""
    scene, visit = store.scene, store.visit
    if visit is None:
        return
    others = [waypoint.q for waypoint in scene.program if waypoint.q is not None]
    if visit.towards is not None and visit.towards.shape == scene.q.shape:
        others += list(np.linspace(scene.q, visit.towards, 9))
    yield from (joint_points(scene.robot, q) for q in others if q.shape == scene.q.shape)
    yield from (waypoint.pose[:3, 3] for waypoint in scene.program)
    yield from visit.in_view
    for thing in scene.obstacles:
        if isinstance(thing, Sphere):
            yield padded(thing.centre[None], thing.radius)
        elif isinstance(thing, Box) and not thing.carried:
            yield thing.pose[:3, 3]


def joint_points(robot: Robot, q: Array) -> Array:
    return robot.chain.frames(q)[..., :3, 3].reshape(-1, 3)


def reached_points(robot: Robot) -> Array:
    """A sample of where the tool point can be."""
    return robot.chain.pose(spread(robot, 1500))[:, :3, 3]


def padded(points: Array, margin: float) -> Array:
    padded: Array = (points[:, None] + margin * _AROUND).reshape(-1, 3)
    return padded


def projection_for(camera: Camera, scene: Scene, width: float, height: float) -> Projection:
    """Its depth is whole arm sizes, so that one projection serves while the arm moves."""
    size, away = scene.robot.size, float(norm(scene.frames[:, :3, 3] - camera.centre).max())
    return _projection(camera, max(width, 1), max(height, 1), (away // size + 5) * size)


_projection = lru_cache(maxsize=4)(Projection)
