import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics as kin
from app.features import usual_options
from app.modes.workspace.state.options import MapOptions
from app.state.moves import with_q
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from app.window.memory import Memory, read_settings, with_preferences
from tests.mutation import mutations
from tests.support import unlike

SAMPLE = Path(__file__).parent / "samples" / "format-1.scene"
ROOT = Path(__file__).parents[2]


def test_the_first_format_opens_whole():
    opened = open_file(SAMPLE, usual_options())
    scene, view = opened.scene, opened.options
    assert scene.robot.name == "Sample – ř"
    assert scene.tool[:3, 3] == pytest.approx([3**0.5 - 0.5, 1 + 3**0.5 / 2, 0])
    assert [o.name for o in scene.obstacles] == ["ball", "floor"]
    assert [(w.name, w.speed, *w.q.round(9)) for w in scene.program] == [
        ("a", 0.25, 0, 1),
        ("b", 0.25, 1, 1),
    ]
    assert (view.mode, view.theme, view[MapOptions].envelope, view.camera.radius) == (
        "workspace",
        "dark",
        False,
        4,
    )


@pytest.mark.parametrize("name", unlike(kin.bundled_robots()))
@pytest.mark.parametrize("as_urdf", [False, True])
def test_a_scene_holds_the_robot_itself(tmp_path, name, as_urdf):
    robot = kin.load_robot(name)
    if as_urdf:
        kin.save_robot(robot, tmp_path / "r.urdf")
        robot = kin.load_robot(tmp_path / "r.urdf")
        (tmp_path / "r.urdf").unlink()
    scene = with_q(Scene.at_home(robot), robot.home + 0.01)
    save_scene(scene, replace(usual_options(), mode="jog"), tmp_path / "s.scene")
    opened = open_file(tmp_path / "s.scene", usual_options())
    assert opened.scene.tool == pytest.approx(scene.tool, abs=1e-9)
    assert opened.options == replace(usual_options(), mode="jog")


@given(st.data())
def test_a_damaged_scene_opens_or_is_refused_by_name(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "damaged.scene"
    path.write_bytes(data.draw(mutations(SAMPLE.read_bytes())))
    try:
        assert np.isfinite(open_file(path, usual_options()).scene.tool).all()
    except kin.KinematicsError as error:
        assert path.name in str(error)


def test_unsaved_work_prompts_and_a_newer_file_leaves_it_alone(drive, tmp_path):
    user = drive("planar-2r")
    user.store.edit(work := replace(user.scene, obstacles=(kin.Floor(-1),)))
    (newer := tmp_path / "newer.scene").write_text("format = 3\nrobots = 1")
    user.window.files.open(str(newer))
    assert "newer" in user.box().text().removeprefix(str(newer))
    user.answer("OK")
    user.window.close()
    user.answer("Cancel")
    assert user.window.isVisible() and user.scene is work
    user.window.files.open("cobra600")
    user.answer("Save")
    user.pick_file(tmp_path / "work.scene")
    assert user.scene.robot.dof == 4
    user.window.files.open(user.window.files.recent[0])
    assert user.scene.obstacles[0].height == -1


def test_a_failed_save_says_so_and_keeps_the_work_unsaved(drive, tmp_path):
    user = drive("planar-2r")
    user.store.edit(replace(user.scene, obstacles=(kin.Floor(-1),)))
    user.scene.opened.path = str(tmp_path / "gone" / "work.scene")
    user.command("save")
    assert "work.scene" in user.box().text()
    assert user.scene.unsaved


KILLED = """
import dataclasses, os, app, kinematics
from PySide6.QtCore import QTimer
from app.window.memory import Memory
from app.window.start import application
window = app.open_window("cobra600")
memory = Memory(window, {})
window.store.edit(dataclasses.replace(window.store.scene, obstacles=(kinematics.Floor(-0.2),)))
later = dataclasses.replace(window.store.scene, obstacles=(kinematics.Floor(-0.5),))
QTimer.singleShot(2000, lambda: (window.store.edit(later), QTimer.singleShot(2000, lambda: os._exit(9))))
application().exec()
"""


def test_a_killed_program_offers_its_work_back(drive, tmp_path, monkeypatch):
    monkeypatch.setenv("ELBOWROOM_HOME", str(tmp_path))
    assert subprocess.run([sys.executable, "-c", KILLED], cwd=ROOT, timeout=60).returncode == 9
    user = drive("planar-2r")
    memory = Memory(user.window, {})
    assert memory.offer_rescue()
    user.answer("Restore")
    assert (user.scene.robot.dof, user.scene.obstacles[0].height, user.scene.unsaved) == (
        4,
        -0.5,
        True,
    )
    user.command("dark")
    user.window.leave()
    assert [path.name for path in tmp_path.iterdir()] == ["settings.json"]
    assert with_preferences(usual_options(), read_settings()).theme == "dark"


@pytest.mark.parametrize(
    "text", ["", "[", "[1]", '{"theme": [], "recent": 3, "geometry": "zz", "panels": 1}']
)
def test_damaged_settings_never_stop_the_start(drive, tmp_path, monkeypatch, text):
    monkeypatch.setenv("ELBOWROOM_HOME", str(tmp_path))
    (tmp_path / "settings.json").write_text(text)
    assert with_preferences(usual_options(), read_settings()) == usual_options()
    assert not Memory(drive("planar-2r").window, read_settings()).offer_rescue()
