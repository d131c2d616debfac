"""Stepping through a lesson, and checking what it asks for."""

from dataclasses import replace

import numpy as np

import kinematics as kin
from app.lessons.files import lesson_titles, open_lesson
from app.lessons.quantities import value_of
from app.state.knobs import knob_of
from app.state.lesson import Lesson, LessonStep, Place
from app.state.pointer import Pointer, Sketch, Trace
from app.state.scene import Document
from app.state.store import Store
from app.state.units import DEGREES

TRACE_POINTS = 16


def go_to(store: Store, lesson: Lesson, index: int = 0) -> None:
    """Also resets the step. The theme stays the user's."""
    step = lesson.steps[index]
    scene = replace(step.scene, opened=Document()).marked_saved()
    options = replace(step.options, theme=store.options.theme)
    store.visit(Place(lesson, index), scene, options, _marks(step))


def turn_page(store: Store, by: int) -> None:
    """Past either end of a bundled lesson is its neighbour in the course."""
    if store.lesson is None:
        return
    lesson, index, course = store.lesson.lesson, store.lesson.index + by, list(lesson_titles())
    if 0 <= index < len(lesson.steps):
        go_to(store, lesson, index)
    elif lesson.id in course and 0 <= course.index(lesson.id) + by < len(course):
        lesson = open_lesson(course[course.index(lesson.id) + by])
        go_to(store, lesson, 0 if by > 0 else len(lesson.steps) - 1)


def passes(store: Store) -> bool:
    check = store.lesson.step.check if store.lesson else ()
    values = [(value_of(store, name), low, high) for name, (low, high) in check]
    return bool(check) and all(
        value is not None
        and not isinstance(value, str)
        and np.all((low <= value) & (value <= high))
        for value, low, high in values
    )


def show_answer(store: Store) -> None:
    if place := store.lesson:
        turn_page(store, 0)
        for name, value in place.step.answer:
            if knob := knob_of(store, name):
                knob.move(np.radians(value) if knob.unit is DEGREES else value)


def _marks(step: LessonStep) -> Pointer:
    """The traces and strokes with which a step begins."""
    robot, q = step.scene.arm, step.scene.q
    traces = []
    for frame, axis, amount in step.jogs:
        way, which = [q], robot.joint_names.index(axis) if frame == "joint" else axis
        for _ in range(TRACE_POINTS):
            way.append(kin.jog(robot, way[-1], frame, which, amount / TRACE_POINTS).q)
        traces.append(Trace(frame, kin.forward(robot, way)[:, :3, 3]))
    sketches = []
    if step.towards is not None and robot.dof == 2:
        sketches.append(Sketch((np.linspace(q, step.towards, 60),)))
        goal = step.scene.as_goal(kin.forward(robot, step.towards))
        sketches.append(Sketch((kin.move_linear(robot, q, goal).q,)))
    return Pointer(sketches=tuple(sketches), traces=tuple(traces))
