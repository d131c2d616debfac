"""Adding and editing obstacles."""

from dataclasses import replace
from functools import partial

from app.modes.jog.state import obstacles
from app.modes.jog.state.gripper import reset
from app.modes.jog.state.options import JogOptions
from app.state.changes import SCENE, Topic, only
from app.state.moves import with_q, with_self_collision
from app.state.store import Store
from app.state.units import LENGTHS
from app.widgets.controls import button, check_box, label
from app.widgets.fields import NumberField
from app.widgets.name_list import NameList
from app.widgets.panel import Panel
from app.widgets.pose_fields import PoseFields
from kinematics import Box, Floor, Sphere, clear_obstacles
from kinematics.collision import Obstacle
from kinematics.geometry import Array

SMALLEST_M = 1e-4


class ObstaclesPanel(Panel):
    shows = only(*SCENE, Topic.LOOK, JogOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        adders = [
            button(
                kind.capitalize(),
                f"add-{kind.replace(' ', '-')}",
                f"Add a {kind}",
                partial(self._add, kind),
            )
            for kind in obstacles.ObstacleKind
        ]
        self.add_row(label("Add"), *adders[:3])
        self._reset = button(
            "Put parts back",
            "parts-reset",
            "Return the parts to where they were before the gripper moved them",
            lambda: store.edit(reset(store.scene)),
        )
        self.add_row(*adders[3:], self._reset)
        self._list = self.add(
            NameList(
                "obstacles",
                "Select one to give it the gizmo; double-click to rename it",
                lambda i: store.set(JogOptions, obstacle=i),
                self._rename,
            )
        )
        self._to_tool = button(
            "Gizmo to the tool",
            "obstacle-deselect",
            "Drag the arm again",
            lambda: store.set(JogOptions, obstacle=-1),
        )
        self._delete = button(
            "Delete", "obstacle-delete", "Remove the selected obstacle", lambda: self._change(None)
        )
        self.add_row(self._to_tool, self._delete, stretch=0)
        self._pose = self.add(PoseFields("obstacle", self._place))
        self._size_title = label("Size")
        self._sizes = [
            NumberField(
                f"obstacle-size-{axis}", f"Its size along its own {axis}", partial(self._resize, i)
            )
            for i, axis in enumerate("xyz")
        ]
        row = self.add_row(self._size_title, *self._sizes)
        for index in (1, 2, 3):
            row.setStretch(index, 1)
        self._clear = self.add(
            button(
                "Get clear by self-motion",
                "get-clear",
                "Move a redundant arm out of the way, with its tool still",
                self._get_clear,
            )
        )
        self._self_collision = self.add(
            check_box(
                "Check the arm against itself",
                "check-self-collision",
                "Stop motions, and mark solutions, in which the arm hits itself",
                lambda on: store.edit(with_self_collision(store.scene, on)),
            )
        )
        self.column.addStretch()

    @property
    def _chosen(self) -> Obstacle | None:
        index = obstacles.selected(self.store.scene, self.store.options)
        return None if index is None else self.store.scene.obstacles[index]

    def refresh(self) -> None:
        scene, options, chosen = self.store.scene, self.store.options, self._chosen
        hit = {contact.obstacle for contact in scene.contacts}
        self._list.show_rows(
            [(o.name, "hit" if i in hit else "") for i, o in enumerate(scene.obstacles)],
            options[JogOptions].obstacle,
        )
        for widget in (self._to_tool, self._delete):
            widget.setEnabled(chosen is not None)
        self._reset.setEnabled(scene.layout is not None)
        self._pose.setVisible(chosen is not None)
        sizes = (
            chosen.size.tolist()
            if isinstance(chosen, Box)
            else [chosen.radius]
            if isinstance(chosen, Sphere)
            else []
        )
        self._size_title.setText({3: "Size", 1: "Radius"}.get(len(sizes), ""))
        for i, field in enumerate(self._sizes):
            field.setVisible(i < len(sizes))
            field.show_value(sizes[i] if i < len(sizes) else 0.0, LENGTHS[options.length_unit])
        if chosen is not None:
            editable = (
                range(2, 3)
                if isinstance(chosen, Floor)
                else range(3 if isinstance(chosen, Sphere) else 6)
            )
            self._pose.show_pose(obstacles.pose_of(scene, chosen), options.length_unit, editable)
        self._clear.setVisible(scene.robot.dof > scene.task.pose_rank)
        self._clear.setEnabled(bool(scene.contacts))
        self._self_collision.setChecked(scene.self_collision)

    def _add(self, kind: obstacles.ObstacleKind) -> None:
        self.store.edit(obstacles.with_new(self.store.scene, kind))
        self.store.set(JogOptions, obstacle=len(self.store.scene.obstacles) - 1)

    def _change(self, obstacle: Obstacle | None) -> None:
        self.store.edit(
            obstacles.with_changed(
                self.store.scene, self.store.options[JogOptions].obstacle, obstacle
            )
        )

    def _rename(self, index: int, name: str) -> None:
        scene = self.store.scene
        self.store.edit(
            obstacles.with_changed(
                scene, index, replace(scene.obstacles[index], name=name or "obstacle")
            )
        )

    def _place(self, T: Array) -> None:
        if chosen := self._chosen:
            self._change(obstacles.placed(self.store.scene, chosen, T))

    def _resize(self, axis: int, value: float) -> None:
        chosen, value = self._chosen, max(value, SMALLEST_M)
        if isinstance(chosen, Box):
            size = chosen.size.copy()
            size[axis] = value
            self._change(replace(chosen, size=size))
        elif isinstance(chosen, Sphere):
            self._change(replace(chosen, radius=value))

    def _get_clear(self) -> None:
        scene = self.store.scene
        path = clear_obstacles(scene.arm, scene.q, scene.obstacles)
        self.store.edit(
            scene if path.stopped else with_q(scene, path.q[-1]), path.stopped, warning=True
        )
