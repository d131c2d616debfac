import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import trimesh

import kinematics as kin
from app.modes.lessons.state.files import append_step, open_lesson
from app.state.moves import with_q
from app.state.scene_file import open_file, save_scene
from kinematics.collision import file_shapes
from tests.app.driver import count_hue
from tests.kinematics.test_contacts import chain_of, shape

SAMPLES = Path(__file__).parent / "samples"
SCORBOT = kin.load_robot("scorbot")


def test_self_contact_stops_a_jog_in_red_and_can_be_switched_off(drive, tmp_path):
    d = drive("planar-3r")
    d.click("mode-jog-button")
    d.click("jog-frame-joint")
    d.store.edit(with_q(d.scene, np.array([0, 2.5, 1.4])))
    assert not d.store.hit_links
    red = count_hue(d.pixels(), d.store.theme.collision)
    d.press(d["jog-q3-plus"])
    d.qtbot.waitUntil(lambda: "link 3 hits link 1" in d.store.notice.text)
    d.release(d["jog-q3-plus"])
    assert d.store.hit_links == {1, 3}
    assert count_hue(d.pixels(), d.store.theme.collision) > red + 2000

    d.store.edit(with_q(d.scene, d.scene.q + (0, 0, 0.2)))
    assert d.store.branches.current.solution.collides
    path, options = tmp_path / "a.scene", d.store.options
    append_step(tmp_path / "a.lesson", {"title": "A", "text": "B", "formula": ""}, d.scene, options)
    (step,) = open_lesson(str(tmp_path / "a.lesson"), options.catalogue).steps
    assert not step.scene.self_collision
    save_scene(d.scene, options, path)
    assert tomllib.loads(path.read_text())["format"] == 2
    assert open_file(path, options).scene.self_contacts

    d.command("self-collision")
    assert not (d.store.hit_links or d.store.branches.current.solution.collides)
    for scene in (
        d.scene,
        replace(d.scene, free_choice=kin.FreeAxis.TOOL_Z, robot=SCORBOT, q=SCORBOT.home),
    ):  # Formats 1 and 2.
        save_scene(scene, options, path)
        assert not open_file(path, options).scene.self_collision
    assert not open_file(SAMPLES / "format-1.scene", options).scene.self_collision


def test_collision_meshes_are_read_in_the_background(drive, tmp_path, monkeypatch):
    trimesh.creation.box((1, 0.1, 0.1)).export(tmp_path / "bar.stl")
    robot = chain_of(tmp_path, *[shape("collision", '<mesh filename="bar.stl"/>')] * 3)
    monkeypatch.setattr(file_shapes, "_Reader", None)  # In this process only.
    d = drive(replace(robot, given_home=np.array([0, 2.5, 2.5])))
    d.qtbot.waitUntil(lambda: d.store.hit_links >= {1, 3}, timeout=30_000)
    assert d.store.branches.current.solution.collides
