"""A name is a joint's variable by how it is used, whatever it is called; and chains of values."""

from functools import reduce

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, latex_text, numpy_text, read_table
from tests.support import read

A, B, C = Q = (0.2, 0.5, 0.9)
RIGHT = np.pi / 2
MATRIX = "\n# theta d a alpha\ndh = [[{}, 0.3, 0, pi/2],\n[{}, 0, 0.4, 0],\n[{}, 0, 0.3, 0]]\n"
GRID = "theta;d;a;alpha\n{};0.3;0;90\n{};0;0.4;0\n{};0;0.3;0\n"
SCARA = "\n% theta d a alpha\nDH = [{} 0.3 0.25 0; {} 0 0.2 pi; 0 {} 0 0];\n"


def link(theta, d, a, alpha):
    c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(alpha), np.sin(alpha)
    return np.array(
        [[c, -s * ca, s * sa, a * c], [s, c * ca, -c * sa, a * s], [0, sa, ca, d], [0, 0, 0, 1]]
    )


def assert_is(robot, rows, q=Q):
    product = reduce(np.matmul, (link(*row) for row in rows))
    assert kin.forward(robot, q) == pytest.approx(product, abs=1e-9)


def elbow(first, second, third, upper_arm=0.4):
    return [(first, 0.3, 0, RIGHT), (second, 0, upper_arm, 0), (third, 0, 0.3, 0)]


@pytest.mark.parametrize(
    ("before", "names"),
    [
        ("", "J1 J2 J3"),
        ("", "θ1 φ ψ"),
        ("", "φ1 ψ1 χ1"),
        ("", "waist shoulder elbow"),
        ("def fk(joints):", "joints[0] joints[1] joints[2]"),
        ("qRad = deg2rad(q(:).');", "qRad(1) qRad(2) qRad(3)"),
        ("t1 = 0; t2 = 0; t3 = 0;", "t1 t2 t3"),
        ("yaw = 0.1\npitch = 0.2\nroll = 0.3", "yaw pitch roll"),
        ("theta1 = 1; theta2 = 1; phi = 1", "theta1 theta2 phi"),
        ("pose = np.radians([10, 20, 30])", "pose[0] pose[1] pose[2]"),
        ("T1 = 5; T2 = 5; T3 = 5\nT1 = (T1/180.0)*np.pi\nT2 = (T2/180.0)*np.pi", "T1 T2 T3"),
        ("j0 = 0.1; j1 = 0.2; j2 = 0.3", "j0 j1 j2"),
    ],
)
def test_a_variable_keeps_its_sign_and_its_place_in_sums(before, names):
    a, b, c = names.split()
    robot = read(before + MATRIX.format(a, f"-{b}", f"{c} + {b}"))
    assert_is(robot, elbow(A, -B, C + B))
    assert not robot.parameters


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        (GRID.format("J1", "J2-90", "-J3-J2"), (A, B - RIGHT, -C - B)),
        (GRID.format("u1", "u2+u3", "u2-u3"), (A, B + C, B - C)),
        (GRID.format("φ", "φ + 90", "φ"), (A, B + RIGHT, C)),
        (GRID.format("t1", "off2 + t2", "t3") + "t2 = 10, off2 = 90", (A, B + RIGHT, C)),
        (GRID.format("t1", "beta - t2", "t3") + "beta = 90", (A, RIGHT - B, C)),
        (
            GRID.format("q1", "q2 + off2", "q3 - beta") + "off2 = 90, beta = 90",
            (A, B + RIGHT, C - RIGHT),
        ),
        (GRID.format("0", "beta", "-beta") + "beta = 90", (A, B + RIGHT, C - RIGHT)),
        (GRID.format("0", "beta", "0"), (A, B, C)),
        (GRID.format("t1", "t2*", "t3 - t2"), (A, B, C - B)),
        (GRID.format("J1 (±170)", "J2", "J3 + J2"), (A, B, C + B)),
        ("off = [0, pi/2, 0]" + MATRIX.format("t1", "t2 + off[1]", "t3"), (A, B + RIGHT, C)),
        (
            "t2_deg = 5\nt2 = radians(t2_deg - 90)" + MATRIX.format("t1", "t2", "t3"),
            (A, B - RIGHT, C),
        ),
        (GRID.format("0", "b2", "b3") + "b2 = 90, b3 = -90", (A, B + RIGHT, C - RIGHT)),
        (GRID.format("off1", "off2", "off3") + "off1 = 0, off2 = 90, off3 = 0", (A, B + RIGHT, C)),
        (GRID.format("t1 = 30", "-t2", "t3") + "t2 = 20, t3 = 5", (A, -B, C)),
        ("def fk(t1, t2, t3):\n  t2 += pi/2" + MATRIX.format("t1", "t2", "t3"), (A, B + RIGHT, C)),
        ("t1=0; t2=0; t3=0\nt2 = pi/2 - t2" + MATRIX.format("t1", "t2", "t3"), (A, RIGHT - B, C)),
        ("t1 = j1; t2 = -j2; t3 = j3 - j2" + MATRIX.format("t1", "t2", "t3"), (A, -B, C - B)),
        ("t1=0; t2=0; t3=0" + MATRIX.format("t1", "-t2", "t3") + "t2 = 1", (A, -B, C)),
        ("th1=0; th2=0; th3=0" + MATRIX.format("th1", "-th2", "th3") + "th2 = 1", (A, -B, C)),
        ("v = [0, 0, 0]" + MATRIX.format("v[0]", "-v[1]", "v[2]") + "dh[0][1] = 0.3", (A, -B, C)),
        (
            "d2r = pi/180; t1=9; t2=9; t3=9" + MATRIX.format("t1*d2r", "-t2*d2r", "t3*d2r"),
            (A, -B, C),
        ),
        ("b = acos(x)\nt2 = pi - b" + MATRIX.format("t1", "t2", "t3"), (A, B, C)),
        (
            "t1=0;t2=0;t3=0;\ntheta=[t1 -t2 t3];\nd=[.3 0 0];\na=[0 .4 .3];\nalpha=[pi/2 0 0];",
            (A, -B, C),
        ),
        ("type;theta;d;a;alpha\nR;φ;.3;0;90\nR;-ψ;0;.4;0\nR;χ+ψ;0;.3;0", (A, -B, C + B)),
    ],
)
def test_variables_and_offsets_are_told_apart(text, angles):
    assert_is(read(text), elbow(*angles))


@pytest.mark.parametrize(
    "text",
    [
        GRID.format("t1", "t2", "-t2"),
        GRID.format("t1", "t2", "t3") + "where t3 = -t2",
        GRID.format("θ1", "θ2", "φ") + "where φ = -θ2",
        GRID.format("θ1", "θ2", "beta - θ2") + "beta = 0",
        "t1 = 0; t2 = 0; t3 = -t2" + MATRIX.format("t1", "t2", "t3"),
    ],
)
def test_a_row_may_only_follow_another(text):
    assert_is(read(text), elbow(A, B, -B), (A, B))


@pytest.mark.parametrize(
    ("text", "slide"),
    [
        ("t1 = 1; t2 = 1; d3 = 0.1;" + SCARA.format("t1", "t2", "d3"), C),
        ("a5 = 0.1\nT1 = 0\nT2 = 0\nd3 = 0" + SCARA.format("T1", "T2", "a5+d3"), 0.1 + C),
        ("L3 = 0.1;\nu = 1;\nv = 1;\nz = 0.2;" + SCARA.format("u", "v", "L3-z"), 0.1 - C),
        ("p = [1 1 0.1];" + SCARA.format("p(1)", "p(2)", "-p(3)"), -C),
        (SCARA.format("J1", "J2", "0.1-J3"), 0.1 - C),
        (SCARA.format("θ1", "θ2", "θ3"), C),
    ],
)
def test_a_prismatic_joint_goes_by_any_name(text, slide):
    assert_is(read(text), [(A, 0.3, 0.25, 0), (B, 0, 0.2, np.pi), (0, slide, 0, 0)])


def test_a_link_length_beside_the_pose_stays_a_length():
    robot = read("t1 = 1; t2 = 1;\nL3 = 0.1;" + SCARA.format("t1", "t2", "L3"))
    assert_is(robot, [(A, 0.3, 0.25, 0), (B, 0, 0.2, np.pi), (0, 0.1, 0, 0)], (A, B))


def test_a_range_goes_by_the_variables_name():
    robot = read(GRID.format("t1", "t2", "t3") + "t3: -45..45")
    assert robot.joints[2].upper == pytest.approx(np.pi / 4)


def test_either_reading_is_named_and_can_be_chosen():
    file = TextFile("arm.m", "t1 = 0; t2 = pi/2; t3 = 0" + MATRIX.format("t1", "-t2", "t3"))
    first = read_table(file)
    assert "t1, t2, t3 under theta were read as joint variables" in " ".join(first.robot.notes)
    (doubt,) = (doubt for doubt in first.doubts if doubt.title == "t1, t2, t3 under theta")
    assert_is(read_table(file, {doubt.key: "constant"}).robot, elbow(A, B - RIGHT, C))
    offsets = read(GRID.format(0, "beta", 0) + "beta = 90")
    assert "beta under theta was read as a constant angle" in " ".join(offsets.notes)


@pytest.mark.parametrize("written", [latex_text, numpy_text, None])
def test_named_offsets_stay_offsets_when_copied_or_saved(written, tmp_path):
    robot = read(GRID.format("q1+t1", "q2+t2", "q3+t3") + "t1 = 0, t2 = 90, t3 = -90")
    if not written:
        kin.save_robot(robot, tmp_path / "arm.csv")
    again = read(written(robot) if written else (tmp_path / "arm.csv").read_text("utf-8"))
    assert_is(again, elbow(A, B + RIGHT, C - RIGHT))


def test_a_variable_cannot_also_be_a_length():
    with pytest.raises(kin.KinematicsError, match=r"line 4, column 'a'.*has a joint's variable"):
        read(GRID.format("J1", "J2", "J3").replace(";0.3;0\n", ";0.3*cos(J2);0\n"))


@pytest.mark.parametrize(
    "values",
    [
        "L = sqrt(0.24^2+0.32^2) = 0.4\noff = -atan(1/1) = -0.7853982 (-45°)",
        "L = 0.4, b = 45°\noff = -b = -0.7853982 (-45°)",
        "L1 = 0.1, L2 = 0.3, L = L1 + L2 = 0.4, off = -π/4 = -0.79",
        "L = 40 cm = 0.4 m; off = -45° = -0.785 rad",
        "L = 150 + 250 = 400 mm and off = 45 - 90 = -45°",
        "L = sqrt(x^2 + y^2) ≈ 0.4\noff = atan2(-1, 1) ≈ -0.79",
        "L = L9 = 2*0.2 = 0.4\noff = -pi/4 ≈ -0.79",
        "L = 400 mm - off = -45°",
        "L = sqrt(0.16) = 0.4 (upper arm).\noff = -atan(1) = -45",
    ],
)
def test_a_chain_of_equal_sides(values):
    robot = read(GRID.format("q1", "q2 + off", "q3").replace("0.4", "L") + values)
    assert_is(robot, elbow(A, B - np.pi / 4, C))


def test_the_end_of_a_chain_sets_no_other_name():
    text = GRID.format("q1", "q2", "q3").replace("0.4", "L").replace("0;0.3;0\n", "0;L2;0\n")
    assert_is(read(text + "L1 = 0.1, L2 = 0.3\nL = L1 + L2 = 0.4"), elbow(A, B, C))


def test_a_remark_after_one_digit_may_give_the_unit():
    robot = read("theta,d,a,alpha\nq1,L1,L2,0\nwhere L1 = 10 and L2 = 8 (all in inches).")
    assert_is(robot, [(A, 0.254, 0.2032, 0)], [A])


VECTORS = "d = [0.3, 0, 0]\na = [0.25, 0.2, 0]\nalpha = [0, 180, 0]\n"


@pytest.mark.parametrize(
    "text",
    [
        VECTORS + 'joint_str = "RRP"',
        VECTORS + 'jTypes = ["revolute" "revolute" "prismatic"];',
        SCARA.format(0, 0, 0)
        + "".join(
            f"j = rigidBodyJoint('j', '{t}');\n" for t in ("revolute", "revolute", "prismatic")
        ),
        "syms alpha d a theta" + SCARA.format("sym('q1')", "sym('q2')", "sym('q3')"),
        "i αi ai di θi\n1 0 .25 .3 θ1 (variable)\n2 π .2 0 θ2 (variable)\n3 0 0 d3 (variable) 0",
        VECTORS.replace("[0, 180, 0]", "[math.radians(x) for x in (0, 180, 0)]") + "type = 'RRP'",
        VECTORS.replace("a = [0.25, 0.2, 0]", "mm_a = [250, 200, 0]\na = [x / 1000 for x in mm_a]")
        + "type = 'RRP'",
    ],
)
def test_a_scara_in_other_forms(text):
    assert_is(read(text), [(A, 0.3, 0.25, 0), (B, 0, 0.2, np.pi), (0, C, 0, 0)])


def test_a_type_that_is_not_used_is_named():
    assert "Not used: line 4" in " ".join(read(VECTORS + "set_last('prismatic')").notes)


def test_d_of_the_next_joint_means_modified():
    robot = read("i alpha(i) a(i) d(i+1) theta(i+1)\n0 0 0 0.3 θ1\n1 90 0 0 θ2\n2 0 0.4 0 θ3")
    assert_is(robot, [*elbow(A, B, C)[:2], (C, 0, 0, 0)])
