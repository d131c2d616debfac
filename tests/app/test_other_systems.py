"""What macOS, Windows, Wayland and other keyboards need, as far as it can be tried on Linux."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import kinematics as kin
from app.cli import gui
from app.look.theme import ELBOW_DOWN, ELBOW_UP
from tests.app.driver import count_hue, pixels_of, python
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they stand in for other systems")


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"not installed: {', '.join(missing)}")


@pytest.mark.both_paths
def test_each_path_is_really_taken(drive, drawn_through):
    user = drive("planar-2r")
    assert (user.view.nativeParentWidget() is user.window) == (drawn_through == "composed")
    assert count_hue(pixels_of(user.window.windowIcon().pixmap(64).toImage()), ELBOW_UP) > 200


PROFILE = """
import sys, app
from PySide6.QtGui import QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QApplication
import app.window.main_window
{}
window = app.open_window("planar-2r")
shared, usual = QOpenGLContext.globalShareContext(), QSurfaceFormat.defaultFormat()
print(usual.profile().name, usual.version(), shared and shared.format().profile().name)
"""


@pytest.mark.parametrize(
    ("before", "printed"),
    [
        ("", "CoreProfile (3, 3) CoreProfile"),
        ("host = QApplication(); sys.platform = 'darwin'", "CoreProfile (3, 3)"),
        ("host = QApplication()", "NoProfile (2, 0)"),
    ],
)
def test_qts_own_contexts_get_the_core_profile_that_macos_needs(before, printed):
    done = python("-c", PROFILE.format(before))
    assert done.stdout.startswith(printed), done.stderr


def test_no_shortcut_is_one_that_macos_keeps():
    code = (
        "import sys, app, app.window.start as s, app.window.bars, app.viewport.widget\n"
        "s.application(); sys.platform = 'darwin'; w = app.open_window()\n"
        "print(*(k.toString() for a in w.actions() for k in a.shortcuts()))"
    )
    keys = python("-c", code).stdout.split()
    assert "Ctrl+Shift+H" in keys
    assert not {"Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+Space", "Ctrl+Tab"} & set(keys)


def test_a_renderer_without_a_context_gives_the_remedy():
    code = "import app.window.start as s; s.application()\n"
    done = python("-c", code + "from app.viewport.renderer import Renderer; Renderer()")
    assert done.returncode == 1
    assert "GraphicsError: Elbowroom draws with OpenGL" in done.stderr


ON_WAYLAND = """
import json, subprocess, sys, app
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
window = app.open_window("puma560")
QTest.qWaitForWindowExposed(window); QTest.qWait(1000)
view, before = window.viewport, window.store.scene.tool[:3, 3]
at = QPoint(*(view.projection.project(before) * view.magnified).round().astype(int).tolist())
at, handle = view.mapTo(window, at), window.windowHandle()
QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=at)
QTest.mouseMove(handle, at + QPoint(-40, 20))
QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=at + QPoint(-40, 20))
QTest.qWait(1000)
subprocess.run(["weston-screenshooter"], cwd=sys.argv[1], timeout=30)
print(json.dumps([QApplication.platformName(), abs(window.store.scene.tool[:3, 3] - before).max()]))
window.leave()
"""


@needs("weston", "weston-screenshooter")
def test_the_window_is_drawn_and_dragged_under_wayland(tmp_path):
    with tempfile.TemporaryDirectory() as runtime:  # A socket's path must be short.
        where = {"XDG_RUNTIME_DIR": runtime, "DISPLAY": "", "QT_QPA_PLATFORM": ""}
        flags = "--backend=headless-backend.so --use-pixman --socket=own --width=1366 --height=768"
        command = ["weston", *flags.split(), "--no-config", "--debug"]  # For its screenshots.
        with subprocess.Popen(
            command, env={**os.environ, **where}, stderr=subprocess.DEVNULL
        ) as weston:
            try:
                while weston.poll() is None and not (Path(runtime) / "own").exists():
                    time.sleep(0.05)
                done = python(
                    "-c", ON_WAYLAND, tmp_path, WAYLAND_DISPLAY="own", PYOPENGL_PLATFORM="", **where
                )
            finally:
                weston.terminate()
        refused = python("-m", "app", WAYLAND_DISPLAY="own", **where)
    assert done.returncode == 0, done.stderr
    platform, moved = json.loads(done.stdout)
    assert (platform, moved > 0.05) == ("wayland", True)
    screen = pixels_of(QImage(next(tmp_path.glob("*.png"))))
    view, status = screen[130:600, 300:980], screen[-25:-6, 8:-8, :3].mean(axis=2) < 130
    assert (
        status[:, :200].sum() > 200 and not status[:, 1100:].any()
    )  # Its words are on the screen.
    assert min(count_hue(view, colour) for colour in (ELBOW_UP, ELBOW_DOWN)) > 500
    assert (refused.returncode, "WAYLAND_DISPLAY" in refused.stderr) == (2, True)


ON_A_LAYOUT = """
import json, subprocess, sys, app
from app.window.display import start_virtual_display
start_virtual_display()
subprocess.run(["setxkbmap", *sys.argv[1].split()], check=True)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget
window = app.open_window("ur5e")
window.store.configure(mode="jog")
window.activateWindow(); QTest.qWaitForWindowActive(window)
def letter(name): return window.findChild(QWidget, name).text()[-2]
rows = ["".join(letter(f"jog-q{i}-{way}") for i in range(1, 7)) for way in ("plus", "minus")]
moved = []
for code in ("24", "27", "39"):  # Where QWERTY has Q, R and S.
    before = window.store.scene.q
    subprocess.run(["xdotool", "key", code], check=True)
    for _ in range(200):
        QTest.qWait(20)
        if window.store.scene.q is not before and not window.store.dragging:
            break
    change = window.store.scene.q - before
    moved.append([(int(i), bool(change[i] > 0)) for i in change.nonzero()[0]])
print(json.dumps([rows, moved]))
window.leave()
"""


@needs("Xvfb", "setxkbmap", "xdotool")
@pytest.mark.parametrize(
    ("layout", "rows"),
    [("fr", ["AZERTY", "QSDFGH"]), ("us -variant dvorak", ["',.PYF", "AOEUID"])],
)
def test_the_jog_keys_are_the_same_two_rows_on_any_layout(layout, rows):
    done = python("-c", ON_A_LAYOUT, layout)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [rows, [[[0, True]], [[3, True]], [[1, False]]]]


def test_a_cp1252_console_is_told_everything(tmp_path):
    robot = kin.robot_from_dh([kin.DhRow(a=1)], [kin.Joint("θ1")], name="α−2 ř é")
    kin.save_robot(robot, path := tmp_path / "r.toml")
    done = subprocess.run(
        [sys.executable, "-m", "app", "info", path],
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.stdout.decode("cp1252").startswith(r"alpha-2 \u0159 é")
    assert b"theta1" in done.stdout


def test_the_gui_entry_point_needs_no_console_and_shows_its_errors(qtbot, monkeypatch):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["gui-scripts"] == {"elbowroom-gui": "app.cli:gui"}
    seen = []

    def read_and_close():
        seen.append(QApplication.activeModalWidget().text())
        QApplication.activeModalWidget().close()

    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    QTimer.singleShot(0, read_and_close)
    assert gui(["missing.urdf"]) == 2
    assert "missing.urdf" in seen[0]


def test_the_version_is_the_installed_one():
    from importlib.metadata import version

    done = python("-m", "app", "--version")
    assert (done.returncode, done.stdout) == (0, f"elbowroom {version('elbowroom')}\n")


NOISY = """
import ctypes, os
def work():
    ctypes.CDLL(None).puts(b"from C"); ctypes.CDLL(None).fflush(None)
    os.write(1, b"raw")
    print("from Python")
    yield os.read(0, 9) + b"done"
"""
ASKING = """
import threading, noisy
from app.state.jobs import Channel, Jobs
jobs, channel, woken = Jobs(), Channel("noisy"), threading.Event()
jobs.wake = woken.set
jobs.want(channel, 0, noisy.work)
while jobs.busy and woken.wait(30):
    woken.clear(); jobs.collect()
print(jobs.result(channel))
"""


def test_a_library_that_prints_does_not_hang_the_background_process(tmp_path):
    (tmp_path / "noisy.py").write_text(NOISY)
    (tmp_path / "sitecustomize.py").write_text("import os; os.write(1, b'at the start ')")
    done = python("-c", ASKING, PYTHONPATH=str(tmp_path))
    assert done.stdout == "at the start b'done'\n"
    assert "from C" in done.stderr


def test_the_progress_bar_shows_on_a_terminal(tmp_path):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "app", "workspace", "planar-2r", "-o", tmp_path / "w.csv"]
    subprocess.run(command, cwd=ROOT, stderr=theirs, stdout=subprocess.DEVNULL, check=True)
    os.close(theirs)
    assert b"Mapping" in os.read(ours, 1000)
    os.close(ours)
