"""The Elbowroom window. ``open_window`` is public; every other module is private."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from app.window.main_window import MainWindow
    from kinematics import Robot

__all__ = ["open_window"]


def open_window(robot: "Robot | str | os.PathLike[str] | None" = None) -> "MainWindow":
    """Show a window on a robot, a bundled name or a file, and return without blocking.

    Makes the QApplication if there is none. The window is a QMainWindow that also has
    ``show_configuration(q)``, ``play(q, time)`` and ``wait()``.
    """
    from app.window.start import show_window  # Qt is imported only when it is needed.

    return show_window(robot)
