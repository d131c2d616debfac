"""The commands that need Qt, which they import only when they run."""

import os
import signal
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from app.cli.inputs import inputs_given, joint_values, print_notes, warn, warn_of_lost_meshes
from app.cli.maps import with_map_flags
from app.features import catalogue, usual_options
from app.look.ground import Ground
from app.modes.lessons.player import go_to
from app.modes.lessons.state.files import SUFFIX as LESSON
from app.modes.lessons.state.files import open_lesson
from app.modes.lessons.state.lesson import Lesson
from app.state.changes import only
from app.state.moves import with_limits, with_q
from app.state.options import Options
from app.state.ros_inputs import inputs_of, opening_notice
from app.state.scene import Scene
from app.state.scene_file import Opened, open_file
from app.state.store import Store
from app.state.visuals import VISUALS
from app.window.display import has_display, start_virtual_display
from app.window.start import FIRST_ROBOT, application, first_opened, window_on
from kinematics import KinematicsError
from kinematics.formats import open_xacro, write_file


def _opened(options: Namespace) -> Opened:
    if Path(options.robot or "").suffix.lower() == LESSON:
        options.lesson, options.robot = options.robot, None
    source, inputs = options.robot or FIRST_ROBOT, inputs_given(options)
    if not (options.robot or options.base or options.tip or inputs.arguments or inputs.packages):
        return first_opened()
    return open_file(source, usual_options(), options.base, options.tip, inputs)


def _opened_or_to_ask(options: Namespace) -> Opened | None:
    """None for a xacro file that needs what the window can ask for."""
    path = Path(options.robot or "")
    if path.suffix.lower() != ".xacro" or not path.is_file() or not has_display():
        return _opened(options)
    attempt = open_xacro(path, options.base, options.tip, inputs_given(options))
    return None if attempt.open_to_input else Opened(Scene.at_home(attempt.robot()), None)


def _lesson(options: Namespace) -> Lesson | None:
    lesson = open_lesson(options.lesson, catalogue()) if options.lesson else None
    if lesson and not 1 <= options.step <= len(lesson.steps):
        raise KinematicsError(f"--step must be from 1 to {len(lesson.steps)} for this lesson.")
    return lesson


def _as_asked(view: Options, options: Namespace) -> Options:
    return replace(view, mode=options.mode or view.mode, theme=options.theme or view.theme)


def open_window(options: Namespace) -> int:
    ready, lesson = _opened_or_to_ask(options), _lesson(options)
    opened = ready or first_opened()
    application()
    from PySide6.QtCore import QTimer

    from app.window.error_reporting import report_errors
    from app.window.memory import Memory, read_settings, with_preferences
    from app.window.welcome import welcome

    settings = read_settings()
    window = window_on(
        Store(
            opened.scene,
            _as_asked(opened.options or with_preferences(usual_options(), settings), options),
        )
    )
    memory, robot = Memory(window, settings), opened.scene.robot
    report_errors(window, window.store)
    window.show()
    if ready:
        window.files.remember(options.robot or "", None if opened.options else inputs_of(robot))
        if inputs_of(robot).xacro:
            window.store.tell(opening_notice(robot))
    else:
        window.files.open_xacro(options.robot, inputs_given(options), options.base, options.tip)
    if lesson:
        go_to(window.store, lesson, options.step - 1)
    if not memory.offer_rescue() and not (settings or options.robot or lesson):
        # Once the window has been placed, so that the welcome is centred on it.
        QTimer.singleShot(200, window, lambda: welcome(window))
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C.
    return application().exec()


def render(options: Namespace) -> None:
    opened, lesson, path = _opened(options), _lesson(options), Path(options.output)
    if path.suffix.lower() != ".png":
        raise KinematicsError(f"{path}: The picture's name must end in .png.")
    scene, view = opened.scene, _as_asked(opened.options or usual_options(), options)
    if options.no_limits:
        scene = with_limits(scene, False)
    if options.q is not None:
        scene = with_q(scene, joint_values(scene.robot, options.q, "--q"))
    if options.view == "workspace" and view.mode != "workspace":
        view = replace(view, mode="workspace", camera=None)
    view = with_map_flags(view, scene.robot, options)
    if not has_display():
        start_virtual_display()
    elif os.environ.get("QT_QPA_PLATFORM") == "offscreen" and os.environ.get("DISPLAY"):
        del os.environ["QT_QPA_PLATFORM"]
    application()
    from app.look.painting import png_bytes
    from app.window.snapshots import view_picture, window_picture

    store = Store(scene, view)
    unread: dict[str, None] = {}

    def note_unread_shapes() -> None:
        if loaded := store.jobs.result(VISUALS):
            unread.update(dict.fromkeys(loaded.problems))

    store.subscribe(note_unread_shapes, only(VISUALS))
    if lesson:
        go_to(store, lesson, options.step - 1)
    if options.view == "window" or (lesson and options.ground == Ground.THEME):
        store.present(options.view != "window")
        image = window_picture(store, options.size)
    else:
        image = view_picture(store, options.size, Ground(options.ground))
    write_file(path, png_bytes(image))
    print_notes(scene.robot)
    warn_of_lost_meshes(scene.robot, scene.mesh_folder)
    for problem in unread:
        warn(problem)
    print(f"Wrote {path}")
