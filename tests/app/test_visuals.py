"""A robot file's own shapes and colours, in pixels."""

import numpy as np
import pytest
import trimesh
from PySide6.QtCore import QSize

import kinematics as kin
from app.features import usual_options
from app.look.ground import Ground
from app.state import visuals
from app.state.camera import Camera
from app.state.moves import with_self_collision
from app.state.scene import Scene
from app.state.store import Store
from app.window.pictures import picture_of
from app.window.snapshots import view_picture
from tests.app.driver import count_hue, pixels_of
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "ros"
RED, BLUE = '<material name="m"><color rgba="1 0 0 1"/></material>', "#0000ff"
FROM_THE_SIDE = Camera(radius=0.5).facing(np.array([0.0, -1, 0]))


@pytest.fixture
def picture(qapp, tmp_path):
    """Of a case, with some of its text replaced."""

    def take(name, *changes, camera=None):
        text = (CASES / name).read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / name).write_text(text)
        options = usual_options()
        store = Store(with_self_collision(Scene.at_home(kin.load_robot(path)), False), options)
        store.configure(overlays=frozenset({"meshes"}), camera=camera)
        return pixels_of(view_picture(store, (400, 320), Ground.WHITE))

    return take


def red(pixels):
    return count_hue(pixels, "#ff0000", 3)


def test_a_material_of_the_robot_is_not_redefined_by_a_link(picture):
    found = picture("material_scope.urdf")
    assert (found == picture("material_scope.urdf", ("0 0 1 1", "1 0 0 1"))).all()
    assert red(found) > 1000


@pytest.mark.parametrize("name", ["", "own"])
def test_a_colour_that_a_link_gives_stays_in_that_link(picture, name):
    found = picture("material_scope.urdf", ('"paint"><color rgba="0', f'"{name}"><color rgba="0'))
    assert min(red(found), count_hue(found, BLUE, 3)) > 500


@pytest.mark.parametrize(
    ("head", "colour"),
    [
        ("", "#ff0000"),
        ("mtllib gone.mtl\nusemtl blue\n", "#ff0000"),
        ("mtllib m.mtl\nusemtl plain\n", "#ff0000"),
        ("mtllib m.mtl\nusemtl blue\n", BLUE),
        ("# Créé à Orléans\n", "#ff0000"),
    ],
)
def test_a_mesh_takes_the_links_colour_unless_it_states_one(picture, tmp_path, head, colour):
    (tmp_path / "uv.obj").write_text(head + (CASES / "uv.obj").read_text(), "latin-1")
    (tmp_path / "m.mtl").write_text("newmtl blue\nKd 0 0 1\nnewmtl plain\nNs 10\n")
    assert count_hue(picture("obj_uv.urdf"), colour, 3) > 500


def test_alpha_makes_a_shape_invisible_or_lets_the_arm_show_through(picture):
    hidden = picture("alpha_zero.urdf")
    assert (hidden == picture("alpha_zero.urdf", ('"0.4"', '"1e-6"'))).all()
    clear, solid = (picture("alpha_zero.urdf", ("1 0 0 0", f"1 0 0 {a}")) for a in (0.3, 1))
    ball = solid[..., 0] > 2 * solid[..., 1]
    assert ball.sum() > 5000
    assert np.median(solid[ball, 1]) + 50 < np.median(clear[ball, 1]) < 230


def test_a_capsule_has_the_outline_of_a_cylinder_with_round_ends(picture):
    painted = ("</geometry>", "</geometry>" + RED)
    capsule = red(picture("capsule.urdf", painted, camera=FROM_THE_SIDE))
    cylinder = red(picture("capsule.urdf", painted, ("capsule", "cylinder"), camera=FROM_THE_SIDE))
    assert capsule / cylinder == pytest.approx(1 + np.pi * 0.05**2 / (0.1 * 0.3), rel=0.04)


def assert_all_in_view(pixels):
    assert red(pixels) > 500
    assert sum(map(red, (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))) == 0


@pytest.mark.parametrize("size", ["0.3 0.3 3", "6 0.2 0.2"])
def test_shapes_off_the_chain_are_in_view(picture, size):
    changes = ("</geometry>", "</geometry>" + RED), ("0.3 0.3 3", size)
    assert_all_in_view(picture("offchain_framing.urdf", *changes))


def test_the_window_frames_shapes_when_they_come_and_a_still_has_every_triangle(drive, tmp_path):
    ball = trimesh.creation.icosphere(6, 1.5)
    ball.vertices *= np.random.default_rng(0).uniform(0.99, 1.01, (len(ball.vertices), 1))
    assert len(ball.faces) > 2 * visuals.TRIANGLES_DRAWN
    ball.export(tmp_path / "ball.stl")
    text = (CASES / "offchain_framing.urdf").read_text().replace("</geometry>", "</geometry>" + RED)
    (path := tmp_path / "arm.urdf").write_text(
        text.replace('box size="0.3 0.3 3"', 'mesh filename="ball.stl"')
    )
    user = drive(kin.load_robot(path))
    user.settle()
    assert_all_in_view(user.pixels())
    assert not user.store.jobs.result(visuals.VISUALS).exact

    still = pixels_of(picture_of(user.store, QSize(400, 320), Ground.WHITE))
    with pytest.MonkeyPatch.context() as patch:
        pictures = []
        for triangles in (10**6, 500):
            patch.setattr(visuals, "TRIANGLES_DRAWN", triangles)
            store = Store(user.scene, user.store.with_view())
            pictures.append(pixels_of(view_picture(store, (400, 320), Ground.WHITE)))
    assert (still == pictures[0]).all()
    assert (still == pictures[1]).all()
