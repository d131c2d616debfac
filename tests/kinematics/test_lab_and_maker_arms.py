"""The lab arms against their reference, and the makers' models against the bundled tables."""

from functools import cache

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, bundled_groups, maker_entries, makers, mesh_files
from kinematics.formats.ros import opening
from kinematics.formats.ros.xacro_process import Expander
from tests.support import arm, random_q, reference, slides_of

needs_models = pytest.mark.skipif(not makers.models_folder(), reason="the models extra is absent")


@cache
def model(name):
    with pytest.MonkeyPatch.context() as patch:  # A child process for each would be slow.
        patch.setattr(opening, "expand", lambda path, *given: Expander(str(path), *given).run())
        return kin.load_robot(name)


@pytest.mark.parametrize("entry", reference("lab-robots"), ids=lambda entry: entry["id"])
def test_a_lab_arm_has_the_pose_and_limits_of_its_source(entry):
    robot = arm(entry["id"])
    units = np.where(slides_of(robot), 1, np.pi / 180)
    q, limits = entry["pose"]["q_deg_or_m"] * units, list(entry["limits"])
    if entry["id"] == "bosch-sr450":  # The reference's table is uncoupled.
        q[3], limits[3] = q[0] + q[1] + q[3], [-20, 1080]
    assert kin.forward(robot, q) == pytest.approx(np.array(entry["pose"]["T"]), abs=2e-9)
    limits = np.array([pair or (-np.inf, np.inf) for pair in limits]).T * units
    assert np.array([robot.lower, robot.upper]) == pytest.approx(limits)
    assert list(robot.sources) == entry["sources"]
    unchecked = any(word in entry["checked_against"] for word in ("nothing", "no printed"))
    assert ("not checked" in " ".join(robot.notes).lower()) == unchecked


def test_the_boschs_fourth_value_is_the_tools_yaw():
    q = random_q(robot := arm("bosch-sr450"), 20, limits=True)
    T = kin.forward(robot, q)
    assert T[:, 0, 0] + 1j * T[:, 1, 0] == pytest.approx(np.exp(1j * q[:, 3]))


def test_each_bundled_arm_is_in_one_group_and_no_model_takes_its_name():
    grouped = [name for names in bundled_groups().values() for name in names]
    assert tuple(sorted(grouped)) == kin.bundled_robots()
    assert not set(grouped) & set(kin.maker_models())


@needs_models
@pytest.mark.parametrize("name", kin.maker_models())
def test_a_model_has_its_meshes_its_credit_and_a_regular_home(name):
    robot = model(name)
    assert robot.home == pytest.approx(np.radians(maker_entries()[name].home_deg))
    assert ((robot.lower < robot.home) & (robot.home < robot.upper)).all()
    assert kin.singularity(robot, robot.home).conditioning > 0.03
    assert "rtb-data" in robot.notes[0] and "rtb-data" in robot.sources[0]
    assert (meshes := mesh_files(robot)) and all(meshes.values())


@needs_models
@pytest.mark.parametrize(
    ("name", "table", "senses"),
    [
        ("abb-irb140", "irb140", 1),
        ("kuka-kr6", "kr6", (-1, 1, 1, -1, 1, -1)),
        ("interbotix-rx200", "rx200", 1),
        ("franka-panda", "panda", 1),
    ],
)
def test_a_model_puts_the_tool_where_the_table_does(name, table, senses):
    q = random_q(arm(table), 10)
    found, expected = kin.forward(model(name), q * senses), kin.forward(arm(table), q)
    assert found[:, :3, 3] == pytest.approx(expected[:, :3, 3], abs=1e-6)


def test_a_file_that_was_mended_at_its_source_is_not_corrected_again():
    file = TextFile("irb140.urdf", '<mesh filename="a.stl"/>')
    assert maker_entries()["abb-irb140"].corrected(file) == file


def test_without_the_extra_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(makers, "find_spec", lambda _: None)
    with pytest.raises(kin.KinematicsError, match=r"not installed.*pip install rtb-data"):
        kin.load_robot("kuka-kr6")
    with pytest.raises(kin.KinematicsError, match="Did you mean 'kuka-kr16'"):
        kin.load_robot("kuka_kr16")
