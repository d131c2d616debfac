"""The state at one moment, to find what a change has changed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from app.state.changes import Subject, Topic
from app.state.options import Options
from app.state.scene import Scene

if TYPE_CHECKING:
    from app.state.store import Store


@dataclass(frozen=True, eq=False)
class Snapshot:
    scene: Scene
    options: Options
    values: dict[Topic, object]  # Each is equal to the one before for as long as its topic is.

    @staticmethod
    def of(store: Store) -> Snapshot:
        scene, options, own = store.scene, store.options, store.own_scene
        values = {
            Topic.ROBOT: (scene.robot, scene.limits, scene.free, scene.mesh_folder, scene.opened),
            Topic.DOCUMENT: (
                (own.opened.path, own.unsaved, scene is scene.opened.saved),
                (store.can_undo, store.can_redo),
            ),
            Topic.MODE: (options.mode, store.main_view),
            Topic.OVERLAYS: (options.overlays, options.gizmo_on_tool),
            Topic.CAMERA: options.camera,
            Topic.LOOK: (options.theme, options.length_unit, options.angles, store.presenting),
            Topic.NOTICE: store.notice,
            Topic.BLOCKED: store.notice.links,
            Topic.DRAG: store.drag,
            Topic.VISIT: store.visit,
        }
        return Snapshot(scene, options, values)

    def since(self, before: Snapshot) -> Iterator[Subject]:
        yield from (topic for topic, value in self.values.items() if value != before.values[topic])
        new, old = self.scene, before.scene
        if new.q is not old.q or new.target is not old.target or new.robot is not old.robot:
            yield Topic.POSE
        if new.obstacles is not old.obstacles or new.program is not old.program:
            yield Topic.CELL
        if new.closure != old.closure or new.layout is not old.layout:
            yield Topic.CELL
        if new.user_frames is not old.user_frames or new.own_trajectory is not old.own_trajectory:
            yield Topic.CELL
        if new.self_collision != old.self_collision:
            yield Topic.CELL
        if self.options.groups is not before.options.groups:
            for group in {*self.options.groups, *before.options.groups}:
                if self.options[group] != before.options[group]:
                    yield group
