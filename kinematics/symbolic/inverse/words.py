"""What a step says about its point or direction, and why the other joints drop out of its equation."""

from __future__ import annotations

from collections.abc import Iterable

from kinematics.symbolic.inverse.loop import Equation, Measure, View
from kinematics.symbolic.inverse.survey import Survey


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def numbered(one: str, several: str, axes: Iterable[int]) -> str:
    """ "joint 2", or "joints 2 and 3"."""
    numbers = [str(axis + 1) for axis in sorted(axes)]
    return f"{one if len(numbers) == 1 else several} {listed(numbers)}"


def joints(axes: Iterable[int]) -> str:
    return numbered("joint", "joints", axes)


def is_wrist_centre(survey: Survey, view: View) -> bool:
    last, through = survey.loop.count, survey.axes_through(view)
    return view.point and last > 3 and through[-3:] == [last - 3, last - 2, last - 1]


def subject(survey: Survey, view: View) -> str:
    last = survey.loop.count
    if survey.loop.position_only:
        return "the tool point"
    if is_wrist_centre(survey, view):
        return "the wrist centre"
    if view.point:
        return f"the origin of frame {view.link}"
    if view.column == 2 and view.link < last:
        return f"the direction of axis {view.link + 1}"
    return f"the ${'xyz'[view.column]}$ axis of frame {view.link}"


def unmoved(survey: Survey, view: View, axes: Iterable[int], it: str = "it") -> str:
    """Why those of the axes that do not appear in the vector at all do not."""
    still = set(axes) - survey.axes_in(view)
    revolute = {axis for axis in still if not survey.prismatic[axis]}
    sentences = []
    if revolute == {view.link} and view.column == 2:
        sentences.append(f"Joint {view.link + 1} does not change it.")
    elif revolute:
        where = (
            f"{'lies on' if view.point else 'is parallel to'} {numbered('axis', 'axes', revolute)}"
        )
        those = "that joint does" if len(revolute) == 1 else "those joints do"
        sentences.append(f"{capitalised(it)} {where}, so {those} not move it.")
    if still - revolute:
        sentences.append("A prismatic joint changes no direction.")
    return " ".join(sentences)


def alone(survey: Survey, equation: Equation, unknown: Iterable[int], left: str) -> str:
    """That the measure has only the unknowns that are ``left``, and why."""
    reason = _unchanged(survey, equation, unknown)
    return capitalised(f"{reason}{', so ' * bool(reason)}{_measure_name(equation)} has only {left}")


def _unchanged(survey: Survey, equation: Equation, unknown: Iterable[int]) -> str:
    """Why the unknown joints that do move the vector leave this measure of it as it is."""
    view, measure = equation
    blind = set(unknown) & survey.axes_in(view) - survey.axes_in(view, measure)
    axis = f"${'xyzz'[min(measure, 3)]}_{{{view.frame}}}$"
    if measure is Measure.DISTANCE:
        ways = f"about the origin of frame {view.frame}", ""
    elif measure is Measure.RADIUS:
        ways = f"about {axis}", f"along {axis}"
    else:
        ways = f"about the direction of {axis}", f"at right angles to {axis}"
    clauses = []
    for slides, verb, way in zip((False, True), ("rotate", "translate"), ways, strict=True):
        if group := [i for i in blind if survey.prismatic[i] == slides]:
            clauses.append(f"{joints(group)} only {verb}{'s' * (len(group) == 1)} it {way}")
    return ", and ".join(clauses)


def _measure_name(equation: Equation) -> str:
    view, measure = equation
    if measure is Measure.DISTANCE:
        return f"its distance from the origin of frame {view.frame}"
    if measure is Measure.RADIUS:
        return f"its distance from $z_{{{view.frame}}}$"
    return f"its ${'xyz'[measure]}$ component"


def capitalised(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]
