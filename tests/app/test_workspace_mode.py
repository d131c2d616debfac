import numpy as np
import pytest
import trimesh
from PySide6.QtGui import QImage

from app.look.theme import ELBOW_DOWN, ELBOW_UP, FIRST, THEMES
from app.modes.workspace.state.map_style import DEXTROUS
from app.modes.workspace.state.maps import SECTION
from app.modes.workspace.state.options import Pointer
from app.modes.workspace.state.orientations import SPHERE
from tests.app.driver import count_hue, pixels_of
from tests.support import planar

SINGULAR = THEMES["light"].singular


@pytest.fixture
def mapped(drive):
    def open_on(robot):
        d = drive(robot)
        d.click("mode-workspace-button")
        d.choose("map-flat", "False")
        d.settle()
        return d

    return open_on


def around(d, world, radius=10):
    x, y = d.on_screen(world).round().astype(int)
    return d.pixels()[y - radius : y + radius, x - radius : x + radius]


@pytest.mark.both_paths
def test_elbow_regions_have_their_colours_in_both_views(mapped):
    d = mapped(planar(1, 0.7, limits=[(-60, 60), (-140, 140)]))
    d.command("show-gizmo")
    for place, colour, other in (
        ((0.4, 1.3, 0), ELBOW_DOWN, ELBOW_UP),
        ((0.4, -1.3, 0), ELBOW_UP, ELBOW_DOWN),
    ):
        patch = around(d, place)
        assert (count_hue(patch, colour) > 300, count_hue(patch, other)) == (True, 0)
    assert count_hue(around(d, (1.7 * 0.8, -1.7 * 0.6, 0), 3), SINGULAR) > 5
    flat = pixels_of(d["section"].grab().toImage())
    assert min(count_hue(flat, colour) for colour in (ELBOW_UP, ELBOW_DOWN, SINGULAR)) > 200


def test_hover_reads_the_map_and_a_click_sends_the_arm(mapped):
    d = mapped("planar-3r")
    d.choose("map-colouring", "dextrous")
    d.settle()
    assert count_hue(around(d, (-2, 0.3, 0)), DEXTROUS) > 300
    d.hover(d.view, d.on_screen((-2, 0.3, 0)))
    assert d["map-reading"].text().startswith("Dextrous at ")
    d.click("section", d["section"].to_pixels(np.array([0, -3.0])))
    assert d.scene.tool[:2, 3] == pytest.approx([0, -3], abs=0.04)
    d.settle()
    assert d.store.jobs.result(SPHERE).dexterity == pytest.approx(
        np.arccos(1 / 12) / np.pi, abs=0.04
    )
    d.click(d.view, d.on_screen((-2, 2, 0)))
    assert d.scene.tool[:2, 3] == pytest.approx([-2, 2], abs=0.03)


def test_the_map_follows_a_link_while_it_is_dragged(mapped):
    d = mapped("planar-2r")
    slider = d["link-slider-2"]
    d.press(slider, (slider.width() * 0.4, 9))
    for share in (0.3, 0.2):
        d.hover(slider, (slider.width() * share, 9))
        length = d.scene.robot.description.rows[1].a
        area = sum(region.area for region in d.store.jobs.result(SECTION).regions)
        assert area == pytest.approx(4 * np.pi * length, rel=0.1)
    d.release(slider)
    d.command("undo")
    assert d.scene.robot.size == 2


def test_a_changed_robot_never_shows_the_old_map_and_work_can_be_stopped(mapped):
    d = mapped("planar-2r")
    d.window.files.open("crx10ial")
    assert d.store.jobs.result(SECTION) is None
    d.qtbot.waitUntil(lambda: d.store.jobs.result(SECTION) is not None, timeout=60_000)
    start = d.scene.q
    d.drag_tool_to(d.scene.tool[:3, 3] + (0, 0, 0.1), "arrow-z", 3)
    assert d.store.jobs.busy
    assert np.abs(d.scene.q - start).max() > 0.05
    d.click("map-stop")
    assert not d.store.jobs.busy
    assert d.store.jobs.result(SECTION) is not None


def test_the_envelope_the_plane_and_the_exports(mapped, tmp_path):
    d = mapped("cuspidal-3r")
    with_envelope = d.pixels()
    d.click("map-cut-away")
    assert (d.pixels() != with_envelope).any(axis=2).sum() > 20_000
    d.choose("map-plane", "xy")
    d.type("plane-value", "0")
    d.settle()
    four = d.store.jobs.result(SECTION).regions[1]
    assert four.area == pytest.approx(np.pi * (2.9142**2 - 1.6624**2), rel=0.01)
    for suffix in ("png", "svg", "csv", "npz", "stl", "ply"):
        d.click("map-export")
        d.pick_file(tmp_path / f"map.{suffix}")
        assert (tmp_path / f"map.{suffix}").stat().st_size > 10_000
    picture = pixels_of(QImage(tmp_path / "map.png"))
    assert min(count_hue(picture, colour) for colour in (FIRST, SINGULAR)) > 5000
    assert trimesh.load(tmp_path / "map.ply").bounds[1, 0] == pytest.approx(4.66, abs=0.15)


def test_strokes_and_cursors_link_joint_space_with_its_image(mapped):
    d = mapped("planar-2r-unequal")
    d.tab("workspace-tabs", "Joint space")
    d.qtbot.wait(20)
    joints, image = d["joint-space"], d["joint-image"]
    d.hover(image, image.to_pixels(np.array([1.5, 1.2])))
    assert np.sort(np.degrees(d.store.options[Pointer].pairs[:, 1])) == pytest.approx(
        [-109, 109], abs=3
    )
    d.drag(image, *image.to_pixels(np.array([(2.0, -1.0), (2.0, 1.0)])))
    paths = d.store.options[Pointer].sketches[-1].paths
    assert len(paths) == 2
    assert all(
        2 * np.cos(p[:, 0]) + np.cos(p.sum(axis=1)) == pytest.approx(2, abs=0.05) for p in paths
    )
    d.drag(joints, *joints.to_pixels(np.array([(-3.0, 1.57), (-1.0, 1.57)])))
    assert around(d, np.sqrt(5) * np.array([0, -1, 0]), 4)[..., :3].max(axis=2).min() < 70
    d.click(joints, joints.to_pixels(np.array([1.0, 2.0])))
    assert d.scene.q == pytest.approx([1, 2], abs=0.04)


def test_the_sheets_and_the_model_error(mapped):
    d = mapped("planar-2r")
    d.tab("workspace-tabs", "x, y, φ")
    upper = d.pixels()[:300]
    assert min(count_hue(upper, colour, 20) for colour in (ELBOW_UP, ELBOW_DOWN, SINGULAR)) > 500
    d.tab("workspace-tabs", "Model error")
    d.type("error-length-1", "4")
    d.settle()
    assert "elbow-down: mean 4.00 mm" in d["error-summary"].text()
    d.choose("error-compensated", "1")
    d.settle()
    up, down = (
        np.linalg.norm(arrows.errors, axis=1).mean()
        for arrows in d.store.jobs.result(SECTION).arrows
    )
    assert up < 1e-4 < 4e-3 < down


def test_a_map_with_an_empty_region_exports_without_an_empty_path(mapped, tmp_path):
    d = mapped("planar-2r")
    d.choose("map-colouring", "dextrous")
    d.settle()
    for suffix in ("png", "svg"):
        d.click("map-export")
        d.pick_file(tmp_path / f"map.{suffix}")
    drawing = (tmp_path / "map.svg").read_text()
    assert "Dextrous: no area" in drawing
    assert 'd=""' not in drawing
