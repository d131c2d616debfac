"""Drives the playback, whichever panels are showing. It does not tick otherwise."""

from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from app.state.playback import advance, is_playing
from app.state.store import Store

TICK_MS = 16


class Clock(QTimer):
    def __init__(self, parent: QObject, store: Store) -> None:
        super().__init__(parent, interval=TICK_MS)
        self._store, self._elapsed = store, QElapsedTimer()
        self.timeout.connect(self._tick)
        store.subscribe(self._state_changed)

    def _state_changed(self) -> None:
        if is_playing(self._store) and not self.isActive():
            self._elapsed.start()
            self.start()

    def _tick(self) -> None:
        if is_playing(self._store):
            advance(self._store, self._elapsed.restart() / 1000)
        else:
            self.stop()
            self._store.changed()
