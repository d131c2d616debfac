"""Small helpers for drawing with QPainter."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPaintDevice, QPainter, QPen


def blank_image(width: float, height: float, ratio: float = 1.0) -> QImage:
    """Transparent, of the given size in logical pixels."""
    size = max(round(width * ratio), 1), max(round(height * ratio), 1)
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)  # The quickest to paint.
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    return image


@contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    painter = QPainter(device)
    hints = QPainter.RenderHint
    painter.setRenderHints(
        hints.Antialiasing | hints.TextAntialiasing | hints.SmoothPixmapTransform
    )
    try:
        yield painter
    finally:
        painter.end()


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def font(pixels: int, bold: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPixelSize(pixels)
    chosen.setBold(bold)
    return chosen


def faded(colour: str, alpha: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(alpha)
    return result


def pen(colour: str | QColor, width: float = 1.0, dashed: bool = False) -> QPen:
    """Its width is in pixels whatever the painter's scale."""
    result = QPen(QColor(colour), width)
    result.setCosmetic(True)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    result.setCapStyle(Qt.PenCapStyle.FlatCap if dashed else Qt.PenCapStyle.RoundCap)
    if dashed:
        result.setDashPattern([3, 2])
    return result
