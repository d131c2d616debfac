"""xacro arguments and package folders, on the command line, in the dialog and in scenes."""

import json
import shutil
import tomllib

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

import kinematics as kin
from app.cli import main
from app.features import usual_options
from app.modes.lessons.state.files import append_step
from app.state.moves import with_self_collision
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from app.window.memory import Memory, read_settings
from kinematics.formats import mesh_files
from tests.ros_files import CASES, maker, robot, two_joints, write


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "1" / "2" / "3"


def test_the_command_line(folder, capsys):
    home, cell = maker(folder)
    line = ["fk", "model:=m10", str(cell), "--package", f"maker_description={home}", "--q", "0,0"]
    assert main([*line, "tool:=true", "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["pose"][0][3], err) == (pytest.approx(1.1), "")
    for bad, cause in (("list a:=1", "needs a xacro"), ("fk kr6 --package a", "=FOLDER")):
        assert main(bad.split()) == 2
        assert cause in capsys.readouterr().err


def test_commands_say_when_meshes_are_lost(folder, capsys):
    path = write(folder / "a.urdf", robot(two_joints(mesh="package://gone/a.stl")))
    render = ["render", str(path), "--size", "64x64", "-o", str(folder / "a.png")]
    for line in (["info", str(path)], render):
        assert main(line) == 0
        assert "not found: package://gone/a.stl" in capsys.readouterr().err
    write(folder / "gone" / "a.stl", "no mesh")
    assert main(render) == 0
    assert "warning: a.stl" in capsys.readouterr().err


def test_a_scene_keeps_them_and_moves_with_its_folders(folder):
    home, cell = maker(folder / "old")
    arm = kin.load_robot(cell, arguments={"model": "m3"}, packages={"maker_description": home})
    save_scene(Scene.at_home(arm), usual_options(), folder / "old" / "a.scene")
    shutil.move(folder / "old", new := folder / "new")
    assert tomllib.loads((new / "a.scene").read_text())["format"] == 2
    arm = open_file(new / "a.scene", usual_options()).scene.robot
    assert arm.description.inputs.arguments == (("model", "m3"),)
    assert arm.description.inputs.xacro == str(new / cell.relative_to(folder / "old"))
    assert all(mesh_files(arm).values())

    words, lesson = {"title": "A", "text": "B", "formula": ""}, new / "a.lesson"
    for number, step in enumerate((kin.load_robot("planar-2r"), arm), 1):
        append_step(lesson, words, Scene.at_home(step), usual_options())
        assert tomllib.loads(lesson.read_text())["format"] == number


def test_a_scene_that_needs_no_new_key_is_format_1(tmp_path):
    arm = kin.load_robot(CASES / "xacro_rel" / "arm.urdf.xacro")
    scene = with_self_collision(Scene.at_home(arm), False)
    save_scene(scene, usual_options(), tmp_path / "a.scene")
    assert tomllib.loads((tmp_path / "a.scene").read_text())["format"] == 1


def fill(user, **fields):
    for name, text in fields.items():
        field = user[name.replace("_", "-", 1)]
        field.clear()
        QTest.keyClicks(field, str(text))
    user["inputs-open"].click()
    user.settle()
    user.qtbot.wait(5)


def asking(user):
    return any(dialog.isVisible() for dialog in user.window.findChildren(QDialog, "inputs"))


def test_the_dialog_asks_for_what_is_missing_and_it_is_kept(drive, folder, monkeypatch):
    monkeypatch.setenv("ELBOWROOM_HOME", str(folder / "home"))
    home, cell = maker(folder)
    user = drive("planar-2r")
    memory, before = Memory(user.window, {}), user.scene.robot
    user.window.files.open(str(cell))
    user.settle()
    assert "'maker_description' was not found" in user["inputs-message"].text()
    fill(user, package_maker_description=folder / "nowhere")
    assert "no folder" in user["inputs-message"].text()
    fill(user, package_maker_description=home)
    assert [user["choices-model"].itemText(i) for i in range(2)] == ["m3", "m10"]
    assert user["argument-tool"].placeholderText() == "false"
    assert user.scene.robot is before
    fill(user, argument_model="m3")
    assert (asking(user), user.scene.robot.M[0, 3]) == (False, pytest.approx(0.3))

    user.window.activateWindow()
    user.click("mode-build-button")
    user.choose("chain-base", "a")
    user.command("arguments")
    user.settle()
    assert user["argument-model"].text() == "m3"
    fill(user, argument_model="m10", argument_tool="true")
    chain = user.scene.robot.description
    assert (chain.base, chain.tip, user.scene.robot.M[0, 3]) == ("a", "tcp", pytest.approx(1.1))
    user.command("undo")
    assert user.scene.robot.M[0, 3] == pytest.approx(0.3)

    memory._closed()
    again = drive("planar-2r")
    Memory(again.window, read_settings())
    again.window.files.open(again.window.files.recent[0])
    again.settle()
    assert (asking(again), again.scene.robot.M[0, 3]) == (False, pytest.approx(1.1))


def test_a_broken_file_gives_a_message_and_cancel_changes_nothing(drive, folder):
    user = drive("planar-2r")
    before = user.scene
    user.window.files.open(str(CASES / "xacro_needs_arg.urdf.xacro"))
    user.settle()
    user["inputs-cancel"].click()
    user.window.files.open(str(write(folder / "a.xacro", robot(two_joints("${1 +}")))))
    user.settle()
    assert "line 3" in user.box().text()
    assert (asking(user), user.scene) == (False, before)
