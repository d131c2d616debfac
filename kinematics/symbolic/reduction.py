"""The shortest product of moves that has an arm's singularities, and its Jacobian in polynomials."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import sympy
from sympy import Expr

from kinematics.symbolic.chains import SymbolicChain
from kinematics.symbolic.factoring import Poly
from kinematics.symbolic.moves import ONE, Move, X, Y, Z, right_angles_in, unsigned
from kinematics.symbolic.names import EXACT_WITHIN, Names, exact
from kinematics.symbolic.polynomials import TrigRing

LARGEST_MULTIPLE = 3  # Of an angle, that is written out in its cosine and sine.


@dataclass(frozen=True)
class Step(Move):
    """A move, with each of the arm's axes that it holds: its index, and +1 or -1 for its sense."""

    holds: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Reduced:
    """No step has a right angle in it. ``cancelled`` are the made-up lengths that were left out."""

    steps: tuple[Step, ...]
    cancelled: tuple[Expr, ...]

    @property
    def skew(self) -> bool:
        """Whether it has a fixed rotation between its first axis and its last."""
        moving = [i for i, step in enumerate(self.steps) if step.holds]
        return any(s.rotation and not s.holds for s in self.steps[moving[0] : moving[-1]])


def reduced(
    chain: SymbolicChain,
    base: bool,
    tool: bool,
    stop: int | None = None,
    zero_within: float = EXACT_WITHIN,
) -> Reduced:
    """With or without what is before the first axis, and the way from the last to the tool point.

    Right angles are moved to the end, and dropped. Then each move joins an earlier one of its kind,
    if it commutes with all between. ``stop`` ends the product early, as an index in its moves.
    Made-up lengths of less than ``zero_within`` arm sizes are left out.
    """
    names, steps, cancelled = chain.names, list[Step](), list[Expr]()
    held = {place: (i, chain.links[i].sense) for i, place in enumerate(chain.places)}
    axes = [(X, 1), (Y, 1), (Z, 1)]  # Where the right angles so far have taken each, and its sense.
    for place, move in enumerate(chain.moves[: stop if tool else chain.places[-1] + 1]):
        (axis, sense), amount = axes[move.axis], move.amount
        if move.rotation:
            quarters, amount = right_angles_in(amount)
            u, v = (move.axis + 1) % 3, (move.axis + 2) % 3
            for _ in range(quarters):
                axes[u], axes[v] = axes[v], (axes[u][0], -axes[u][1])
        holds = ((held[place][0], held[place][1] * sense),) if place in held else ()
        if (holds or amount != 0) and (place >= chain.places[0] or (base and move.rotation)):
            _join(steps, Step(axis, sense * amount, move.rotation, holds))
            cancelled += _cancel(steps, names, zero_within * names.robot.size)
    while steps and steps[-1].rotation and not steps[-1].holds:
        steps.pop()
    return Reduced(tuple(steps), tuple(cancelled))


def _join(steps: list[Step], new: Step) -> None:
    for i in reversed(range(len(steps))):
        old = steps[i]
        if (old.axis, old.rotation) == (new.axis, new.rotation):
            if old.rotation and old.holds and new.holds:
                break
            steps[i] = replace(old, amount=old.amount + new.amount, holds=old.holds + new.holds)
            return
        if old.axis != new.axis and (old.rotation or new.rotation):
            break
    steps.append(new)


def _cancel(steps: list[Step], names: Names, shortest: float) -> Iterator[Expr]:
    """Drop a fixed step that has come to nothing, unless that depends on the user's parameters."""
    for step in [step for step in steps if not step.holds]:
        own = any(symbol.name in names.robot.parameters for symbol in step.amount.free_symbols)
        if step.amount == 0:
            steps.remove(step)
        elif not (step.rotation or own) and abs(step.amount.xreplace(names.values)) < shortest:
            steps.remove(step)
            yield unsigned(step.amount)


class Columns:
    """The Jacobian of some steps, along the axes of a frame between two of them, at its origin.

    If ``by_axis`` there is a column for each axis, and if not, for each joint.
    """

    def __init__(self, names: Names, steps: Sequence[Step], by_axis: bool) -> None:
        self._names, self._steps, self._by_axis = names, steps, by_axis
        moving = {*names.q, *names.definitions}
        self._amounts = [self._split(step, bool(step.holds) and not by_axis) for step in steps]
        pairs = list(zip(steps, self._amounts, strict=True))
        lengths = dict.fromkeys(x for step, amount in pairs if not step.rotation for x in amount)
        groups, seen = [], set[Expr]()
        for _, run in groupby((p for p in pairs if p[0].rotation), key=lambda p: p[0].axis):
            groups.append([*dict.fromkeys(a for _, amount in run for a in amount if a not in seen)])
            seen.update(groups[-1])
        varying = [angle for group in groups for angle in group if angle.free_symbols & moving]
        self.ring = TrigRing(list(lengths), groups, varying)

    @staticmethod
    def _split(step: Step, by_term: bool) -> dict[Expr, Expr]:
        """Its amount as multiples of the ring's lengths or angles."""
        multiples: dict[Expr, Expr] = {}
        for term in (
            sympy.Add.make_args(step.amount) if by_term and step.rotation else [step.amount]
        ):
            number, rest = term.as_content_primitive()
            if step.rotation and not (number.is_Integer and number <= LARGEST_MULTIPLE):
                number, rest = ONE, term
            if term != 0:
                multiples |= {-rest: -number} if rest.could_extract_minus_sign() else {rest: number}
        return multiples

    def best_frame(self) -> int:
        """How many steps come before the frame in which, by a rough count, J has fewest terms."""

        def terms(frame: int) -> int:
            total = 1
            for place in (i for i, step in enumerate(self._steps) if step.holds):
                twist = [0] * 6
                twist[self._steps[place].axis + 3 * (not self._steps[place].rotation)] = 1
                for i in self._way(place, frame):
                    axis = self._steps[i].axis
                    u, v = (axis + 1) % 3, (axis + 2) % 3
                    if self._steps[i].rotation:
                        for j in (0, 3):
                            twist[u + j] = twist[v + j] = twist[u + j] + twist[v + j]
                    else:
                        twist[3 + u], twist[3 + v] = (
                            twist[3 + u] + twist[v],
                            twist[3 + v] + twist[u],
                        )
                total *= sum(twist)
            return total

        return min(range(len(self._steps) + 1), key=terms)

    @staticmethod
    def _way(place: int, frame: int) -> range:
        return range(place - 1, frame - 1, -1) if place >= frame else range(place + 1, frame)

    def in_frame(self, frame: int, at_the_end: bool) -> list[list[Poly]]:
        """Each is (omega, v), with v of the last frame's origin instead if ``at_the_end``."""
        ring, zero, robot = self.ring, self.ring.ring.zero, self._names.robot
        end = [zero] * 3
        for i in reversed(range(frame, len(self._steps)) if at_the_end else ()):
            if self._steps[i].rotation:
                end = self._rotated(end, i, 1)
            else:
                end[self._steps[i].axis] += self._length(i)
        twists = {}
        for place, step in enumerate(self._steps):
            for index, sense in step.holds:
                omega, v = [zero] * 3, [zero] * 3
                (omega if step.rotation else v)[step.axis] = ring.ring(sense)
                way = 1 if place >= frame else -1
                for i in self._way(place, frame):
                    if self._steps[i].rotation:
                        omega, v = self._rotated(omega, i, way), self._rotated(v, i, way)
                    else:
                        shift = [zero] * 3
                        shift[self._steps[i].axis] = way * self._length(i)
                        v = self._plus_cross(v, shift, omega)
                twists[index] = [*omega, *self._plus_cross(v, omega, end)]
        ratios = robot.coupling[sorted(twists)]
        columns = [twists[index] for index in sorted(twists)]
        if not self._by_axis:
            columns = [
                [
                    sum((e * exact(r) for e, r in zip(row, shares, strict=True) if r), zero)
                    for row in zip(*columns, strict=True)
                ]
                for shares in ratios.T
            ]
        return [[ring.reduced(entry) for entry in column] for column in columns]

    def _length(self, i: int) -> Poly:
        return sum(self.ring.lengths[x] * n for x, n in self._amounts[i].items())

    def _rotated(self, vector: list[Poly], i: int, way: int) -> list[Poly]:
        cos, sin = self.ring.cos_sin({a: way * int(n) for a, n in self._amounts[i].items()})
        u, v, times = (self._steps[i].axis + 1) % 3, (self._steps[i].axis + 2) % 3, self.ring.times
        turned = list(vector)
        turned[u] = times(cos, vector[u]) - times(sin, vector[v])
        turned[v] = times(sin, vector[u]) + times(cos, vector[v])
        return turned

    def _plus_cross(self, v: list[Poly], a: list[Poly], b: list[Poly]) -> list[Poly]:
        times = self.ring.times
        return [v[i] + times(a[i - 2], b[i - 1]) - times(a[i - 1], b[i - 2]) for i in (X, Y, Z)]
