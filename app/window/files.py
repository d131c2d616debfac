"""Opening and saving. A bad file gives one message, and the open work stays."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.state.changes import Topic
from app.state.ros_inputs import inputs_of, opening_notice, with_reopened
from app.state.scene import Scene
from app.state.scene_file import SUFFIX, Opened, open_file, save_scene
from app.state.store import Store
from app.widgets.dialogs import Answers, ask, ask_to_pick, ask_where_to_save, show_message
from app.window.ros_opening import Request, RosOpening
from kinematics import KinematicsError, Robot
from kinematics.formats import (
    MODELS_ADVICE,
    ROBOT_SUFFIXES,
    TABLE_SUFFIXES,
    DoubtKind,
    is_mjcf,
    maker_entries,
    models_folder,
    read_text,
)
from kinematics.model import RosInputs

RECENT_KEPT = 8


class Files:
    """The ``Host`` of the features' commands."""

    def __init__(self, window: QWidget, store: Store) -> None:
        self.window, self.store = window, store
        self.recent: list[str] = []
        self.recent_inputs: dict[str, RosInputs] = {}  # For those that were given any.
        self._openers = {
            suffix: opener
            for mode in store.catalogue.modes.values()
            for suffix, opener in mode.opens.items()
        }
        self._ros = RosOpening(window, store, self._refuse)

    def if_saved(self, then: Callable[[], object]) -> None:
        """Go on at once, or after asking about unsaved work."""
        self.store.end_visit()
        if self.store.scene.unsaved:
            answers: Answers = {
                "Save": partial(self.save, then),
                "Discard": then,
                "Cancel": partial(self.store.publish, Topic.ROBOT),
            }
            ask(self.window, "Unsaved changes", "Save the changes to this scene?", answers)
        else:
            then()

    def open(self, source: str) -> None:
        """A recent file gets the arguments and package folders that it had last time."""
        inputs = self.recent_inputs.get(str(Path(source).absolute()), RosInputs())
        if Path(source).suffix.lower() == ".xacro":  # Expanding it takes a while.
            self.open_xacro(source, inputs)
            return
        if source in maker_entries():
            self._ros.start_reading(source, partial(self._show_robot, source))
            return
        self._ros.cancel()
        inputs = replace(inputs, packages=tuple(p for p in inputs.packages if Path(p[1]).is_dir()))
        try:
            if opener := self._openers.get(Path(source).suffix.lower()):
                opener(self.store, source)
                self.remember(source)
                return
            if Path(source).suffix.lower() in (".xml", ".mjcf") and is_mjcf(
                read_text(Path(source)).text
            ):
                self._ros.start_reading(source, partial(self._show_robot, source))
                return
            if Path(source).suffix.lower() in TABLE_SUFFIXES and self._preview(source):
                return
            opened = open_file(source, self.store.options, inputs=inputs)
        except KinematicsError as error:
            self._refuse(str(error))
        else:
            self.if_saved(partial(self.show, opened, source))

    def _preview(self, source: str) -> bool:
        """Shows a table that leaves more open than its convention; False for any other."""
        from app.widgets.table_preview import TablePreview
        from kinematics.formats import read_table

        def take(robot: Robot) -> None:
            self.if_saved(partial(self.show, Opened(Scene.at_home(robot), None), source))

        if not Path(source).is_file():
            return False
        read = partial(read_table, read_text(Path(source)))
        first = read({})
        asks = any(doubt.kind is not DoubtKind.CONVENTION for doubt in first.doubts)
        if not asks or not first.is_hopeful:
            return False
        title, unit = f"Open {Path(source).name}", self.store.options.length_unit
        preview = TablePreview(self.window, title, read, unit, take)
        preview.rejected.connect(partial(self.store.publish, Topic.ROBOT))
        preview.open()
        return True

    def open_xacro(
        self, source: str, inputs: RosInputs, base: str | None = None, tip: str | None = None
    ) -> None:
        show = partial(self._show_robot, source)
        self._ros.start(Request(replace(inputs, xacro=source), show, base, tip))

    def _show_robot(self, source: str, robot: Robot) -> None:
        self.if_saved(partial(self.show, Opened(Scene.at_home(robot), None), source))

    def change_inputs(self) -> None:
        """Of the open robot, as one step that can be undone."""
        before = self.store.scene.robot

        def change(robot: Robot) -> None:
            if self.store.scene.robot is before:
                scene = with_reopened(self.store.scene, robot)
                self.store.edit(scene, opening_notice(scene.robot))
                if not scene.opened.path and self.recent and _is_from(robot, self.recent[0]):
                    self.remember(self.recent[0], inputs_of(robot))

        self._ros.start(Request(inputs_of(before), change, robot=before))

    def _refuse(self, message: str) -> None:
        self.store.tell("")
        show_message(self.window, "This file cannot be opened", message)

    def show(self, opened: Opened, source: str = "") -> None:
        self.remember(source, None if opened.options else inputs_of(opened.scene.robot))
        self.store.end_visit()
        self.store.edit(opened.scene, opening_notice(opened.scene.robot), options=opened.options)

    def begin(self, scene: Scene, mode: str) -> None:
        def show() -> None:
            self.show(Opened(scene, None))
            self.store.configure(mode=mode)

        self.if_saved(show)

    def remember(self, source: str, inputs: RosInputs | None = None) -> None:
        if Path(source).suffix:
            path = str(Path(source).absolute())
            self.recent = [path, *(other for other in self.recent if other != path)][:RECENT_KEPT]
            self.recent_inputs.pop(path, None)
            if inputs and (inputs.arguments or inputs.packages):
                self.recent_inputs[path] = inputs

    def ask_to_open(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*ROBOT_SUFFIXES, SUFFIX, *self._openers))
        start = str(Path(self.recent[0]).parent) if self.recent else ""
        ask_to_pick(
            self.window,
            "Open",
            start,
            f"Robots, scenes and lessons ({patterns});;All files (*)",
            self.open,
        )

    def ask_for_model(self) -> None:
        """From the makers' descriptions in the models extra."""
        if folder := models_folder():
            kinds = "Robots (*.urdf *.xacro)"
            ask_to_pick(self.window, "Open a maker's model", str(folder), kinds, self.open)
        else:
            show_message(self.window, "The makers' models are not installed", MODELS_ADVICE)

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if not (path := self.store.scene.opened.path):
            self.save_as(then)
            return
        try:
            self._write(then, Path(path))
        except KinematicsError as error:
            show_message(self.window, "Nothing was saved", str(error))

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        ask_where_to_save(
            self.window,
            "Save the scene",
            self.store.scene.robot.name,
            {SUFFIX: "Scene"},
            partial(self._write, then),
        )

    def _write(self, then: Callable[[], object], path: Path) -> None:
        if path.suffix.lower() != SUFFIX:
            raise KinematicsError(
                f"{path}: A scene's name must end in {SUFFIX}. To save the robot alone, use File > Export robot."
            )
        save_scene(self.store.scene, self.store.with_view(), path)
        self.store.scene.marked_saved(str(path.absolute()))
        self.remember(str(path))
        self.store.tell(f"Saved {path}")
        then()


def _is_from(robot: Robot, path: str) -> bool:
    if xacro := inputs_of(robot).xacro:
        return Path(path).resolve() == Path(xacro)
    try:
        return read_text(Path(path)).text == getattr(robot.description, "text", None)
    except KinematicsError:
        return False
