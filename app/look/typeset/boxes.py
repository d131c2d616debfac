"""Typeset matter as nested boxes. Sizes are in ems, x to the right and y down from the baseline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from app.look.typeset.face import text_width
from app.look.typeset.pieces import Value
from app.look.typeset.stamps import Stamp

ASCENT, DESCENT = 0.76, 0.24  # Of a line of text.
AXIS = 0.26  # The height of a minus sign.


@dataclass(frozen=True, slots=True)
class Text:
    text: str
    bold: bool = False
    faint: bool = False


@dataclass(frozen=True, slots=True)
class Stroke:
    points: tuple[tuple[float, float], ...]
    faint: bool = False


@dataclass(frozen=True, slots=True)
class Column:
    """No ink: where a column of a matrix is."""

    index: int


Ink: TypeAlias = Stamp | Text | Stroke | Value | Column


@dataclass(frozen=True, eq=False, slots=True)
class Box:
    width: float
    ascent: float = 0.0
    descent: float = 0.0
    ink: Ink | None = None
    size: float = 1.0  # Of its ink.
    inner: tuple[Placed, ...] = ()

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def inked(self, x: float = 0.0, y: float = 0.0) -> Iterator[Placed]:
        """Every box in it that has ink."""
        waiting = [(x, y, self)]
        while waiting:
            x, y, box = placed = waiting.pop()
            if box.ink is not None:
                yield placed
            waiting += ((x + dx, y + dy, inner) for dx, dy, inner in reversed(box.inner))


Placed: TypeAlias = tuple[float, float, Box]


def text_box(text: str, size: float = 1.0, bold: bool = False, faint: bool = False) -> Box:
    width = size * text_width(text, bold)
    return Box(width, size * ASCENT, size * DESCENT, Text(text, bold, faint), size)


def stroke_box(*points: tuple[float, float], faint: bool = False) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(max(xs), -min(ys), max(ys), Stroke(points, faint))


def group(placed: Iterable[Placed], margin: float = 0.0) -> Box:
    """``margin`` is left free on the right."""
    inner = tuple(placed)
    return Box(
        max((x + box.width for x, _, box in inner), default=0.0) + margin,
        max((box.ascent - y for _, y, box in inner), default=0.0),
        max((box.descent + y for _, y, box in inner), default=0.0),
        inner=inner,
    )


def in_a_row(boxes: Iterable[Box], x: float = 0.0) -> Box:
    placed = []
    for box in boxes:
        placed.append((x, 0.0, box))
        x += box.width
    return group(placed)


def stacked(lines: Sequence[Box], gap: float) -> Box:
    """On the baseline of the first."""
    placed, y = [], -lines[0].ascent if lines else 0.0
    for line in lines:
        placed.append((0.0, y + line.ascent, line))
        y += line.height + gap
    return group(placed)


def shrunk(box: Box, factor: float) -> Box:
    """The last resort, for one symbol that is wider than the page."""
    ink = box.ink
    if isinstance(ink, Stroke):
        ink = Stroke(tuple((x * factor, y * factor) for x, y in ink.points), ink.faint)
    inner = tuple((x * factor, y * factor, shrunk(part, factor)) for x, y, part in box.inner)
    width, ascent, descent = (factor * size for size in (box.width, box.ascent, box.descent))
    return Box(width, ascent, descent, ink, box.size * factor, inner)
