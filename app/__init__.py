"""The Elbowroom window. ``open_window`` is public; every other module is private."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QMainWindow

    from kinematics import Robot

__all__ = ["open_window"]


def open_window(robot: "Robot | str | os.PathLike[str] | None" = None) -> "QMainWindow":
    """Show a window on a robot, a bundled name or a file, and return without blocking.

    Makes the QApplication if there is none.
    """
    from app.window.start import show_window  # Qt is imported only when it is needed.

    return show_window(robot)
