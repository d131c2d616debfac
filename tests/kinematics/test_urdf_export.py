"""An exported URDF, as MuJoCo, Pinocchio and this package read it."""

from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest
import trimesh

import kinematics as kin
from kinematics.formats import FileShapes, looks_of
from kinematics.geometry import transform
from tests.support import arm, random_q

URDF = """<robot name="r"><link name="base"/><link name="a">{}</link><link name="b"/>
<joint name="j1" type="continuous"><parent link="base"/><child link="a"/>
<origin xyz="0.1 0.2 0.3" rpy="0.3 0.2 0.1"/><axis xyz="0 0 1"/></joint>
<joint name="j2" type="continuous"><parent link="a"/><child link="b"/><origin xyz="1 0 0"/></joint>
</robot>"""


def exported(robot, folder, **keywords):
    kin.save_robot(robot, path := folder / "my arm.urdf", **keywords)
    return path


def with_link(folder, inside):
    (path := folder / "source.urdf").write_text(URDF.format(inside))
    return kin.load_robot(path, tip="b")


def visual(geometry, rgba="1 0 0 1"):
    return (
        f'<visual><origin xyz="0.2 0 0.1" rpy="0 1 0"/><geometry>{geometry}</geometry>'
        f'<material name=""><color rgba="{rgba}"/></material></visual>'
    )


def following(path):
    """From q to the value of each moving joint of an exported file, its mimic joints included."""
    moving = [j for j in ElementTree.parse(path).findall("joint") if j.get("type") != "fixed"]
    own = [joint.get("name") for joint in moving if joint.find("mimic") is None]
    matrix = np.zeros((len(moving), len(own)))
    for row, joint in zip(matrix, moving, strict=True):
        mimic = joint.find("mimic")
        driver = joint.get("name") if mimic is None else mimic.get("joint")
        row[own.index(driver)] = 1 if mimic is None else float(mimic.get("multiplier"))
    return matrix


def in_mujoco(path, q):
    model = mujoco.MjModel.from_xml_path(str(path))
    data = mujoco.MjData(model)
    data.qpos = q
    for stage in (mujoco.mj_kinematics, mujoco.mj_comPos):
        stage(model, data)
    return model, data


@pytest.mark.parametrize("name", [*kin.bundled_robots(), "franka_panda_hand.urdf", "so101.urdf"])
def test_mujoco_finds_the_same_tool_pose_and_a_shape_on_every_link(name, tmp_path):
    robot = arm(name)
    q = random_q(robot, 1, limits=True)[0]
    path = exported(robot, tmp_path)
    model, data = in_mujoco(path, following(path) @ q)
    T = kin.forward(robot, q)
    assert data.body("tool0").xpos == pytest.approx(T[:3, 3], abs=1e-9)
    assert data.body("tool0").xmat == pytest.approx(T[:3, :3].ravel(), abs=1e-9)
    assert all(model.body(f"link_{i + 1}").geomnum > 0 for i in range(robot.dof))
    massless = model.njnt - sum(bool(link.masses) for link in robot.links)
    assert path.read_text().count("made up") == massless
    added_kg = 1e-6 * (model.njnt - robot.dof)  # Each link that a coupling adds has a token mass.
    assert kin.mass_matrix(kin.load_robot(path), q) == pytest.approx(
        kin.mass_matrix(robot, q), rel=1e-6, abs=1e-12 + 2 * added_kg
    )
    assert [file.name for file in tmp_path.iterdir()] == [path.name]


def test_pinocchio_finds_the_same_tool_pose_masses_and_visuals(tmp_path):
    pin = pytest.importorskip("pinocchio", reason="Pinocchio comes with the bench extra")
    trimesh.creation.box().export(tmp_path / "m.glb")
    meshed = with_link(tmp_path, visual('<mesh filename="m.glb"/>'))
    for robot in (*map(arm, kin.bundled_robots()), meshed):
        path, q = str(exported(robot, tmp_path)), random_q(robot, 1, limits=True)[0]
        model = pin.buildModelFromUrdf(path)
        A = following(path)
        data, values = model.createData(), pin.integrate(model, pin.neutral(model), A @ q)
        pin.framesForwardKinematics(model, data, values)
        T = data.oMf[model.getFrameId("tool0")].homogeneous
        assert np.abs(T - kin.forward(robot, q)).max() < 1e-9
        upper = np.triu(pin.crba(model, data, values))
        assert np.allclose(A.T @ (upper + np.triu(upper, 1).T) @ A, kin.mass_matrix(robot, q))
        shapes = pin.buildGeomFromUrdf(model, path, pin.VISUAL, package_dirs=[str(tmp_path)])
        assert shapes.ngeoms == len(ElementTree.parse(path).findall("link/visual"))


def test_generated_shapes_reach_from_the_base_to_the_tool(tmp_path):
    robot = kin.robot_from_dh([kin.DhRow(a=2.0), kin.DhRow(a=1.0)])
    model, data = in_mujoco(exported(robot, tmp_path), [np.pi / 2, -np.pi / 2])
    down = np.array([0.0, 0, -1])

    def covered(x, y):
        hit = np.zeros(1, np.int32)
        return mujoco.mj_ray(model, data, np.array([x, y, 5.0]), down, None, 1, -1, hit) > 0

    assert all(covered(*point) for point in [(0, 0), (0, 0.7), (0, 1.5), (0, 2), (0.5, 2)])
    assert not any(covered(*point) for point in [(1, 0), (0, 2.5), (1.2, 2)])


@pytest.mark.parametrize("suffix", ["stl", "dae", "glb"])
def test_a_mesh_goes_along_with_its_place_scale_and_colour(tmp_path, suffix):
    (tmp_path / "far" / "away").mkdir(parents=True)
    cone = trimesh.creation.cone(100, 300)
    cone.visual.face_colors = (255, 0, 0, 255)
    cone.export(tmp_path / "far" / "away" / f"m.{suffix}")
    robot = with_link(tmp_path, visual(f'<mesh filename="m.{suffix}" scale="1e-3 2e-3 -1e-3"/>'))
    wanted = transform(looks_of(robot).visuals[0].T, cone.vertices * (1e-3, 2e-3, -1e-3))
    (tmp_path / "out").mkdir()
    exported(robot, tmp_path / "out", mesh_folder=tmp_path / "far" / "away")
    path = (tmp_path / "out").rename(tmp_path / "moved") / "my arm.urdf"

    model, data = in_mujoco(path, [0, 0])
    (geom,) = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH)
    points = model.mesh_vert @ data.geom_xmat[geom].reshape(3, 3).T + data.geom_xpos[geom]
    assert np.sort(points, axis=0) == pytest.approx(np.sort(wanted, axis=0), abs=1e-6)
    assert model.geom_rgba[geom].tolist() == [1, 0, 0, 1]
    assert model.body("link_1").geomnum == 1

    list((shapes := FileShapes(kin.load_robot(path))).read())
    (part,) = [part for shape in shapes.visuals for part in shapes.parts(shape)]
    volume = trimesh.Trimesh(part.vertices, part.triangles).volume
    assert (volume, part.colour) == (pytest.approx(cone.volume * 2e-9, rel=1e-5), (1, 0, 0))


@pytest.mark.parametrize(
    "geometry",
    [
        '<mesh filename="flat.stl"/>',
        '<mesh filename="gone.stl"/>',
        '<capsule radius="0.1" length="0.4"/>',
        '<box size="0.1 0.1 0"/>',
        '<ellipsoid size="0.1 0.2 0.3"/>',
    ],
)
def test_shapes_that_mujoco_would_refuse_are_put_in_a_form_that_it_takes(tmp_path, geometry):
    trimesh.Trimesh(0.01 * np.eye(3), [[0, 1, 2]]).export(tmp_path / "flat.stl")
    model, _ = in_mujoco(exported(with_link(tmp_path, visual(geometry)), tmp_path), [0, 0])
    assert model.body("link_1").geomnum > 0
    assert ([1, 0, 0, 1] in model.geom_rgba.tolist()) == ("gone" not in geometry)


@pytest.mark.parametrize(
    ("moments", "possible"),
    [((1, 2, 2.5), True), ((1, 1, 2), True), ((0, 0, 0), False), ((1, 1, 5), False)],
)
def test_impossible_moments_are_mended_and_said_to_be(tmp_path, moments, possible):
    inertial = '<inertial><mass value="2"/><inertia ixx="{}" iyy="{}" izz="{}"/></inertial>'
    path = exported(with_link(tmp_path, inertial.format(*moments)), tmp_path)
    body = in_mujoco(path, [0, 0])[0].body("link_1")
    assert body.mass == 2
    assert not possible or sorted(body.inertia) == pytest.approx(moments, rel=1e-5)
    assert ("moments of inertia are made up" in path.read_text()) != possible
