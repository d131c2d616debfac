"""Notations of books, data sheets and scripts: each is read rightly, or the reader says what it did."""

from math import atan, cos, hypot, pi, radians, sin, sqrt

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, read_table
from tests.support import read

VECTORS = "a = [0, 0.27, 0.07]\nd = [0.29, 0, 0]\nalpha = [-pi/2, 0, -pi/2]\n"
HEADER = "i;theta (deg);d (m);a (m);alpha (deg)\n"


def planar(*angles):
    return HEADER + "".join(f"{i};{angle};0;1;0\n" for i, angle in enumerate(angles, 1))


def tip(robot, *q):
    return kin.forward(robot, np.array(q or np.zeros(robot.dof), dtype=float))[:3, 3]


def planar_tip(*angles):
    return pytest.approx([np.cos(np.cumsum(angles)).sum(), np.sin(np.cumsum(angles)).sum(), 0])


def says(robot, words):
    return any(words in note for note in robot.notes)


@pytest.mark.parametrize(
    "form",
    ["θ∗#", "θ⋆#", "θ∗ #", "𝜃∗#", "θ*#", "theta*#", "q∗#", r"$\theta^*_#$", r"\theta^\star_{#}"],
)
def test_a_star_before_the_index_marks_a_variable(form):
    robot = read(planar(form.replace("#", "1"), form.replace("#", "2") + " + 90"))
    assert tip(robot, 0.2, 0.3) == planar_tip(0.2, 0.3 + pi / 2)


@pytest.mark.parametrize("cell", ["d∗2", "d*2", "d⋆"])
def test_a_starred_length_slides(cell):
    robot = read(f"{HEADER}1;θ∗1;0;1;0\n2;0;{cell};0;0\n")
    assert tip(robot, 0, 0.3) == pytest.approx([1, 0, 0.3])


def test_a_name_with_a_value_is_multiplied():
    assert tip(read(f"d = 0.1\n{HEADER}1;q1;0;1;0\n2;0;d*2;0;0\n")) == pytest.approx([1, 0, 0.2])


@pytest.mark.parametrize("cell", ["3*q2", "θ*3", "q2∗3"])
def test_a_gear_ratio_gets_a_note(cell):
    robot = read(planar("q1", cell))
    assert tip(robot, 0.2, 0.3) == planar_tip(0.2, 0.9)
    assert says(robot, "gear ratio")
    assert not says(read(planar("-q1", "q2 - q1")), "gear ratio")


@pytest.mark.parametrize(
    "script",
    [
        "q0 = [0 -pi/2 0];\ntheta = q + q0;",
        "q = [0.1 0.2 0.3];\nqz = [0 pi/2 0];\ntheta = q - qz;",
        "q_zero = np.array([0, -np.pi/2, 0])\ndef fk(q):\n    theta = q + q_zero",
        "q = [q1, q2-pi/2, q3];",
        "def fk(q):\n    q[1] -= np.pi/2",
        "def fk(theta):\n    theta[1] = theta[1] - np.pi/2",
        "def fk(q):\n    q[1] -= np.radians(90)",
        "q(2) = q(2) - pi/4;\nq(2) = q(2) - pi/4;",
        "offset = [0 -pi/2 0];\nq = q + offset;",
        "offset = [0 -pi/2 0];\nfor i = 1:3\ntheta = q(i) + offset(i);\nend",
        "q0 = np.array([0, -np.pi/2, 0])\ndef fk(q):\n    q = q + q0",
        "theta = [0 -pi/2 0];\ntheta = theta + q;",
        "theta_offsets = [0, -np.pi/2, 0]",
    ],
)
def test_a_script_s_offsets_do_not_depend_on_names(script):
    robot = read(VECTORS + script)
    assert tip(robot, 0, 0.3, 0) == pytest.approx([0.34 * sin(0.3), 0, 0.29 + 0.34 * cos(0.3)])
    assert not says(robot, "left out")


@pytest.mark.parametrize(
    "script",
    [
        "q0 = [0 -pi/2 0];",
        "def fk(q):\n    if up:\n        q[1] -= np.pi/2",
        "def step(q):\n    q += dq",
        "T = dh(q(2) - pi/2, d(2), a(2), alpha(2));",
        "q = [0 0 0];\nq(2) = q(2) + 0.1;",
        "theta = [q(1) q(2) q(3)];\nq(2) = q(2) - pi/2;",
        "q_home_offset = [0, -1.57, 0]\njoint_direction = [-1, -1, 1]",
    ],
)
def test_what_may_be_an_offset_is_not_left_out_in_silence(script):
    robot = read(VECTORS + script)
    assert tip(robot, 0.3, 0, 0) == pytest.approx([0.34 * cos(0.3), 0.34 * sin(0.3), 0.29])
    assert says(robot, "left out")


@pytest.mark.parametrize("row", ["Tool;;0.1;;", "TCP;;0.1;;", "End effector;;0.1;;"])
def test_a_last_row_with_one_value(row):
    assert tip(read(planar("q1") + row)) == pytest.approx([1, 0, 0.1])


def test_a_label_under_theta():
    assert tip(read("theta,d,a,alpha\nq1,0,1,0\nTool,0.1,,")) == pytest.approx([1, 0, 0.1])
    assert read("theta,d,a,alpha\nbase,0,1,0\nelbow,0,1,0\nhand,0,1,0").dof == 3


def test_a_name_and_its_value_are_no_row_and_get_a_note_if_unused():
    assert says(read(planar("q1") + "Pen;;0.1;;"), "not read as a row")
    robot = read(f"{HEADER}1;q1;tool;1;0\ntool;0.1;;;")
    assert tip(robot) == pytest.approx([1, 0, 0.1])
    assert not says(robot, "not read as a row")


def test_joined_subscripts_are_a_sum():
    robot = read(planar("θ1", "θ2", "θ3", "-θ23"))
    assert tip(robot, 0.1, 0.2, 0.3) == planar_tip(0.1, 0.2, 0.3, -0.5)
    assert read(planar(*(f"θ{i}" for i in range(1, 14)))).dof == 13


def test_an_index_that_does_not_fit_its_row_gets_a_note():
    assert says(read(planar("q2", "q1")), "q2 stands in row 1")
    assert says(read(planar("θ1", "θ2", "θ234")), "stands in row 3")
    assert not says(read(planar("q0", "q1", "-q1", "q2")), "stands in")


@pytest.mark.parametrize(
    ("labels", "dof"),
    [
        ("Base 1 2 Tool", 2),
        ("J1 J2 J3 TCP", 3),
        ("1 2 3 Flange", 3),
        ("Base Shoulder Elbow Wrist", 4),
    ],
)
def test_rows_called_like_frames(labels, dof):
    text = HEADER + "".join(f"{label};0;0;1;0\n" for label in labels.split())
    robot = read(text)
    assert (robot.dof, tip(robot)[0]) == (dof, pytest.approx(4))
    assert says(robot, "', was read as a")
    answers = {"joint-type:1": "revolute", "joint-type:4": "revolute"}
    assert read_table(TextFile("arm.txt", text), answers).robot.dof == 4


def test_roots():
    assert tip(read(f"{HEADER}1;q1;√3/2;0.2√2;0")) == pytest.approx([0.2 * sqrt(2), 0, sqrt(3) / 2])
    with pytest.raises(kin.KinematicsError, match=r"sqrt\(2\)"):
        read(f"{HEADER}1;q1;0;0.2*sqrt2;0")


def test_an_angle_between_lengths_follows_them(tmp_path):
    robot = read("L1 = 128\ntheta;d;a (mm);alpha\nq1+atan(L1/24);0;sqrt(L1^2+24^2);0")
    kin.save_robot(robot, tmp_path / "arm.toml")
    for each in (robot, kin.load_robot(tmp_path / "arm.toml")):
        assert tip(each) == pytest.approx([0.024, 0.128, 0])
        angle, length = atan(0.2 / 0.024), hypot(0.2, 0.024)
        changed = kin.with_parameters(each, L1=0.2)
        assert tip(changed) == pytest.approx([length * cos(angle), length * sin(angle), 0])
    assert says(read(f"L1 = 0.2\n{HEADER}1;q1;L1;L1*(L1/0.1);0"), "does not follow")


@pytest.mark.parametrize("last", ["d3: 0.3, q3: 0", "dG: 0.3, qG: 0", "d_ee: 0.3"])
def test_a_dictionary_with_only_the_changed_variables(last):
    robot = read(
        "s = {alpha0: 0, a0: 0, d1: 0.75,\n alpha1: -pi/2, a1: 0.35, d2: 0, q2: q2-pi/2,\n"
        f" alpha2: 0, a2: 1, {last}}}"
    )
    assert tip(robot, pi / 2, 0) == pytest.approx([-0.3, 0.35, 1.75])


@pytest.mark.parametrize(
    "text",
    [
        "\\caption{DH parameters, $l_1=0.3$ m, $l_2 = 0.25$ m}\n" + HEADER + "1;q1+90;l_1;l_2;0",
        HEADER + "1;θ1(90);d1(0.3);a1 (0.25);0",
        HEADER + "1;θ1+90o;0.3;0.25;-90o",
        "|θ|d|a|α|\n|θ1 + 90<sup>0</sup>|0.3|0.25|90<sup>o</sup>|",
        "θ0 = 90°\n" + HEADER + "1;θ1+θ0;0.3;0.25;0",
        "序号\t连杆扭转α\t连杆长度a\t连杆偏移d\t关节转角θ\n1\t90\t0.25\t0.3\tθ1+90",
    ],
)
def test_one_link_in_several_notations(text):
    assert tip(read(text), 0) == pytest.approx([0, 0.25, 0.3])


def test_a_value_in_brackets_may_be_a_pose():
    reading = read_table(TextFile("arm.txt", planar("θ1(90)")), {"brackets": "pose"})
    assert tip(reading.robot, 0) == planar_tip(0)


def test_an_offset_with_no_value_is_a_parameter():
    robot = kin.with_parameters(read(planar("θ1", "θ2-θ0", "θ3+θ0")), theta0=0.2)
    assert tip(robot, 0, 0, 0) == planar_tip(0, -0.2, 0.2)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("+110 to -110", (-110, 110)),
        ("+70/-110", (-110, 70)),
        ("+70° / -110°", (-110, 70)),
        ("10-170", (10, 170)),
        ("-170 - 170", (-170, 170)),
        ("-170 -10", (-170, -10)),
    ],
)
def test_ranges_of_data_sheets(text, ends):
    joint = read(f"theta;d;a;alpha;range (deg)\nq1;0;1;0;{text}").joints[0]
    assert (joint.lower, joint.upper) == pytest.approx(tuple(map(radians, ends)))


@pytest.mark.parametrize(
    "text",
    [
        "theta;d (m);a (m);alpha;range\nq1;0;1;0;\n0;d2;0;0;50-200 mm",
        *(
            f"{HEADER}1;θ1;0;L;0\n2;0;d2;0;0\n\nL = 1, {stated}"
            for stated in ("0.05 <= d2 <= 0.2.", r"$50 \le d_2 \le 200$ mm", "d2 ∈ [50, 200] mm")
        ),
    ],
)
def test_a_stated_travel(text):
    joint = read(text).joints[1]
    assert (joint.lower, joint.upper) == pytest.approx((0.05, 0.2))
