"""A label or a numbered badge, painted once into an image."""

from functools import lru_cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainterPath, qGray

from app.look.keys import LabelStyle
from app.look.painting import blank_image, faded, font, painting, pen
from app.look.theme import Theme

PALE_ABOVE = 130  # Such a grey level is fine for a line, but not to read.
_PIXELS = {LabelStyle.FAINT: 12, LabelStyle.LARGE: 18}


@lru_cache(maxsize=512)
def label_image(text: str, colour: str, style: LabelStyle, theme: Theme, ratio: float) -> QImage:
    face = font(_PIXELS.get(style, 14), bold=style != LabelStyle.FAINT)
    metrics = QFontMetricsF(face)
    badge = style in (LabelStyle.BADGE, LabelStyle.HOLLOW)
    height = metrics.height() + (6 if badge else 2)
    width = max(metrics.horizontalAdvance(text) + (10 if badge else 6), height if badge else 0)
    image, box = blank_image(width, height, ratio), QRectF(0, 0, width, height)
    with painting(image) as painter:
        painter.setFont(face)
        if badge:
            painter.setPen(pen(colour if style == LabelStyle.HOLLOW else theme.field, 1.6 * ratio))
            painter.setBrush(QColor(colour if style == LabelStyle.BADGE else theme.field))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), height / 2, height / 2)
        else:
            halo = QPainterPath()
            halo.addText(3, 1 + metrics.ascent(), face, text)
            painter.strokePath(halo, pen(faded(theme.sky, 0.9), 3.5 * ratio))
        pale = not theme.dark and qGray(QColor(colour).rgb()) > PALE_ABOVE
        painter.setPen(
            QColor("white")
            if style == LabelStyle.BADGE
            else QColor(colour).darker(145 if pale else 100)
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return image
