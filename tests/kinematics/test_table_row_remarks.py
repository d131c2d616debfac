"""Dashes, words on a row or beside the table, and offsets that are subtracted."""

from math import pi

import numpy as np
import pytest

import kinematics as kin
from tests.support import read

TITLES = "i|theta|d [m]|a [m]|alpha [deg]\n"
LABELLED = TITLES + "1|q1|0.3|0|90\n{}|q2|0|0.4|0\n"
PLAIN = LABELLED.format(2)
MATRIX = "% theta d a alpha\nDH = [0 0.3 0 pi/2;\n0 0 0.4 0]; % "
VECTORS = "d = [0.3, 0]\na = [0, 0.4]\nalpha = [pi/2, 0]\noff = [0, pi/2]\n"
LOOP = VECTORS + "def fk(q):\n    for i in range(2):\n        "


def tip(text, q2=0.0):
    return kin.forward(read(text), [0, q2])[:3, 3]


def latex(text):
    rows = text.replace("|", " & ").replace("\n", " \\\\\n")
    return f"\\begin{{tabular}}{{ccccc}}\n{rows}\\end{{tabular}}\n"


@pytest.mark.parametrize("dash", ["--", "---", r"\textminus ", r"\textendash{}", "$-$", "{--}"])
def test_latex_dashes_are_minus_signs(dash):
    text = latex(f"{TITLES}1|q1|{dash}0.3|0|{dash}90\n2|q2 {dash} 90|0|L|0\n") + f"L = {dash}0.4"
    assert tip(text) == pytest.approx([0, 0, -0.7])


def test_two_signs_elsewhere_are_refused_or_noted():
    with pytest.raises(kin.KinematicsError, match=r"line 3.*dash or two minus signs"):
        read(PLAIN.replace("0.4", "--0.4"))
    assert any("two signs" in note for note in read(PLAIN.replace("q2", "q2 + -90")).notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MATRIX + "Joint 2 is prismatic", [0.4, -pi / 2, 0.3]),
        (TITLES + "1|0|0.3|0|90\n2 (linear)|0|0|0.4|0", [0.4, -pi / 2, 0.3]),
        (TITLES + "1|0|0.3|0|90\nx (prismatic)|0|x|0.4|0", [0.4, -pi / 2, 0.3]),
        (MATRIX + "revolute, reversed", [0, 0, -0.1]),
        (LABELLED.format("2 (reversed)"), [0, 0, -0.1]),
        (LABELLED.format("2 (reversed)").replace("q2", "-q2"), [0, 0, -0.1]),
    ],
)
def test_a_type_or_a_direction_on_a_row_is_applied(text, expected):
    assert tip(text, pi / 2) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *(MATRIX + words for words in ("not prismatic", "alpha reversed", "joint 1 prismatic")),
        *map(LABELLED.format, ("2 (+90°)", "2 (-)", "2 (linear)")),
        PLAIN + "The elbow turns in the opposite direction.",
        PLAIN + "The elbow has a quarter-turn offset.",
        PLAIN + "All dimensions are millimetres.",
        PLAIN + "Angles are in radians.",
        latex(PLAIN).replace("2 &", "% plus 90\n2 &", 1),
    ],
)
def test_other_words_are_listed_and_change_nothing(text):
    assert tip(text, pi / 2) == pytest.approx([0, 0, 0.7])
    assert any(note.startswith("Not used") for note in read(text).notes)


@pytest.mark.parametrize("text", [MATRIX + "Joint 2: elbow (revolute)", LABELLED.format("Codo")])
def test_names_get_no_note(text):
    assert not any(note.startswith("Not used") for note in read(text).notes)


@pytest.mark.parametrize("value", ["L = 0.4 (in meters)", "L = 40 % 40 cm"])
def test_a_unit_beside_a_value_counts_for_more_than_the_title(value):
    text = PLAIN.replace("a [m]", "a [mm]").replace("0.4", "L") + value
    assert tip(text) == pytest.approx([0.4, 0, 0.3])


@pytest.mark.parametrize(
    ("text", "z"),
    [
        (LOOP + "theta = q[i] - off[i]", -0.1),
        (LOOP + "T = T @ dh(q[i] - off[i], d[i], a[i], alpha[i])", -0.1),
        (LOOP + "theta = np.radians(q[i]) - off[i]", -0.1),
        (LOOP + "q[i] -= off[i]", -0.1),
        (LOOP + "theta = q[i] + off[i]", 0.7),
        (LOOP.replace("fk", "ik") + "q[i] = theta[i] - off[i]", 0.7),
    ],
)
def test_offsets_have_the_sign_that_the_script_gives_them(text, z):
    assert tip(text) == pytest.approx([0, 0, z])


def test_limits_from_a_row_of_a_matrix():
    robot = read("lims = [-2 2; -1 0.5];\nL = Link('d', 0.1, 'a', 0.2, 'qlim', lims(2,:));")
    assert (robot.joints[0].lower, robot.joints[0].upper) == (-1, 0.5)


@pytest.mark.parametrize(
    "text",
    [
        "# θ d a α\n0-1 θ1 0.3 0 90\n1-H θ2 0 0.4 0",
        "Link bi θi ai αi\n1 0.3 θ1 (JV) 0 π/2\n2 0 θ2 (JV) 0.4 0",
    ],
)
def test_single_spaced_tables_from_books(text):
    assert tip(text, pi / 2) == pytest.approx([0, 0, 0.7])


def test_a_tool_in_roll_pitch_and_yaw():
    robot = read("DHRobot([RevoluteDH(a=0.3)], tool=SE3.RPY(pi/2, 0, pi/2, order='zyx'))")
    assert np.allclose(kin.forward(robot, [0])[:3, :3], [[0, 0, 1], [1, 0, 0], [0, 1, 0]])
