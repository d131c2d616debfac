"""What is wrong with the user's own trajectory: as marks on the timeline, and in words."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from app.look.style import zoom_of
from app.look.theme import Theme
from app.modes.jog.state.own_trajectory import REVIEW, findings_of
from app.modes.jog.state.playback import seek, shown_motion
from app.state.changes import Topic, only
from app.state.store import Store
from app.widgets.controls import described
from app.widgets.fields import HANDLE_PX
from app.widgets.panel import Panel

if TYPE_CHECKING:
    from kinematics.motion import Finding

MARKS_PX = 14
LIST_PX = 150
LISTED = 100
_SIGNS = {"limit": "■", "rate": "▲", "jump": "◆", "contact": "●"}
_OUTLINES = {"rate": ((0, -1), (1, 1), (-1, 1)), "jump": ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0))}


def _colour(finding: "Finding", theme: Theme) -> QColor:
    colours = {
        "limit": theme.warning,
        "rate": theme.faint,
        "jump": theme.accent,
        "contact": theme.collision,
    }
    return QColor(colours[finding.fault])


class Marks(QWidget):
    """Under the timeline's slider: a sign where each finding starts, and a bar while it lasts."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        described(self, "timeline-marks", "■ beyond a limit, ▲ too fast, ◆ a jump, ● a contact")
        self._store = store
        self.setFixedHeight(MARKS_PX)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (motion := shown_motion(self._store)) is None:
            return
        knob, middle, half = HANDLE_PX * zoom_of(self), self.height() / 2, 0.33 * self.height()
        scale = (self.width() - knob) / max(float(motion.time[-1]), 1e-9)
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for finding in findings_of(self._store):
            painter.setBrush(_colour(finding, self._store.theme))
            x = knob / 2 + scale * finding.start
            painter.drawRect(QRectF(x, middle - 1.5, scale * (finding.end - finding.start), 3))
            box = QRectF(x - half, middle - half, 2 * half, 2 * half)
            if corners := _OUTLINES.get(finding.fault):
                painter.drawPolygon(QPolygonF([box.center() + QPointF(*c) * half for c in corners]))
            elif finding.fault == "contact":
                painter.drawEllipse(box)
            else:
                painter.drawRect(box)
        painter.end()


class FindingsPanel(Panel):
    shows = only(REVIEW, Topic.LOOK)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._list = self.add(
            described(QListWidget(), "findings", "Click one to see the arm there")
        )
        self._list.setWordWrap(True)
        self._list.setMaximumHeight(LIST_PX)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.itemClicked.connect(self._go)
        self._list.itemActivated.connect(self._go)

    def refresh(self) -> None:
        findings = findings_of(self.store)
        self._list.clear()
        for finding in findings[:LISTED]:
            when = " to ".join(dict.fromkeys(f"{t:.2f}" for t in (finding.start, finding.end)))
            item = QListWidgetItem(f"{_SIGNS[finding.fault]} {when} s: {finding.words}", self._list)
            item.setForeground(_colour(finding, self.theme))
        if len(findings) > LISTED:
            self._list.addItem(f"And {len(findings) - LISTED} more.")

    def _go(self, item: QListWidgetItem) -> None:
        for finding in findings_of(self.store)[:LISTED][self._list.row(item) :][:1]:
            self.store.end_drag()
            seek(self.store, finding.worst)
