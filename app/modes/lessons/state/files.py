"""Lesson files: scenes with words. docs/teaching.md describes them."""

import re
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from app.modes.lessons.state.formulas import PLACE
from app.modes.lessons.state.lesson import Lesson, LessonStep
from app.resources import RESOURCES
from app.state.catalogue import Catalogue
from app.state.options import Options
from app.state.scene import Scene
from app.state.scene_file import (
    FORMAT,
    SCENE_KEYS,
    format_of,
    joint_values,
    read_scene,
    scene_values,
)
from kinematics import JogAxis, JogFrame, KinematicsError
from kinematics.errors import suggestion
from kinematics.formats import Table, read_text, toml_bytes, write_file

SUFFIX = ".lesson"
MAX_STEPS, MAX_SLIDERS, LONGEST_FORMULA = 200, 3, 2000
_STEP_KEYS = (
    "title",
    "text",
    "formula",
    "sliders",
    "panel",
    "mark",
    "towards",
    "jogs",
    "try",
    "check",
    "answer",
)


@cache
def _bundled() -> dict[str, Path]:
    return {
        path.stem.partition("-")[2]: path
        for path in sorted((RESOURCES / "lessons").glob(f"*{SUFFIX}"))
    }


@cache
def lesson_titles() -> dict[str, str]:
    """By id, in the order of the course."""
    return {
        key: tomllib.loads(path.read_text("utf-8"))["title"] for key, path in _bundled().items()
    }


def open_lesson(source: str, catalogue: Catalogue) -> Lesson:
    """A bundled lesson's id or number, or a file."""
    numbers = {str(number): key for number, key in enumerate(_bundled(), 1)}
    key = numbers.get(source, source)
    path = _bundled().get(key, Path(source))
    if path.suffix.lower() != SUFFIX:
        raise KinematicsError(f"There is no lesson {source!r}. {suggestion(source, _bundled())}")
    top = Table.parse(read_text(path))
    top.check_top(FORMAT, ("format", "title", "step"))
    if not 0 < len(tables := top.tables("step")) <= MAX_STEPS:
        raise top.error("step", f"A lesson has from 1 to {MAX_STEPS} steps.")
    steps: list[LessonStep] = []
    for table in tables:
        steps.append(_step(table, steps[-1].scene if steps else None, catalogue))
    return Lesson(key, top.text("title", path.stem), tuple(steps))


def _step(table: Table, before: Scene | None, catalogue: Catalogue) -> LessonStep:
    table.allow((*_STEP_KEYS, *SCENE_KEYS))
    opened, formula = read_scene(table, catalogue.usual, before), table.text("formula", "")
    sliders, check, answer = table.texts("sliders"), table.table("check"), table.table("answer")
    if len(formula) > LONGEST_FORMULA:
        raise table.error("formula", f"A formula can have at most {LONGEST_FORMULA} characters.")
    if len(sliders) > MAX_SLIDERS:
        raise table.error("sliders", f"A step can have at most {MAX_SLIDERS} sliders.")
    for key, names in (("formula", _named_in(formula)), ("check", list(check.values))):
        with table.blaming(key):
            _check_quantities(names, catalogue)
    for key, names in (("sliders", list(sliders)), ("answer", list(answer.values))):
        for name in (name for name in names if not catalogue.slider(name)):
            raise table.error(key, f"There is no slider {name!r}.")
    return LessonStep(
        opened.scene,
        opened.options or catalogue.usual,
        table.text("title", ""),
        " ".join(table.text("text", "").split()),
        formula,
        sliders,
        table.flag("panel", False),
        table.numbers("mark", (3,)) if "mark" in table.values else None,
        joint_values(table, "towards", opened.scene.robot) if "towards" in table.values else None,
        tuple(_jog(inner, opened.scene) for inner in table.tables("jogs", optional=True)),
        " ".join(table.text("try", "").split()),
        tuple((name, check.numbers(name, (2,))) for name in check.values),
        tuple((name, answer.number(name)) for name in answer.values),
    )


def _named_in(formula: str) -> list[str]:
    return [found[1] for found in PLACE.finditer(formula)]


def _check_quantities(names: list[str], catalogue: Catalogue) -> None:
    for name in (name for name in names if not catalogue.has_quantity(name)):
        raise KinematicsError(
            f"There is no quantity {name!r}. {suggestion(name, catalogue.quantities)}"
        )


def _jog(table: Table, scene: Scene) -> tuple[JogFrame, str, float]:
    table.allow(("frame", "axis", "amount"))
    frames = [frame for frame in JogFrame if frame is not JogFrame.USER]
    frame, joints = JogFrame(table.choice("frame", frames)), scene.robot.joint_names
    axis = table.choice("axis", frame.axes or joints)
    linear = (
        scene.robot.joints[joints.index(axis)].prismatic
        if frame == JogFrame.JOINT
        else JogAxis(axis).linear
    )
    amount = table.number("amount") if linear else float(np.radians(table.number("amount")))
    if abs(amount) > 7 * max(scene.robot.size, 1):
        raise table.error("amount", "'amount' is out of range.")
    return frame, axis, amount


def append_step(path: Path, words: dict[str, str], scene: Scene, options: Options) -> int:
    """Add the scene to a lesson, or start one, and return the step's number. The rest stays as typed."""
    if path.suffix.lower() != SUFFIX:
        raise KinematicsError(f"{path}: A lesson's name must end in {SUFFIX}.")
    _check_quantities(_named_in(words["formula"]), options.catalogue)
    count = len(open_lesson(str(path), options.catalogue).steps) if path.is_file() else 0
    if count >= MAX_STEPS or len(words["formula"]) > LONGEST_FORMULA:
        raise KinematicsError(
            f"{path}: The limits are {MAX_STEPS} steps, and {LONGEST_FORMULA} characters a formula."
        )
    unchecked = replace(scene, self_collision=False)  # As in every lesson that does not ask.
    step = {**words, **scene_values(unchecked, options, path.absolute().parent)}
    text = read_text(path).text if count else toml_bytes({"format": 1, "title": path.stem}).decode()
    if format_of(step) > 1:
        text = re.sub(r"(?m)^(\s*format\s*=\s*)1\b", rf"\g<1>{format_of(step)}", text, count=1)
    head = text.encode()
    write_file(path, head + b"\n" + toml_bytes({"step": [step]}))
    return count + 1
