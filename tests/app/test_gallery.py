"""The gallery of robots, makers' models in scenes, and the grid of solutions."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.features import usual_options
from app.modes.solve.state.options import SolveOptions
from app.modes.solve.state.postures import figures_of
from app.state.branches import branches_of
from app.state.moves import with_q
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from app.window.gallery import cards, dialog
from app.window.gallery.entries import RECENT, Entry, gallery_entries, matches
from app.window.gallery.portrait import rasterised
from app.window.start import first_opened
from kinematics.formats import makers, mesh_files
from tests.app.driver import pixels_of
from tests.effort import usually
from tests.support import arm

needs_models = pytest.mark.skipif(not makers.models_folder(), reason="the models extra is absent")


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("cartesian", ("3 joints, PPP", "1 solution")),
        ("planar-2r", ("2 joints, RR", "up to 2 solutions")),
        ("scorbot", ("5 joints, RRRRR", "4 solutions seen; at most 8")),
        ("stanford", ("6 joints, RRPRRR", "up to 8 solutions")),
        ("iiwa14", ("7 joints, RRRRRRR", "infinitely many solutions")),
    ],
)
def test_the_facts_are_the_textbooks(name, facts):
    assert cards.facts_of(arm(name))[:2] == facts


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("KR 6", {"kr6", "kuka-kr6"}),
        ("kr6 makers", {"kuka-kr6"}),
        ("lab scara", {"bosch-sr450"}),
        ("7 joints", {"panda"}),
        ("kuka 210", {"kr210", "kuka-kr210"}),
        ("(zz[", set()),
    ],
)
def test_search(search, found):
    facts = {"panda": ("7 joints, RRRRRRR",), "ur5": ("6 joints, RRRRRR",)}
    entries = gallery_entries([], {})
    assert {e.source for e in entries if matches(search, e, facts.get(e.source, ()))} == found


def test_triangles_cover_their_area_and_the_nearer_hides_the_other():
    far, near = [(0, 0, 0), (80, 0, 0), (0, 60, 0)], [(5.3, 5, 1), (10.3, 35, 1), (35.3, 10, 1)]
    colours = np.array([[(255.0, 0, 0)] * 3, [(0, 255.0, 0)] * 3])
    for order in ([0, 1], [1, 0]):
        image = rasterised(np.array([far, near], float)[order], colours[order], 100, 70)
        areas = (image > 0).sum(axis=(0, 1))
        assert areas == pytest.approx([2400 - 437.5, 437.5, 0, 2400], rel=0.03)


def test_cards_are_kept_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    entries = [Entry("planar-2r", "", ""), Entry(str(tmp_path / "gone.urdf"), "", RECENT)]
    first, *_, made = cards.make_cards(entries, tmp_path)
    assert not first and made["planar-2r"].png
    assert "no such file" in made[entries[1].source].notes[0]
    assert next(cards.make_cards(entries, tmp_path)) == {"planar-2r": made["planar-2r"]}
    (file,) = tmp_path.iterdir()
    file.write_text("[1")
    assert list(cards.make_cards(entries, tmp_path))[-1] == made


@pytest.fixture
def few(monkeypatch, tmp_path):
    """A small gallery, since every picture takes a moment."""
    names = ("abb-irb140", "planar-2r", "cobra600", "bosch-sr450")
    monkeypatch.setenv("ELBOWROOM_HOME", str(tmp_path))
    monkeypatch.setattr(
        dialog, "gallery_entries", lambda *a: [e for e in gallery_entries(*a) if e.source in names]
    )


def test_choosing_by_keyboard_and_mouse_without_the_models(drive, few, monkeypatch):
    monkeypatch.setattr(makers, "find_spec", lambda _: None)
    d = drive("planar-2r")
    d.click("robot")
    tiles = d["gallery-robots"]
    assert "pip install rtb-data" in tiles.item(tiles.count() - 1).text()
    d.settle()
    QTest.keyClicks(d["gallery-search"], "4 joints")
    QTest.keyClick(d["gallery-search"], Qt.Key.Key_Down)
    QTest.keyClick(tiles, Qt.Key.Key_Return)
    assert "Bosch" in d.scene.robot.name and not d["gallery"].isVisible()
    d.command("gallery")
    place = tiles.visualItemRect(tiles.findItems("Planar 2R", Qt.MatchFlag.MatchExactly)[0])
    QTest.mouseClick(tiles.viewport(), Qt.MouseButton.LeftButton, pos=place.center())
    assert d.scene.robot.dof == 2


@needs_models
def test_a_scene_names_its_model_and_opens_without_the_extra(tmp_path, monkeypatch):
    (tmp_path / "a.scene").write_text('format = 2\nrobot = "kuka-kr16"')
    scene = open_file(tmp_path / "a.scene", usual_options()).scene
    save_scene(scene, usual_options(), path := tmp_path / "b.scene")
    assert "rtbdata" not in path.read_text() and "format = 2" in path.read_text()
    again = open_file(path, usual_options()).scene
    assert again.robot.name == "KUKA KR 16-2" and all(mesh_files(again.robot).values())
    monkeypatch.setattr(makers, "find_spec", lambda _: None)
    bare = open_file(path, usual_options()).scene
    assert bare.tool == pytest.approx(scene.tool) and "pip install" in bare.robot.notes[0]


def test_the_first_robot_has_no_note_and_eight_usable_solutions():
    scene = first_opened().scene
    assert not scene.robot.notes and not scene.unsaved
    assert [row.usable for row in branches_of(scene, None).rows] == [True] * 8


def test_a_flipped_wrist_points_its_pin_the_other_way():
    scene = Scene.at_home(arm("kr6"))
    figures = figures_of(scene, branches_of(scene, None).rows)
    ways = np.diff(figures.pins[:, -1], axis=1)[:, 0]
    assert ways[::2] == pytest.approx(-ways[1::2]) and np.linalg.norm(ways, axis=1).min() > 0.1
    assert np.ptp(figures.paths[:, [0, -1]], axis=0).max() < 1e-6  # One base, and one tool point.


@pytest.mark.parametrize("name", ["kr6", "puma560", "ur5e", "iiwa14", "stanford", "scorbot"])
def test_no_two_pictures_are_the_same(name):
    scene = Scene.at_home(arm(name))
    figures = figures_of(scene, branches_of(scene, None).rows)
    points = np.concatenate([figures.paths, figures.pins[:, :, 1]], axis=1)[..., :2]
    apart = np.linalg.norm(points[:, None] - points, axis=-1).max(axis=-1) / max(figures.size)
    assert apart[~np.eye(len(apart), dtype=bool)].min() > 0.04


@pytest.mark.parametrize("name", usually(["crx10ial"], ["planar-2r", "kr6", "crx10ial"]))
def test_each_solution_has_a_picture_of_its_own_that_chooses_it(drive, name):
    d = drive(name)
    d.click("solution-pictures")
    d.qtbot.wait(1)
    grid = d["solution-grid"]
    assert not d["solutions"].isVisible() and len(grid.rows) > 1
    assert all(grid.rect().contains(box.toRect()) for box in grid.boxes())
    last = grid.rows[-1]
    d.click(grid, grid.boxes()[-1].center().toTuple())
    assert d.scene.q == pytest.approx(last.solution.q)
    d.key(Qt.Key.Key_Left)
    assert d.store.branches.current.number == grid.rows[-2].number
    before = pixels_of(grid.grab().toImage())
    d.store.edit(with_q(d.scene, d.scene.q + 0.1))
    assert (pixels_of(grid.grab().toImage()) != before).any()


def test_only_a_scene_with_pictures_needs_format_2(tmp_path):
    options, scene = usual_options(), replace(Scene.at_home(arm("ur5e")), self_collision=False)
    for pictures, number in ((False, 1), (True, 2)):
        options = options.with_group(replace(options[SolveOptions], pictures=pictures))
        save_scene(scene, options, path := tmp_path / "a.scene")
        assert path.read_text().startswith(f"format = {number}")
        assert open_file(path, usual_options()).options[SolveOptions].pictures == pictures
