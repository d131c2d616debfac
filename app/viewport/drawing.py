"""What to draw in one frame. Layers fill it in; it knows nothing of OpenGL."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from app.look.keys import Key, LabelStyle
from app.look.theme import Theme
from app.viewport.projection import Projection
from app.viewport.shapes import Mesh, Strokes, unit_ball, unit_cone, unit_segment
from kinematics.geometry import Array, norm

if TYPE_CHECKING:
    from PySide6.QtGui import QImage

IDENTITY = np.eye(4)

Target = tuple[Array, Callable[[], None]]  # A path, and what a click near it does.


class Stage(IntEnum):
    """In drawing order. Only the solid stage hides what is behind it."""

    BACKDROP = 0  # What stays as it is while the arm moves.
    GROUND = 1
    SOLID = 2
    GLASS = 3
    TOP = 4  # Never hidden.


@dataclass(frozen=True, eq=False, slots=True)
class Solid:
    mesh: Mesh
    T: Array
    colours: Sequence[str]
    alpha: float = 1.0
    lit: bool = True
    shell: bool = False  # Both sides show, and it is clearest where it faces the eye.
    shadow: bool = False  # Blends once however often it overlaps itself.
    cut: Array | None = None  # A plane (n, -h); what is on its positive side is left out.


@dataclass(frozen=True, eq=False, slots=True)
class Lines:
    strokes: Strokes
    T: Array
    colour: str
    width: float
    alpha: float = 1.0
    dash: float = 0.0  # The period, in the strokes' own units.


@dataclass(frozen=True, eq=False, slots=True)
class Picture:
    image: "QImage"
    T: Array  # Places the unit square.
    alpha: float = 1.0


Item = Solid | Lines | Picture


@dataclass(frozen=True, eq=False, slots=True)
class Label:
    text: str
    point: Array
    colour: str
    style: LabelStyle = LabelStyle.PLAIN
    click: Callable[[], None] | None = None
    spots: Sequence[Sequence[float]] = ()  # Pixels to try first, the best first.


@dataclass(frozen=True, eq=False)
class Inset:
    paint: Callable[[float], "QImage"]  # At a pixel ratio.
    click: Callable[[Array], None]  # At a pixel of its own.


@dataclass(frozen=True, eq=False)
class Pickable:
    """A rectangle in space that reports the pointer, in its own coordinates."""

    T: Array  # Places its xy plane.
    bounds: Array  # Rows: the low and the high corner.
    hover: Callable[[Array | None], None]
    click: Callable[[Array], None]

    def under(self, pixel: Array, projection: Projection) -> Array | None:
        if (point := projection.on_plane(pixel, self.T[:3, 3], self.T[:3, 2])) is None:
            return None
        flat: Array = (point - self.T[:3, 3]) @ self.T[:3, :2]
        return flat if ((flat >= self.bounds[0]) & (flat <= self.bounds[1])).all() else None


@dataclass(frozen=True, eq=False)
class Knob:
    """A point that can be dragged across the view. It is no part of the scene, and is not undone."""

    point: Array
    moved: Callable[[Array], None]


@dataclass(eq=False)
class Drawing:
    projection: Projection
    theme: Theme
    stages: list[list[Item]] = field(default_factory=lambda: [[] for _ in Stage])
    labels: list[Label] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    inset: Inset | None = None
    pickable: Pickable | None = None
    knob: Knob | None = None
    kept_clear: list[Array] = field(default_factory=list)

    def keep_clear(self, path: Array) -> None:
        """Labels stay off it where they can."""
        self.kept_clear.append(np.linspace(path[0], path[1], 40) if len(path) == 2 else path)

    def add(self, item: Item, stage: Stage = Stage.SOLID) -> None:
        self.stages[stage].append(item)

    def label(
        self,
        text: str,
        point: Array,
        colour: str | None = None,
        style: LabelStyle = LabelStyle.PLAIN,
    ) -> None:
        self.labels.append(Label(text, point, colour or self.theme.text, style))

    def pixels(self, count: float, point: Array) -> float:
        """The length that covers so many pixels at a point."""
        return count * self.projection.metres_per_pixel(point)

    def path(
        self,
        points: Array,
        colour: str,
        width: float = 2.5,
        *,
        dashed: bool = False,
        alpha: float = 1.0,
        stage: Stage = Stage.TOP,
    ) -> None:
        if len(points) == 2:
            strokes, T = unit_segment(), _along(points[0], points[1] - points[0], 1.0)
            scale = max(float(norm(points[1] - points[0])), 1e-12)
        else:
            strokes, T, scale = Strokes.of([points]), IDENTITY, 1.0
        dash = dashed * self.pixels(6 + 2 * width, points[0]) / scale
        self.add(Lines(strokes, T, colour, width, alpha, dash), stage)

    def arrow(
        self, start: Array, end: Array, colour: str, width: float = 3.0, stage: Stage = Stage.TOP
    ) -> None:
        length = float(norm(end - start))
        if length < self.pixels(1, end):
            return
        head = min(self.pixels(6 + 3.2 * width, end), 0.6 * length)
        direction = (end - start) / length
        shaft = _along(start, (length - 0.8 * head) * direction, 1.0)
        self.add(Lines(unit_segment(), shaft, colour, width), stage)
        self.add(
            Solid(unit_cone(), _along(end, head * direction, head), (colour,), lit=False), stage
        )

    def dot(self, point: Array, colour: str, radius: float = 5.0, stage: Stage = Stage.TOP) -> None:
        self.add(Lines(unit_segment(), _along(point, np.zeros(3), 1.0), colour, 2 * radius), stage)

    def ball(self, T: Array, colour: str, alpha: float) -> None:
        self.add(Solid(unit_ball(), T, (colour,), alpha, shell=True), Stage.GLASS)

    def frame(self, T: Array, size: float, name: str = "", width: float = 2.5) -> None:
        """A triad, ``size`` pixels long."""
        origin = T[:3, 3]
        for axis, colour in zip(T[:3, :3].T, self.theme.axes, strict=True):
            self.arrow(origin, origin + axis * self.pixels(size, origin), colour, width)
        if name:
            self.label(name, origin)


def _along(origin: Array, z: Array, width: float) -> Array:
    """A matrix that takes the unit z vector to ``z``, and scales x and y to ``width``."""
    (i, j, k), (p, q, r) = z.tolist(), origin.tolist()
    length = max(math.hypot(i, j, k), 1e-300)
    x, y, up = i / length, j / length, k / length
    sign = 1.0 if up >= 0 else -1.0  # A basis with no special case (Duff and others, 2017).
    a = -1 / (sign + up)
    b = x * y * a
    return np.array(
        [
            (width * (1 + sign * x * x * a), width * b, i, p),
            (width * sign * b, width * (sign + y * y * a), j, q),
            (width * -sign * x, width * -y, k, r),
            (0.0, 0.0, 0.0, 1.0),
        ]
    )
