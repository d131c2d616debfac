"""A point or a direction written both ways round the loop, with a name for each part that is known."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

import sympy
from sympy import Expr

from kinematics.model.expressions import Quantity
from kinematics.symbolic.inverse import words
from kinematics.symbolic.inverse.coefficients import has_sum
from kinematics.symbolic.inverse.figures import Figure
from kinematics.symbolic.inverse.loop import Measure, View
from kinematics.symbolic.inverse.survey import Survey
from kinematics.symbolic.inverse.writer import Writer
from kinematics.symbolic.lengths import size_of
from kinematics.symbolic.moves import AXES, ORIGIN, ZERO, Vector, carried, dot, inverse, unsigned

POINT_LETTERS, DIRECTION_LETTERS = "uvgh", "nmo"
MAX_SYMBOLS = 28  # In one component; beyond it, parts are named.
MAX_PRODUCTS = 6
WRIST_LETTER = "w"  # For the first point that the goal fixes.


class Sides(NamedTuple):
    direct: Vector
    through_goal: Vector


class Vectors:
    """``goal`` is the top three rows of the last frame's pose in frame 0."""

    def __init__(self, writer: Writer, survey: Survey, goal: Sequence[Vector]) -> None:
        self.writer, self.survey, self.arm, self.goal = writer, survey, writer.arm, goal
        self._named: dict[Expr, Expr] = {}
        self._located: dict[Expr, Expr] = {}  # Those that are a point's coordinates in frame 0.
        self._stems: dict[Vector, str] = {}
        self._shown: set[tuple[Expr, Expr]] = set()
        self._letters = {
            True: chain(POINT_LETTERS, (f"u{i}" for i in count(1))),
            False: chain(DIRECTION_LETTERS, (f"n{i}" for i in count(1))),
        }

    def locate(self, view: View) -> str:
        """Give a point that the goal fixes a step of its own, the first time. Returns its label."""
        if not view.point:
            return f"{'xyz'[view.column]}{view.link}"
        plain = "p" if self.survey.loop.position_only else f"O{view.link}"
        if view.backwards:
            return plain
        writer, survey, in_base = self.writer, self.survey, self._just_through(view, False)
        plain_sums = all(writer.is_known(part) and not is_long(part) for part in in_base)
        if plain_sums and any(map(self._wants_name, self._renamed(in_base))):
            what, after = words.subject(survey, view), range(view.link, survey.loop.count)
            writer.begin(words.capitalised(what))
            given = (
                "the goal and the joints found so far say"
                if set(after) & survey.axes_in(view)
                else "the goal alone says"
            )
            writer.say(
                words.unmoved(survey, view, writer.unknown, what),
                f"So {given} where it must be, in frame 0:",
            )
            if not self._located:
                self._stems[in_base] = WRIST_LETTER
            self._located |= zip(in_base, self.named(in_base, range(3), True), strict=True)
            writer.draft.figure = Figure(
                view, self._stems[in_base], through=tuple(survey.axes_through(view))
            )
        is_goal = in_base == tuple(row[3] for row in self.goal) and not (
            self.arm.base or self.arm.tool
        )
        return "p" if is_goal else self._stems.get(in_base, plain)

    def equation(self, view: View, used: Collection[int], others: bool = True) -> Sides:
        """Write the ``used`` rows of the vector's equation, and the ``others`` that have unknowns."""
        writer, (direct, bare) = self.writer, self.bare(view)
        extra = [i for i in range(3) if others and not writer.is_known(direct[i] - bare[i])]
        rows = sorted({*used, *(i for i in extra if not (is_long(direct[i]) or is_long(bare[i])))})
        what = words.subject(self.survey, view)
        opening = (
            f"Take {what}, in frame {view.frame}.",
            words.unmoved(self.survey, view, writer.unknown),
        )
        wanted = used if view.point or not all(map(writer.is_known, bare)) else rows
        long = any(map(is_long, direct))
        with writer.introduced(
            *opening, "Name its parts, a link at a time:" if long else "From the goal:"
        ) as definitions:
            through_goal = self._through_goal(view, True, wanted)
            direct = self._direct(view, True)
        pairs = [(direct[i], through_goal[i]) for i in rows]
        if definitions:
            writer.say("Along the arm (left) it is the same as from the goal (right):")
        elif self._shown.issuperset(pairs):
            writer.say(f"Take {what} again, in frame {view.frame}:")
        else:
            writer.say(*opening, "Along the arm (left) it is the same as from the goal (right):")
        self._shown.update(pairs)
        for i, (left, right) in zip(rows, pairs, strict=True):
            writer.show(
                rf"{'xyz'[i]}:\quad {writer.latex(left)}", "=", writer.term(right, view.point)
            )
        return Sides(direct, through_goal)

    def bare(self, view: View) -> Sides:
        """With the names that there are, and without writing anything."""
        return Sides(self._direct(view, False), self._through_goal(view, False, ()))

    def measure(self, vector: Vector, view: View, measure: Measure) -> Expr:
        """The joints that do not change it are put to zero, which spares any simplifying."""
        idle = self.survey.axes_in(view) - self.survey.axes_in(view, measure)
        zeros = {self.arm.unknowns[axis]: ZERO for axis in idle}
        parts = [vector[i].xreplace(zeros) for i in measure.components]
        return parts[0] if measure <= Measure.Z else sympy.Add(*(unsigned(p) ** 2 for p in parts))

    def named(self, vector: Vector, rows: Collection[int], point: bool) -> Vector:
        """If one of those rows is a known sum, with a name for each that is known and has none."""
        parts = list(self._renamed(vector))
        for i in rows if any(self._wants_name(parts[i]) for i in rows) else ():
            if self.writer.is_known(parts[i]) and not unsigned(parts[i]).is_Atom:
                if vector not in self._stems:
                    self._stems[vector] = next(self._letters[point])
                stem = self._stems[vector]
                symbol = self.writer.names.fresh(stem + "_" * stem.isalpha() + "xyz"[i])
                if point:
                    self.writer.names.quantities[symbol] = Quantity.LENGTH
                parts[i] = self._named[vector[i]] = self.writer.assign(
                    symbol, self._shortened(parts[i])
                )
        return tuple(parts)

    def _direct(self, view: View, write: bool) -> Vector:
        return self._carried(view, view.frame, view.link, _own(view), write)

    def _through_goal(self, view: View, write: bool, rows: Collection[int]) -> Vector:
        middle = self.named(self._just_through(view, write), range(3 * write), view.point)
        start = self.survey.loop.count * view.backwards
        return self.named(self._carried(view, view.frame, start, middle, write), rows, view.point)

    def _just_through(self, view: View, write: bool) -> Vector:
        """In frame 0; or, on the way backwards, in the last frame."""
        R, p = [row[:3] for row in self.goal], [row[3] * int(view.point) for row in self.goal]
        before = 0 if view.backwards else self.survey.loop.count
        start = self._carried(view, before, view.link, _own(view), write)
        if view.backwards or 2 * sum(map(size_of, start)) > MAX_SYMBOLS:
            start = self.named(start, range(3 * write), view.point)
        if view.backwards:
            offset = [a - b for a, b in zip(start, p, strict=True)]
            return tuple(dot(column, offset) for column in zip(*R, strict=True))
        return tuple(dot(start, row) + shift for row, shift in zip(R, p, strict=True))

    def _carried(self, view: View, into: int, start: int, vector: Vector, write: bool) -> Vector:
        """From one frame into another, with the joints that do not move the view's vector at zero."""
        moving = self.survey.axes_in(view)
        zeros = {x: ZERO for axis, x in enumerate(self.arm.unknowns) if axis not in moving}
        links = [
            tuple(replace(move, amount=move.amount.xreplace(zeros)) for move in link)
            for link in self.arm.links[min(into, start) : max(into, start)]
        ]
        steps = links[::-1] if into < start else list(map(inverse, links))
        whole = carried([move for link in reversed(steps) for move in link], vector, view.point)
        if not (write and any(map(is_long, whole))):
            return whole
        for link in steps:
            vector = carried(link, self._collected(vector, view.point), view.point)
        return self._collected(vector, view.point)

    def _collected(self, vector: Vector, point: bool) -> Vector:
        """With a name for the known vector that goes with each product of unknowns, if they are few."""
        unknowns = [self.arm.unknowns[axis] for axis in self.writer.unknown]
        parts: dict[Expr, list[Expr]] = {}
        for i, component in enumerate(vector):
            spread = component if self.writer.is_known(component) else sympy.expand(component)
            for term in sympy.Add.make_args(spread):
                known, product = term.as_independent(*unknowns, as_Add=False)
                parts.setdefault(product, list(ORIGIN))[i] += known
        if len(parts) > MAX_PRODUCTS:
            return vector
        slides = {
            x
            for x, prismatic in zip(self.arm.unknowns, self.arm.prismatic, strict=True)
            if prismatic
        }
        named = [
            self.named(tuple(part), range(3), point and not product.free_symbols & slides)
            for product, part in parts.items()
        ]
        return tuple(dot(parts, column) for column in zip(*named, strict=True))

    def _renamed(self, vector: Vector) -> Vector:
        named = self._named
        return tuple(-named[-part] if -part in named else named.get(part, part) for part in vector)

    def _shortened(self, part: Expr) -> Expr:
        """One point from another that is already located."""
        for long, short in self._located.items():
            if long.is_Add and set(long.args) <= set(sympy.Add.make_args(part)):
                return part - long + short
        return part

    def _wants_name(self, part: Expr) -> bool:
        simple = self.arm.is_constant(part) and part.count_ops() < 3
        return has_sum(part) and not simple and self.writer.is_known(part)


def is_long(expression: Expr) -> bool:
    return size_of(expression) > MAX_SYMBOLS


def _own(view: View) -> Vector:
    return ORIGIN if view.point else AXES[view.column]
