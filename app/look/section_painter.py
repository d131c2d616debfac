"""Paints a section with QPainter, for the 2D map and for the plane in the 3D view."""

from collections.abc import Callable, Iterable

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from app.look.legend import hatch_brush
from app.look.map_style import arrow_paths, fill_of, line_of
from app.look.painting import pen
from app.look.theme import Theme
from kinematics.geometry.arrays import Array, any_of
from kinematics.workspace.section import Section

ToPixels = Callable[[Array], Array]

_ELEMENT = np.dtype([("kind", ">i4"), ("x", ">f8"), ("y", ">f8")])


def path_of(lines: Iterable[Array]) -> QPainterPath:
    """Through Qt's own serial form, which is far quicker than adding point after point."""
    parts, path = list(lines), QPainterPath()
    if parts:
        points = np.concatenate(parts)
        elements = np.ones(len(points), _ELEMENT)
        elements["kind"][np.cumsum([0, *map(len, parts[:-1])])] = 0
        elements["x"], elements["y"] = points.T
        data = QByteArray(len(points).to_bytes(4) + elements.tobytes() + bytes(8))
        QDataStream(data) >> path
    return path


def paint_regions(
    painter: QPainter, section: Section, theme: Theme, to_pixels: ToPixels, hatch: float
) -> None:
    """``hatch`` is the spacing of the hatching."""
    for region in section.regions:
        fill, path = fill_of(region.category, section, theme), path_of(map(to_pixels, region.rings))
        painter.fillPath(path, QColor(fill.colour))
        painter.strokePath(path, pen(fill.colour, 1.0))  # Closes the hairline between neighbours.
        for slant, colour in fill.hatch:
            painter.fillPath(
                path, hatch_brush(slant, colour, hatch, painter.device().devicePixelRatioF())
            )


def paint_curves(painter: QPainter, section: Section, theme: Theme, to_pixels: ToPixels) -> None:
    ratio = painter.device().devicePixelRatioF()
    for colour, paths in arrow_paths(section):
        painter.strokePath(path_of(map(to_pixels, paths)), pen(colour, 1.3 * ratio))
    for boundary in section.boundaries:
        key, points = line_of(boundary, theme), to_pixels(boundary.points)
        painter.setPen(
            pen(
                key.colour,
                {"dashed": 1.4, "thin": 0.9}.get(key.mark, 1.9) * ratio,
                key.mark == "dashed",
            )
        )
        painter.setBrush(QColor(key.colour) if key.mark == "dot" else Qt.BrushStyle.NoBrush)
        if len(points) == 1:
            radius = 2.5 if boundary.cause == "dextrous" else 4
            painter.drawEllipse(QPointF(*points[0].tolist()), radius, radius)
        else:
            apart = any_of(
                np.diff(points[:-1] // 2, axis=0) != 0
            )  # A wide pen pays for each point.
            painter.drawPath(path_of([points[np.r_[True, apart, True]]]))
