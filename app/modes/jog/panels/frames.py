"""The user frames, the tool and the base."""

from functools import partial

from app.modes.jog.panels.user_frames import UserFramesPanel
from app.state.changes import Topic, only
from app.state.moves import with_robot
from app.state.store import Store
from app.widgets.controls import label
from app.widgets.panel import Panel
from app.widgets.pose_fields import PoseFields
from kinematics import with_frames
from kinematics.geometry import Array


class FramesPanel(Panel):
    shows = only(Topic.ROBOT, Topic.LOOK)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.add(UserFramesPanel(store))
        self._fields = {}
        for key, title in (("tool", "Tool, on the flange"), ("base", "Base, in the world")):
            self.add(label(title, "heading"))
            self._fields[key] = self.add(PoseFields(key, partial(self._enter, key)))
        self.add(
            label(
                "Waypoints move with their user frame, but not with the tool or base.",
                "faint",
                wrap=True,
            )
        )
        self.column.addStretch()

    def refresh(self) -> None:
        robot, unit = self.store.scene.robot, self.store.options.length_unit
        self._fields["tool"].show_pose(robot.description.T_flange_tool, unit)
        self._fields["base"].show_pose(robot.T_world_base, unit)

    def _enter(self, key: str, T: Array) -> None:
        self.store.edit(
            with_robot(self.store.scene, with_frames(self.store.scene.robot, **{key: T}))
        )
