"""Records the program, or else a sweep of the step's first slider, or else a turn of the camera."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QProgressDialog, QWidget

from app.look.film import FRAMES_PER_S, Film
from app.panels.dialogs import show_message
from app.state.knobs import knob_of
from app.state.programs import shown_plan
from app.state.store import Store
from app.viewport.framing import opening_view
from app.viewport.picture import Studio
from kinematics.geometry.arrays import Array

SIZE = (960, 600)
SWEEP_S, LONGEST_S = 4.0, 30.0  # A longer program is played faster.


class Recording(QProgressDialog):
    def __init__(self, window: QWidget, store: Store, path: Path) -> None:
        self._film, plan = Film(path, SIZE), shown_plan(store.options, store.jobs)
        sliders = ("time",) if plan else store.lesson.step.sliders if store.lesson else ()
        self._slider = next((name for name in sliders if knob_of(store, name)), "")
        self._count = max(
            round(FRAMES_PER_S * (min(plan.time[-1], LONGEST_S) if plan else SWEEP_S)), 2
        )
        super().__init__(
            "Recording…", "Cancel", 0, self._count + 1, window, autoClose=False, autoReset=False
        )
        self.setObjectName("recording")
        self.setWindowTitle("Recording")
        self._window, self._store, self._options, self._frame, self._posed = (
            window,
            store,
            store.options,
            0,
            False,
        )
        self._camera = opening_view(
            store, SIZE[0] / SIZE[1], store.with_view().camera, self._rehearsal()
        )
        self._studio, self._token = Studio(QSize(*SIZE)), store.begin_drag()
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._tick)
        self.canceled.connect(self.stop)
        # Not modal to Qt's progress dialog, which would then run the event loop inside ``setValue``.
        self.setWindowModality(Qt.WindowModality.NonModal)
        self.show()
        self._timer.start()

    def _pose(self, share: float) -> None:
        if knob := knob_of(self._store, self._slider):
            knob.move(knob.ends[0] + share * (knob.ends[1] - knob.ends[0]))

    def _rehearsal(self) -> list[Array]:
        """Points that the arm passes through, so that one camera holds them all."""
        store, points = self._store, []
        store.begin_drag()
        for share in np.linspace(0, 1, 9 if self._slider else 0).tolist():
            self._pose(share)
            points.append(store.scene.frames[:, :3, 3])
        store.options = self._options
        store.cancel_drag()
        return points

    def _tick(self) -> None:
        store, film = self._store, self._film
        if film.done:
            self.stop(
                lambda: (
                    show_message(self._window, "Nothing was saved", film.error)
                    if film.error
                    else store.tell(f"Saved {film.path}")
                )
            )
        elif self._frame == self._count:
            return
        elif store.drag is not self._token:  # The user has gone on to something else.
            self.stop()
        elif not self._posed:
            self._pose(self._frame / (self._count - 1))
            self._posed = True
        elif not (store.jobs.busy or film.behind):
            turn = 0 if self._slider else 360 * self._frame / self._count
            image = self._studio.picture(store, self._camera.orbited(turn, 0))
            film.add(bytes(image.convertToFormat(QImage.Format.Format_RGBA8888).constBits()))
            self._frame, self._posed = self._frame + 1, False
            self.setValue(self._frame)
            if self._frame == self._count:
                film.finish()

    def stop(self, then: Callable[[], object] | None = None) -> None:
        """Put back what was there before. Without ``then`` the film is thrown away."""
        if not self._timer.isActive():
            return
        self._timer.stop()
        self._film.finish(cancelled=then is None)
        self._studio.close()
        if self._store.drag is self._token:
            self._store.options = self._options
            self._store.cancel_drag()
        self.hide()
        self.deleteLater()
        (then or (lambda: self._store.tell("The recording was cancelled.")))()
