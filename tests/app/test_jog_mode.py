import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from app.look.theme import THEMES
from app.modes.jog.layers import TRACE_COLOURS
from app.modes.jog.state.options import JogOptions
from tests.app.driver import NONE, count_hue
from tests.support import planar, shift, turn

Key = Qt.Key


@pytest.fixture
def jogging(drive):
    def open_on(robot):
        d = drive(robot)
        d.click("mode-jog-button")
        return d

    return open_on


def stays_still(d):
    q = d.scene.q
    d.qtbot.wait(120)
    return d.scene.q is q


def moves_on(d, by=0.01):
    q = d.scene.q
    d.qtbot.waitUntil(lambda: bool(np.abs(d.scene.q - q).max() > by))


def repeat(d, key):
    for kind in (QEvent.Type.KeyRelease, QEvent.Type.KeyPress):
        QApplication.sendEvent(d.view, QKeyEvent(kind, key, NONE, "", True))


def test_holding_a_button_moves_until_it_is_released_and_leaves_a_trace(jogging):
    d = jogging("kr6")
    d.click("jog-frame-world")
    start = d.scene.tool
    d.press(d["jog-y-minus"])
    moves_on(d, 0.3)
    d.release(d["jog-y-minus"])
    assert stays_still(d)
    assert d.scene.tool == pytest.approx(
        shift(y=d.scene.tool[1, 3] - start[1, 3]) @ start, abs=1e-9
    )
    x, y = d.on_screen(0.8 * start[:3, 3] + 0.2 * d.scene.tool[:3, 3]).astype(int)
    assert count_hue(d.pixels()[y - 3 : y + 3, x - 3 : x + 3], TRACE_COLOURS["world"]) > 3
    d.command("undo")
    assert d.scene.tool == pytest.approx(start)


@pytest.mark.both_paths
def test_key_repeat_does_not_stop_a_hold_and_releasing_or_losing_focus_does(jogging):
    d = jogging("ur5e")
    handle = d.window.windowHandle()
    QTest.keyPress(handle, Key.Key_W)
    moves_on(d)
    repeat(d, Key.Key_W)
    moves_on(d)
    QTest.keyRelease(handle, Key.Key_W)
    assert stays_still(d)
    assert np.nonzero(d.scene.q - d.scene.robot.home)[0].tolist() == [1]

    QTest.keyPress(handle, Key.Key_A)
    moves_on(d)
    other = QWidget()
    d.qtbot.addWidget(other)
    other.show()
    other.activateWindow()
    d.qtbot.waitUntil(other.isActiveWindow)
    assert stays_still(d)


def test_an_increment_is_one_step_however_the_key_repeats(jogging):
    d = jogging("ur5e")
    d.tab("jog-tabs", "Frames")
    d.type("tool-z", "0.1")
    d.type("tool-pitch", "30")
    d.tab("jog-tabs", "Pendant")
    d.click("jog-frame-tool")
    d.choose("jog-increment", "medium")
    start = d.scene.tool
    QTest.keyPress(d.window.windowHandle(), Key.Key_E)
    repeat(d, Key.Key_E)
    assert stays_still(d)
    QTest.keyRelease(d.window.windowHandle(), Key.Key_E)
    d.click("jog-rx-minus")
    assert d.scene.tool == pytest.approx(
        start @ shift(z=0.01) @ turn("x", np.radians(-5)), abs=1e-9
    )


def test_impossible_directions_are_disabled_with_the_reason(jogging):
    d = jogging("scorbot")
    d.click("jog-frame-world")
    assert [d[f"jog-{axis}-plus"].isEnabled() for axis in ("x", "y", "z", "ry")] == [
        True,
        False,
        True,
        True,
    ]
    assert "y: With 5 joints" in d["jog-refusals"].text()
    d.click("jog-position-only")
    assert d["jog-y-plus"].isEnabled()


def test_a_stop_is_explained(jogging):
    d = jogging("planar-2r")
    d.click("jog-frame-cylindrical")
    d.press(d["jog-radius-plus"])
    d.qtbot.waitUntil(lambda: "edge of the workspace" in d.status)
    d.release(d["jog-radius-plus"])
    assert "edge of the workspace" in d.status


def test_teaching_comparing_playing_and_exporting(jogging, tmp_path):
    d = jogging(planar(1, 1, limits=[(-60, 100), (-170, 170)]))
    d.tab("jog-tabs", "Program")
    for first, second in (("55", "-88"), ("37", "106")):
        d.type("joint-value-1", first)
        d.type("joint-value-2", second)
        d.click("waypoint-teach")
    d.choose("waypoint-move", "linear")
    d.settle()
    assert "nearest solutions would not get through" in d["plan-verdict"].text()
    d.choose("plan-strategy", "nearest")
    assert (
        d["plan-verdict"].text()
        == "On the way to P2: Joint 1 is at its upper limit, 100°. Looking ahead gets through."
    )
    assert count_hue(d.pixels(), THEMES["light"].collision, 3) > 200
    d.choose("plan-strategy", "ahead")
    d.click("play")
    moves_on(d)
    d.click("play")
    assert stays_still(d)
    assert d["plot-velocity"].cursor_line.value() == d.store.options[JogOptions].time > 0
    d.drag(d["timeline"], (20, 9), (d["timeline"].width() - 1, 9))
    assert np.degrees(d.scene.q) == pytest.approx([37, 106])
    d.click("loop")
    d.click("play")
    d.qtbot.waitUntil(lambda: d.store.options[JogOptions].time > 1, timeout=20_000)
    d.qtbot.waitUntil(lambda: d.store.options[JogOptions].time < 1, timeout=20_000)
    d.click("play")
    d.click("plan-export")
    d.pick_file(tmp_path / "motion.csv")
    assert (tmp_path / "motion.csv").read_text().splitlines()[-1].endswith(",P2")

    d.click("waypoint-up")
    d["waypoints"].setFocus()
    QTest.keyClick(d["waypoints"], Key.Key_Return)
    editor = d["waypoints"].findChild(QLineEdit)
    QTest.keyClicks(editor, "pick")
    QTest.keyClick(editor, Key.Key_Return)
    d.qtbot.waitUntil(lambda: [w.name for w in d.scene.program] == ["pick", "P1"])


def test_an_obstacle_is_placed_with_the_gizmo_and_the_arm_gets_clear(jogging):
    d = jogging("iiwa14")
    d.tab("jog-tabs", "Obstacles")
    d.click("add-sphere")
    before, grip = d.scene.obstacles[0].centre, d.grip("arrow-z")
    d.drag(d.view, grip, grip - (0, 40))
    assert d.scene.obstacles[0].centre[2] > before[2] + 0.03
    calm = count_hue(d.pixels(), THEMES["light"].collision, 3)
    for name, value in (("size-x", "0.05"), ("x", "0.21"), ("y", "0.08"), ("z", "0.74")):
        d.type(f"obstacle-{name}", value)
    assert "hits the obstacle 'sphere'" in d.status
    assert count_hue(d.pixels(), THEMES["light"].collision, 3) > calm + 2000
    tool = d.scene.tool
    d.click("get-clear")
    assert (d.scene.contacts, d.scene.tool) == ((), pytest.approx(tool))


def test_the_pendant_teaches_the_kind_of_move_that_it_jogs(drive):
    d = drive("ur5e")
    d.click("mode-jog-button")
    for frame in ("world", "world", "tool", "joint"):
        d.click(f"jog-frame-{frame}")
        d.click("jog-teach")
    assert [w.move for w in d.scene.program] == ["joint", "linear", "linear", "joint"]


@pytest.mark.both_paths
def test_a_program_plays_on_while_presenting_and_is_one_undo_step(jogging):
    d = jogging("planar-2r")
    for angle in ("0", "150"):
        d.type("joint-value-1", angle)
        d.click("jog-teach")
    d.tab("jog-tabs", "Program")
    d.settle()
    d.click("loop")
    before = d.scene
    d.click("play")
    d.qtbot.waitUntil(lambda: d["waypoints"].topLevelItem(1).text(1).endswith("◀"))
    d.key(Key.Key_F5)

    def moves():
        start = d.scene
        d.qtbot.wait(150)
        return d.scene is not start

    assert d.store.presenting and moves()
    d.key(Key.Key_P)
    assert not moves()
    d.command("undo")
    assert d.scene is before
    d.key(Key.Key_P)
    d.key(Key.Key_Escape)
    assert moves() and not d.store.presenting
    d.command("mode-solve")
    d.qtbot.waitUntil(lambda: not d.store.dragging)
