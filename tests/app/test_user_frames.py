"""User frames and timing in the window."""

import numpy as np
import pytest

import kinematics as kin
from app.features import usual_options
from app.look.theme import THEMES, joint_colours
from app.modes.jog.state.programs import shown_plan
from app.state.scene_file import open_file, save_scene
from tests.support import shift, turn


def step(d, *keys):
    for key in keys:
        d.click(f"jog-{key}")
    return d.scene.tool[:3, 3]


def test_a_frame_is_taught_jogged_in_moved_with_its_job_and_saved(drive, tmp_path):
    d = drive("kr6")
    for name in ("mode-jog-button", "jog-frame-user"):
        d.click(name)
    assert not d["jog-x-plus"].isEnabled()
    d.choose("jog-increment", "coarse")
    d.click("jog-teach")
    d.click("jog-frame-teach")
    origin = step(d, "z-minus")
    for keys in ([], ["y-plus"], ["y-plus"]):
        step(d, *keys)
        d.click("frame-touch")
    assert "collinear" in d.status and not d.scene.user_frames
    step(d, "x-minus")
    d.click("frame-touch")
    T = shift(*origin) @ turn("z", np.pi / 2)
    assert d.scene.user_frames[0].pose == pytest.approx(T, abs=1e-8)

    d.click("jog-frame-user")
    before = d.scene.tool[:3, 3]
    assert step(d, "x-minus") - before == pytest.approx([0, -0.1, 0], abs=1e-8)
    d.click("jog-teach")
    in_world, in_frame = (waypoint.pose for waypoint in d.scene.program)
    d.tab("jog-tabs", "Frames")
    d.type("frame-yaw", "120")
    turned = shift(*origin) @ turn("z", np.radians(120)) @ np.linalg.inv(T) @ in_frame
    assert d.scene.program[1].pose == pytest.approx(turned, abs=1e-7)
    d.drag(d.view, start := d.grip("centre"), start + np.array([30, 10]))
    moved = d.scene.user_frames[0].pose[:3, 3] - origin
    assert np.linalg.norm(moved) > 0.01 and np.array_equal(d.scene.program[0].pose, in_world)
    assert d.scene.program[1].pose == pytest.approx(shift(*moved) @ turned, abs=1e-7)
    d.command("undo")

    d.tab("jog-tabs", "Program")
    d.choose("plan-timing", "quintic")
    d.settle()
    plan = kin.plan_motion(d.scene.robot, d.scene.program, timing="quintic")
    assert shown_plan(d.store).q == pytest.approx(plan.q)
    assert kin.forward(d.scene.robot, plan.q[-1]) == pytest.approx(turned, abs=1e-7)
    assert d["plot-acceleration"].curves[0].yData == pytest.approx(
        np.degrees(plan.acceleration[:, 0])
    )

    save_scene(d.scene, d.store.options, path := tmp_path / "job.scene")
    again = open_file(path, usual_options())
    assert "format = 2" in path.read_text() and again.options.groups == {
        kind: group for kind, group in d.store.options.groups.items() if kind.table
    }
    assert [waypoint.frame for waypoint in again.scene.program] == ["", "frame 1"]
    assert again.scene.program[1].pose == pytest.approx(turned, abs=1e-7)

    d.click("waypoint-frame-all")
    assert [waypoint.frame for waypoint in d.scene.program] == ["frame 1"] * 2
    d.tab("jog-tabs", "Frames")
    d.click("frame-delete")
    assert d.scene.program[1].frame == "" and d.scene.program[1].pose == pytest.approx(
        turned, abs=1e-7
    )


def test_a_waypoint_in_a_file_is_relative_to_its_frame(tmp_path):
    text = (
        'format = 2\nrobot = "kr6"\n[[frame]]\nname = "board"\nxyz = [1, 0, 0]\nrpy = [0, 0, 90]\n'
        '[[waypoint]]\nframe = "board"\nxyz = [0.2, 0, 0]\n'
    )
    (path := tmp_path / "a.scene").write_text(text)
    assert open_file(path, usual_options()).scene.program[0].pose[:3, 3] == pytest.approx(
        [1, 0.2, 0]
    )
    path.write_text(text.replace('frame = "board"', 'frame = "bord"'))
    with pytest.raises(kin.RobotFileError, match=r"line 8.*Did you mean 'board'"):
        open_file(path, usual_options())


@pytest.mark.parametrize("theme", THEMES.values())
def test_each_joint_has_a_colour_that_stands_out_from_the_plot(theme):
    def luminance(colour):  # As in WCAG 2, which asks 3 to 1 of graphics.
        rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
        return ((rgb + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722) + 0.05

    colours = joint_colours(theme, 9)
    ratios = np.array([luminance(colour) for colour in colours]) / luminance(theme.field)
    assert len(set(colours)) == 9 and np.maximum(ratios, 1 / ratios).min() > 3
