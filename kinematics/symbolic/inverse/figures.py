"""The triangle, plane or point that a step is about, at one configuration. No SymPy."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from kinematics.geometry.arrays import TURN, Array, across, cross, norm, unit
from kinematics.symbolic.inverse.attempt import Attempt
from kinematics.symbolic.inverse.loop import Measure, View
from kinematics.symbolic.inverse.shapes import Arc, Arrow, Face, Segment, Shape, Shortfall, Spot

ARROW, AXIS, ARC, MARGIN = 0.25, 0.2, 0.12, 0.12  # Lengths, in arm sizes.
NO_LENGTH_BELOW = 1e-6  # Arm sizes.
MET_WITHIN = 1e-4  # Arm sizes and radians: above what ``Attempt.nearest`` leaves.
ARC_POINTS = 49
INNER, OUTER = 1.7, 2.4  # The radii of two atan2s' arcs, in those of the unknown's.


@dataclass(frozen=True)
class Difference:
    """The two atan2s whose difference is a step's angle."""

    fixed: str  # The one that is measured from the x axis of the frame before the joint.
    turned: str  # From that axis as the joint has turned it.
    opposite: bool  # Both are of the vector's negative.


@dataclass(frozen=True)
class Figure:
    """What to draw: the view's point or direction, and how ``measure`` or the ``axes`` bear on it."""

    view: View
    label: str
    measure: Measure | None = None
    axes: tuple[tuple[int, str], ...] = ()  # Those that the step finds, each with its unknown.
    through: tuple[int, ...] = ()  # Axes to show only as lines.
    lengths: tuple[tuple[int, str, float], ...] = ()  # Link, name and value, to name sides after.
    difference: Difference | None = None

    def shapes(self, attempt: Attempt) -> tuple[Shape, ...]:
        return tuple(_Drawing(self, attempt).shapes())


class _Drawing:
    """``subject`` is where the arm has the point or direction, and ``wanted`` where it must be."""

    def __init__(self, figure: Figure, attempt: Attempt) -> None:
        loop, view = attempt.loop, figure.view
        self.figure, self.attempt, self.loop, self.size = figure, attempt, loop, loop.chain.size
        self.placed = attempt.goal is None or attempt.fixes(view)
        self.unknowns = attempt.nearest(view) if self.placed else attempt.unknowns
        self.amounts = self.unknowns * loop.senses
        direct, from_goal = attempt.frames(self.unknowns)
        self.tool = (from_goal[-1] @ loop.T_last_tool)[:3, 3]
        self.frames, other = (from_goal, direct) if view.backwards else (direct, from_goal)
        self.subject = self.frames[view.link, :3, view.column]
        self.wanted = other[view.link, :3, view.column]
        self.seen_from = self.frames[view.frame, :3]
        self.met = norm(self.wanted - self.subject) < MET_WITHIN * (self.size if view.point else 1)

    def shapes(self) -> list[Shape]:
        figure = self.figure
        if not self.placed:  # The joints that would place it were never found.
            frames = self.attempt.frames(self.unknowns)[0]
            self.frames, shown = frames, [axis for axis, _ in figure.axes] or figure.through
            return [self._axis(axis, frames[axis + 1, :3, 3]) for axis in shown]
        if not figure.view.point:
            return self._directions()
        shapes: list[Shape] = [self._axis(axis, self.subject) for axis in figure.through]
        if figure.measure is not None:
            shapes += self._plane() if figure.measure <= Measure.Z else self._triangle()
        elif not figure.axes and self._apart(self.tool, self.wanted):
            shapes += [Segment(self.wanted, self.tool), Spot(self.tool, "p")]
        for axis, name in figure.axes:
            shapes += self._joint(axis, name)
        if not self.met:
            shapes.append(Shortfall(self.subject, self.wanted))
        return [*shapes, Spot(self.wanted, figure.label)]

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
            shown = self.attempt.found[axis] and self._apart(start, end)
            return [Arrow(start, end, name)] if shown else []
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
        if not self.attempt.found[axis]:
            return []
        x, z = self.frames[axis, :3, 0], self.frames[axis, :3, 2]
        amount, radius = float(np.fmod(self.amounts[axis], TURN)), ARC * self.size
        aside = across(self.subject - centre * self.figure.view.point, z)
        difference = self.figure.difference if norm(aside) > NO_LENGTH_BELOW else None
        if difference and self.figure.view.point:  # Spread along the line to the point.
            radius = max(0.6 * radius, 0.75 * float(norm(aside)) / OUTER)
        start = x if difference else _swept(z, unit(across(now, z)), -amount)[-1]
        arc = _swept(z, start * radius, amount)
        reach = OUTER + 0.3 if difference else 1.7
        end_name = f"x{axis + 1}" * _alike(arc[-1], self.frames[axis + 1, :3, 0])
        start_name = f"x{axis}" if _alike(start, x) else f"at {name} = 0"
        if _alike(arc[0], arc[-1]):  # One line, and the angle's own label says that it is zero.
            start_name = ", ".join(filter(None, [f"x{axis}" * _alike(start, x), end_name]))
            end_name = ""
        shapes: list[Shape] = [
            Segment(centre, centre + reach * arc[0], start_name, guide=True),
            Segment(centre, centre + reach * arc[-1], end_name * bool(difference), guide=True),
            Arc(centre + arc, name, centre, float(self.unknowns[axis])),
        ]
        if difference:
            towards = -aside if difference.opposite else aside
            shapes.append(Segment(centre, centre + reach * radius * unit(towards), guide=True))
            for spoke, label in (
                (OUTER * arc[0], difference.fixed),
                (INNER * arc[-1], difference.turned),
            ):
                angle = float(np.arctan2(z @ cross(spoke, towards), spoke @ towards))
                shapes.append(Arc(centre + _swept(z, spoke, angle), label, centre, angle, True))
        return shapes

    def _plane(self) -> list[Shape]:
        """Through the point, at right angles to the measured axis."""
        measured = int(self.figure.measure or 0)
        normal, origin = self.seen_from[:, measured], self.seen_from[:, 3]
        foot = origin + normal * ((self.subject - origin) @ normal)
        spans = np.delete(self.seen_from[:, :3], measured, axis=1)
        first, last = sorted((self.figure.view.frame, self.figure.view.link))
        held = (np.vstack([self.frames[first : last + 1, :3, 3], self.wanted]) - foot) @ spans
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
            *[Segment(start, self.subject, "distance")] * bool(self.attempt.found[axis]),
        ]

    def _has_measured_axis(self) -> bool:
        """Whether the joints found place it. It lies on the other side of the loop from the subject."""
        view = self.figure.view
        return self.attempt.fixes(View(view.link, view.frame, int(self.figure.measure or 0)))

    def _directions(self) -> list[Shape]:
        figure, length = self.figure, ARROW * self.size
        if not figure.axes:
            return []
        axis, name = figure.axes[0]
        on_arm = self.attempt.frames(self.attempt.unknowns)[0][axis : axis + 2, :3]
        centre = on_arm[1, :, 3] - across(on_arm[1, :, 3] - on_arm[0, :, 3], on_arm[0, :, 2])
        self.frames = self.frames.copy()
        self.frames[:, :3, 3] = centre  # Directions have no place, so they are drawn at the joint.
        tips = centre + np.array([self.subject, self.wanted]) * length
        shapes: list[Shape] = [self._axis(axis, centre), Arrow(centre, tips[1], figure.label)]
        if not self.met:
            shapes += [Segment(centre, tips[0], guide=True), Shortfall(*tips)]
        if figure.measure is not None and (self.attempt.found[axis] or self._has_measured_axis()):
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


def _alike(a: Array, b: Array) -> bool:
    return bool(norm(unit(a) - unit(b)) < MET_WITHIN)


def _swept(axis: Array, spoke: Array, angle: float) -> Array:
    """The spoke, which is at right angles to the axis, as it is rotated through the angle."""
    angles = np.linspace(0, angle, ARC_POINTS)[:, None]
    return np.asarray(spoke * np.cos(angles) + cross(axis, spoke) * np.sin(angles))
