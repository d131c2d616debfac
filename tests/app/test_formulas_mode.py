"""Formulas mode, by mouse and keyboard: what the sheet shows is checked against the core's numbers."""

import pickle
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

import kinematics as kin
from app.features import usual_options
from app.look.theme import ELBOW_DOWN, ELBOW_UP, FIRST, SECOND, THEMES
from app.look.typeset.pieces import Value
from app.modes.formulas.layers.jacobian import force_tip
from app.modes.formulas.state.jacobian import spectrum_of
from app.modes.formulas.state.options import FormulaOptions, Part, Pointed
from app.modes.formulas.state.sheets import prepare, prepared
from app.state.moves import to_typed_pose, with_q, with_robot
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from kinematics.symbolic import Formula
from tests.app.driver import LEFT, NONE, count_hue, pixels_of, point, python
from tests.support import arm, shift

LIGHT = THEMES["light"]


def formulas(drive, robot, part="Forward"):
    user = drive(robot)
    user.click("mode-formulas-button")
    user.settle()
    user.tab("formula-parts", part)
    return user, user["formula-sheet"]


def in_view(sheet, wanted):
    """Scrolls to the first such entry, and gives it with its top and its lines."""
    sheet.sheet.typeset(index := [wanted(entry) for entry in sheet.sheet.entries].index(True))
    for _ in range(2):
        sheet.verticalScrollBar().setValue(round(sheet.sheet.tops[index] * sheet.em))
        seen = [(sheet.sheet.entries[i], top, t) for i, top, t in sheet.in_view() if i == index]
    return seen[0]


def starts(latex):
    return lambda entry: isinstance(entry.block, Formula) and entry.block.parts[0] == latex


def titled(words):
    return lambda entry: words in getattr(entry.block, "text", "")


def numbers_in(sheet, wanted):
    boxes = [box for _, line in in_view(sheet, wanted)[2].lines for *_, box in line.inked()]
    return [box.ink.term.value(sheet.values) for box in boxes if isinstance(box.ink, Value)]


def click_section(user, sheet, words):
    _, top, typeset = in_view(sheet, titled(words))
    user.click(sheet.viewport(), (100, top + typeset.height * sheet.em - 8))


def pick(user, text):
    (menu,) = [menu for menu in user.window.findChildren(QMenu) if menu.isVisible()]
    action = next(action for action in menu.actions() if text in action.text())
    QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())


def test_the_sheet_follows_the_arm_and_can_be_taken_away(drive, tmp_path):
    user, sheet = formulas(drive, "planar-2r")
    assert sheet.em >= 20 and sheet.width() > user.view.width() > 420
    assert user["present-button"].isVisible()  # The toolbar still has room for everything.
    user.click("formula-numbers-box")
    in_view(sheet, starts("A_{2} ="))
    before = pixels_of(sheet.grab().toImage())
    user.type("joint-value-2", "60")
    c, s = np.cos(np.pi / 3), np.sin(np.pi / 3)
    assert numbers_in(sheet, starts("A_{2} =")) == pytest.approx([c, -s, c, s, c, s])
    assert (pixels_of(sheet.grab().toImage()) != before).any()

    sheet.setFocus()
    user.key(Qt.Key.Key_N)
    entry, top, _ = in_view(sheet, starts("A_{2} ="))
    user.click(sheet.viewport(), sheet.copy_button(top).center().toTuple())
    pick(user, "LaTeX")
    assert QGuiApplication.clipboard().text() == entry.block.latex
    at = point((100, top + 30))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, sheet.mapToGlobal(at))
    QApplication.sendEvent(sheet.viewport(), event)
    pick(user, "picture")
    ink = pixels_of(QGuiApplication.clipboard().image())[..., 0] < 128
    assert ink.sum() > 2000 and not (ink[[0, -1]].any() or ink[:, [0, -1]].any())

    for text, name, start in (
        ("PDF", "a.pdf", b"%PDF"),
        ("MATLAB", "a.m", b"function varargout = a("),
    ):
        user.click("formula-save")
        pick(user, text)
        user.pick_file(tmp_path / name)
        user.settle()
        user.qtbot.waitUntil(lambda name=name: user.status.endswith(name))
        assert (tmp_path / name).read_bytes().startswith(start)

    user.store.edit(with_robot(user.scene, arm("planar-3r")))  # As Build mode does.
    assert prepared(user.store) is None and len(sheet.sheet.entries) == 1
    user.settle()
    assert any(map(starts("A_{3} ="), sheet.sheet.entries))
    usual = sheet.em
    user.command("present")
    user.qtbot.waitUntil(lambda: sheet.em > usual)
    assert sheet.isVisible() and user.view.isVisible()


def test_a_column_a_force_and_a_factor_are_drawn_on_the_arm(drive):
    user, sheet = formulas(drive, "puma560", "Jacobian")
    robot, q = user.scene.robot, user.scene.q
    user.click("formula-numbers-box")
    user.click("formula-body")
    entry, top, typeset = in_view(sheet, starts("J_{b} ="))
    J = [[term.value(sheet.values) for term in row] for row in entry.block.parts[1].rows]
    assert pytest.approx(kin.jacobian(robot, q, "body"), abs=1e-9) == np.array(J)
    assert count_hue(user.pixels(), SECOND) < 30
    user.hover(sheet.viewport(), dict(sheet.columns(entry, top, typeset))[1].center().toTuple())
    assert user.store.options[Pointed].joint == 1
    assert min(count_hue(user.pixels(), colour, 6) for colour in (FIRST, SECOND)) > 200

    user.click("formula-force")
    user.pixels()
    tip = user.on_screen(force_tip(user.store))
    user.drag(user.view, tip, tip + (-60, -30), steps=2)
    assert user.on_screen(force_tip(user.store)) == pytest.approx(tip + (-60, -30), abs=3)
    force, steps = user.store.options[FormulaOptions].force, 1e-6 * np.eye(6)
    work = (kin.forward(robot, q + steps) - kin.forward(robot, q - steps))[:, :3, 3] @ force / 2e-6
    assert numbers_in(sheet, starts(r"\tau^{T} \text{ in N·m} =")) == pytest.approx(work, abs=1e-6)
    assert user.scene.q is q

    user.tab("formula-parts", "Singularities")
    assert count_hue(user.pixels(), LIGHT.singular) < 30
    click_section(user, sheet, "Elbow")
    assert user.store.dragging and np.abs(user.scene.q - q).max() < 0.1
    user.qtbot.waitUntil(lambda: not user.store.dragging)
    assert kin.singularity(robot, user.scene.q).singular and "elbow factor is zero" in user.status
    assert count_hue(user.pixels(), LIGHT.singular) > 400
    user.tab("formula-parts", "Jacobian")
    rates = numbers_in(sheet, starts(r"\dot{q}^{T} ="))
    assert np.abs(kin.jacobian(robot, user.scene.q) @ rates).max() < 1e-6 < np.abs(rates).max()
    user.command("undo")
    assert user.scene.q is q and not user.store.can_undo


def test_the_leaves_of_the_tree_are_the_ghosts(drive):
    user, sheet = formulas(drive, "puma560", "Inverse")
    tree, rows = user["formula-tree"], user.store.branches.rows
    assert sorted(leaf.row.number for leaf in tree.tree.leaves) == [row.number for row in rows]
    for leaf in tree.tree.leaves:
        assert ", ".join(leaf.branch.names) == leaf.row.name
    down = next(node for node in tree.nodes() if node.name == "elbow-down")
    everything = count_hue(user.pixels(), ELBOW_UP)
    user.hover(tree, down.box.center().toTuple())
    assert count_hue(user.pixels(), ELBOW_UP) < everything / 3
    assert count_hue(user.pixels(), ELBOW_DOWN) > 500

    row = tree.tree.leaves[5].row
    user.click(tree, tree.leaf_box(5).center().toTuple())
    assert user.scene.q == pytest.approx(row.solution.q)
    shown = np.array([sheet.values[f"q{i + 1}"] for i in range(6)])
    assert np.cos(shown - user.scene.q) == pytest.approx(1)

    elbow = tree.tree.worked.choices[len(down.picks) - 1].step
    click_section(user, sheet, tree.tree.worked.steps[elbow].title)
    assert user.store.options[FormulaOptions].step == elbow + 1
    assert count_hue(user.pixels(), SECOND) > 100 > count_hue(user.pixels(), ELBOW_DOWN)

    user.store.edit(to_typed_pose(user.scene, shift(2.0, 0.0, 0.7)))
    assert tree.accessibleName().count(f"at step {elbow + 1}") == 8


def test_the_null_space_of_a_redundant_arm_moves_no_tool():
    scene = Scene.at_home(arm("iiwa-on-rail"))
    scene = with_q(scene, np.linspace(0.2, 0.9, 8))
    found = spectrum_of(scene, kin.JacobianFrame.WORLD)
    assert found.rank == 6 and found.null_space.T @ found.null_space == pytest.approx(np.eye(2))
    moved = kin.forward(scene.robot, scene.q + 1e-5 * found.null_space.T)
    assert np.abs(moved - scene.tool).max() < 1e-9


def test_the_part_in_view_comes_first_and_needs_no_sympy(tmp_path):
    made = [
        value for value in prepare(arm("planar-2r"), Part.JACOBIAN) if not isinstance(value, float)
    ]
    assert [each.parts for each in made] == [{Part.JACOBIAN}, set(Part)]
    assert None not in made[-1].stamps.values()
    (tmp_path / "sheet").write_bytes(pickle.dumps(made[-1]))
    code = (
        "import pickle, sys, app.features as f; f.catalogue();"
        "assert 'kinematics.symbolic' not in sys.modules;"
        "import app.modes.formulas.panels.main, app.modes.formulas.layers.main;"
        "s = pickle.load(open(sys.argv[1], 'rb')).sheet; s.worked.branches([1, 1, 0]);"
        "s.factors[0].nearest_zero([1, 1]); assert not {'sympy', 'ziamath'} & set(sys.modules)"
    )
    assert python("-c", code, str(tmp_path / "sheet")).stderr == ""


def test_only_a_scene_that_uses_the_mode_is_format_2(tmp_path):
    scene, path, usual = Scene.at_home(arm("planar-2r")), tmp_path / "a.scene", usual_options()
    scene = replace(scene, self_collision=False)  # As format 1 has it.
    used = usual.with_values(FormulaOptions, part=Part.INVERSE, step=2, force=(1.0, 2.0, 0.0))
    for options, expected in ((usual, 1), (used, 2), (replace(usual, mode="formulas"), 2)):
        save_scene(scene, options, path)
        written = tomllib.loads(path.read_text(encoding="utf-8"))
        assert (written["format"], "formulas" in written["view"]) == (expected, expected == 2)
        assert open_file(path, usual).options[FormulaOptions] == options[FormulaOptions]
