"""The solutions as a grid of small pictures, one posture each."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.look.keys import LabelStyle
from app.look.labels import label_image
from app.look.lettering import Lettering
from app.look.painting import faded, painting, pen
from app.look.style import zoom_of
from app.look.theme import blend, branch_colour
from app.modes.solve.state.postures import Figures, figures_of, grid_shape, slots_of
from app.state.branches import Branch
from app.state.moves import with_q
from app.state.store import Store
from app.state.units import unit_of
from app.widgets.controls import described, plain_tip
from kinematics import structure
from kinematics.geometry import Array, norm
from kinematics.ik import elbow_remark, unwound

ROW_PX, TALLEST_PX, SHORTEST_PX, LINE_PX = 190, 450, 150, 12
_TIP = "Every solution at the gizmo. Click one to switch to it."


class SolutionGrid(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        described(self, "solution-grid", _TIP)
        self._store = store
        self.rows: tuple[Branch, ...] = ()
        self._shape = (2, 1)
        self._slots: tuple[object, int] = (None, 0)  # A robot, and the most that it has needed.
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def refresh(self) -> None:
        store, zoom = self._store, zoom_of(self)
        self.rows, robot = store.branches.rows, store.scene.robot
        # In a drag the grid only grows, so that the pictures do not keep changing places.
        before = self._slots[1] if store.dragging and self._slots[0] is robot else 0
        self._slots = robot, max([before, *(slot + 1 for slot in slots_of(self.rows))])
        self._shape = grid_shape(self._slots[1])
        # Room for as many as the arm can have, so that nothing below moves during a drag.
        tall = min(grid_shape(structure(robot).max_solutions)[1] * ROW_PX, TALLEST_PX)
        self.setMaximumHeight(round(tall * zoom))
        self.setMinimumHeight(round(SHORTEST_PX * zoom))
        current = store.branches.current
        self.setAccessibleDescription(f"{current.number} {current.name}" if current else "")
        self.update()

    def boxes(self) -> list[QRectF]:
        """The place of each of the ``rows``."""
        columns, lines = self._shape
        width = self.width() / columns
        height = min(self.height() / lines, ROW_PX * zoom_of(self))
        return [
            QRectF(slot % columns * width, slot // columns * height, width, height).adjusted(
                1, 1, -1, -1
            )
            for slot in slots_of(self.rows)
        ]

    def _under(self, point: QPointF) -> Branch | None:
        pairs = zip(self.rows, self.boxes(), strict=True)
        return next((row for row, box in pairs if box.contains(point)), None)

    def _switch(self, row: Branch | None) -> None:
        if row and not row.current:
            self._store.edit(with_q(self._store.scene, row.solution.q))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._switch(self._under(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, columns = Qt.Key, self._shape[0]
        steps = {
            keys.Key_Left: -1,
            keys.Key_Right: 1,
            keys.Key_Up: -columns,
            keys.Key_Down: columns,
        }
        if not (step := steps.get(keys(event.key()))):
            super().keyPressEvent(event)
            return
        current = self._store.branches.current
        ahead = [
            row for row in self.rows if not current or (row.number - current.number) / step >= 1
        ]
        self._switch(min(ahead, key=lambda row: row.number * step, default=None))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            row = self._under(QPointF(event.pos()))
            self.setToolTip(plain_tip(self._tip(row) if row else _TIP))
        return super().event(event)

    def _tip(self, row: Branch) -> str:
        robot, solution = self._store.branches.result.robot, row.solution
        values = ", ".join(
            unit_of(joint, self._store.options.length_unit).text(value)
            for joint, value in zip(robot.joints, unwound(robot, solution.q), strict=True)
        )
        remark = elbow_remark(robot, solution.q, solution.posture)
        return "\n".join(filter(None, (row.name, values, self._fault(row)[0], remark)))

    def _fault(self, row: Branch) -> tuple[str, str]:
        """What is amiss with a solution, and the colour to say it in."""
        theme, solution = self._store.theme, row.solution
        if solution.collides:
            return "collides", theme.collision
        if not solution.within_limits:
            return "past a limit", theme.warning
        return "singular" * solution.singular, theme.singular

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, zoom = self._store.theme, zoom_of(self)
        with painting(self) as painter:
            if not self.rows:
                Lettering(painter).write(
                    "No solution", round(13 * zoom), theme.faint, self.width() / 2, 40 * zoom, 0.5
                )
                return
            figures, boxes = figures_of(self._store.scene, self.rows), self.boxes()
            names = [_lines(row.name, boxes[0].width() / zoom) for row in self.rows]
            caption = (max(map(len, names)) * LINE_PX + 3) * zoom
            for index, (row, box) in enumerate(zip(self.rows, boxes, strict=True)):
                edge = pen(theme.text if self.hasFocus() else theme.accent, 2)
                painter.setPen(edge if row.current else Qt.PenStyle.NoPen)
                painter.setBrush(faded(theme.accent, 0.14) if row.current else QColor(theme.field))
                painter.drawRect(box)
                room = box.adjusted(12 * zoom, 16 * zoom, -8 * zoom, -caption - 6 * zoom)
                self._paint_arm(painter, room, row, figures, index)
                self._paint_words(painter, box, row, names[index])

    def _paint_arm(
        self, painter: QPainter, room: QRectF, row: Branch, figures: Figures, index: int
    ) -> None:
        theme = self._store.theme
        scale = max(min(room.width() / figures.size[0], room.height() / figures.size[1]), 0.0)
        thick = min(max(min(room.width(), room.height()) / 16, 4.0), 8.0)

        def placed(points: Array) -> Array:
            return np.asarray(points * (scale, -scale, scale) + (*room.center().toTuple(), 0))

        colour = branch_colour(row.solution.posture, row.number)
        colour = colour if row.usable else blend(colour, theme.field, 0.45)
        path, pins = placed(figures.paths[index]), placed(figures.pins[index]).tolist()
        base, tool = (QPointF(*path[end, :2].tolist()) for end in (0, -1))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.steel))
        painter.drawEllipse(base, 1.5 * thick, 0.8 * thick)
        ends = np.stack([path[:-1], path[1:]], axis=1)[norm(np.diff(path, axis=0)) > 0.5]
        outline, fill = pen(blend(colour, "#000000", 0.5), thick + 1.6), pen(colour, thick)
        for start, end in ends[ends[..., 2].sum(axis=1).argsort(), :, :2].tolist():
            for stroke in (outline, fill):  # The far links first.
                painter.setPen(stroke)
                painter.drawLine(QLineF(*start, *end))
        painter.setPen(pen(theme.field, 0.5 * thick))
        painter.drawPoints([QPointF(x, y) for x, y, _ in placed(figures.joints[index]).tolist()])
        for pin in pins:
            painter.setPen(pen(theme.text, 1.5))
            painter.drawLine(QLineF(*pin[0][:2], *pin[1][:2]))
            painter.setBrush(QColor(theme.text if pin[1][2] > pin[0][2] else theme.field))
            painter.drawEllipse(QPointF(*pin[1][:2]), 0.55 * thick, 0.55 * thick)
        painter.setPen(pen(theme.accent, thick + 1))
        painter.drawPoint(tool)

    def _paint_words(self, painter: QPainter, box: QRectF, row: Branch, name: list[str]) -> None:
        theme, zoom, ratio = self._store.theme, zoom_of(self), self.devicePixelRatioF()
        style = LabelStyle.BADGE if row.usable else LabelStyle.HOLLOW
        colour = branch_colour(row.solution.posture, row.number)
        badge = label_image(str(row.number), colour, style, theme, 0.8 * ratio * zoom)
        painter.drawImage(
            QRectF(box.topLeft() + QPointF(2, 2), badge.size().toSizeF() / ratio), badge
        )
        write, pixels = Lettering(painter).write, round(11 * zoom)
        for above, line in enumerate(reversed(name)):
            y = box.bottom() - (above * LINE_PX + 9) * zoom
            write(line, pixels, theme.text, box.center().x(), y, 0.5)
        fault, ink = self._fault(row)
        if fault:
            write(fault, round(10 * zoom), ink, box.right() - 3, box.top() + 8 * zoom, 1)


def _lines(name: str, width_px: float) -> list[str]:
    """Broken at its commas."""
    lines: list[str] = []
    for part in name.split(", "):
        if lines and 0.53 * LINE_PX * len(f"{lines[-1]}, {part}") < width_px:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return lines
