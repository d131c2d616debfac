"""Paints typeset lines, with the present numbers in their places."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QGlyphRun, QPainter, QPen

from app.look.typeset.boxes import Box, Stroke, Text
from app.look.typeset.face import face, glyph_face, text_width
from app.look.typeset.numbers import UNDEFINED, UNIT_SIZE, number_text, room_for, unit_of
from app.look.typeset.pieces import Value
from app.look.typeset.stamps import Glyph, Stamp

RULE = 0.055  # Ems: a fraction's bar, and a bracket.


@dataclass(frozen=True, eq=False)
class Typist:
    painter: QPainter
    em: float  # In the painter's units.
    ink: str
    faint: str
    values: Mapping[str, float] = field(default_factory=dict)

    def line(self, line: Box, left: float, top: float) -> None:
        em, stamps = self.em, []
        for x_em, y_em, box in line.inked(0.0, line.ascent):
            x, y = left + x_em * em, top + y_em * em
            match box.ink:
                case Stamp() as stamp:
                    stamps.append((stamp, x, y, box.size * em))
                case Text(text, bold, faint):
                    self._text(text, x, y, box.size * em, bold, faint)
                case Stroke() as stroke:
                    self._stroke(stroke, x, y)
                case Value() as value:
                    self._number(value, x, y, box.size * em)
        self._stamps(stamps)

    def _snapped(self, position: float) -> float:
        """To a pixel of the screen, so that everything on a baseline is on the same one."""
        ratio = self.painter.device().devicePixelRatioF()
        return round(position * ratio) / ratio

    def _stamps(self, stamps: list[tuple[Stamp, float, float, float]]) -> None:
        """Each with its place and its em. The glyphs of one size are painted together."""
        runs: dict[float, list[tuple[int, QPointF]]] = defaultdict(list)
        for stamp, x, y, em in stamps:
            for mark in stamp.marks:
                at = QPointF(x + em * mark.x, self._snapped(y) + self._snapped(em * mark.y))
                if isinstance(mark, Glyph):
                    runs[round(em * mark.size, 1)].append((mark.number, at))
                else:
                    bar = QRectF(at, QSizeF(mark.width, mark.height) * em)
                    self.painter.fillRect(bar, QColor(self.ink))
        self.painter.setPen(QColor(self.ink))
        for pixels, glyphs in runs.items():
            run = QGlyphRun()
            run.setRawFont(glyph_face(pixels))
            run.setGlyphIndexes([number for number, _ in glyphs])
            run.setPositions([at for _, at in glyphs])
            self.painter.drawGlyphRun(QPointF(), run)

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
