"""Holds the view's camera, and keeps the arm framed until the user moves it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from app.state.camera import Camera
from app.state.changes import Topic, all_but
from app.state.store import Store
from app.state.visuals import VISUALS, Loaded
from app.viewport.framing import (
    framed_for,
    goal_in_view,
    is_fixed,
    opening_view,
    projection_for,
    subject_of,
)
from kinematics import Robot
from kinematics.geometry import Array
from kinematics.model import task_space

EDGE_PX = 12  # An arm that ends a move nearer to the edge than this is framed again.
NEAREST, FURTHEST = 1 / 200, 20  # The view's radius, in arm sizes.


class CameraControl:
    def __init__(
        self, store: Store, room: Callable[[], tuple[float, float]], moved: Callable[[], None]
    ) -> None:
        """``room`` gives the view's width and height."""
        self._store, self._room, self._moved = store, room, moved
        self.camera = Camera()
        self._fitted = True  # The user has not moved the camera since it was framed.
        self._subject: object = None
        self._robot: Robot | None = None
        self._shapes: Loaded | None = None
        store.subscribe(self._state_changed, all_but(Topic.NOTICE, Topic.DOCUMENT))
        self._state_changed()

    @property
    def to_keep(self) -> Camera:
        """For a file: only the direction, unless the user has chosen the place too."""
        return replace(self.camera, radius=0.0) if self._fitted else self.camera

    @property
    def _aspect(self) -> float:
        width, height = self._room()
        return width / height

    def look(self, camera: Camera, fitted: bool = False) -> None:
        self.camera, self._fitted = camera, fitted
        self._moved()

    def look_from(self, direction: Array) -> None:
        """Or from the other side, if it is there already."""
        already = self.camera.axes[2] @ direction > 0.999
        self.look(self.camera.facing(-direction if already else direction))

    def zoom(self, factor: float, about: Array) -> None:
        size, radius = self._store.scene.robot.size, self.camera.radius
        radius_after = min(max(radius * factor, NEAREST * size), FURTHEST * size)
        self.look(self.camera.zoomed(radius_after / radius, about))

    def fit(self, camera: Camera | None = None) -> None:
        self.look(framed_for(self._store, camera or self.camera, self._aspect), fitted=True)

    def resized(self) -> None:
        if self._fitted:
            self.fit()

    def _state_changed(self) -> None:
        store = self._store
        subject, robot = subject_of(store), store.scene.robot
        shapes = store.jobs.result(VISUALS)  # They arrive after the robot.
        was_flat = self._robot is not None and task_space(self._robot.chain).planar
        rose = was_flat and not store.scene.task.planar  # From above, it would hide itself.
        if subject != self._subject or (rose and self._fitted and not store.dragging):
            self.look(opening_view(store, self._aspect), not is_fixed(store.options.camera))
        elif (
            self._fitted
            and not store.dragging
            and (robot is not self._robot or shapes is not self._shapes or self._out_of_view())
        ):
            self.fit()
        if subject != self._subject or not store.dragging:
            self._subject, self._robot, self._shapes = subject, robot, shapes

    def _out_of_view(self) -> bool:
        scene, room = self._store.scene, self._room()
        store, joints = self._store, scene.frames[-min(scene.robot.dof, 6) :, :3, 3]
        drawn = (
            [*store.mode.in_view(store)] if store.staging.close_up and store.mode.in_view else []
        )
        arm = [] if store.staging.focused and drawn else [joints, goal_in_view(scene)]
        points = np.vstack([*arm, *drawn])
        pixels = projection_for(self.camera, scene, *room).project(points)
        return bool(min(pixels.min(), (room - pixels).min()) < EDGE_PX)
