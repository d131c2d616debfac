"""Parts in the window and in scene files."""

from dataclasses import replace

import numpy as np
import pytest

import kinematics as kin
from app.features import catalogue
from app.modes.jog.state import gripper
from app.modes.jog.state.ink import ink_of
from app.modes.jog.state.obstacles import ObstacleKind, with_changed, with_new
from app.modes.jog.state.playback import seek
from app.modes.jog.state.programs import shown_plan
from app.modes.jog.state.ready import ReadyScene, ready_scene
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from kinematics.geometry import inverse, transform
from tests.effort import usually
from tests.support import arm


def ready(name, kind):
    scene = ready_scene(Scene.at_home(arm(name)), kind)
    motion = kin.plan_motion(
        scene.robot, scene.program, obstacles=scene.obstacles, self_collision=True
    )
    assert motion.stopped is None
    return scene, motion


def is_tower(obstacles):
    table, *blocks = obstacles
    edge, top = blocks[0].size[0], table.pose[2, 3] + table.size[2] / 2
    tower = [(*blocks[0].pose[:2, 3], top + edge * height) for height in (0.5, 1.5, 2.5)]
    return np.allclose([block.pose[:3, 3] for block in blocks], tower, atol=1e-5)


@pytest.mark.parametrize(
    "name", usually(["cobra600", "franka_panda_hand.urdf"], ["ur5e", "puma560", "scorbot", "kr6"])
)
def test_the_ready_program_builds_a_tower(name):
    scene, motion = ready(name, ReadyScene.STACK)
    assert not is_tower(scene.obstacles) and is_tower(motion.obstacles_at(motion.time[-1]))


def test_the_pen_draws_a_closed_figure_on_the_board():
    scene, motion = ready("ur5e", ReadyScene.BOARD)
    (stroke,) = ink_of(motion, motion.time[-1])
    flat, edge = (
        transform(inverse(scene.user_frames[0].pose), stroke),
        scene.obstacles[0].size[0] / 8,
    )
    assert not ink_of(motion, 0) and np.abs(flat[:, 2]).max() < 1e-3
    length = np.linalg.norm(np.diff(flat[:, :2], axis=0), axis=1).sum()
    assert np.isclose(length, (10 + 2 * np.pi) * edge, rtol=0.01)


def test_an_arm_that_cannot_do_the_job_says_so():
    with pytest.raises(kin.KinematicsError, match="can point straight down"):
        ready_scene(Scene.at_home(arm("planar-2r")), ReadyScene.PICK)


def test_edits_to_the_cell_keep_where_the_parts_began():
    scene, _ = ready("irb120", ReadyScene.PICK)
    moved = gripper.after_waypoint(scene, 5)
    renamed = with_changed(moved, 1, replace(moved.obstacles[1], name="cube"))
    back = gripper.reset(with_changed(with_new(renamed, ObstacleKind.PART), 2, None))
    assert [o.name for o in back.obstacles] == ["table", "cube", "part 1"]
    assert np.array_equal(back.obstacles[1].pose, scene.obstacles[1].pose)
    assert not np.allclose(moved.obstacles[1].pose, scene.obstacles[1].pose)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("closure = 2", "from 0"),
        ('[[waypoint]]\ngripper = "shut"', "gripper"),
        ('[[obstacle]]\nshape = "box"\nsize = [1, 1, 1]\nstart = {xyz = [0, 0, 1]}', "Only a part"),
        (
            '[[obstacle]]\nshape = "box"\nsize = [1, 1, 1]\npart = true\ncarried = true\n' * 2,
            "only one",
        ),
    ],
)
def test_a_bad_scene_names_the_cause(tmp_path, text, words):
    path = tmp_path / "bad.scene"
    path.write_text(f'format = 2\nrobot = "ur5e"\n{text}')
    with pytest.raises(kin.RobotFileError, match=words):
        open_file(path, catalogue().usual)


def test_three_blocks_are_stacked_with_the_mouse_then_saved_reopened_and_played(drive, tmp_path):
    user = drive("irb120")
    user.command("ready-blocks")
    for index in (2, 1, 3, 2):
        user.pixels()
        user.click(user.view, user.on_screen(user.scene.obstacles[index].pose[:3, 3]))
        assert user.status.startswith(f"Above {user.scene.obstacles[index].name!r}")
        # A waypoint learns the gripper's action whether that comes before or after Teach.
        acts = ("gripper", "jog-teach")[:: 1 if index == 2 else -1]
        for key in ("jog-teach", "gripper-lower", *acts, "gripper-raise", "jog-teach"):
            user.click(key)
    assert is_tower(user.scene.obstacles)
    assert [w.gripper for w in user.scene.program[1::3]] == ["close", "open"] * 2
    user.settle()
    plan, first = shown_plan(user.store), user.scene.first_obstacles
    seek(user.store, plan.handling.times[2] + 1)
    assert user.scene.obstacles[3].carried and shown_plan(user.store) is plan

    path = tmp_path / "tower.scene"
    save_scene(user.scene, user.store.options, path)
    assert "format = 2" in path.read_text()
    opened = open_file(path, user.store.options)
    user.store.edit(opened.scene, options=opened.options)
    assert user.scene.obstacles[3].carried and user.scene.closure == 1
    user.settle()
    seek(user.store, shown_plan(user.store).time[-1])
    assert is_tower(user.scene.obstacles)
    seek(user.store, 0)
    for now, then in zip(user.scene.obstacles, first, strict=True):
        assert np.allclose(now.pose, then.pose)
    user.command("undo")
    assert is_tower(user.scene.obstacles)


def test_the_fingers_are_seen_to_move(drive):
    user = drive("irb120")
    user.command("mode-jog")
    before = user.pixels()
    user.click("gripper")
    assert "Nothing is between" in user.status and user["gripper"].text() == "Open the gripper"
    assert (np.abs(user.pixels().astype(int) - before).max(axis=-1) > 40).sum() > 100
