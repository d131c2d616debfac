"""What lies flat on the screen: labels that keep out of each other's way, and the legend."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainterPath, qGray

from app.look.legend import legend_image
from app.look.painting import blank_image, faded, font, painting, pen
from app.look.theme import Theme
from app.viewport.drawing import Drawing
from kinematics.geometry.arrays import Array

MARGIN = 10
# Where to try a label, in its own sizes from its point.
_PLACES = [
    (ring * x, ring * y)
    for ring in (0.75, 1.3, 2.0, 2.8)
    for x, y in ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.3), (1.3, 0), (-1.3, 0), (0, 1.3))
]


@dataclass(frozen=True, eq=False)
class Sprite:
    image: QImage
    box: QRectF
    click: Callable[[], None] | None = None
    click_at: Callable[[Array], None] | None = None


def sprites_of(drawing: Drawing, ratio: float, taken: list[Sprite]) -> list[Sprite]:
    """The legend and the labels, around the sprites that have ``taken`` their place."""
    lens, fixed = drawing.lens, list(taken)
    screen = QRectF(0, 0, lens.width, lens.height)
    if drawing.legend:
        image = legend_image(tuple(dict.fromkeys(drawing.legend)), drawing.theme, ratio)
        size = image.deviceIndependentSize()
        fixed.append(
            Sprite(image, QRectF(QPointF(MARGIN, lens.height - MARGIN - size.height()), size))
        )
    if drawing.inset:
        image = drawing.inset.paint(ratio)
        box = QRectF(QPointF(MARGIN, MARGIN), image.deviceIndependentSize())
        fixed.append(Sprite(image, box, click_at=drawing.inset.click))
    placed: list[Sprite] = []
    for label in sorted(drawing.labels, key=lambda label: label.style == "faint"):
        x, y = lens.project(label.point).tolist()
        if not screen.contains(x, y):
            continue
        image = label_image(label.text, label.colour, label.style, drawing.theme, ratio)
        width, height = image.width() / ratio, image.height() / ratio
        places = {"plain": _PLACES, "faint": [(0.0, 0.6)]}.get(label.style, [(0, 0), *_PLACES[8:]])
        for right, down in places:
            across = (width + height) / 3 if right else 0
            box = QRectF(
                x
                - width / 2
                + right * min(across, width)
                + (label.style == "plain") * right * width / 8,
                y - height / 2 + down * height,
                width,
                height,
            )
            if screen.contains(box) and not any(box.intersects(s.box) for s in (*fixed, *placed)):
                placed.append(Sprite(image, box, label.click))
                break
    return [*placed, *fixed]


@lru_cache(maxsize=512)
def label_image(text: str, colour: str, style: str, theme: Theme, ratio: float) -> QImage:
    face = font(12 if style == "faint" else 14, bold=style != "faint")
    metrics = QFontMetricsF(face)
    badge = style in ("badge", "hollow")
    height = metrics.height() + (6 if badge else 2)
    width = max(metrics.horizontalAdvance(text) + (10 if badge else 6), height if badge else 0)
    image, box = blank_image(width, height, ratio), QRectF(0, 0, width, height)
    with painting(image) as painter:
        painter.setFont(face)
        if badge:
            painter.setPen(pen(colour if style == "hollow" else theme.field, 1.6 * ratio))
            painter.setBrush(QColor(colour if style == "badge" else theme.field))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), height / 2, height / 2)
        else:
            halo = QPainterPath()
            halo.addText(3, 1 + metrics.ascent(), face, text)
            painter.strokePath(halo, pen(faded(theme.sky, 0.9), 3.5 * ratio))
        pale = (
            not theme.dark and qGray(QColor(colour).rgb()) > 130
        )  # Fine for a line, but not to read.
        painter.setPen(
            QColor("white") if style == "badge" else QColor(colour).darker(145 if pale else 100)
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return image
