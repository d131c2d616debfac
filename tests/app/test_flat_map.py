"""The flat map: the pair, its drags, its legend and its files."""

import tomllib
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QSize, Qt

import kinematics as kin
from app.features import usual_options
from app.look.figure import Text
from app.look.ground import Ground
from app.look.theme import ELBOW_DOWN, ELBOW_UP, THEMES
from app.modes.workspace.figure.shown import figure_of, plain_svg
from app.modes.workspace.state.grip import Grip
from app.modes.workspace.state.map_style import named_curves
from app.modes.workspace.state.maps import SECTION, is_flat, is_pair, request_of
from app.modes.workspace.state.options import MapOptions
from app.modes.workspace.state.orientations import sphere_at
from app.state.moves import with_robot
from app.state.scene import Scene
from app.state.scene_file import open_file, save_scene
from app.state.store import Store
from app.window.pictures import picture_of
from kinematics.model import with_joint_limits
from kinematics.workspace import ColourBy, sections
from tests.app.driver import count_hue, pixels_of
from tests.support import arm, planar


@pytest.fixture(autouse=True)
def coarse(monkeypatch, request):
    """Without a window, maps are made on the spot, and a coarse one will do."""
    if "drive" not in request.fixturenames:
        monkeypatch.setattr("app.modes.workspace.state.maps.sections", lambda r: sections(r, 64))


def mapped(robot, **options):
    robot = arm(robot) if isinstance(robot, str) else robot
    store = Store(Scene.at_home(robot), usual_options().with_values(MapOptions, **options))
    store.configure(mode="workspace")
    return store


def texts_of(store, size=(706, 677)):
    shapes = figure_of(store, store.jobs.result(SECTION), np.array(size), store.theme)
    return [shape for shape in shapes if isinstance(shape, Text)]


def elbow(store):
    return kin.posture(store.scene.robot, store.scene.q).elbow


def wrist_of(store):
    """Of the KR 6, from its tool: 80 mm back along the last axis."""
    return (kin.forward(store.scene.robot, store.scene.q) @ (0, 0, -0.08, 1))[:3]


def drag(store, side, *places):
    grip, seen = Grip(store, np.array(places[0], float), side), []
    for start, end in pairwise(places):
        for flat in np.linspace(start, end, 12)[1:]:
            grip.move(flat)
            seen.append(store.scene.q)
    return np.array(seen)


def test_the_pair_opens_and_the_rim_changes_the_elbow_in_one_undo_step(drive):
    d = drive("planar-2r-unequal")
    d.command("mode-workspace")
    d.settle()
    view, start = d["flat-map"], d.scene
    assert view.isVisible() and not d.view.isVisible()
    halves = np.hsplit(pixels_of(view.grab().toImage())[:450], [view.width() // 2])
    assert count_hue(halves[0], ELBOW_UP) > 30_000 > 100 * count_hue(halves[0], ELBOW_DOWN)
    assert count_hue(halves[1], ELBOW_DOWN) > 30_000 > 100 * count_hue(halves[1], ELBOW_UP)

    def arm_is_solid_in():
        pixels, middle = pixels_of(view.grab().toImage()), d.scene.frames[1, :2, 3] / 2
        places = {side: view.to_pixels(middle, side).round().astype(int) for side in (1, -1)}
        return [side for side, (x, y) in places.items() if pixels[y, x, :3].max() < 60]

    def at(x, y):
        return view.to_pixels(np.array([x, y]), -1)

    d.press(view, at(0, 2))
    assert (elbow(d.store), d.status, arm_is_solid_in()) == (-1, "Now elbow-down.", [-1])
    assert d.scene.tool[:2, 3] == pytest.approx([0, 2], abs=0.03)
    d.hover(view, at(0, 3.4))
    assert d.scene.tool[:2, 3] == pytest.approx([0, 3], abs=0.03)
    assert "singular boundary" in d.status and arm_is_solid_in() == [1, -1]
    d.hover(view, at(0, 2.2))
    assert (elbow(d.store), arm_is_solid_in()) == (1, [1])
    assert d.status.endswith("elbow-down became elbow-up.")
    d.release(view, at(0, 2.2))
    d.command("undo")
    assert d.scene is start
    d.press(view, at(-2, 0))
    d.key(Qt.Key.Key_Escape)
    d.hover(view, at(-2, 1))
    d.release(view, at(-2, 1))
    assert d.scene is start

    d.command("present")
    picture = pixels_of(picture_of(d.store, QSize(800, 500), Ground.TRANSPARENT))
    assert view.isVisible() and picture.shape[:2] == (500, 800) and picture[0, 0, 3] == 0
    assert count_hue(picture[:, :400], ELBOW_UP) > 30_000
    d.key(Qt.Key.Key_4)
    assert len(view.panes) == 1
    d.key(Qt.Key.Key_2)
    assert d.view.isVisible() and not view.isVisible()


def test_the_map_follows_a_limit_while_it_is_dragged(drive):
    d = drive("planar-2r")
    d.command("mode-workspace")
    d.settle()
    slider = d["limit-slider-2"]
    d.press(slider, (slider.width() * 0.8, 9))
    for share in (0.75, 0.65):
        d.hover(slider, (slider.width() * share, 9))
        inner_squared = 2 + 2 * np.cos(d.scene.robot.upper[1])
        down = d.store.jobs.result(SECTION).sides[1]
        assert down.area == pytest.approx(np.pi * (4 - inner_squared), rel=0.03)
        assert len(d["flat-map"].panes) == 2 and not d.store.jobs.busy
    d.release(slider, (slider.width() * 0.65, 9))
    assert d.store.jobs.busy  # The finished map.
    d.command("undo")
    assert np.isinf(d.scene.robot.upper).all()


def test_a_wrist_centre_drag_moves_only_the_joints_that_place_it():
    store = mapped("kr6")
    hand = store.scene.q[3:]
    seen = drag(store, -1, (0.6, 0.8), (0.3, 1.1))
    assert wrist_of(store) == pytest.approx([0.3, 0, 1.1], abs=1e-6)
    assert elbow(store) == -1 and (seen[:, 3:] == hand).all()
    assert np.abs(np.diff(seen, axis=0)).max() < 0.2


def test_crossing_the_first_axis_changes_the_label_and_not_the_bend():
    store = mapped("kr6")
    seen = drag(store, 1, (0.3, 1.1), (-0.31, 1.1))
    assert np.abs(np.diff(seen, axis=0)).max() < 0.2
    assert elbow(store) == -1 and "first axis" in store.notice.text


def test_a_drag_stays_at_the_border_and_names_the_limit():
    store = mapped(planar(1, 1, limits=[(-170, 170), (-90, 90)]))
    drag(store, -1, (1.8, 0), (0.5, 0))
    assert store.scene.tool[:2, 3] == pytest.approx([np.sqrt(2), 0], abs=1e-5)
    assert elbow(store) == -1 and "limit of q2" in store.notice.text
    Grip(store, np.array([0, 0.4]), 1)
    assert store.scene.tool[:2, 3] == pytest.approx([0, np.sqrt(2)], abs=0.1)
    assert elbow(store) == 1 and store.notice.warning


def test_an_elbow_that_cannot_bend_the_other_way_comes_back_from_the_rim_as_it_went():
    store = mapped(planar(1, 1, limits=[(-170, 170), (0, 150)]))
    drag(store, -1, (1.5, 0), (2.4, 0), (1.5, 0))
    assert store.scene.tool[:2, 3] == pytest.approx([1.5, 0], abs=1e-5)
    assert elbow(store) == -1 and store.notice.text.endswith("still elbow-down.")


def test_seven_joints_change_elbow_at_the_rim_without_a_swivel():
    store = mapped("iiwa14")
    assert len(named_curves(store.jobs.result(SECTION).boundaries)) == 1  # The rim alone.
    seen = drag(store, 1, (0.5, 0.7), (0.9, 0.9), (0.6, 0.7))
    shoulder, bent, wrist = store.scene.frames[[1, 3, 5], :3, 3]
    assert np.cross(wrist - shoulder, bent - shoulder)[1] > 0.05  # Below the line, seen from -y.
    assert np.abs(np.diff(seen, axis=0)).max() < 0.7


def test_what_opens_suits_the_arm():
    for name, wrist, flat, pair in (
        ("kr6", True, True, False),
        ("cobra600", False, True, False),
        ("planar-3r", True, True, True),
        ("cuspidal-3r", False, False, False),
    ):
        store = mapped(name, envelope=False)
        options, section = store.options[MapOptions], store.jobs.result(SECTION)
        found = request_of(store.scene, options).wrist, is_flat(store), is_pair(section, options)
        assert found == (wrist, flat, pair), name
    seven = Scene.at_home(arm("iiwa14"))
    assert request_of(seven, MapOptions()).colouring is ColourBy.ELBOW
    assert not request_of(seven, MapOptions(colouring=ColourBy.DEXTROUS)).wrist


@pytest.mark.parametrize("pair", [False, True])
@pytest.mark.parametrize("name", ["kr6", "planar-3r"])
def test_every_singular_curve_is_named_and_no_writing_overlaps(name, pair):
    store = mapped(name, pair=pair, interior=True, wrist=None if name == "kr6" else False)
    texts, section = texts_of(store), store.jobs.result(SECTION)
    drawn = [b for side in section.sides for b in side.boundaries] if pair else section.boundaries
    words = {text.text for text in texts}
    listed = [line.partition(": ") for line in words]
    words |= {name for number, _, name in listed if number.isdigit() and number in words}
    assert len(names := set(named_curves(drawn))) > 1 and names <= words
    assert name != "kr6" or {"901.5 mm", "851.5 mm", "1276.5 mm"} <= words
    for a, b in combinations(texts, 2):
        assert ((a.box[0] + 1 > b.box[1]) | (b.box[0] + 1 > a.box[1])).any(), (a, b)
    assert all((text.box >= 0).all() and (text.box <= (706, 677)).all() for text in texts)


def test_empty_categories_leave_the_legend_but_no_dextrous_point_is_said():
    words = " | ".join(text.text for text in texts_of(mapped("planar-2r-unequal", pair=False)))
    assert "Both ≈ 25.1 m²" in words and "only" not in words
    store = mapped("planar-2r-unequal", colouring=ColourBy.DEXTROUS)
    assert "Dextrous: none in this plane" in [text.text for text in texts_of(store)]


def test_the_arm_tries_an_orientation_that_it_lacks_and_the_limit_named_is_to_blame():
    robot, point = arm("kr6"), np.array([0.7, 0.1, 0.3])
    (sphere,) = sphere_at(robot, point, robot.home)
    attempt, reached = sphere.attempt, kin.forward(robot, sphere.attempt.q)
    assert reached[:3, 3] == pytest.approx(point, abs=1e-4) and robot.inside(attempt.q).all()
    assert np.degrees(np.arccos(reached[:3, 2] @ attempt.aim)) > 10
    assert attempt.cause == "beyond the limit of q5"
    assert abs(attempt.q[4]) == pytest.approx(np.radians(120), abs=0.01)


def test_scenes_keep_the_view_and_older_ones_their_3d_map_of_the_tool_point(tmp_path):
    path = tmp_path / "a.scene"
    scene = replace(Scene.at_home(arm("planar-3r")), self_collision=False)  # As format 1 has it.
    old = MapOptions(wrist=False, flat=False, pair=False)
    for mode, options, version in (
        ("workspace", MapOptions(), 2),
        ("workspace", MapOptions(flat=True, pair=False, interior=True, dimensions=False), 2),
        ("workspace", MapOptions(flat=False, pair=False), 2),
        ("workspace", old, 1),
        ("solve", MapOptions(), 1),
    ):
        save_scene(scene, replace(usual_options().with_group(options), mode=mode), path)
        assert tomllib.loads(path.read_text())["format"] == version
        assert open_file(path, usual_options()).options[MapOptions] == options
    path.write_text('format = 1\nrobot = "kr6"\n[view]\nmode = "workspace"')
    assert open_file(path, usual_options()).options[MapOptions] == old


def test_a_limit_that_is_changed_on_a_urdf_arm_is_saved(tmp_path):
    kin.save_robot(arm("kr6"), tmp_path / "arm.urdf")
    scene = Scene.at_home(kin.load_robot(tmp_path / "arm.urdf"))
    edited = with_robot(scene, with_joint_limits(scene.robot, 2, -0.5, 0.25))
    save_scene(edited, usual_options(), tmp_path / "a.scene")
    robot, q = open_file(tmp_path / "a.scene", usual_options()).scene.robot, edited.q
    assert (robot.lower[2], robot.upper[2]) == pytest.approx((-0.5, 0.25))
    assert kin.forward(robot, q) == pytest.approx(kin.forward(scene.robot, q), abs=1e-8)


def test_the_pair_as_svg_keeps_a_name_as_text():
    store = mapped(replace(arm("planar-2r"), name="<b>&\x01 arm"))
    svg = plain_svg(request_of(store.scene, MapOptions()), True, store.jobs.result(SECTION))
    words = [element.text for element in ElementTree.fromstring(svg) if element.text]
    assert {"<b>& arm: elbow configuration", "Elbow-up", "Elbow-down"} <= set(words)
    assert THEMES["light"].singular.encode() in svg
