"""The triangle, plane or point that a step is about, at one configuration. No SymPy."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from kinematics.geometry.arrays import TURN, Array, across, cross, norm, unit, wrapped
from kinematics.symbolic.inverse.loop import Loop, Measure, View
from kinematics.symbolic.inverse.shapes import Arc, Arrow, Face, Segment, Shape, Spot

ARROW, AXIS, ARC, MARGIN = 0.25, 0.2, 0.12, 0.12  # Lengths, in arm sizes.
NO_LENGTH_BELOW = 1e-6  # Arm sizes.
ARC_POINTS = 49


@dataclass(frozen=True)
class Figure:
    """What to draw: the view's point or direction, and how ``measure`` or the ``axes`` bear on it."""

    view: View
    label: str
    measure: Measure | None = None
    axes: tuple[tuple[int, str], ...] = ()  # Those that the step finds, each with its unknown.
    through: tuple[int, ...] = ()  # Axes to show only as lines.
    lengths: tuple[tuple[int, str, float], ...] = ()  # Link, name and value, to name sides after.

    def shapes(self, loop: Loop, q: Array) -> tuple[Shape, ...]:
        return tuple(_Drawing(self, loop, q).shapes())


class _Drawing:
    def __init__(self, figure: Figure, loop: Loop, q: Array) -> None:
        self.figure, self.loop, self.size = figure, loop, loop.chain.size
        unknowns = loop.unknowns_at(q)
        self.amounts = unknowns * loop.senses
        self.frames = loop.T_world_first @ loop.frames(unknowns)
        self.subject = self.frames[figure.view.link, :3, figure.view.column]
        self.seen_from = self.frames[figure.view.frame, :3]

    def shapes(self) -> list[Shape]:
        figure = self.figure
        if not figure.view.point:
            return self._directions()
        shapes: list[Shape] = [self._axis(axis, self.subject) for axis in figure.through]
        if figure.measure is not None:
            shapes += self._plane() if figure.measure <= Measure.Z else self._triangle()
        elif not figure.axes:
            tool = (self.frames[-1] @ self.loop.T_last_tool)[:3, 3]
            if self._apart(tool, self.subject):
                shapes += [Segment(self.subject, tool), Spot(tool, "p")]
        for axis, name in figure.axes:
            shapes += self._joint(axis, name)
        return [*shapes, Spot(self.subject, figure.label)]

    def _apart(self, a: Array, b: Array) -> bool:
        return bool(norm(a - b) > NO_LENGTH_BELOW * self.size)

    def _side(self, start: Array, end: Array, links: range) -> Segment:
        """Named if it is as long as one parameter of those links, or as the hypotenuse of two."""
        known = [(name, value) for link, name, value in self.figure.lengths if link in links]
        names = {name if value > 0 else f"|{name}|": abs(value) for name, value in known}
        names |= {f"√({a}² + {b}²)": np.hypot(x, y) for (a, x), (b, y) in combinations(known, 2)}
        length = float(norm(end - start))
        fits = [name for name in names if abs(names[name] - length) < NO_LENGTH_BELOW * self.size]
        return Segment(start, end, fits[0] if len(fits) == 1 else "")

    def _foot(self, axis: int, point: Array) -> Array:
        z, origin = self.frames[axis, :3, 2:].T
        return np.asarray(point - across(point - origin, z))

    def _axis(self, axis: int, near: Array) -> Segment:
        centre, half = self._foot(axis, near), self.frames[axis, :3, 2] * AXIS * self.size
        return Segment(centre - half, centre + half, f"axis {axis + 1}", guide=True)

    def _joint(self, axis: int, name: str) -> list[Shape]:
        z, moved = self.frames[axis, :3, 2], self.figure.view.link > axis
        if self.loop.chain.prismatic[axis]:
            end = self.subject if moved else self.frames[axis, :3, 3] + z * self.amounts[axis]
            start = end - z * self.amounts[axis]
            return [Arrow(start, end, name)] if self._apart(start, end) else []
        centre = self._foot(axis, self.subject)
        shapes: list[Shape] = [self._axis(axis, centre)]
        if not (moved and self._apart(centre, self.subject)):
            return shapes + self._angle(axis, name, centre, self.frames[axis + 1, :3, 0])
        now = self.subject - centre
        if len(self.figure.axes) > 1:
            shapes.append(Arc(centre + _swept(z, now, TURN)))
        if self.figure.measure is None:
            shapes.append(Segment(centre, self.subject))
        elif self.figure.measure <= Measure.Z:
            now = self.frames[axis + 1, :3, 0] * np.copysign(1, self.frames[axis + 1, :3, 0] @ now)
        return shapes + self._angle(axis, name, centre, now)

    def _angle(self, axis: int, name: str, centre: Array, now: Array) -> list[Shape]:
        """From where ``now`` points with the unknown at zero, to where it points."""
        z = self.frames[axis, :3, 2]
        spoke = unit(across(now, z)) * ARC * self.size
        arc = _swept(z, spoke, -float(wrapped(self.amounts[axis])))[::-1]
        sides = [Segment(centre, centre + 1.4 * end, guide=True) for end in (arc[0], arc[-1])]
        return [*sides, Arc(centre + arc, name)]

    def _plane(self) -> list[Shape]:
        """Through the point, at right angles to the measured axis."""
        measured = int(self.figure.measure or 0)
        normal, origin = self.seen_from[:, measured], self.seen_from[:, 3]
        foot = origin + normal * ((self.subject - origin) @ normal)
        spans = np.delete(self.seen_from[:, :3], measured, axis=1)
        first, last = sorted((self.figure.view.frame, self.figure.view.link))
        held = (self.frames[first : last + 1, :3, 3] - foot) @ spans
        low, high = held.min(axis=0) - MARGIN * self.size, held.max(axis=0) + MARGIN * self.size
        corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
        name = f"{'xyz'[measured]}{self.figure.view.frame}"
        shapes: list[Shape] = [
            Face(foot + corners @ spans.T),
            Arrow(origin, origin + normal * ARROW * self.size, name),
        ]
        if self._apart(origin, foot):
            shapes.append(self._side(origin, foot, range(first, last)))
        return [*shapes, Segment(foot, self.subject, guide=True)]

    def _triangle(self) -> list[Shape]:
        """The measured length is one side. A revolute joint is the corner opposite it."""
        frame, (axis, _) = self.figure.view.frame, self.figure.axes[0]
        flat, z = self.figure.measure is Measure.RADIUS, self.frames[axis, :3, 2]
        start = self._foot(frame, self.subject) if flat else self.seen_from[:, 3]
        before, after = range(axis), range(axis, self.loop.count)
        if self.loop.chain.prismatic[axis]:
            corner = start + across(self.subject - start, z)
        else:
            corner = self._foot(axis, self.subject)
        return [
            self._axis(frame, start) if flat else Spot(start, f"O{frame}"),
            Face(np.array([start, corner, self.subject])),
            self._side(start, corner, before if frame <= axis else after),
            self._side(corner, self.subject, after if frame <= axis else before),
            Segment(start, self.subject, "distance"),
        ]

    def _directions(self) -> list[Shape]:
        figure, length = self.figure, ARROW * self.size
        if not figure.axes:
            return []
        axis, name = figure.axes[0]
        centre = self._foot(axis, self.frames[axis + 1, :3, 3])
        shapes: list[Shape] = [
            self._axis(axis, centre),
            Arrow(centre, centre + self.subject * length, figure.label),
        ]
        if figure.measure is not None:
            other = self.seen_from[:, figure.measure]
            shapes += [
                Arrow(
                    centre, centre + other * length, f"{'xyz'[figure.measure]}{figure.view.frame}"
                ),
                Face(centre + np.array([0 * other, other, self.subject]) * length),
            ]
        aside = norm(across(self.subject, self.frames[axis, :3, 2])) > NO_LENGTH_BELOW
        now = self.subject if aside and figure.view.link > axis else self.frames[axis + 1, :3, 0]
        return shapes + self._angle(axis, name, centre, now)


def _swept(axis: Array, spoke: Array, angle: float) -> Array:
    """The spoke, which is at right angles to the axis, as it is rotated through the angle."""
    angles = np.linspace(0, angle, ARC_POINTS)[:, None]
    return np.asarray(spoke * np.cos(angles) + cross(axis, spoke) * np.sin(angles))
