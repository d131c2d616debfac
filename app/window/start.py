"""Starting Qt, and opening windows."""

import os
import sys
from typing import TYPE_CHECKING

import numpy as np

from app.features import usual_options
from app.state.moves import with_q
from app.state.scene import Scene
from app.state.scene_file import Opened, open_file
from app.state.store import Store
from app.window.display import check_display
from kinematics import Robot, load_robot

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from app.window.main_window import MainWindow

FIRST_ROBOT = "ur5e"  # With its offset wrist, all eight solutions differ in shape.
FIRST_POSE_DEG = (198, -80, 95, -105, -90, 0)  # Side on, with every ghost above the floor.

_open_windows: set["MainWindow"] = set()  # A window lives until it is closed, whoever holds it.


def application() -> "QApplication":
    widgets = sys.modules.get("PySide6.QtWidgets")
    if widgets is None or widgets.QApplication.instance() is None:
        check_display()
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication

    from app.look.icon import program_icon
    from app.viewport.context import ask_for_core_profile

    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        if sys.platform == "darwin":  # Elsewhere the host program's own choice does no harm.
            ask_for_core_profile()
        return existing
    ask_for_core_profile()
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    made = QApplication(["elbowroom"])
    made.setApplicationName("Elbowroom")
    made.setDesktopFileName("elbowroom")  # By which Wayland knows its windows.
    made.setWindowIcon(program_icon())  # For the Dock and the taskbar.
    return made


def first_opened() -> Opened:
    """What the window shows when it is given nothing."""
    scene = Scene.at_home(load_robot(FIRST_ROBOT))
    return Opened(with_q(scene, np.radians(FIRST_POSE_DEG)).marked_saved(), None)


def show_window(robot: Robot | str | os.PathLike[str] | None) -> "MainWindow":
    if isinstance(robot, Robot):
        opened = Opened(Scene.at_home(robot), None)
    else:
        opened = first_opened() if robot is None else open_file(robot, usual_options())
    window = window_on(Store(opened.scene, opened.options or usual_options()))
    window.show()
    return window


def window_on(store: Store) -> "MainWindow":
    """Not yet shown."""
    if application().style().name() != "fusion":  # The one style that follows a palette everywhere.
        application().setStyle("Fusion")
    from app.window.main_window import MainWindow

    window = MainWindow(store)
    _open_windows.add(window)
    window.closed.connect(lambda: _open_windows.discard(window))
    return window
