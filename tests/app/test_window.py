import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox, QScrollArea, QSlider

import kinematics as kin
from app.look.theme import THEMES
from tests.app.driver import NONE, count_hue, point
from tests.support import ALL_ARMS, ROOT, arm, unlike, urdf_path

CONTROL = Qt.KeyboardModifier.ControlModifier


def changed(before, after):
    return int((np.abs(before - after).max(axis=2) > 40).sum())


@pytest.mark.both_paths
def test_a_slider_moves_a_urdf_arm_and_is_one_undo_step(drive):
    d = drive("kuka_kr6r900sixx.urdf")
    assert "tool0" in d.status
    slider, home, before = d["joint-slider-1"], d.scene.q, d.pixels()
    assert isinstance(slider, QSlider)
    d.drag(slider, (slider.width() / 2, 9), (slider.width() - 1, 9))
    assert d.scene.q[0] == pytest.approx(np.radians(170), abs=1e-4)
    assert d["joint-value-1"].text() == "170.0°"
    assert changed(before, d.pixels()) > 5000
    d.key(Qt.Key.Key_Z, CONTROL)
    assert d.scene.q.tolist() == home.tolist()
    assert not d.store.can_undo
    d.click("redo-button")
    assert d.scene.q[0] > 2.9


@pytest.mark.parametrize("public", [False, True], ids=["bundled", "public URDF files"])
def test_every_robot_is_drawn_in_the_frame_and_fits_a_laptop(drive, public):
    d = drive("planar-2r")
    for name in (name for name in unlike(ALL_ARMS) if name.endswith(".urdf") == public):
        d.window.files.open(str(urdf_path(name)) if public else name)
        pixels = d.pixels()
        assert d.window.size().toTuple() == (1366, 768)
        assert (pixels[..., :3].max(axis=2) < 150).sum() > 1200, name
        joints = d.on_screen(d.scene.frames[-min(d.scene.robot.dof, 6) :, :3, 3])
        assert ((joints > 0) & (joints < pixels.shape[1::-1])).all(), name
        assert (
            len([s for s in d.window.findChildren(QSlider) if s.objectName().startswith("joint-")])
            == arm(name).dof
        )
        for area in d.window.findChildren(QScrollArea):
            assert area.horizontalScrollBar().maximum() == 0, name


def test_fields_have_the_right_unit_and_keep_to_the_limits(drive):
    d = drive("stanford")
    d.type("joint-value-3", "0,5")
    d.type("joint-value-1", "500")
    assert d.scene.q[[0, 2]] == pytest.approx([np.radians(170), 0.5])
    assert (d["joint-value-1"].text(), d["joint-value-3"].text()) == ("170.0°", "0.500 m")
    d.command("millimetres")
    assert d["joint-value-3"].text() == "500.0 mm"
    d.type("joint-value-3", "nonsense")
    assert d.scene.q[2] == pytest.approx(0.5)


def test_the_pose_can_be_typed_in_each_convention(drive):
    d = drive("ur5e")
    d.type("pose-z", "0.45")
    assert d.scene.tool[2, 3] == pytest.approx(0.45)
    assert d["pose-matrix"].cells[2][3] == "0.450"
    for field, text in (("pose-angle-2", "90"), ("pose-angle-1", "20"), ("pose-angle-3", "30")):
        d.type(field, text)
    assert d.scene.tool[:3, :3] == pytest.approx(kin.geometry.from_rpy(np.radians([20, 90, 30])))
    assert [d[f"pose-angle-{i}"].text() for i in (1, 2, 3)] == ["20.0°", "90.0°", "30.0°"]
    d.choose("angle-convention", "zyz")
    assert d["angle-formula"].text() == "R = Rz(φ) Ry(θ) Rz(ψ)"
    d.type("pose-angle-2", "150")
    assert d.scene.tool[2, 2] == pytest.approx(np.cos(np.radians(150)))
    d.choose("angle-convention", "quaternion")
    numbers = [d[f"pose-angle-{i}"].value() for i in (1, 2, 3, 4)]
    assert kin.geometry.from_quaternion(numbers) == pytest.approx(d.scene.tool[:3, :3], abs=1e-5)


@pytest.mark.both_paths
def test_orbit_pan_zoom_and_standard_views(drive):
    d = drive("kr6")
    start, corner = d.view.camera_control.camera, np.array([40, 60])
    d.drag(d.view, corner, corner + (50, 0))
    assert d.view.camera_control.camera.azimuth_deg == pytest.approx(start.azimuth_deg - 20)
    centre = np.array(d.view.camera_control.camera.centre)
    before = d.on_screen(centre)
    d.drag(d.view, corner, corner + (30, 20), button=Qt.MouseButton.RightButton)
    assert d.on_screen(centre) - before == pytest.approx([30, 20], abs=0.5)
    at = QPointF(*d.on_screen(centre))
    wheel = QWheelEvent(
        at,
        at,
        point((0, 0)),
        point((0, 120)),
        Qt.MouseButton.NoButton,
        NONE,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(d.view, wheel)
    assert d.view.camera_control.camera.radius < start.radius
    assert d.on_screen(centre) == pytest.approx(at.toTuple())
    d.key(Qt.Key.Key_7)
    assert d.view.camera_control.camera.axes == pytest.approx(np.eye(3))
    assert d.view.camera_control.camera.orthographic
    assert not d.store.can_undo


def test_planar_arms_open_square_on(drive):
    camera = drive("planar-3r").view.camera_control.camera
    assert (camera.orthographic, camera.elevation_deg) == (True, 90)


@pytest.mark.both_paths
def test_themes_frames_and_axes(drive):
    d = drive("puma560")
    d.key(Qt.Key.Key_K, CONTROL)
    plain = d.pixels()
    d.click("show-frames-button")
    assert (
        count_hue(d.pixels(), THEMES["light"].axes[1])
        > count_hue(plain, THEMES["light"].axes[1]) + 200
    )
    d.click("show-frames-button")
    d.click("show-axes-button")
    assert changed(plain, d.pixels()) > 1000
    d.key(Qt.Key.Key_D, CONTROL)
    assert plain[2, 2, :3].min() > 240
    assert d.pixels()[2, 2, :3].max() < 40
    assert d.window.grab().toImage().pixelColor(3, 400).lightness() < 70


@pytest.mark.both_paths
def test_opening_by_list_menu_and_drop(drive):
    d = drive("planar-2r")
    d["robot"].setCurrentIndex(d["robot"].findData("ur5e"))
    assert d.scene.robot.dof == 6
    d.drop(ROOT / "robots/cobra600.toml")
    assert "Cobra" in d.window.windowTitle()
    d.key(Qt.Key.Key_O, CONTROL)
    d.pick_file(ROOT / "robots/panda.toml")
    assert d.scene.robot.dof == 7
    d.command("undo")
    assert d.scene.robot.dof == 4


def test_a_bad_file_gives_one_message_and_the_robot_stays(drive, tmp_path):
    d = drive("kr6")
    scene, path = d.scene, tmp_path / "bad.toml"
    path.write_text('format = 1\nconvention = "dh"\n[[joint]]\nalfa = 90\n')
    d.window.files.open(str(path))
    (box,) = d.window.findChildren(QMessageBox)
    assert box.text() == f"{path}, line 4, joint 1: Unknown key 'alfa'. Did you mean 'alpha'?"
    assert d.scene is scene
    box.accept()


def test_names_from_files_stay_text(drive):
    name = "<b>&x</b>[*]"
    d = drive(kin.robot_from_dh([kin.DhRow(a=1)], [kin.Joint(name)], name=name))
    labels = [label for label in d.window.findChildren(QLabel) if "<b" in label.text()]
    assert labels
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    assert "<b>" not in d["joint-slider-1"].toolTip()
    assert d.window.windowHandle().title().startswith(name)
