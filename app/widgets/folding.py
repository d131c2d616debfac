"""Two groups of controls in a row, or one above the other where the row would not fit."""

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QSizePolicy, QWidget


class FoldingRow(QWidget):
    def __init__(self, left: Sequence[QWidget], right: Sequence[QWidget]) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._groups = QHBoxLayout(), QHBoxLayout()
        for group, widgets in zip(self._groups, (left, right), strict=True):
            self._box.addLayout(group)
            for widget in widgets:
                group.addWidget(widget)
        self._groups[0].addStretch()

    def resizeEvent(self, event: QResizeEvent) -> None:
        needed = sum(group.sizeHint().width() for group in self._groups) + self._box.spacing()
        ways = QBoxLayout.Direction
        self._box.setDirection(ways.LeftToRight if needed <= self.width() else ways.TopToBottom)
