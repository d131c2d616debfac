"""The main window, which only assembles its parts."""

import gc
import sys
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from numpy.typing import ArrayLike
from PySide6.QtCore import QEventLoop, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QProgressDialog,
)

from app.errors import GraphicsError
from app.look.icon import program_icon
from app.look.style import USUAL_SIZE
from app.state.changes import Topic, only
from app.state.options import Options
from app.state.store import Store
from app.viewport.context import new_context
from app.viewport.widget import Viewport
from app.widgets.controls import label
from app.widgets.dialogs import show_message
from app.window import scripting
from app.window.actions import commands
from app.window.bars import Bars
from app.window.clock import Clock
from app.window.files import Files
from app.window.frame import Frame
from kinematics import KinematicsError

TITLE_BAR_PX = 36
BREATH_MS = 4
WARM_UP_AFTER_MS = 1200  # The background process starts once the window has had its turn.
PRELOAD_EVERY_MS = 150


class MainWindow(QMainWindow):
    closed = Signal()
    _woken = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store, store.with_view = store, self.present_view
        self._woken.connect(self._collect, Qt.ConnectionType.QueuedConnection)
        store.jobs.wake = self._woken.emit
        store.publish()
        QTimer.singleShot(WARM_UP_AFTER_MS, self, self._warm_up)
        Clock(self, store)
        self.files = Files(self, store)
        self._leaving = self._has_closed = False
        self.viewport: Viewport | None = None
        try:
            new_context()
            self.viewport = view = Viewport(store)
            view.failed.connect(self._cannot_draw, Qt.ConnectionType.QueuedConnection)
        except GraphicsError as error:
            print(f"elbowroom: {error}", file=sys.stderr)
            view = label(str(error), wrap=True, name="viewport")  # type: ignore[assignment]
            view.setContentsMargins(40, 40, 40, 40)
        self.bars = Bars(self, store, self.files, commands(self, store, self.files, self.viewport))

        self.splitter = Frame(self, store, view).splitter
        self._refresh()
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        room = self.screen().availableSize() - QSize(0, TITLE_BAR_PX)
        self.resize(room.boundedTo(USUAL_SIZE))
        if QApplication.platformName() == "wayland" and self.size() != USUAL_SIZE:
            # It does not say how much of a small screen its own panels take.
            self.setWindowState(Qt.WindowState.WindowMaximized)
        view.setFocus()
        store.subscribe(self._refresh, only(Topic.ROBOT, Topic.DOCUMENT, Topic.VISIT))

    def show_configuration(self, q: ArrayLike) -> None:
        """Put the arm at the joint values q, (n,), in radians and metres, and stop any playing.

        Raises:
            KinematicsError: q is not one finite number for each joint, or the window is closed.
        """
        scripting.show_configuration(self._open_store(), q)

    def play(self, q: ArrayLike, time: ArrayLike | None = None) -> None:
        """Start playing a trajectory, with its limits, jumps and contacts marked, and return.

        Args:
            q: Joint values, (M, n), in radians and metres.
            time: (M,), in seconds, rising. Without it the rows are evenly spaced.

        Raises:
            KinematicsError: A shape is wrong, a value is not finite, the time does not rise, there
                are over 100,000 rows, or the window is closed.
        """
        scripting.play(self._open_store(), q, time)

    def wait(self) -> None:
        """Run the window until it is closed: the last line of a script."""
        if not self._has_closed:
            loop = QEventLoop()
            self.closed.connect(loop.quit)
            loop.exec()

    def _open_store(self) -> Store:
        if self._has_closed:
            raise KinematicsError("This window has been closed. Call app.open_window again.")
        return self.store

    def present_view(self) -> Options:
        """The options, with the present camera."""
        camera = self.viewport.camera_control.to_keep if self.viewport else None
        return replace(self.store.options, camera=camera)

    def leave(self) -> None:
        """Close, without asking."""
        self._leaving = True
        self.close()

    def _cannot_draw(self, remedy: str) -> None:
        show_message(self, "The arm cannot be drawn", remedy)

    def _warm_up(self) -> None:
        self.store.jobs.warm_up()
        if not gc.get_freeze_count():  # Or every full collection walks Qt and NumPy, for 0.1 s.
            gc.freeze()
        modules = [name for mode in self.store.catalogue.modes.values() for name in mode.preload]
        for turn, name in enumerate(modules, 1):
            QTimer.singleShot(turn * PRELOAD_EVERY_MS, self, partial(import_module, name))

    def _collect(self) -> None:
        if not self.store.jobs.collect():
            return
        store = self.store
        if self.viewport and store.jobs.busy and not (store.dragging or store.main_view):
            # Two short stalls beat one long one.
            self.viewport.rehearse()
            QTimer.singleShot(BREATH_MS, self, self.store.publish)
        else:
            self.store.publish()

    def _refresh(self) -> None:
        # Qt gives "[*]" a meaning in titles; doubled, it is plain text.
        scene = self.store.own_scene
        visit = self.store.visit
        name = (visit.title if visit else Path(scene.opened.path).name or scene.robot.name).replace(
            "[*]", "[*][*]"
        )
        self.setWindowTitle(f"{name}{' •' * scene.unsaved} – Elbowroom")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            self.files.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.store.own_scene.unsaved and not self._leaving:
            event.ignore()
            self.files.if_saved(self.leave)
            return
        if recording := self.findChild(QProgressDialog, "recording"):
            recording.canceled.emit()
        self.store.end_drag()
        self.store.close()
        self._has_closed = True
        if self.viewport:
            self.viewport.release()
        self.closed.emit()
