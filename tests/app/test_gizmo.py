import numpy as np
import pytest
from PySide6.QtCore import Qt

from app.look.theme import ELBOW_DOWN, THEMES
from app.viewport.gizmo import Drag
from kinematics.geometry import rotation_log
from tests.app.driver import count_hue
from tests.effort import usually


@pytest.mark.both_paths
def test_dragging_moves_a_urdf_arm_with_its_ghosts(drive):
    d = drive("kuka_kr6r900sixx.urdf")
    start, label, before = d.scene.tool, d.scene.branch.label, d.pixels()
    ghosts = [row.solution.q for row in d.store.branches.rows]
    seen = d.drag_tool_to(start[:3, 3] - (0, 0, 0.2), "arrow-z", 20)
    assert d.scene.tool[:3, 3] - start[:3, 3] == pytest.approx([0, 0, -0.2], abs=0.02)
    assert d.scene.tool[:2] == pytest.approx(start[:2])
    assert np.abs(np.diff(seen, axis=0)).max() < 0.1
    assert d.scene.branch.label == label
    assert all(
        np.abs(row.solution.q - q).max() > 0.05
        for row, q in zip(d.store.branches.rows, ghosts, strict=True)
    )
    after = d.pixels()
    assert count_hue(after, ELBOW_DOWN) > 1500
    assert (before != after).any(axis=2).sum() > 10_000
    d.command("undo")
    assert d.scene.tool == pytest.approx(start)


def test_a_ring_turns_the_tool_about_its_point(drive):
    d = drive("kr6")
    start, grip = d.scene.tool, d.grip("ring-z")
    d.drag(d.view, grip, grip + (25, 6))
    turn = rotation_log(d.scene.tool[:3, :3] @ start[:3, :3].T)
    assert d.scene.tool[:3, 3] == pytest.approx(start[:3, 3])
    assert turn[:2] == pytest.approx([0, 0], abs=1e-9)
    assert abs(turn[2]) > 0.1


@pytest.mark.both_paths
def test_highlight_size_alignment_snap_and_escape(drive):
    d = drive("ur5e")
    plain = count_hue(d.pixels(), THEMES["light"].highlight, 5)
    grip = d.grip("arrow-z")
    assert count_hue(d.pixels(), THEMES["light"].highlight, 5) > plain + 150
    lengths = []
    for _ in range(2):
        lengths.append(np.ptp(d.on_screen(d.handles()["arrow-z"].outline)[:, 1]))
        d.view.camera_control.look(d.view.camera_control.camera.zoomed(2.0, d.scene.tool[:3, 3]))
    assert lengths[0] == pytest.approx(lengths[1], rel=0.05)
    start, grip = d.scene, d.grip("arrow-z")
    snapped = Drag(d.handles()["arrow-z"], start.tool, d.view.projection, grip).pose_at(
        grip - (0, 33), snap=True
    )
    assert snapped[2, 3] * 20 == pytest.approx(round(snapped[2, 3] * 20))
    d.press(d.view, grip)
    d.hover(d.view, grip - (0, 20))
    assert d.scene is not start
    d.key(Qt.Key.Key_Escape)
    d.release(d.view, grip)
    assert d.scene is start
    d.click("gizmo-on-tool-button")
    assert d.handles()["arrow-z"].axis == pytest.approx(start.tool[:3, 2])


def test_out_of_reach_the_arm_stretches_and_comes_back_on_its_branch(drive):
    d = drive("planar-2r")
    d.drag_tool_to([1.8, 1.8, 0])
    assert d.scene.tool[:2, 3] == pytest.approx([2**0.5] * 2, abs=0.01)
    assert "out of reach by 0.5" in d.status
    d.drag_tool_to([1, 0.5, 0])
    assert d.status == "2 solutions. Now: elbow-up."
    assert d.scene.q[1] < 0


def test_a_limit_stops_the_branch_and_the_status_names_another(drive):
    d = drive("cobra600")
    d.key(Qt.Key.Key_7)
    d.view.camera_control.look(d.view.camera_control.camera.zoomed(2.0, np.zeros(3)))
    d.drag_tool_to([0.0, -0.42, d.scene.tool[2, 3]], "plane-z", 20)
    assert d.scene.q[0] == pytest.approx(np.radians(-105))
    assert (
        d.status
        == "This branch stops at the limit of q1. Solution 1 reaches the goal: click its ghost."
    )


@pytest.mark.both_paths
def test_clicking_a_ghost_or_a_row_switches_to_it(drive):
    d = drive("planar-2r")
    tool, (first, second) = d.scene.tool[:3, 3], d.scene.q
    d.click(
        d.view, d.on_screen(0.6 * np.array([np.cos(first + second), np.sin(first + second), 0]))
    )
    assert d.scene.q == pytest.approx([first + second, -second])
    assert d.scene.tool[:3, 3] == pytest.approx(tool)
    d.click(d["solutions"], (100, 15))
    assert d.scene.branch.label == "elbow-up"
    d.key(Qt.Key.Key_Down)
    assert d.scene.branch.label == "elbow-down"


@pytest.mark.parametrize(
    ("name", "arrows", "rings"),
    [
        ("planar-2r", 2, 0),
        ("planar-rpr", 2, 1),
        ("cobra600", 3, 1),
        ("cuspidal-3r", 3, 0),
        ("scorbot", 3, 2),
        ("panda", 3, 3),
        *usually([], [("planar-3r", 2, 1), ("cylindrical", 3, 0)]),
    ],
)
def test_each_arm_is_offered_its_freedoms_and_follows_them(drive, name, arrows, rings):
    d = drive(name)
    kinds = [handle.kind for handle in d.handles().values()]
    assert (kinds.count("arrow"), kinds.count("ring")) == (arrows, rings)
    goal = d.scene.tool[:3, 3] + (0, -0.08 * d.scene.robot.size, 0)
    d.drag_tool_to(goal, "arrow-y")
    assert d.scene.compromise is None
    assert d.scene.tool[:3, 3] == pytest.approx(goal, abs=0.015 * d.scene.robot.size)
    for ring in [key for key in d.handles() if key.startswith("ring")]:
        before, grip = d.scene.tool, d.grip(ring)
        d.drag(d.view, grip, grip + (14, 9), 4)
        assert d.scene.tool[:3, 3] == pytest.approx(before[:3, 3], abs=1e-6)
        assert np.abs(d.scene.tool - before).max() > 0.01
