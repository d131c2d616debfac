"""Playing the user's own trajectory, from a script and from a file."""

from dataclasses import replace

import numpy as np
import pytest

import kinematics as kin
from app.features import usual_options
from app.modes.jog.state.own_trajectory import findings_of
from app.modes.jog.state.playback import is_playing
from app.state.scene_file import open_file, save_scene


def test_a_script_shows_and_plays_and_its_faults_are_marked(drive, tmp_path):
    d = drive("kr6")
    robot, time = d.scene.robot, np.linspace(0, 4, 201)
    q = robot.home + np.outer(time, [0.8, 0, 0, 0, 0, 0])
    q[50:, 5] += 1
    d.window.show_configuration(q[-1])
    assert d.scene.q == pytest.approx(q[-1]) and "q1" in d.status
    with pytest.raises(kin.KinematicsError, match="Transpose"):
        d.window.play(q.T, time)
    ball = kin.Sphere(kin.forward(robot, q[100])[:3, 3], 0.03, "ball")
    d.store.edit(replace(d.scene, obstacles=(ball,)))
    d.window.play(q, time + 10)
    assert is_playing(d.store)
    d.qtbot.waitUntil(lambda: bool(0 < d.scene.q[0] - q[0, 0] < 3))
    d.click("play")
    d.settle()
    first = {f.fault: f for f in reversed(findings_of(d.store))}
    assert set(first) == {"jump", "contact", "limit"} and d["timeline-marks"].isVisible()
    assert first["contact"].start < 2.02 and 1.98 < first["contact"].end < 2.5
    assert first["limit"].start == pytest.approx((robot.upper[0] - q[0, 0]) / 0.8, abs=0.02)
    listed = d["findings"]
    d.click(listed.viewport(), listed.visualItemRect(listed.item(0)).center().toTuple())
    assert d.scene.q == pytest.approx(q[50]) and "Joint 6 jumps" in d.status

    save_scene(d.scene, d.store.options, tmp_path / "own.scene")
    again = open_file(tmp_path / "own.scene", usual_options()).scene.own_trajectory
    assert again.q == pytest.approx(q) and again.time == pytest.approx(time)
    d.click("trajectory-close")
    assert d["waypoints"].isVisible() and not d["findings"].isVisible()
    d.command("undo")
    assert d.scene.own_trajectory


def test_a_file_with_no_units_asks_and_a_bad_one_says_where(drive, tmp_path):
    d = drive("planar-2r")
    for text in ("0;10;20\n0,1;12;x\n", "0;10;20\n0,1;12;22,5\n"):
        (tmp_path / "mine.csv").write_text(text)
        d.command("play-trajectory")
        d.pick_file(tmp_path / "mine.csv")
        d.settle()
        assert ("mine.csv, line 2, column 3" in d.box().text()) == ("x" in text)
        d.answer("OK" if "x" in text else "Degrees")
    d.qtbot.waitUntil(lambda: d.scene.own_trajectory is not None and not is_playing(d.store))
    assert np.degrees(d.scene.q) == pytest.approx([12, 22.5])
