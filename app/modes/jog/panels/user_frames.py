"""User frames: their list in the Frames tab, and the pendant's row that chooses or teaches one."""

from dataclasses import replace

from app.modes.jog.state import user_frames
from app.modes.jog.state.options import JogOptions, JogTab, MotionOptions
from app.modes.jog.state.programs import edited
from app.modes.jog.state.user_frames import POINTS, Teaching, chosen_frame, chosen_index
from app.state.changes import Topic, only
from app.state.store import Store
from app.widgets.controls import DropDown, button, label
from app.widgets.name_list import NameList
from app.widgets.panel import Panel
from app.widgets.pose_fields import PoseFields
from kinematics import JogFrame
from kinematics.geometry import Array

_ADD_TIP = "Add a user frame at the tool point, with the world's axes"
_TEACH_TIP = "Teach a user frame by touching its origin, a point on +x, and a point towards +y"


def _begin_teaching(store: Store) -> None:
    """On the pendant, and not in a user frame if there is none to jog in yet."""
    frame = store.options[JogOptions].frame
    usable = frame is not JogFrame.USER or store.scene.user_frames
    store.set(JogOptions, tab=JogTab.PENDANT, frame=frame if usable else JogFrame.WORLD)
    store.set(Teaching, points=())


class UserFramesPanel(Panel):
    shows = only(Topic.CELL, Topic.LOOK, MotionOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._delete = button(
            "Delete", "frame-delete", "Remove it; its waypoints stay where they are", self._remove
        )
        self.add_row(
            label("User frames", "heading"),
            button("Add", "frame-add", _ADD_TIP, lambda: user_frames.add_frame(store)),
            button("3 points", "frame-teach", _TEACH_TIP, lambda: _begin_teaching(store)),
            self._delete,
            stretch=0,
        )
        tip = "Select one to give it the gizmo; double-click to rename it"
        self._list = self.add(
            NameList(
                "user-frames", tip, lambda i: store.set(MotionOptions, user_frame=i), self._rename
            )
        )
        self._pose = self.add(PoseFields("frame", self._place))

    def refresh(self) -> None:
        scene, options = self.store.scene, self.store.options
        index, rows = chosen_index(scene, options), []
        for frame in scene.user_frames:
            count = sum(waypoint.frame == frame.name for waypoint in scene.program)
            rows.append((frame.name, f"{count} waypoint{'s' * (count != 1)}"))
        self._list.show_rows(rows, -1 if index is None else index)
        self._delete.setEnabled(index is not None)
        for widget in (self._list, self._pose):
            widget.setVisible(index is not None)
        if index is not None:
            self._pose.show_pose(scene.user_frames[index].pose, options.length_unit)

    def _place(self, T: Array) -> None:
        if (index := chosen_index(self.store.scene, self.store.options)) is not None:
            self.store.edit(user_frames.placed(self.store.scene, index, T))

    def _remove(self) -> None:
        if (index := chosen_index(self.store.scene, self.store.options)) is not None:
            self.store.edit(user_frames.with_frame(self.store.scene, index, None))

    def _rename(self, index: int, name: str) -> None:
        scene = self.store.scene
        if name and name not in (frame.name for frame in scene.user_frames):
            renamed = replace(scene.user_frames[index], name=name)
            self.store.edit(user_frames.with_frame(scene, index, renamed))
        else:
            self._list.show_rows([], -1)  # So that the old name comes back.
            self.store.edit(scene, "Each user frame needs a name of its own.", warning=True)


class FrameChooser(Panel):
    """It shows only in the user frame, or while a frame is being taught."""

    shows = only(Topic.CELL, JogOptions, MotionOptions, Teaching)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._frames: DropDown[int] = DropDown(
            "jog-user-frame",
            "The user frame to jog and teach in",
            lambda index: store.set(MotionOptions, user_frame=index),
        )
        self._add = button("Add", "jog-frame-add", _ADD_TIP, lambda: user_frames.add_frame(store))
        self._teach = button(
            "3 points", "jog-frame-teach", _TEACH_TIP, lambda: _begin_teaching(store)
        )
        self._prompt = label(wrap=True, name="frame-prompt")
        self._touch = button(
            "Here", "frame-touch", "Take the tool point", lambda: user_frames.touch_point(store)
        )
        self._cancel = button(
            "Cancel", "frame-cancel", "Teach no frame", lambda: store.set(Teaching, points=None)
        )
        row = self.add_row(
            self._frames, self._add, self._teach, self._prompt, self._touch, self._cancel, stretch=0
        )
        row.setStretch(3, 1)

    def refresh(self) -> None:
        scene, options = self.store.scene, self.store.options
        points = options[Teaching].points
        for widget in (self._frames, self._add, self._teach):
            widget.setVisible(points is None)
        for other in (self._prompt, self._touch, self._cancel):
            other.setVisible(points is not None)
        step = len(points or ())
        self._prompt.setText(f"{step + 1} of 3: move the tool to {POINTS[step]}")
        self._frames.offer(dict(enumerate(f.name for f in scene.user_frames)) or {0: "None yet"})
        self._frames.show_key(chosen_index(scene, options) or 0)
        self._frames.setEnabled(chosen_frame(scene, options) is not None)


class WaypointFrame(Panel):
    """Which frame the selected waypoint moves with."""

    shows = only(Topic.CELL, JogOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        tip = "The selected waypoint stays where it is, and from now on moves with this frame"
        self._frame: DropDown[str] = DropDown("waypoint-frame", tip, self._attach)
        everything = button(
            "All waypoints",
            "waypoint-frame-all",
            "Give every waypoint this frame",
            self._attach_all,
        )
        self.add_row(label("Moves with"), self._frame, everything, stretch=1)

    @property
    def _index(self) -> int:
        return min(self.store.options[JogOptions].waypoint, len(self.store.scene.program) - 1)

    def refresh(self) -> None:
        scene, index = self.store.scene, self._index
        self._frame.offer({"": "The world", **{f.name: f.name for f in scene.user_frames}})
        self._frame.show_key(scene.program[index].frame if index >= 0 else "")
        self.setEnabled(index >= 0)

    def _attach(self, name: str) -> None:
        self.store.edit(edited(self.store.scene, self._index, frame=name))

    def _attach_all(self) -> None:
        program = tuple(replace(w, frame=self._frame.key) for w in self.store.scene.program)
        self.store.edit(replace(self.store.scene, program=program))
