"""MJCF in the window, in scenes and on the command line."""

import json
import shutil
import sys

import pytest
import trimesh

import kinematics as kin
from app.cli import main
from app.features import usual_options
from app.state.scene_file import open_file
from kinematics.formats import FileShapes
from tests.app.driver import count_hue
from tests.support import ROOT

ARM = """<mujoco model="&lt;b&gt;arm"><compiler meshdir="assets"/><asset><mesh file="box.stl"/></asset>
<worldbody><body name="upper"><joint name="a"/><geom type="mesh" mesh="box" rgba="0.5 0 1 1"/>
<body name="fore" pos="0.5 0 0"><joint name="b" axis="0 1 0"/><geom size="0.05"/>
<site name="tcp" pos="0.4 0 0"/></body></body></worldbody>
<keyframe><key name="home" qpos="0.25 -0.5"/></keyframe></mujoco>"""


def test_it_is_dropped_picked_saved_and_opened_again_without_mujoco(drive, tmp_path, monkeypatch):
    (tmp_path / "old" / "assets").mkdir(parents=True)
    trimesh.creation.box([0.5, 0.1, 0.1]).export(tmp_path / "old" / "assets" / "box.stl")
    (path := tmp_path / "old" / "arm.xml").write_text(ARM)
    user = drive("planar-2r")
    user.drop(path)
    user.settle()
    robot = user.scene.robot
    assert (robot.name, user.scene.q.tolist()) == ("<b>arm", [0.25, -0.5])
    assert count_hue(user.pixels(), "#8000ff", 6) > 2000

    (bad := tmp_path / "bad.mjcf").write_text(ARM.replace("axis", "axes"))
    user.command("open")
    user.pick_file(bad)
    user.settle()
    assert "bad.mjcf, line 3" in user.box().text() + user.box().informativeText()
    user.answer("OK")
    assert user.scene.robot is robot

    user.command("save-as")
    user.pick_file(tmp_path / "old" / "cell.scene")
    user.click("mode-build-button")
    user.choose("chain-tip", "upper")
    assert user.scene.q.tolist() == [0.25]

    shutil.move(tmp_path / "old", tmp_path / "new")
    monkeypatch.setitem(sys.modules, "mujoco", None)
    again = open_file(str(tmp_path / "new" / "cell.scene"), usual_options()).scene.robot
    assert kin.forward(again, again.home) == pytest.approx(kin.forward(robot, robot.home))
    list((shapes := FileShapes(again)).read())
    assert (len(shapes.files), shapes.missing) == (1, [])


def test_a_command_takes_it(capsys):
    assert main(["fk", str(ROOT / "tests/cases/ros/mjcf_features.xml"), "--json"]) == 0
    assert "0.87758" in json.dumps(json.loads(capsys.readouterr().out))
