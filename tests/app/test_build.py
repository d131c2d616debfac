import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import kinematics as kin
from app.look.theme import THEMES
from tests.app.driver import count_hue


def building(drive, robot):
    user = drive(robot)
    user.click("mode-build-button")
    return user


def select(user, row, column):
    table = user["build-table"]
    user.qtbot.wait(1)
    user.click(table.viewport(), table.visualItemRect(table.item(row, column)).center().toTuple())
    return table


def enter(user, row, column, text):
    QTest.keyClick(select(user, row, column), Qt.Key.Key_F2)
    QTest.keyClicks(QApplication.focusWidget(), text)
    user.key(Qt.Key.Key_Return)
    user.qtbot.wait(5)


def stretched(user):
    return kin.forward(user.scene.robot, np.zeros(user.scene.robot.dof))[:3, 3]


@pytest.mark.parametrize("text", ["0.75", "0,75", "3/4", "750 mm"])
def test_a_typed_length_moves_the_tool_and_is_undone(drive, text):
    user = building(drive, kin.robot_from_dh([kin.DhRow(a=1), kin.DhRow(a=1)]))
    enter(user, 1, 3, text)
    assert stretched(user) == pytest.approx([1.75, 0, 0])
    user.command("undo")
    assert stretched(user) == pytest.approx([2, 0, 0])


def test_pi_in_an_angle_means_radians_and_code_is_refused(drive):
    user = building(drive, kin.robot_from_dh([kin.DhRow(a=1), kin.DhRow(d=1)]))
    enter(user, 0, 4, "pi/2")
    assert stretched(user) == pytest.approx([1, -1, 0])
    before = user.scene
    enter(user, 0, 4, "__import__('os')")
    assert user.scene is before
    assert user.store.notice.warning


def test_the_selected_cell_is_marked_on_the_arm_and_dragged_as_one_step(drive):
    user = building(drive, "planar-2r")
    before, accent = user.scene, THEMES["light"].accent
    plain = count_hue(user.pixels(), accent)
    select(user, 0, 3)
    assert count_hue(user.pixels(), accent) > plain + 100
    slider = user["cell-slider"]
    user.drag(slider, (slider.width() * 0.7, 8), (slider.width() * 0.95, 8))
    assert user.scene.robot.size > before.robot.size
    user.command("undo")
    assert user.scene is before


def test_joints_are_added_switched_reordered_and_removed(drive):
    user = building(drive, "planar-2r")
    select(user, 1, 1)
    for name, kinds in [("add", "RRR"), ("switch", "RRP"), ("up", "RPR"), ("remove", "RR")]:
        user.click(f"joint-{name}")
        assert "".join("RP"[joint.prismatic] for joint in user.scene.robot.joints) == kinds


def test_a_table_pasted_from_a_spreadsheet_becomes_the_robot(drive):
    user = building(drive, "planar-2r")
    QApplication.clipboard().setText(
        "theta\td\ta\talpha\nq1\t0,4\t0\t90\nq2\t0\t0,5\t0\nq3\t0\t0,25\t0"
    )
    select(user, 0, 1)
    user.key(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    QTest.mouseClick(user["preview-accept"], Qt.MouseButton.LeftButton)
    assert stretched(user) == pytest.approx([0.75, 0, 0.4])
    assert "4 solutions" in user["build-structure"].text()


@pytest.mark.parametrize("convention", ["modified-dh", "poe-space", "poe-body"])
def test_another_convention_shows_the_same_arm(drive, convention):
    user = building(drive, "stanford")
    tool = user.scene.tool
    user.choose("build-convention", convention)
    select(user, 1, 1)
    user.click("joint-limited")
    assert user.scene.tool == pytest.approx(tool, abs=1e-9)
    user.click("copy-latex")
    assert "\\begin" in QApplication.clipboard().text()


@pytest.mark.both_paths
def test_a_column_is_typed_as_in_a_spreadsheet(drive):
    user = building(drive, "planar-3r")
    select(user, 0, 3)
    camera = user.view.camera_control.camera
    for key in "1.5\r0.8\r3\t0\r":
        QTest.keyClick(
            user.window.windowHandle(),
            {"\r": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(key, key),
        )
        user.qtbot.wait(2)
    assert [row.a for row in user.scene.robot.description.rows] == [1.5, 0.8, 3]
    assert user.view.camera_control.camera.axes == pytest.approx(camera.axes)


def test_an_arm_that_leaves_its_plane_is_seen_from_the_side_and_says_it_was_edited(drive):
    user = drive("cobra600")
    user.command("mode-build")
    for _ in range(2):
        user.click("joint-add")
    assert user.scene.robot.name == kin.load_robot("cobra600").name + " (edited)"
    user.command("undo")
    user.command("undo")
    user.window.files.open("planar-3r")
    assert user.view.camera_control.camera.elevation_deg == 90
    user["build-table"].item(0, 4).setText("90")
    assert user.view.camera_control.camera.elevation_deg < 45
