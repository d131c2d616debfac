"""Messages and file choosers. None of them blocks."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from kinematics import KinematicsError


def show_message(parent: QWidget, title: str, text: str) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setObjectName("message")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask_where_to_save(
    parent: QWidget, title: str, stem: str, kinds: Mapping[str, str], save: Callable[[Path], object]
) -> None:
    """``kinds`` gives the description of each suffix. A failure becomes a message."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    dialog = QFileDialog(parent, title, filter=";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile("".join(letter if letter.isalnum() else "-" for letter in stem).strip("-"))

    def chosen(path: str) -> None:
        try:
            save(Path(path))
        except KinematicsError as error:
            show_message(parent, "Nothing was saved", str(error))

    dialog.fileSelected.connect(chosen)
    dialog.open()
