"""Holding a jog button or key. Letting go, or losing the focus, stops the arm."""

from PySide6.QtCore import QElapsedTimer, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from app.modes.jog.panels.keyboard import Keyboard, KeyPlace
from app.modes.jog.state import pendant
from app.modes.jog.state.options import INCREMENTS, JogOptions
from app.state.store import Store

TICK_MS = 16
LONGEST_TICK_S = 0.1  # After a stall the arm does not leap to catch up.

_Type = QEvent.Type
_KEY_EVENTS = (_Type.KeyPress, _Type.KeyRelease, _Type.ShortcutOverride)


class JogKeys(QObject):
    """While its panel is shown, it sees the application's keys before anything else does."""

    def __init__(self, panel: QWidget, store: Store) -> None:
        super().__init__(panel)
        self._panel, self._store = panel, store
        self.keyboard = Keyboard()
        self.held: KeyPlace | None = None
        self._token: object = None
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self._tick)

    def listen(self, on: bool) -> None:
        # Not on the whole application: PySide can crash on objects that are half made or half gone.
        window = self._panel.window()
        for watched in (window, window.windowHandle()):
            if watched:
                (watched.installEventFilter if on else watched.removeEventFilter)(self)
        self.stop()

    def start(self, row: int, sign: int) -> None:
        self.stop()
        self.held, self._token = (row, sign), self._store.begin_drag()
        self._clock.start()
        if self._store.options[JogOptions].increment not in INCREMENTS:
            self._timer.start()
        self._tick()

    def stop(self) -> None:
        self._timer.stop()
        held, self.held = self.held, None
        if held and self._store.drag is self._token:
            self._store.end_drag()

    def _tick(self) -> None:
        store = self._store
        seconds = min(max(self._clock.restart(), TICK_MS) / 1000, LONGEST_TICK_S)
        axes = pendant.axes_of(store.scene, store.options)
        if self.held is None or store.drag is not self._token or self.held[0] >= len(axes):
            self.stop()
            return
        axis, sign = axes[self.held[0]], self.held[1]
        if not pendant.press(
            store,
            axis,
            sign * pendant.amount_of(store.scene, store.options[JogOptions], axis, seconds),
        ):
            self._timer.stop()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (_Type.WindowDeactivate, _Type.FocusOut) and self.held:
            self.stop()
        if kind not in _KEY_EVENTS or not isinstance(event, QKeyEvent):
            return False
        if (key := self.keyboard.place_of(event)) is None:
            return False
        if kind == _Type.KeyRelease:
            if key == self.held and not event.isAutoRepeat():
                self.stop()
            return False
        typing = isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox)
        plain = (
            event.modifiers() == Qt.KeyboardModifier.NoModifier
            and QApplication.activePopupWidget() is None
        )
        if typing or not plain or QApplication.activeWindow() is not self._panel.window():
            return False
        event.accept()  # On another layout, its letter may be a command's shortcut.
        if kind == _Type.KeyPress and not event.isAutoRepeat():
            self.start(*key)
        return True
