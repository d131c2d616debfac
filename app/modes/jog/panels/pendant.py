"""The teach pendant."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QPushButton

from app.modes.jog.panels.gripper import GripperPanel
from app.modes.jog.panels.keys import JogKeys
from app.modes.jog.panels.user_frames import FrameChooser
from app.modes.jog.state.options import INCREMENTS, Increment, JogOptions, MotionOptions, Traces
from app.modes.jog.state.pendant import axes_of, by_position
from app.modes.jog.state.programs import taught
from app.modes.jog.state.user_frames import Teaching, teaching_frame
from app.state.changes import Topic, only
from app.state.store import Store
from app.state.units import DEGREES, PERCENT
from app.widgets.controls import DropDown, button, check_box, clear, described, label, plain_tip
from app.widgets.fields import SliderRow
from app.widgets.panel import Panel
from kinematics import JogFrame, MoveType

_TIPS = {
    JogFrame.JOINT: "Move one joint at a time",
    JogFrame.WORLD: "Move along the world's axes, and rotate about the tool point",
    JogFrame.TOOL: "Move along the tool's own axes",
    JogFrame.CYLINDRICAL: "Move out from the world's z axis, round it, or along it",
    JogFrame.USER: "Move along the axes of a frame of your own, and teach waypoints in it",
}


class PendantPanel(Panel):
    shows = only(
        Topic.ROBOT, Topic.POSE, Topic.DRAG, Topic.CELL, JogOptions, MotionOptions, Teaching
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._keys = JogKeys(self, store)
        self._frames = {
            key: button(
                key.capitalize(), f"jog-frame-{key}", _TIPS[key], partial(self._choose, key)
            )
            for key in JogFrame
        }
        row = self.add_row(*self._frames.values())
        for index, chooser in enumerate(self._frames.values()):
            chooser.setCheckable(True)
            row.setStretch(index, 1)
        self._chooser = self.add(FrameChooser(store))
        self._grid = QGridLayout()
        self._grid.setSpacing(5)
        self.column.addLayout(self._grid)
        self._buttons: dict[tuple[int, int], QPushButton] = {}
        self._titles: list[str] = []
        self._refusals = self.add(label(role="faint", wrap=True, name="jog-refusals"))
        self._by_position = self.add(
            check_box(
                "Position only",
                "jog-position-only",
                "Let the orientation go",
                lambda on: store.set(JogOptions, position_only=on),
            )
        )
        steps = {
            key: f"Step {1000 * length:g} mm or {DEGREES.brief(angle)}"
            for key, (length, angle) in INCREMENTS.items()
        }
        self._increment = self.add(
            DropDown(
                "jog-increment",
                "Move while held, or by fixed steps",
                lambda key: store.set(JogOptions, increment=key),
                {Increment.HOLD: "Move while held", **steps},
            )
        )
        self._speed = self.add(
            SliderRow(
                store,
                "jog-speed",
                "",
                lambda value: store.set(JogOptions, speed=min(max(value, 0.01), 1)),
            )
        )
        self.add(GripperPanel(store))
        self._trace = check_box(
            "Trace the tool",
            "jog-trace",
            "Leave a line where the tool point goes",
            lambda on: store.set(JogOptions, trace=on),
        )
        wipe = button(
            "Clear",
            "jog-clear",
            "Remove the traces",
            lambda: store.set(Traces, traces=()),
        )
        teach = button(
            "Teach",
            "jog-teach",
            "Add this pose to the program: a linear move in the world, tool and user frames, else a joint move",
            self._teach,
        )
        self.add_row(self._trace, wipe, teach, stretch=0)
        self.column.addStretch()

    def _choose(self, frame: JogFrame) -> None:
        self._keys.stop()
        self.store.set(JogOptions, frame=frame)

    def _teach(self) -> None:
        scene, straight = (
            self.store.scene,
            self.store.options[JogOptions].frame in (JogFrame.WORLD, JogFrame.TOOL, JogFrame.USER),
        )
        move, frame = (
            MoveType.LINEAR if straight else MoveType.JOINT,
            teaching_frame(scene, self.store.options),
        )
        scene = taught(scene, len(scene.program), move, frame)
        self.store.edit(
            scene,
            f"Taught {scene.program[-1].name}{frame and f' in {frame}'}. The Program tab plays it.",
        )

    def _build(self, titles: list[str]) -> None:
        self._titles, self._buttons = titles, {}
        clear(self._grid)
        for row, title in enumerate(titles):
            self._grid.addWidget(label(title, "heading"), row, 1, Qt.AlignmentFlag.AlignCenter)
            for sign, column in ((-1, 0), (1, 2)):
                made = described(
                    QPushButton(),
                    f"jog-{title}-{'plus' if sign > 0 else 'minus'}",
                    f"Jog {title}",
                )
                made.setProperty("role", "jog" if len(titles) < 8 else "short-jog")
                made.pressed.connect(partial(self._keys.start, row, sign))
                made.released.connect(self._keys.stop)
                self._grid.addWidget(made, row, column)
                self._buttons[row, sign] = made
        for column in range(3):
            self._grid.setColumnStretch(column, 1)

    def refresh(self) -> None:
        scene, options = self.store.scene, self.store.options[JogOptions]
        axes = axes_of(scene, self.store.options)
        if (titles := [axis.title for axis in axes]) != self._titles:
            self._build(titles)
        for (row, sign), made in self._buttons.items():
            letter = self._keys.keyboard.letters.get((row, sign), "").replace("&", "&&")
            made.setText(("+" if sign > 0 else "−") + (letter and f"   ({letter})"))
            made.setEnabled(axes[row].refusal is None)
            made.setToolTip(
                plain_tip(axes[row].refusal or f"Jog {titles[row]} {'up' if sign > 0 else 'down'}")
            )
            if made.isDown() != (self._keys.held == (row, sign)) and not made.underMouse():
                made.setDown(not made.isDown())
        refusals = dict.fromkeys(axis.refusal for axis in axes if axis.refusal)
        self._refusals.setText(
            "\n".join(
                f"{', '.join(a.title for a in axes if a.refusal == why)}: {why}" for why in refusals
            )
        )
        self._refusals.setVisible(bool(refusals))
        for key, chooser in self._frames.items():
            chooser.setChecked(key == options.frame)
        teaching = self.store.options[Teaching].points is not None
        self._chooser.setVisible(teaching or options.frame is JogFrame.USER)
        self._by_position.setVisible(scene.task.pose_rank < 6)
        self._by_position.setEnabled(not scene.task.position_only)
        self._by_position.setChecked(by_position(scene, options))
        self._increment.show_key(options.increment)
        self._speed.show_range(
            "speed override", (0.01, 1.0), PERCENT, "The share of full speed while a key is held"
        )
        self._speed.show_value(options.speed)
        self._speed.setEnabled(options.increment not in INCREMENTS)
        self._trace.setChecked(options.trace)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._keys.listen(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._keys.listen(False)
