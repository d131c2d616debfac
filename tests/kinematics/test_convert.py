import os
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinematics as kin
from kinematics.formats.tables.typeset import latex_text, numpy_text
from tests.effort import usually
from tests.support import ALL_ARMS, arm, dh_product, random_pose, random_q, slides_of

FORMS = [("toml", c) for c in ("dh", "modified-dh", "poe-space", "poe-body")] + [
    ("csv", "dh"),
    ("csv", "modified-dh"),
    ("urdf", None),
]


def assert_round_trips(robot, folder, forms=FORMS):
    q = random_q(robot, 20, limits=True)
    expected, carried = kin.forward(robot, q), robot
    for suffix, convention in FORMS[-1:] if robot.chain.coupling else forms:
        for source in (robot, carried):
            kin.save_robot(source, folder / f"arm.{suffix}", convention)
            carried = kin.load_robot(folder / f"arm.{suffix}")
            assert np.abs(kin.forward(carried, q) - expected).max() < 1e-9, (suffix, convention)
            assert (carried.lower, carried.upper) == (
                pytest.approx(robot.lower),
                pytest.approx(robot.upper),
            )
            assert [j.speed for j in carried.joints] == pytest.approx(
                [j.speed for j in robot.joints]
            )
    return carried


OF_EACH_KIND = [
    *("planar-rpr", "cartesian", "cobra600", "stanford", "ur5e", "general-6r", "iiwa-on-rail"),
    *("abb_irb5400.urdf", "franka_panda_hand.urdf", "kinova_jaco2_j2n6s300.urdf", "so101.urdf"),
]


@pytest.mark.parametrize("name", usually(OF_EACH_KIND, ALL_ARMS))
def test_round_trips_of_real_arms(name, tmp_path):
    assert assert_round_trips(arm(name), tmp_path).joint_names == arm(name).joint_names


tilts = st.sampled_from([0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1.0, 1.0])


@given(
    st.lists(
        st.tuples(tilts, st.booleans(), st.booleans(), st.sampled_from("RRP")),
        min_size=1,
        max_size=7,
    ),
    st.integers(0, 999),
)
def test_round_trips_with_axes_in_every_relation(tmp_path_factory, axes, seed):
    random, screws = np.random.default_rng(seed), []
    direction, point = random.normal(size=(2, 3))
    for tilt, reversed_, shares_a_point, kind in axes:
        direction = (direction / np.linalg.norm(direction) + tilt * random.normal(size=3)) * (
            -1 if reversed_ else 1
        )
        point = point + (not shares_a_point) * 0.4 * random.normal(size=3)
        screws.append(kin.geometry.screw(direction, None if kind == "P" else point))
    joints = [
        kin.Joint("j", "prismatic", -1, 1) if axis[3] == "P" else kin.Joint("j") for axis in axes
    ]
    robot = kin.robot_from_screws(
        screws, random_pose(random), joints, base=random_pose(random), tool=random_pose(random)
    )
    two = [FORMS[i] for i in random.permutation(len(FORMS))[:2]]
    assert_round_trips(robot, tmp_path_factory.getbasetemp(), usually(two, FORMS))


@pytest.mark.parametrize("name", ["stanford", "puma560", "panda", "planar-rpr"])
@pytest.mark.parametrize("modified", [False, True])
def test_a_derived_table_reproduces_the_arm_by_plain_dh_matrices(name, modified):
    robot = arm(name)
    derived = kin.convert(kin.convert(robot, "poe-body"), "modified-dh" if modified else "dh")
    table = derived.description
    product = (
        derived.T_world_base
        @ dh_product(table.rows, slides_of(robot), robot.home, modified)
        @ table.T_flange_tool
    )
    assert product == pytest.approx(kin.forward(robot, robot.home), abs=1e-12)


def test_the_table_derived_from_a_urdf_has_the_published_lengths():
    rows = kin.convert(arm("kuka_kr6r900sixx.urdf"), "dh").description.rows
    assert np.abs([(r.a, r.d) for r in rows]) == pytest.approx(
        np.array([(r.a, r.d) for r in arm("kr6").description.rows]), abs=1e-9
    )


def test_a_coupled_joint_and_masses_survive(tmp_path):
    robot = arm("abb_irb5400.urdf")
    for name in ("arm.toml", "arm.csv"):
        kin.save_robot(robot, tmp_path / name)
        q = robot.chain.generic(3)
        again = kin.load_robot(tmp_path / name)
        assert kin.forward(again, q) == pytest.approx(kin.forward(robot, q), abs=1e-9)
    robot = arm("franka_panda_hand.urdf")
    kin.save_robot(robot, tmp_path / "arm.urdf")
    assert kin.mass_matrix(kin.load_robot(tmp_path / "arm.urdf"), robot.home) == pytest.approx(
        kin.mass_matrix(robot, robot.home)
    )


@pytest.mark.parametrize("suffix", ["toml", "urdf", "csv"])
def test_names_stay_text(tmp_path, suffix):
    name = '=A1&<b>"é\\$_{finger}'
    robot = kin.robot_from_dh([kin.DhRow(a=1)] * 2, [kin.Joint("one"), kin.Joint(name)], name=name)
    kin.save_robot(robot, tmp_path / f"arm.{suffix}")
    loaded = kin.load_robot(tmp_path / f"arm.{suffix}")
    assert (loaded.name, loaded.joint_names) == (name, ("one", name))
    assert suffix != "csv" or ",=" not in (tmp_path / "arm.csv").read_text(encoding="utf-8")
    assert r'=A1\&<b>"é\textbackslash{}\$\_\{finger\}' in latex_text(robot)


def test_copied_text():
    names = {}
    exec(numpy_text(arm("stanford")), names)
    assert names["dh"][0] == pytest.approx([0, 0.412, 0, -np.pi / 2])
    assert r"$3$ & $-90^\circ$ & $q_{3}$ & $0$ & $0^\circ$ \\" in latex_text(arm("stanford"))
    assert r"M = \begin{bmatrix} 0 & 0 & 1 & 1 \\" in latex_text(arm("spatial-3r"))


@pytest.mark.parametrize(
    "failure", [OSError(28, "No space left on device"), OSError(30, "Read-only file system")]
)
def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch, failure):
    path = tmp_path / "arm.toml"
    path.write_text("precious")

    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(
        kin.KinematicsError, match=f"arm.toml: It cannot be written: {failure.strerror}"
    ):
        kin.save_robot(arm("ur5e"), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize("name", ["puma560", "stanford", "cylindrical", "planar-3r"])
@pytest.mark.parametrize("key", ["d", "a"])
def test_an_offset_far_larger_than_the_arm_is_not_taken_for_nearly_parallel_axes(name, key):
    usual = arm(name)
    for index, row in enumerate(rows := usual.description.rows):
        far = [*rows[:index], replace(row, **{key: 1e6}), *rows[index + 1 :]]
        robot = kin.convert(kin.robot_from_dh(far, usual.joints), "poe-space")
        q = random_q(usual, 5, limits=True)
        for convention in ("dh", "modified-dh"):
            derived = kin.convert(robot, convention)
            assert kin.forward(derived, q) == pytest.approx(kin.forward(robot, q), abs=1e-6)
            assert not any(each.beta for each in derived.description.rows)


@pytest.mark.parametrize("convention", ["dh", "modified-dh", "poe-space", "poe-body"])
def test_the_convention_asked_for_is_the_one_saved_and_the_home_stays(tmp_path, convention):
    home = [0.1, 0.2, 0.3]
    robot = kin.robot_from_dh([kin.DhRow(1, 0.5), kin.DhRow(0.7), kin.DhRow(0.2)], home=home)
    kin.save_robot(robot, tmp_path / "arm.toml", convention)
    assert tomllib.loads((tmp_path / "arm.toml").read_text())["convention"] == convention
    assert kin.load_robot(tmp_path / "arm.toml").home == pytest.approx(home)
