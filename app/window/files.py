"""Opening robots. A bad file gives one message, and the open robot stays."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from app.panels.dialogs import show_message
from app.state.scene import Scene
from app.state.store import Store
from kinematics import KinematicsError, load_robot
from kinematics.formats.load import ROBOT_SUFFIXES


class Files:
    def __init__(self, window: QWidget, store: Store) -> None:
        self._window, self._store = window, store
        self._folder = ""

    def open(self, source: str) -> None:
        try:
            scene = Scene.at_home(load_robot(source))
        except KinematicsError as error:
            self._store.changed()
            show_message(self._window, "This robot cannot be opened", str(error))
        else:
            self._store.edit(scene, " ".join(scene.robot.notes))

    def ask_to_open(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in ROBOT_SUFFIXES)
        dialog = QFileDialog(
            self._window, "Open a robot", self._folder, f"Robots ({patterns});;All files (*)"
        )
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._chosen)
        dialog.open()

    def _chosen(self, path: str) -> None:
        self._folder = str(Path(path).parent)
        self.open(path)
