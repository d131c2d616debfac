"""The welcome at the first start."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QWidget

from app.widgets.dialogs import Answers
from app.widgets.forms import show_form

BELOW_BARS_PX = 76


def welcome(window: QWidget) -> None:
    def then(run: Callable[[], object], dialog: QDialog) -> None:
        dialog.close()
        run()

    def command(name: str) -> Callable[[], object]:
        return next(action for action in window.actions() if action.objectName() == name).trigger

    ways: Answers = {
        "Take a lesson": command("mode-lessons"),
        "Choose a robot": command("gallery"),
        "Type a DH table": command("new"),
        "Open a file…": command("open"),
        "Just look around": lambda: None,
    }
    intro = (
        "Drag the tool's arrows or a joint's slider, and every other solution follows as a ghost. "
        "Where would you like to begin?"
    )
    dialog = show_form(
        window,
        "Welcome to Elbowroom",
        {},
        {text: partial(then, run) for text, run in ways.items()},
        intro,
    )
    # Above the arm, which it speaks of.
    dialog.move(dialog.x(), window.mapToGlobal(QPoint(0, BELOW_BARS_PX)).y())
