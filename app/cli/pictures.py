"""The commands that need Qt, which they import only when they run."""

import os
import signal
from argparse import Namespace
from pathlib import Path

from app.cli.inputs import joint_values, robot_of
from app.cli.maps import map_options
from app.state.moves import with_limits, with_q
from app.state.options import Options
from app.state.scene import Scene
from app.state.store import Store
from app.window.display import has_display, start_virtual_display
from app.window.start import FIRST_ROBOT, application, show_window
from kinematics import KinematicsError
from kinematics.formats.writing import write_file


def open_window(options: Namespace) -> int:
    show_window(
        robot_of(options, FIRST_ROBOT), Options(options.mode or "solve", options.theme or "light")
    )
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C.
    return application().exec()


def render(options: Namespace) -> None:
    robot, path = robot_of(options, FIRST_ROBOT), Path(options.output)
    if path.suffix.lower() != ".png":
        raise KinematicsError(f"{path}: The picture's name must end in .png.")
    scene = with_q(
        with_limits(Scene.at_home(robot), not options.no_limits),
        joint_values(robot, options.q, "--q"),
    )
    mode = "workspace" if options.view == "workspace" else options.mode or "solve"
    store = Store(
        scene, Options(mode=mode, theme=options.theme or "light", map=map_options(robot, options))
    )
    if not has_display():
        start_virtual_display()
    elif os.environ.get("QT_QPA_PLATFORM") == "offscreen" and os.environ.get("DISPLAY"):
        del os.environ["QT_QPA_PLATFORM"]
    application()
    from app.look.painting import png_bytes
    from app.window.snapshots import view_picture, window_picture

    take = window_picture if options.view == "window" else view_picture
    write_file(path, png_bytes(take(store, options.size)))
    print(f"Wrote {path}")
