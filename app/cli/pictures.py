"""The commands that need Qt, which they import only when they run."""

import os
import signal
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from app.cli.inputs import joint_values
from app.cli.maps import map_options
from app.state.moves import with_limits, with_q
from app.state.options import Options
from app.state.scene_file import Opened, open_file
from app.state.store import Store
from app.window.display import has_display, start_virtual_display
from app.window.start import FIRST_ROBOT, application, window_on
from kinematics import KinematicsError
from kinematics.formats.writing import write_file


def _opened(options: Namespace) -> Opened:
    return open_file(options.robot or FIRST_ROBOT, Options(), options.base, options.tip)


def _as_asked(view: Options, options: Namespace) -> Options:
    return replace(view, mode=options.mode or view.mode, theme=options.theme or view.theme)


def open_window(options: Namespace) -> int:
    opened = _opened(options)
    application()
    from app.window.memory import Memory, read_settings, with_tastes

    settings = read_settings()
    window = window_on(
        Store(opened.scene, _as_asked(opened.options or with_tastes(Options(), settings), options))
    )
    window.files.remember(options.robot or "")
    memory = Memory(window, settings)
    window.show()
    memory.offer_rescue()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C.
    return application().exec()


def render(options: Namespace) -> None:
    opened, path = _opened(options), Path(options.output)
    if path.suffix.lower() != ".png":
        raise KinematicsError(f"{path}: The picture's name must end in .png.")
    scene, view = opened.scene, _as_asked(opened.options or Options(), options)
    if options.no_limits:
        scene = with_limits(scene, False)
    if options.q is not None:
        scene = with_q(scene, joint_values(scene.robot, options.q, "--q"))
    if options.view == "workspace" and view.mode != "workspace":
        view = replace(view, mode="workspace", camera=None)
    if options.colour or options.plane or options.at is not None or options.wrist or options.hold:
        view = replace(view, map=map_options(scene.robot, options))
    if not has_display():
        start_virtual_display()
    elif os.environ.get("QT_QPA_PLATFORM") == "offscreen" and os.environ.get("DISPLAY"):
        del os.environ["QT_QPA_PLATFORM"]
    application()
    from app.look.painting import png_bytes
    from app.window.snapshots import view_picture, window_picture

    take = window_picture if options.view == "window" else view_picture
    write_file(path, png_bytes(take(Store(scene, view), options.size)))
    print(f"Wrote {path}")
