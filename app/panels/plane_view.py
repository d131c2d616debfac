"""A flat picture with axes and units, which reports the pointer in its own coordinates."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.look.map_style import ticks
from app.look.painting import blank_image, font, painting, pen
from app.look.theme import THEMES, Theme
from app.state.store import Store
from app.state.units import Unit
from kinematics.geometry.arrays import Array, norm

LEFT, BOTTOM, EDGE = 42, 32, 6
CLICK_WITHIN_PX = 4


class PlaneView(QWidget):
    """The background is painted only when ``show_plane`` is given a new subject."""

    equal_scales = False

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(180, 170)
        self._subject: object = None
        self._bounds = np.array([[0.0, 0.0], [1.0, 1.0]])
        self._axes: tuple[tuple[str, Unit], ...] = ()
        self._waited = False
        self._background: tuple[object, QImage] | None = None
        self._pressed: Array | None = None
        self._stroking = False

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    @property
    def theme(self) -> Theme:
        return THEMES[self.store.options.theme]

    def show_plane(
        self, subject: object, bounds: Array, axes: tuple[tuple[str, Unit], ...]
    ) -> None:
        self._subject, self._bounds, self._axes = subject, bounds, axes
        self.update()

    def paint_background(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_foreground(self, painter: QPainter) -> None:
        raise NotImplementedError

    def hovered(self, point: Array | None) -> None:
        raise NotImplementedError

    def clicked(self, point: Array) -> None:
        raise NotImplementedError

    def dragged(self, start: Array | None, point: Array, straight: bool) -> None:
        """``start`` is given on the first call of a drag."""
        raise NotImplementedError

    @property
    def box(self) -> QRectF:
        room = np.array([self.width() - LEFT - EDGE, self.height() - BOTTOM - EDGE], float)
        span = self._bounds[1] - self._bounds[0]
        size = span * (room / span).min() if self.equal_scales else room
        left, top = (room - size) / 2 + (LEFT, EDGE)
        return QRectF(left, top, *size.tolist())

    def to_pixels(self, points: Array) -> Array:
        box, (low, high) = self.box, self._bounds
        return np.asarray(
            (points - low) / (high - low) * (box.width(), -box.height())
            + (box.left(), box.bottom())
        )

    def _to_plane(self, pixel: Array) -> Array:
        box, (low, high) = self.box, self._bounds
        return np.asarray(
            low
            + ((pixel - (box.left(), box.bottom())) / (box.width(), -box.height())).clip(0, 1)
            * (high - low)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._subject is None:
            return
        key = (self._subject, self._axes, self.size(), self.theme, self.devicePixelRatioF())
        fresh = self._background is not None and self._background[0] == key
        if self._background and not fresh and self.store.jobs.busy and not self._waited:
            # The 3D view is taking in the same new map; two short stalls beat one long one.
            self._waited = True
            QTimer.singleShot(15, self, self.update)
        elif self._background is None or not fresh:
            self._waited = False
            self._background = (
                key,
                blank_image(self.width(), self.height(), self.devicePixelRatioF()),
            )
            with painting(self._background[1]) as painter:
                self._paint_axes(painter)
                painter.setClipRect(self.box.adjusted(-1, -1, 1, 1))
                self.paint_background(painter)
        with painting(self) as painter:
            painter.drawImage(0, 0, self._background[1])
            painter.setClipRect(self.box)
            self.paint_foreground(painter)

    def _paint_axes(self, painter: QPainter) -> None:
        box, theme, centred = self.box, self.theme, Qt.AlignmentFlag.AlignCenter
        painter.setPen(pen(theme.border))
        painter.setBrush(QColor(theme.sky))
        painter.drawRect(box)
        painter.setFont(font(11))
        painter.setPen(QColor(theme.faint))
        for axis, ((name, unit), length) in enumerate(
            zip(self._axes, (box.width(), box.height()), strict=True)
        ):
            low, high = (self._bounds[:, axis] * unit.per_si).tolist()
            quarters = unit.suffix == "°" and high - low > 200
            for value in (
                [v for v in range(-720, 721, 90) if low - 0.5 <= v <= high + 0.5]
                if quarters
                else ticks(low, high, int(length / 48))
            ):
                x, y = self.to_pixels(
                    np.where(np.arange(2) == axis, value / unit.per_si, self._bounds[0])
                ).tolist()
                text = f"{value:z.6g}".replace("-", "−")
                painter.drawLine(QPointF(x, y), QPointF(x - 3 * axis, y + 3 * (1 - axis)))
                if axis:
                    painter.drawText(
                        QRectF(x - 45, y - 8, 40, 16),
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
                        text,
                    )
                else:
                    painter.drawText(
                        QRectF(min(x - 25, self.width() - 38), y + 2, 50, 15), centred, text
                    )
            painter.save()
            painter.translate(
                *(
                    (box.left() - LEFT + 5, box.center().y())
                    if axis
                    else (box.center().x(), box.bottom() + 24)
                )
            )
            painter.rotate(-90 * axis)
            painter.drawText(QRectF(-80, -8, 160, 16), centred, f"{name} [{unit.suffix.strip()}]")
            painter.restore()

    def mark(self, painter: QPainter, point: Array, colour: str, filled: bool) -> None:
        painter.setPen(pen(self.theme.field if filled else colour, 2 * self.devicePixelRatioF()))
        painter.setBrush(QColor(colour) if filled else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(QPointF(*self.to_pixels(point).tolist()), 5.5, 5.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (
            self._subject is not None
            and event.button() == Qt.MouseButton.LeftButton
            and self.box.contains(event.position())
        ):
            self._pressed, self._stroking = _pixel(event), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._subject is None:
            return
        point = self._to_plane(_pixel(event))
        if self._pressed is None:
            self.hovered(point if self.box.contains(event.position()) else None)
        elif self._stroking or norm(_pixel(event) - self._pressed) > CLICK_WITHIN_PX:
            start, self._stroking = None if self._stroking else self._to_plane(self._pressed), True
            self.dragged(start, point, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None and not self._stroking:
            self.clicked(self._to_plane(pressed))
        self.store.end_drag()

    def leaveEvent(self, event: QEvent) -> None:
        if self._subject is not None:
            self.hovered(None)


def _pixel(event: QMouseEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])
