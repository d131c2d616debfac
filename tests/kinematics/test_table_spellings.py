"""Spellings of titles, cells and values: each gives the arm of the closed form."""

from itertools import product
from math import cos, radians, sin

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, read_table
from kinematics.formats.tables.reader import read_table_file
from tests.support import read

HEADER = "i;theta (deg);d (mm);a (mm);alpha (deg)\n"
ROWS = "1;q1;300;0;90\n2;q2;0;250;0\n3;q3;0;200;0\n"
NAMED = HEADER + "1;q1;L1;0;90\n2;q2;0;L2;0\n3;q3;0;L3;0\n"


def is_the_arm(robot, offset=0.0):
    reach = 0.25 * cos(0.2 + offset) + 0.2 * cos(0.5 + offset)
    tip = [
        reach * cos(0.1),
        reach * sin(0.1),
        0.3 + 0.25 * sin(0.2 + offset) + 0.2 * sin(0.5 + offset),
    ]
    return np.allclose(kin.forward(robot, [0.1, 0.2, 0.3])[:3, 3], tip, atol=1e-6)


def says(robot, words):
    return any(words in note for note in robot.notes)


@pytest.mark.parametrize(
    "form",
    [
        "{} / {}",
        "{}/{}",
        "{} /{}",
        "{}  {}",
        "{}_{}",
        "{} ({})",
        "{}[ {} ]",
        "{}, in {}",
        "{} / ({})",
    ],
)
def test_titles_with_units(form):
    rows = "1;q1;30;0;90\n2;q2;0;25;0\n3;q3;0;20;0\n"
    symbols = ("theta d a alpha", "θi di ai αi", "Theta_i D_i A_i Alpha_i")
    for names, angle, delimiter in product(symbols, ("deg", "°"), ";\t"):
        titles = map(form.format, names.split(), (angle, "cm", "cm", angle))
        text = f"i;{';'.join(titles)}\n{rows}".replace(";", delimiter)
        assert is_the_arm(read(text)), text


@pytest.mark.parametrize(
    "titles",
    [
        "θ (joint angle);d (link offset);a (link length);α (link twist)",
        "θi (variable);di;ai;αi",
        "θ (Theta);d [offset];a (length);α (Alpha)",
        "θ (about z_{i-1});d (along z0);a (along x);α (about x)",
        "θ (angle, deg);d (offset in mm);a (length) [mm];α [deg] (twist)",
        "Rotation about z (θ);Shift along z (d);Common normal (a);Rotation about x (α)",
    ],
)
def test_titles_with_descriptions(titles):
    assert is_the_arm(read(f"i;{titles}\n{ROWS}"))


@pytest.mark.parametrize("title", ["d (feet)", "d (ft)", "d [furlong]", "d (0.1 mm)", "d (max)"])
def test_a_strange_unit_is_no_description(title):
    with pytest.raises(kin.KinematicsError):
        read(f"i;theta;{title};a;alpha\n{ROWS}")


@pytest.mark.parametrize(
    ("cell", "ends"),
    [
        ("0-180", (0, 180)),
        ("0°–90°", (0, 90)),
        ("-170/170", (-170, 170)),
        ("+90/-120", (-120, 90)),
        ("-170 to 170", (-170, 170)),
        ("±170", (-170, 170)),
        ("[-90, 45]", (-90, 45)),
        ("-pi/2..pi/2", (-90, 90)),
        ("θ2 (0-180)", (0, 180)),
    ],
)
def test_a_range_under_theta_is_a_joint(cell, ends):
    robot = read(HEADER + ROWS.replace("q2", cell))
    assert is_the_arm(robot)
    assert np.degrees([robot.lower[1], robot.upper[1]]) == pytest.approx(ends)
    assert says(robot, "a joint that moves from")


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_variables_under_theta_offset(delimiter):
    text = "i;θ offset [deg];d [mm];a [mm];twist [deg]\n" + ROWS.replace(";0;250", ";;250")
    assert is_the_arm(read(text.replace(";", delimiter)))


def test_words_do_not_overrule_an_equation():
    assert is_the_arm(
        read(NAMED + "L1 = 300, L2 = 250, L3 = 200\nL1 is 30 cm. L2 is 2 links' span")
    )


def test_a_range_under_d_slides():
    file = TextFile("arm.txt", f"{HEADER}1;θ1;0;300;0\n2;0;0-150;0;0\n")
    robot = read_table_file(file)
    assert kin.forward(robot, [0, 0.1])[:3, 3] == pytest.approx([0.3, 0, 0.1])
    assert (robot.lower[1], robot.upper[1]) == pytest.approx((0, 0.15))
    answered = read_table(file, {"range:d": "arithmetic"}).robot
    assert kin.forward(answered, [0])[2, 3] == pytest.approx(-0.15)


@pytest.mark.parametrize(
    ("theta", "d"), [("180-90", "400-100"), ("-180/-2", "-600/-2"), ("180/2", "600/2")]
)
def test_arithmetic_stays(theta, d):
    assert is_the_arm(read(f"{HEADER}1;0;{d};0;90\n2;{theta};0;250;0\n3;0;0;200;0"), radians(90))


@pytest.mark.parametrize("offset", [90, 30])
def test_a_raised_zero_is_a_degree_sign(offset):
    text = f"{HEADER}1;θ1;300;0;900\n2;θ2+{offset}0;0;250;00\n3;θ3;0;200;00"
    assert is_the_arm(read(text), radians(offset))
    assert says(read(text), "over a turn")
    answered = read_table(TextFile("arm.txt", text), {"large-angle": "as-written"}).robot
    assert answered.description.rows[0].alpha == pytest.approx(radians(900))


@pytest.mark.parametrize("angle", [720, 725])
def test_any_other_angle_over_a_turn_stays_with_a_note(angle):
    robot = read(HEADER + ROWS.replace("q2", f"q2+{angle}"))
    assert is_the_arm(robot, radians(angle))
    assert says(robot, "over a turn")


@pytest.mark.parametrize("label", ["Gripper", "Hand", "End"])
def test_a_label_that_a_joint_may_have(label):
    robot = read(f"{HEADER}Base;0;300;0;90\nShoulder;0;0;250;0\n{label};0;0;200;0")
    assert is_the_arm(robot)
    assert says(robot, f"'{label.lower()}', was read as a revolute joint")


@pytest.mark.parametrize(
    "text",
    [
        "i α i – 1 a i – 1 d i θ i\n1 0 0 0.3 θ 1\n2 90 ◦ 0 0 θ 2\n3 0 a 2 d 3 θ 3\n4 0 0.2 0 0\na 2 = 0.25, d 3 = 0",
        HEADER + ROWS.replace("q", "θ "),
        HEADER + ROWS.replace("90", "Π/2"),
        NAMED + "L1 (base height) = 300 mm\nUpper arm (L2): 250 mm\nL3 (forearm, in cm) = 20",
        NAMED + "where L1, L2 and L3 are 30, 25 and 20 cm, respectively.",
        NAMED + "L1 is 300 mm, L2 is 250 mm, and L3 is 200 mm.",
        NAMED + "l1 = 300, l2 = 250, l3 = 200",
        ">>> r = DHRobot([\n...  RevoluteDH(d=0.3, alpha=pi/2),\n...  RevoluteDH(a=0.25),\n...  RevoluteDH(a=0.2)])",
        "   theta    d     a     alpha\n0  0.0  0.3  0.00  1.570796\n1  0.0  0.0  0.25  0.0\n2  0.0  0.0  0.20  0.0",
        "L(1)=Link(‘d’,0.3,‘alpha’,pi/2);\nL(2)=Link(‘a’,0.25);\nL(3)=Link(“a”, 0.2);",
    ],
)
def test_text_as_it_is_copied(text):
    assert is_the_arm(read(text))
