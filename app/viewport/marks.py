"""Dimensions, as in a drawing: an angle's arc, a length's arrow, and an axis."""

import numpy as np

from app.look.keys import LOWERED, LabelStyle
from app.viewport.drawing import Drawing
from app.viewport.shapes import arc_points
from kinematics.geometry import Array, basis_along, norm, unit

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def indexed(symbol: str, number: int) -> str:
    return symbol + str(number).translate(SUBSCRIPTS)


def label_beyond(
    drawing: Drawing, text: str, point: Array, away: Array, colour: str, large: bool = False
) -> None:
    """Just clear of a line through ``point`` that runs across ``away``."""
    screen = drawing.projection.camera.axes[:2]
    x, y = direction = unit(screen @ away) if norm(screen @ away) > 1e-9 else np.array([0, 1.0])
    letters = len(text.replace(LOWERED, ""))
    offset = abs(x) * 4.6 * letters + abs(y) * 9 + 5  # Half the label's size that way, in pixels.
    beside = point + drawing.pixels(offset * (1.4 if large else 1), point) * direction @ screen
    drawing.label(text, beside, colour, LabelStyle.LARGE if large else LabelStyle.CENTRED)


def mark_angle(
    drawing: Drawing,
    centre: Array,
    axis: Array,
    start: Array,
    angle: float,
    text: str,
    colour: str,
    pixels: float = 58,
) -> None:
    """From the direction ``start``, about ``axis``."""
    radius = drawing.pixels(pixels, centre)
    arc = centre + radius * arc_points(angle) @ basis_along(axis, start).T
    for end in arc[[0, -1]]:
        drawing.path(np.array([centre, centre + 1.3 * (end - centre)]), colour, 1.5, dashed=True)
    if abs(angle) > 0.05:
        drawing.path(arc, colour, 3.0)
        drawing.arrow(arc[-min(4, len(arc))], arc[-1], colour, 2.6)
    label_beyond(drawing, text, arc[len(arc) // 2], arc[len(arc) // 2] - centre, colour)


def mark_turning(
    drawing: Drawing, centre: Array, axis: Array, colour: str, pixels: float, width: float
) -> Array:
    """A curled arrow, right-handed about ``axis``. Returns its points."""
    turned = basis_along(unit(axis), -drawing.projection.camera.axes[2])
    arc = centre + drawing.pixels(pixels, centre) * arc_points(4.9, 0.5) @ turned.T
    drawing.path(arc[:-5], colour, width)
    drawing.arrow(arc[-10], arc[-1], colour, width)
    return arc


def mark_length(drawing: Drawing, start: Array, end: Array, text: str, colour: str) -> None:
    drawing.dot(start, colour, 4.5)
    drawing.arrow(start, end, colour, 4.0)
    right, up = drawing.projection.camera.axes[:2]
    aside = (end - start) @ right * up - (end - start) @ up * right
    label_beyond(drawing, text, (start + end) / 2, aside if aside @ up > 0 else -aside, colour)


def mark_axis(
    drawing: Drawing, points: Array, direction: Array, text: str, colour: str, beyond: float
) -> None:
    """A dashed line through the points, and ``beyond`` them both ways."""
    along = (points - points[0]) @ direction
    ends = points[0] + np.outer((along.min() - beyond, along.max() + beyond), direction)
    drawing.path(ends, colour, 1.8, dashed=True)
    drawing.arrow(
        ends[1] - direction * min(drawing.pixels(22, ends[1]), float(norm(ends[1] - ends[0]))),
        ends[1],
        colour,
        2.0,
    )
    if text:
        drawing.label(text, ends[1], colour)
