"""What lies flat on the screen: labels that keep out of each other's way, and the legend."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage

from app.look.keys import LabelStyle
from app.look.labels import label_image
from app.look.legend import legend_image
from app.viewport.drawing import Drawing, Label
from kinematics.geometry import Array

MARGIN = 10
GHOST_PX = 28  # The floor's numbers are left out this near to a ghost.
DRAWN_IN_PX = 110  # A large label that is this far outside the view is put at its edge.
# Where to try a label, in its own sizes from its point.
_PLACES = [
    (ring * x, ring * y)
    for ring in (0.75, 1.3, 2.0, 2.8)
    for x, y in ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.3), (1.3, 0), (-1.3, 0), (0, 1.3))
]
_NUDGES = [(0, -0.6), (0, 0.6), (0.4, 0), (-0.4, 0), *_PLACES[:8]]  # Off a line that is kept clear.


@dataclass(frozen=True, eq=False)
class Sprite:
    image: QImage
    box: QRectF
    click: Callable[[], None] | None = None
    click_at: Callable[[Array], None] | None = None


def sprites_of(
    drawing: Drawing, ratio: float, taken: list[Sprite], fold: Callable[[], None] | None = None
) -> list[Sprite]:
    """The legend and the labels, around the sprites that have ``taken`` their place.

    ``fold`` is what a click on the legend does.
    """
    projection, fixed = drawing.projection, list(taken)
    screen = QRectF(0, 0, projection.width, projection.height)
    if drawing.legend:
        image = legend_image(tuple(dict.fromkeys(drawing.legend)), drawing.theme, ratio)
        size = image.deviceIndependentSize()
        fixed.append(
            Sprite(
                image,
                QRectF(QPointF(MARGIN, projection.height - MARGIN - size.height()), size),
                fold,
            )
        )
    if drawing.inset:
        image = drawing.inset.paint(ratio)
        box = QRectF(QPointF(MARGIN, MARGIN), image.deviceIndependentSize())
        fixed.append(Sprite(image, box, click_at=drawing.inset.click))
    labels = sorted(drawing.labels, key=lambda label: label.style == LabelStyle.FAINT)
    pixels = projection.project(np.reshape([label.point for label in labels], (-1, 3))).tolist()
    placed, boxes = [], [sprite.box for sprite in fixed]
    ghosts = np.reshape([spot for label in labels for spot in label.spots], (-1, 2)) @ (1, 1j)
    lines = projection.project(np.vstack([np.empty((0, 3)), *drawing.kept_clear]))

    def covered(box: QRectF) -> bool:
        low, high = (box.left(), box.top()), (box.right(), box.bottom())
        return bool(((lines > low) & (lines < high)).all(axis=1).any())

    for label, (x, y) in zip(labels, pixels, strict=True):
        behind = (
            label.style == LabelStyle.FAINT and (np.abs(ghosts - complex(x, y)) < GHOST_PX).any()
        )
        slack = DRAWN_IN_PX * (label.style == LabelStyle.LARGE)
        if behind or not screen.adjusted(-slack, -slack, slack, slack).contains(x, y):
            continue
        image = label_image(label.text, label.colour, label.style, drawing.theme, ratio)
        if slack:
            across, down = image.width() / ratio / 2 + 2, image.height() / ratio / 2 + 2
            x = min(max(x, across), screen.width() - across)
            y = min(max(y, down), screen.height() - down)
        free = (
            box
            for box in _places(
                label, x, y, image.width() / ratio, image.height() / ratio, len(lines) > 0
            )
            if screen.contains(box) and not any(map(box.intersects, boxes))
        )
        best = min(free, key=covered, default=None) if len(lines) else next(free, None)
        if best is not None:
            placed.append(Sprite(image, best, label.click))
            boxes.append(best)
    return [*placed, *fixed]


def _places(
    label: Label, x: float, y: float, width: float, height: float, nudged: bool
) -> Iterator[QRectF]:
    """The best first."""
    for spot_x, spot_y in label.spots:
        yield QRectF(spot_x - width / 2, spot_y - height / 2, width, height)
    style = label.style
    steps = {LabelStyle.PLAIN: _PLACES, LabelStyle.FAINT: [(0.0, 0.6)]}.get(
        style, [(0, 0), *_NUDGES * nudged, *_PLACES[8:]]
    )
    across = min((width + height) / 3, width) + (style == LabelStyle.PLAIN) * width / 8
    for right, down in steps:
        yield QRectF(x - width / 2 + right * across, y - height / 2 + down * height, width, height)
