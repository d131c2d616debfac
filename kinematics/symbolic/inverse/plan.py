"""The order in which the joints are found, and the equation for each.

Nothing here knows a family of arms. At each stage it looks for an equation with one unknown, as a
student does; failing that, for two equations in two. Every equation is a necessary condition, so no
solution is lost, and knowing a joint never makes another harder, so the first choice will do.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import prod
from typing import TypeAlias

import numpy as np

from kinematics.geometry.arrays import norm
from kinematics.symbolic.inverse.loop import Equation, Measure, View
from kinematics.symbolic.inverse.survey import NOTHING_BELOW, USABLE_ABOVE, Survey

INDEPENDENT_ABOVE = 1e-5  # Of a 2x2 determinant, in arm sizes.
_PLAINEST = (Measure.Z, Measure.RADIUS, Measure.Y, Measure.X, Measure.DISTANCE)


@dataclass(frozen=True)
class Turn:
    """The joint rotates one known vector onto another: Paden-Kahan subproblem 1."""

    axis: int
    view: View
    others: tuple[View, ...] = ()  # That would do too, and may where this one lies along the axis.
    branches: int = 1


@dataclass(frozen=True)
class Single:
    """One equation with one unknown. ``others`` have the same, and may hold where it is void."""

    axis: int
    equation: Equation
    branches: int
    others: tuple[Equation, ...] = ()


@dataclass(frozen=True)
class Across:
    """The component of a point's position at right angles to one or two unknown prismatic joints."""

    axis: int
    view: View
    prismatic: tuple[int, ...]
    branches: int


@dataclass(frozen=True)
class Pair:
    """Two equations in two unknowns. Eliminating one leaves a polynomial for the other."""

    axis: int
    eliminated: int
    equations: tuple[Equation, Equation]
    branches: int = 4


Stage: TypeAlias = Turn | Single | Across | Pair


def plan(survey: Survey) -> list[Stage] | None:
    """From the base outwards, unless another order has fewer branches. None if there is no way."""
    found = [stages for eager in (False, True) if (stages := _planned(survey, eager))]
    return min(found, key=lambda stages: prod(stage.branches for stage in stages), default=None)


def _planned(survey: Survey, unique_first: bool) -> list[Stage] | None:
    unknown, stages = frozenset(range(survey.loop.count)), list[Stage]()
    while unknown:
        simple = [stage for axis in sorted(unknown) if (stage := _simple(survey, axis, unknown))]
        simple = [stage for stage in simple if not _second_best(survey, stage, simple, unknown)]
        if unique_first:
            simple.sort(key=lambda stage: stage.branches)
        best = next(_candidates(survey, simple, unknown), None)
        if best is None:
            return None
        stages.append(best)
        unknown -= {best.axis, best.eliminated} if isinstance(best, Pair) else {best.axis}
    return stages


def _second_best(
    survey: Survey, stage: Turn | Single, simple: list[Turn | Single], unknown: frozenset[int]
) -> bool:
    """Whether its vector has just one other unknown, and that has the simpler equation.

    So the elbow comes before the shoulder, and the wrist's middle joint before its first.
    """
    if isinstance(stage, Turn) or survey.never_degenerate(stage.equation, stage.axis):
        return False
    view, measure = stage.equation
    rows = measure.components if measure > Measure.Z else ()
    partners = survey.axes_in(view, *rows) & unknown - {stage.axis}
    return any(
        partners == {other.axis}
        and isinstance(other, Single)
        and other.branches == 2
        and survey.never_degenerate(other.equation, other.axis)
        for other in simple
    )


def _candidates(
    survey: Survey, simple: list[Turn | Single], unknown: frozenset[int]
) -> Iterator[Stage]:
    # Dividing by a slope that some goals make zero is left until nothing else will do.
    fragile = [
        stage
        for stage in simple
        if isinstance(stage, Single)
        and survey.prismatic[stage.axis]
        and not survey.never_degenerate(stage.equation, stage.axis)
    ]
    yield from (stage for stage in simple if stage not in fragile)
    yield from _across(survey, unknown)
    yield from fragile
    yield from _pairs(survey, unknown)


def _simple(survey: Survey, axis: int, unknown: frozenset[int]) -> Turn | Single | None:
    if not survey.prismatic[axis] and (turn := _turn(survey, axis, unknown)):
        return turn
    alone = [
        equation
        for equation in survey.equations
        if survey.axes_in(*equation) & unknown == {axis} and survey.determines(equation, axis)
    ]

    def roots(equation: Equation) -> int:
        return survey.degree(equation, axis) or 0 if survey.prismatic[axis] else 2

    def awkwardness(equation: Equation) -> tuple[int, ...]:
        view, steady = equation.view, survey.never_degenerate(equation, axis)
        return (
            roots(equation),
            not steady,
            view.backwards,
            view.point == steady,
            survey.prismatic[axis] and roots(equation) == 1 and view.frame != axis,
            equation.measure > Measure.Z and not view.between(axis),
            *_cost(survey, equation),
        )

    alone.sort(key=awkwardness)
    return Single(axis, alone[0], roots(alone[0]), tuple(alone[1:])) if alone else None


def _cost(survey: Survey, equation: Equation) -> tuple[int, ...]:
    view = equation.view
    return (
        _PLAINEST.index(equation.measure),
        len(survey.axes_in(*equation)),
        len(survey.axes_in(view)),
        view.column != 2,
        view.frame,
        -view.link if view.point else view.link,
    )


def _turn(survey: Survey, axis: int, unknown: frozenset[int]) -> Turn | None:
    options = [
        equation
        for equation in survey.equations
        if equation.view.frame == axis
        and equation.measure is Measure.X
        and survey.axes_in(equation.view, Measure.X, Measure.Y) & unknown == {axis}
        and np.abs(survey.coefficients(equation, axis)).max() > USABLE_ABOVE
    ]

    def awkwardness(equation: Equation) -> tuple[int, ...]:
        view, steady = equation.view, survey.never_degenerate(equation, axis)
        return not steady, view.point, view.backwards, *_cost(survey, equation)

    if not options:
        return None
    view, *others = (equation.view for equation in sorted(options, key=awkwardness))
    # A direction sees only the sum of the angles about parallel axes: q3 = phi - q1 - q2.
    z_along = norm(survey.loop.chain.fixed[1:, :2, 2]) < NOTHING_BELOW
    while not (view.point or view.backwards) and view.frame and z_along[view.frame - 1]:
        view = view._replace(frame=view.frame - 1)
    return Turn(axis, view, tuple(others))


def _across(survey: Survey, unknown: frozenset[int]) -> Iterator[Across]:
    views = [e.view for e in survey.equations if e.view.point and e.measure is Measure.X]
    for view in sorted(views, key=lambda view: (view.backwards, view.frame, -view.link)):
        inside = survey.axes_in(view) & unknown
        for axis in sorted(inside) if len(inside) in (2, 3) else ():
            others = tuple(sorted(inside - {axis}))
            if not all(survey.prismatic[other] for other in others):
                continue
            if not survey.prismatic[axis] and (
                len(others) == 1 or any(_swings(survey, view, axis, other) for other in others)
            ):
                continue
            if _independent(
                survey, [Equation(view, m) for m in list(Measure)[:3]], (axis, *others)
            ):
                yield Across(axis, view, others, 1 if survey.prismatic[axis] else 2)


def _swings(survey: Survey, view: View, axis: int, prismatic: int) -> bool:
    """Whether the revolute axis comes before the prismatic one, on the way from the view's frame."""
    if view.between(axis) != view.between(prismatic):
        return False
    count, outwards = survey.loop.count, view.between(axis) != view.backwards
    first, second = ((i - view.frame) % count for i in (axis, prismatic))
    return (first < second) == outwards


def _independent(survey: Survey, equations: list[Equation], axes: tuple[int, ...]) -> bool:
    slopes = np.array([[survey.coefficients(e, axis)[:, 0] for axis in axes] for e in equations])
    least = np.linalg.svd(np.moveaxis(slopes, -1, 0), compute_uv=False)[:, -1]
    return bool(least.max() > USABLE_ABOVE)


def _pairs(survey: Survey, unknown: frozenset[int]) -> Iterator[Pair]:
    groups: dict[tuple[int, int], list[Equation]] = {}
    for equation in sorted(survey.equations, key=lambda e: (e.view.backwards, _cost(survey, e))):
        axes = sorted(survey.axes_in(*equation) & unknown, key=equation.view.between)
        opposite = [equation.view.between(axis) for axis in axes] == [False, True]
        if opposite and all(survey.degree(equation, axis) for axis in axes):
            groups.setdefault((axes[0], axes[1]), []).append(equation)
    # The unknown on the direct way has coefficients that no goal can make vanish.
    for swapped in (False, True):
        for axes_in_order, equations in groups.items():
            axis, eliminated = axes_in_order[::-1] if swapped else axes_in_order
            for two in combinations(equations, 2):
                first, second = sorted(two, key=lambda e: survey.degree(e, eliminated) or 0)
                if _isolates(survey, first, second, eliminated) and _independent(
                    survey, [first, second], (axis, eliminated)
                ):
                    yield Pair(axis, eliminated, (first, second))


def _isolates(survey: Survey, first: Equation, second: Equation, axis: int) -> bool:
    """Whether they give the joint's cosine and sine; or the first, its displacement."""
    if survey.prismatic[axis]:
        return survey.degree(first, axis) == 1 and survey.determines(first, axis)
    matrices = np.stack([survey.coefficients(e, axis) for e in (first, second)], axis=1)
    return bool(np.abs(np.linalg.det(matrices)).max() > INDEPENDENT_ABOVE)
