"""Short texts that are laid out once, for widgets that repaint with every move of the arm."""

from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QStaticText

from app.look.painting import font


@lru_cache(maxsize=4096)
def _laid_out(text: str, pixels: int) -> tuple[QStaticText, float, float]:
    prepared = QStaticText(text)
    prepared.setTextFormat(Qt.TextFormat.PlainText)
    prepared.prepare(font=_font(pixels))
    return prepared, prepared.size().width(), prepared.size().height()


@lru_cache(maxsize=32)
def _font(pixels: int) -> QFont:
    return font(pixels)


class Lettering:
    """Owns its painter's font and pen."""

    def __init__(self, painter: QPainter) -> None:
        self._painter, self._pixels, self._colour = painter, 0, ""

    def write(self, text: str, pixels: int, colour: str, x: float, y: float, align: float) -> None:
        """Centred on the height ``y``; ``align`` is the share of the text that is left of ``x``."""
        if pixels != self._pixels:
            self._painter.setFont(_font(pixels))
        if colour != self._colour:
            self._painter.setPen(QColor(colour))
        self._pixels, self._colour = pixels, colour
        prepared, width, height = _laid_out(text, pixels)
        self._painter.drawStaticText(
            QPointF(x - align * width, (y - height / 2 + 0.5) // 1), prepared
        )
