"""The program's waypoints."""

from functools import partial
from typing import Any

from app.modes.jog.state.gripper import after_waypoint
from app.modes.jog.state.options import JogOptions
from app.modes.jog.state.playback import heading_for
from app.modes.jog.state.programs import PLAN, edited, reordered, taught
from app.modes.jog.state.user_frames import teaching_frame
from app.state.changes import Topic, only
from app.state.moves import to_waypoint
from app.state.store import Store
from app.state.units import PERCENT
from app.widgets.controls import DropDown, button
from app.widgets.fields import NumberField
from app.widgets.name_list import NameList
from app.widgets.panel import Panel
from kinematics import GripperAction, MoveType
from kinematics.motion import Waypoint, is_via


def _move_text(program: tuple[Waypoint, ...], index: int) -> str:
    if index == 0 or is_via(program, index):
        return "on the arc" if index else "start"
    return f"{program[index].move}, {PERCENT.text(program[index].speed)}"


class ProgramPanel(Panel):
    shows = only(Topic.CELL, Topic.DRAG, JogOptions, PLAN)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._list = self.add(
            NameList(
                "waypoints",
                "Click a waypoint to go there; double-click to rename it",
                self._go,
                self._rename,
            )
        )
        teach = button(
            "Teach",
            "waypoint-teach",
            "Add the present pose after the selected waypoint",
            self._teach,
        )
        self._edits = [
            button(
                "Reteach",
                "waypoint-reteach",
                "Move the selected waypoint to the present pose",
                lambda: self._edit(pose=store.scene.tool, q=store.scene.q),
            ),
            button("Up", "waypoint-up", "Make it earlier", partial(self._reorder, -1)),
            button("Down", "waypoint-down", "Make it later", partial(self._reorder, 1)),
            button("Delete", "waypoint-delete", "Remove it", partial(self._reorder, None)),
        ]
        self.add_row(teach, *self._edits, stretch=0)
        titles = {key: f"{key.capitalize()} move" for key in MoveType}
        tip = "How the tool gets to the selected waypoint. A circular move passes through the one before"
        self._move = DropDown("waypoint-move", tip, lambda key: self._edit(move=key), titles)
        self._speed = NumberField(
            "waypoint-speed",
            "The share of full speed",
            lambda value: self._edit(speed=min(max(value, 0.01), 1)),
        )
        self._gripper: DropDown[GripperAction | None] = DropDown(
            "waypoint-gripper",
            "What the gripper does on arriving at the selected waypoint",
            lambda key: self._edit(gripper=key),
            {None: "No grip", GripperAction.CLOSE: "Close", GripperAction.OPEN: "Open"},
        )
        row = self.add_row(self._move, self._speed, self._gripper)
        for column, share in enumerate((4, 2, 3)):
            row.setStretch(column, share)

    @property
    def _index(self) -> int:
        return min(self.store.options[JogOptions].waypoint, len(self.store.scene.program) - 1)

    def refresh(self) -> None:
        program, index = self.store.scene.program, self._index
        ahead = heading_for(self.store)
        rows = [
            (
                w.name,
                _move_text(program, i)
                + f", {w.gripper}" * bool(w.gripper)
                + (w.frame and f", {w.frame}")
                + "  ◀" * (i == ahead),
            )
            for i, w in enumerate(program)
        ]
        self._list.show_rows(rows, index)
        for widget, enabled in zip(
            self._edits,
            (index >= 0, index > 0, 0 <= index < len(program) - 1, index >= 0),
            strict=True,
        ):
            widget.setEnabled(enabled)
        for field in (self._move, self._speed):
            field.setEnabled(index > 0 and not is_via(program, index))
        self._move.show_key(MoveType(program[index].move) if program else MoveType.JOINT)
        action = program[index].gripper if program else None
        self._gripper.show_key(GripperAction(action) if action else None)
        self._gripper.setEnabled(index >= 0 and (bool(action) or not is_via(program, index)))
        self._speed.show_value(program[index].speed if program else 0.5, PERCENT)

    def _go(self, index: int) -> None:
        self.store.set(JogOptions, waypoint=index)
        self.store.end_drag()
        scene = to_waypoint(self.store.scene, self.store.scene.program[index])
        self.store.edit(after_waypoint(scene, index))

    def _rename(self, index: int, name: str) -> None:
        self.store.edit(edited(self.store.scene, index, name=name or f"P{index + 1}"))

    def _teach(self) -> None:
        index = self._index + 1
        self.store.edit(
            taught(
                self.store.scene, index, frame=teaching_frame(self.store.scene, self.store.options)
            )
        )
        self.store.set(JogOptions, waypoint=index)

    def _edit(self, **changes: Any) -> None:
        if self._index >= 0:
            self.store.edit(edited(self.store.scene, self._index, **changes))

    def _reorder(self, by: int | None) -> None:
        index = self._index
        self.store.edit(reordered(self.store.scene, index, None if by is None else index + by))
        self.store.set(JogOptions, waypoint=index + (by or 0))
