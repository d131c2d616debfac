"""Paints typeset lines: on a screen from a picture of each symbol, and on paper as outlines."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen
from PySide6.QtSvg import QSvgRenderer

from app.look.painting import blank_image, painting
from app.look.typeset.boxes import Box, Stroke, Text
from app.look.typeset.face import face, text_width
from app.look.typeset.numbers import UNDEFINED, UNIT_SIZE, number_text, room_for, unit_of
from app.look.typeset.pieces import Value
from app.look.typeset.stamps import INK, MARGIN, Stamp

RULE = 0.055  # Ems: a fraction's bar, and a bracket.
_SUBPIXELS = 3


@dataclass(frozen=True, eq=False)
class Typist:
    painter: QPainter
    em: float  # In the painter's units.
    ink: str
    faint: str
    values: Mapping[str, float] = field(default_factory=dict)
    outlines: bool = False

    def line(self, line: Box, left: float, top: float) -> None:
        em = self.em
        for x_em, y_em, box in line.inked(0.0, line.ascent):
            x, y = left + x_em * em, top + y_em * em
            match box.ink:
                case Stamp() as stamp:
                    self._stamp(stamp, x, y, box.size * em)
                case Text(text, bold, faint):
                    self._text(text, x, y, box.size * em, bold, faint)
                case Stroke() as stroke:
                    self._stroke(stroke, x, y)
                case Value() as value:
                    self._number(value, x, y, box.size * em)

    def _snapped(self, position: float) -> float:
        """To a pixel of the screen, so that everything on a baseline is on the same one."""
        ratio = self.painter.device().devicePixelRatioF()
        return position if self.outlines else round(position * ratio) / ratio

    def _stamp(self, stamp: Stamp, x: float, y: float, em: float) -> None:
        if self.outlines:
            _renderer(stamp, self.ink).render(self.painter, _bounds(stamp, em).translated(x, y))
            return
        ratio = self.painter.device().devicePixelRatioF()
        column, part = divmod(round(x * ratio * _SUBPIXELS), _SUBPIXELS)
        image, left, top = _picture(stamp, em, self.ink, ratio, part)
        self.painter.drawImage(QPointF((column + left) / ratio, self._snapped(y) + top / ratio), image)

    def _text(
        self, text: str, x: float, y: float, em: float, bold: bool = False, faint: bool = False
    ) -> None:
        self.painter.setFont(face(math.floor(em + 1e-6), bold))  # Never wider than was measured.
        self.painter.setPen(QColor(self.faint if faint else self.ink))
        self.painter.drawText(QPointF(x, self._snapped(y)), text)

    def _stroke(self, stroke: Stroke, x: float, y: float) -> None:
        width = self._snapped(RULE * self.em) or 1.0
        pen = QPen(QColor(self.faint if stroke.faint else self.ink), width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self.painter.setPen(pen)

        def crisp(position: float) -> float:
            return self._snapped(position - width / 2) + width / 2

        self.painter.drawPolyline(
            [QPointF(crisp(x + dx * self.em), crisp(y + dy * self.em)) for dx, dy in stroke.points]
        )

    def _number(self, value: Value, x: float, y: float, em: float) -> None:
        """Against the right of its place, so that the decimal point stays still."""
        text, room = number_text(value, self.values), room_for(value)
        if text == UNDEFINED:
            self._text(text, x + em * (room - text_width(text)) / 2, y, em, faint=True)
            return
        size = min(room / text_width(text), 1.0)
        self._text(text, x + em * (room - size * text_width(text)), y, size * em)
        if unit := unit_of(value):
            self._text(unit, x + em * room, y, UNIT_SIZE * em, faint=True)


def _bounds(stamp: Stamp, em: float) -> QRectF:
    """Of its SVG, from the start of its baseline."""
    top_left = QPointF(stamp.left - MARGIN, -stamp.ascent - MARGIN)
    return QRectF(top_left * em, QPointF(stamp.width + MARGIN, stamp.descent + MARGIN) * em)


@lru_cache(maxsize=1024)
def _renderer(stamp: Stamp, colour: str) -> QSvgRenderer:
    return QSvgRenderer(stamp.svg.replace(INK.encode(), colour.encode()))


@lru_cache(maxsize=4096)
def _picture(stamp: Stamp, em: float, colour: str, ratio: float, part: int) -> tuple[QImage, int, int]:
    """And where its corner is, in pixels of the screen."""
    bounds = _bounds(stamp, em * ratio).translated(part / _SUBPIXELS, 0)
    whole = bounds.toAlignedRect()
    image = blank_image(whole.width(), whole.height())
    with painting(image) as painter:
        _renderer(stamp, colour).render(painter, bounds.translated(-QPointF(whole.topLeft())))
    image.setDevicePixelRatio(ratio)
    return image, whole.x(), whole.y()
