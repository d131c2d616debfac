"""A label or a numbered badge, painted once into an image."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainterPath, qGray

from app.look.keys import LOWERED, LabelStyle
from app.look.painting import blank_image, faded, font, painting, pen
from app.look.theme import Theme

PALE_ABOVE = 130  # Such a grey level is fine for a line, but not to read.
SUBSCRIPT_SIZE, SUBSCRIPT_DROP = 0.75, 0.2  # Of the size of the text.
_PIXELS = {LabelStyle.FAINT: 12, LabelStyle.LARGE: 18}


@lru_cache(maxsize=512)
def label_image(text: str, colour: str, style: LabelStyle, theme: Theme, ratio: float) -> QImage:
    pixels, bold = _PIXELS.get(style, 14), style != LabelStyle.FAINT
    face, small = font(pixels, bold=bold), font(round(SUBSCRIPT_SIZE * pixels), bold=bold)
    metrics = QFontMetricsF(face)
    badge = style in (LabelStyle.BADGE, LabelStyle.HOLLOW)
    height = metrics.height() + (6 if badge else 2)
    runs, advance = [], 0.0
    for index, run in enumerate(text.split(LOWERED)):
        own, drop = (small, round(SUBSCRIPT_DROP * pixels)) if index % 2 else (face, 0)
        runs.append((QPointF(3 + advance, 1 + metrics.ascent() + drop), own, run))
        advance += QFontMetricsF(own).horizontalAdvance(run)
    height += 3 * (len(runs) > 1)
    width = max(advance + (10 if badge else 6), height if badge else 0)
    image, box = blank_image(width, height, ratio), QRectF(0, 0, width, height)
    with painting(image) as painter:
        painter.setFont(face)
        if badge:
            painter.setPen(pen(colour if style == LabelStyle.HOLLOW else theme.field, 1.6 * ratio))
            painter.setBrush(QColor(colour if style == LabelStyle.BADGE else theme.field))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), height / 2, height / 2)
        else:
            halo = QPainterPath()
            for at, own, run in runs:
                halo.addText(at, own, run)
            painter.strokePath(halo, pen(faded(theme.sky, 0.9), 3.5 * ratio))
        pale = not theme.dark and qGray(QColor(colour).rgb()) > PALE_ABOVE
        painter.setPen(
            QColor("white")
            if style == LabelStyle.BADGE
            else QColor(colour).darker(145 if pale else 100)
        )
        if len(runs) == 1:
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        else:
            for at, own, run in runs:
                painter.setFont(own)
                painter.drawText(at, run)
    return image
