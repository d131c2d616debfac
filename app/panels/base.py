"""What all panels share."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.look.theme import Theme, theme_of
from app.state.store import Store

_Widget = TypeVar("_Widget", bound=QWidget)


class Panel(QWidget):
    """Redraws itself from the state whenever that changes, but only while it can be seen."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(6)
        store.subscribe(self._state_changed)

    @property
    def theme(self) -> Theme:
        return theme_of(self.store.options.theme, self.store.presenting)

    def refresh(self) -> None:
        raise NotImplementedError

    def add(self, widget: _Widget, stretch: int = 0) -> _Widget:
        self.column.addWidget(widget, stretch)
        return widget

    def add_row(self, *widgets: QWidget, stretch: int = -1) -> QHBoxLayout:
        """Side by side; the one at index ``stretch`` takes the spare width."""
        row = QHBoxLayout()
        row.setSpacing(6)
        for widget in widgets:
            row.addWidget(widget, widget is widgets[stretch])
        self.column.addLayout(row)
        return row

    def _state_changed(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:  # The zoom; its children hear of it after it.
            QTimer.singleShot(0, self, self._state_changed)


def label(text: str = "", role: str = "", wrap: bool = False, name: str = "") -> QLabel:
    """Always plain text: names come from users' files."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    made.setObjectName(name)
    return made


def described(widget: _Widget, name: str, tip: str) -> _Widget:
    """With a stable object name, and a tooltip that stays plain text."""
    widget.setObjectName(name)
    widget.setToolTip(plain_tip(tip))
    widget.setAccessibleName(tip)
    return widget


def plain_tip(text: str) -> str:
    escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace("\n", "<br>")
    return f"<qt>{escaped}</qt>"


def button(text: str, name: str, tip: str, pressed: Callable[[], object]) -> QPushButton:
    made = described(QPushButton(text), name, tip)
    made.clicked.connect(lambda: pressed())
    return made


def check_box(text: str, name: str, tip: str, toggled: Callable[[bool], object]) -> QCheckBox:
    made = described(QCheckBox(text), name, tip)
    made.clicked.connect(lambda: toggled(made.isChecked()))
    return made


class Choice(QComboBox):
    """A drop-down list of keys with titles."""

    def __init__(
        self,
        name: str,
        tip: str,
        chosen: Callable[[str], object],
        titles: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__()
        described(self, name, tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(30)
        self._titles: dict[str, str] = {}
        self.offer(titles or {})
        self.currentIndexChanged.connect(lambda: chosen(self.currentData()))

    def offer(self, titles: Mapping[str, str]) -> None:
        if titles != self._titles:
            self._titles = dict(titles)
            self.blockSignals(True)
            self.clear()
            for key, title in titles.items():
                self.addItem(title, key)
            self.blockSignals(False)

    def show_key(self, key: str) -> None:
        self.blockSignals(True)
        self.setCurrentIndex(self.findData(key))
        self.blockSignals(False)


def set_style_flag(widget: QWidget, name: str, on: bool) -> None:
    """A property that the style sheet selects on."""
    if bool(widget.property(name)) != on:
        widget.setProperty(name, on)
        widget.style().polish(widget)


def set_warning(widget: QWidget, warning: bool) -> None:
    set_style_flag(widget, "warning", warning)


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.setParent(None)
            widget.deleteLater()
