"""The Help menu's two pages."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from app.state.command import Command
from app.version import release
from kinematics import Robot

_MOUSE = (
    ("Drag", "Orbit; the arrow keys do the same"),
    ("Right-drag or Shift+drag", "Pan"),
    ("Wheel, + and −", "Zoom"),
    ("Drag the gizmo", "Move or rotate the tool. Shift snaps, and Esc cancels"),
    ("Click a ghost or its number", "Switch to that solution"),
    ("Drag on a flat map", "Move the arm. Pull it to the rim and back to change elbow"),
    ("The top two rows of letters", "On the pendant, jog each row up and down"),
    ("← and → on the sheet of formulas", "The next column, factor or step"),
    ("Click the legend", "Fold it away, or bring it back"),
    ("Click an axis in the corner", "Look along it"),
)


def key_names(keys: str) -> list[str]:
    """A command's shortcuts as this system writes them."""
    return [
        QKeySequence(one).toString(QKeySequence.SequenceFormat.NativeText)
        for one in keys.split("; ")
    ]


def show_controls(parent: QWidget, commands: list[Command]) -> None:
    shortcuts = [(" or ".join(key_names(c.keys)), c.tip) for c in commands if c.keys]
    rows = "".join(
        f"<tr><td><b>{escape(a)}</b></td><td>{escape(b)}</td></tr>"
        for a, b in (*_MOUSE, *shortcuts)
    )
    _show(parent, "Mouse and keys", f"<table cellpadding=3>{rows}</table>")


def show_about(parent: QWidget, robot: Robot) -> None:
    facts = "".join(
        f"<p>{escape(text)}</p>"
        for text in (*robot.notes, *(f"Source: {s}" for s in robot.sources))
    )
    _show(
        parent,
        "About",
        f"<h2>Elbowroom {release()}</h2><p>The kinematics of serial robot arms.</p>"
        f"<h3>{escape(robot.name)}</h3>{facts}",
    )


def _show(parent: QWidget, title: str, html: str) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setObjectName("help")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = QTextBrowser()
    page.setHtml(html)
    QVBoxLayout(dialog).addWidget(page)
    dialog.resize(660, 600)
    dialog.show()
