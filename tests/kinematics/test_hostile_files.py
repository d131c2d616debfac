"""Whatever a file holds, the outcome is a robot or a KinematicsError."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.formats.ros import xacro
from tests.effort import usually
from tests.mutation import mutations
from tests.support import arm, shift

XACRO = """<robot name="made" xmlns:xacro="http://www.ros.org/wiki/xacro">
<xacro:property name="length" value="0.25"/>
<xacro:macro name="part" params="n">
  <link name="l${n}"/>
  <joint name="j${n}" type="continuous"><parent link="l${n - 1}"/><child link="l${n}"/>
    <origin xyz="${length * n} 0 0"/><axis xyz="0 0 1"/></joint>
</xacro:macro>
<link name="l0"/><xacro:part n="1"/><xacro:part n="2"/>
</robot>"""


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder, robot = (
        tmp_path_factory.mktemp("samples"),
        kin.with_frames(arm("cobra600"), tool=shift(0.1)),
    )
    forms = {"dh.toml": None, "poe.toml": "poe-body", "arm.csv": None, "arm.urdf": None}
    for name, convention in forms.items():
        kin.save_robot(robot, folder / name, convention)
    return folder, {name: (folder / name).read_bytes() for name in forms}


@pytest.mark.parametrize("name", ["dh.toml", "poe.toml", "arm.csv", "arm.urdf"])
@settings(max_examples=usually(100, 300))
@given(data=st.data())
def test_mutated_files(samples, name, data):
    folder, originals = samples
    (folder / name).write_bytes(data.draw(mutations(originals[name])))
    try:
        robot = kin.load_robot(folder / name)
    except kin.KinematicsError as error:
        assert name in str(error)
    else:
        assert np.isfinite(kin.forward(robot, robot.home)).all()


def test_the_limits_are_stated(tmp_path):
    files = {
        "many.toml": ('format = 1\nconvention = "dh"\n' + "[[joint]]\n" * 5000, "1 to 64"),
        "many.csv": ("theta,d,a,alpha\n" + "0,0,1,0\n" * 5000, "1 to 64"),
        "many.urdf": (
            "<robot>" + "".join(f'<link name="{i}"/>' for i in range(5000)) + "</robot>",
            "limit is 1000",
        ),
        "large.toml": ("#" * 20_000_001, "20 MB"),
    }
    for name, (text, cause) in files.items():
        (tmp_path / name).write_text(text)
        with pytest.raises(kin.RobotFileError, match=cause):
            kin.load_robot(tmp_path / name)


def test_xacro_is_expanded(tmp_path):
    (tmp_path / "arm.urdf.xacro").write_text(XACRO)
    assert kin.load_robot(tmp_path / "arm.urdf.xacro").M[0, 3] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("${length * n}", "${lenght}", "lenght"),
        ("${length * n}", "${9**9**9}", "was stopped"),
        ("<robot ", '<!DOCTYPE r [<!ENTITY a "b">]><robot ', "entities"),
    ],
)
def test_xacro_that_fails_or_never_ends(tmp_path, monkeypatch, old, new, cause):
    monkeypatch.setattr(xacro, "TIME_LIMIT_S", 2.0 if "stopped" in cause else 20.0)
    (tmp_path / "arm.xacro").write_text(XACRO.replace(old, new))
    with pytest.raises(kin.RobotFileError, match=cause):
        kin.load_robot(tmp_path / "arm.xacro")
