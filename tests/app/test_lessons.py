import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QScrollBar,
    QWidget,
)

import kinematics as kin
from app.cli import main
from app.features import catalogue, usual_options
from app.modes.jog.state.options import JogOptions, JogTab
from app.modes.lessons.player import go_to, passes, show_answer
from app.modes.lessons.state.files import lesson_titles, open_lesson
from app.modes.lessons.state.formulas import filled
from app.modes.solve.state.options import SolveOptions, SolveTab
from app.modes.workspace.state.options import MapOptions, MapTab
from app.overlays.probe import ProbeOptions
from app.resources import RESOURCES
from app.state.named_sliders import value_of
from app.state.scene import Scene
from app.state.store import Store
from tests.mutation import mutations
from tests.support import arm

Key = Qt.Key


def at(lesson, step):
    store = Store(Scene.at_home(arm("planar-2r")), usual_options())
    go_to(store, open_lesson(lesson, catalogue()), step - 1)
    return store


def test_the_command_lists_twenty_lessons(capsys):
    assert main(["lessons", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert len({row["id"] for row in listed}) == len({row["title"] for row in listed}) == 20


@pytest.mark.parametrize(
    ("lesson", "step", "name", "wanted"),
    [
        ("forward", 2, "p", (1.4829, 0.9351, 0)),
        ("forward", 2, "phi", 10),
        ("screws", 3, "p", (1.4784, 0.8536, -0.7071)),
        ("two-link", 1, "beta", 180 - 109.1171),
        ("two-link", 3, "solutions", np.inf),
        ("joint-space", 2, "det", 2 * np.sin(np.radians(50))),
        ("few-joints", 1, "solutions", 2),
        ("pieper", 3, "solutions", 8),
        ("newton", 1, "newton_q", (34.23, 79.18)),
        ("model-error", 1, "error", 10 * np.cos(np.radians([65, 25]))),
        ("parallel", 1, "bar_inverse", 4),
        ("parallel", 2, "bar_forward", 2),
        ("beyond", 1, "solutions", 16),
    ],
)
def test_the_lessons_show_the_syllabus_values(lesson, step, name, wanted):
    assert value_of(at(lesson, step), name) == pytest.approx(wanted, rel=2e-4, abs=1e-4)


def test_the_inverse_and_the_least_energy():
    store = at("pose", 3)
    assert value_of(store, "T_inverse") @ value_of(store, "T") == pytest.approx(np.eye(4))
    store = at("velocity", 4)
    store.set(SolveOptions, weight="mass")
    assert value_of(store, "energy") < 0.9 * value_of(store, "plain_energy")


@pytest.mark.parametrize(
    "robot", ["planar-2r", "cartesian", "iiwa14", kin.robot_from_dh([kin.DhRow(a=1)])], ids=str
)
def test_every_quantity_can_be_printed_for_any_robot(robot):
    store = Store(Scene.at_home(arm(robot) if isinstance(robot, str) else robot), usual_options())
    text = filled(
        " ".join(f"<<{name}>>" for name in (*catalogue().quantities, "q9", "spare1", "a1", "way")),
        store,
    )
    assert "<<" not in text and "nan" not in text


@pytest.mark.parametrize("name", lesson_titles())
def test_every_step_plays_and_the_task_can_be_done(drive, name):
    user, lesson = drive("kr6"), open_lesson(name, catalogue())
    user.window.files.open(str(next((RESOURCES / "lessons").glob(f"??-{name}.lesson"))))
    for index, step in enumerate(lesson.steps):
        if index:
            user.key(Key.Key_PageDown)
        user.qtbot.waitUntil(lambda: bool(user["formula"].lines), timeout=30_000)
        assert user["lesson-title"].text() == step.title
        assert user.pixels().std() > 5
        assert user["formula"].scale > 0.7
        assert all(
            w.height() >= w.heightForWidth(w.width())
            for w in map(user.__getitem__, ("lesson-title", "lesson-text"))
        )
        assert (
            user.window.findChild(QWidget, f"lesson-slider-{len(step.sliders)}") or not step.sliders
        )
        pixels = user.on_screen(user.scene.frames[-min(user.scene.robot.dof, 6) - 1 :, :3, 3])
        assert ((pixels > 0) & (pixels < user.view.size().toTuple())).all()
        boxes = [sprite.box for sprite in user.view.sprites if not sprite.click]
        assert not any(
            a.intersects(b)
            for a, b in combinations(boxes, 2)
            if max(a.width(), b.width()) < 100 and min(a.width(), b.width()) > 45
        )
    user.settle()
    assert user["lesson-task"].text().startswith("Try it")
    user.click("lesson-answer")
    user.qtbot.waitUntil(lambda: user["lesson-task"].text().startswith("✓"), timeout=30_000)


def test_presenting_a_lesson_loses_none_of_the_users_work(drive):
    user = drive("cobra600")
    before = user.scene
    user.store.edit(work := replace(before, obstacles=(kin.Floor(-1),)))
    user.click("mode-lessons-button")
    course = user["lessons"]
    user.qtbot.wait(1)
    user.click(course.viewport(), course.visualItemRect(course.item(5)).center().toTuple())
    user.key(Key.Key_F5)
    user.key(Key.Key_PageDown)
    assert user.window.isFullScreen() and not user["joint-slider-1"].isVisible()
    user.qtbot.wait(100)
    user.pixels()
    tool = user.scene.tool
    start = user.on_screen(tool[:3, 3])
    user.drag(user.view, start, start - (30, 0))
    assert user.on_screen(user.scene.tool[:3, 3]) == pytest.approx(start - (30, 0), abs=2)
    user.key(Key.Key_Backspace)
    assert user.scene.tool == pytest.approx(tool)
    user.key(Key.Key_Escape)
    assert not user.window.isFullScreen()
    user.command("lesson-leave")
    assert user.scene is work
    user.command("undo")
    assert user.scene is before


def test_captured_steps_open_as_a_lesson(drive, tmp_path):
    user, path = drive("puma560"), tmp_path / "mine.lesson"
    for robot in ("planar-3r", "ur5e"):
        user.window.files.open(robot)
        user.command("capture")
        QTest.keyClicks(user["step-title"], f"<b>{robot}")
        QTest.keyClicks(user["step-formula"], "x = <<px>>")
        user["form-1"].click()
        user.pick_file(path)
        user.qtbot.wait(5)
    user.window.files.open(str(path))
    assert [step.scene.robot.dof for step in user.store.visit.lesson.steps] == [3, 6]
    assert user["lesson-title"].text() == "<b>planar-3r"
    assert user["lesson-title"].textFormat() == Qt.TextFormat.PlainText


@given(st.data())
def test_a_damaged_lesson_opens_or_is_refused_by_name(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "damaged.lesson"
    path.write_bytes(
        data.draw(mutations((RESOURCES / "lessons" / "19-pendant.lesson").read_bytes()))
    )
    try:
        go_to(
            store := Store(Scene.at_home(arm("planar-2r")), usual_options()),
            open_lesson(str(path), catalogue()),
        )
        assert np.isfinite(store.scene.tool).all()
    except kin.KinematicsError as error:
        assert path.name in str(error)


@pytest.mark.parametrize("robot", ["planar-3r", "puma560", "cartesian"])
def test_an_overlay_draws_something_or_says_why_not(drive, robot):
    user = drive(robot)
    user.store.set(ProbeOptions, touched=(0, 0, 0))
    for name in [o.name for o in catalogue().overlays.values() if "eaching" in (o.menu or "")]:
        plain = user.pixels()
        user.command(f"show-{name}")
        user.settle()
        assert (
            user["study-refusal"].isVisible()
            or (np.abs(user.pixels() - plain).max(axis=2) > 90).sum() > 150
        ), name
        user.command(f"show-{name}")


def test_a_click_in_the_basins_moves_newtons_start(drive):
    user = drive("planar-2r")
    user.command("show-basins")
    user.settle()
    user.pixels()
    (box,) = (sprite.box for sprite in user.view.sprites if sprite.click_at)
    user.click(user.view, (box.center().x() + 47, box.center().y() + 47))
    assert np.degrees(user.store.options[SolveOptions].start) == pytest.approx([90, -90], abs=3)


def test_every_control_has_a_tooltip_and_takes_the_keyboard(drive):
    user = drive("planar-3r")
    for mode in catalogue().modes:
        user.store.configure(mode=mode)
        for tab in list(JogTab) * (mode == "jog"):
            user.store.set(JogOptions, tab=tab)
        for tab in list(SolveTab) * (mode == "solve"):
            user.store.set(SolveOptions, tab=tab)
        for tab in list(MapTab) * (mode == "workspace"):
            user.store.set(MapOptions, tab=tab)
    go_to(user.store, open_lesson("forward", catalogue()), 2)
    kinds = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox)
    controls = [
        w
        for w in user.window.findChildren(QWidget)
        if isinstance(w, kinds) and not isinstance(w, QScrollBar)
    ]
    own = [
        w for w in controls if w.objectName() and not w.objectName().startswith(("qt_", "Scroll"))
    ]
    assert len(own) > 100
    assert [
        w.objectName()
        for w in own
        if not (w.toolTip() and w.focusPolicy() & Qt.FocusPolicy.TabFocus)
    ] == []
    keys = [
        key.toString() for action in user.window.findChildren(QAction) for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))


def test_the_first_lesson_format_opens_whole():
    store = at(str(Path(__file__).parent / "samples" / "format-1.lesson"), 1)
    assert (store.visit.step.title, store.visit.step.sliders) == ("Two ways there", ("q1", "q2"))
    assert not passes(store)
    show_answer(store)
    assert passes(store)
    assert filled(store.visit.step.formula, store) == r"\theta_2 = {90}^\circ"
