"""Text around a table is applied, or else it gets a note."""

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, latex_text, numpy_text, read_table
from kinematics.formats.tables.reader import read_table_file
from tests.support import read

TEXT = "i θ d a α\n1 θ1 0.3 0 90\n2 θ2 0 0.25 0\n3 θ3 0 0.2 0\n"
MATRIX = "\n% theta d a alpha\nDH=[q1 0.3 0 pi/2;q2 0 0.25 0;q3 0 0.2 0];\n"
SCARA = "Link a alpha d theta\n1 0.25 0 0.3 θ1\n2 0.2 180 0 θ2\n3 0 0 d3 0\n"
LABELLED = "Joint,theta,d,a,alpha\n{},0,0.3,0.25,0\n{},0,0,0.2,180\n{},0,0,0,0"
UPRIGHT, LEVEL = (0, 0, 0.75), (0.45, 0, 0.3)


def unused(robot):
    return [note for note in robot.notes if note.startswith("Not used")]


def assert_tip(robot, q, tip):
    assert kin.forward(robot, q)[:3, 3] == pytest.approx(tip, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "syms q1 q2 q3\nq2=q2+pi/2;" + MATRIX,
        "q2=q2+pi/4;\nq2=q2+pi/4;" + MATRIX,
        "def fk(theta1,theta2,theta3):\n    theta2 += np.pi/2\n    # theta d a alpha\n"
        "    DH=[[theta1,0.3,0,np.pi/2],[theta2,0,0.25,0],[theta3,0,0.2,0]]",
        TEXT + "offset = [0, 90, 0]",
        TEXT + "theta_offset = [0, pi/2, 0]",
        TEXT + "Joint offsets: 0, 90, 0",
        TEXT + "Offsets = [0 90 0] deg",
        "i,alpha_i_1,a_i_1,d_i,theta_i\n1,0,0,0.3,q1\n2,90,0,0,q2+90\n3,0,0.45,0,q3",
        "alpha=[0 pi/2 0]; % alpha(i-1)\na=[0 0 0.45];\nd=[0.3 0 0];\noffset=[0 pi/2 0];",
    ],
)
def test_the_arm_stands_upright(text):
    assert_tip(robot := read(text), np.zeros(3), UPRIGHT)
    assert not unused(robot)


@pytest.mark.parametrize(
    "text",
    [
        "q4=-(q2+q3);" + MATRIX.replace("];", ";q4 0 0.1 0];"),
        TEXT + "4 θ4 0 0.1 0\nwhere θ4 = -(θ2 + θ3)",
    ],
)
def test_a_coupled_hand_stays_level(text):
    assert_tip(read(text), [0, np.pi / 2, 0], (0.1, 0, 0.75))


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (TEXT + "\nNote: joint 2 has an offset of 90 degrees.", 6),
        (TEXT + "Joint 2 is reversed.", 5),
        (TEXT + "offset = [0, 90]", 5),
        (MATRIX + "q2=q2+pi/2;", 4),
        ("q2=q2*pi/180;" + MATRIX, 1),
        (MATRIX + "tool_length = 0.1;", 4),
    ],
)
def test_what_is_not_used_gets_one_note(text, line):
    assert_tip(robot := read(text), np.zeros(3), LEVEL)
    (note,) = unused(robot)
    assert note.startswith(f"Not used: line {line}, '{text.splitlines()[line - 1]}")


@pytest.mark.parametrize(
    "text",
    [
        LABELLED.format("R", "R", "P"),
        LABELLED.format("1 (R)", "2 (R)", "3 (P)"),
        LABELLED.format("1", "2", "3 (prismatic)"),
        SCARA + "θ1 = 30°, θ2 = 45°, d3 = 0.1",
        SCARA + "Joint 3 is prismatic.\nd3 = 0.1",
    ],
)
def test_the_last_joint_slides(text):
    assert_tip(robot := read(text), [0, 0, 0.05], (0.45, 0, 0.25))
    assert not unused(robot)


def test_a_length_on_its_own_is_no_pose():
    assert_tip(read(SCARA + "d3 = 0.1"), [0, 0], (0.45, 0, 0.2))


def test_odd_numbers_under_theta_may_be_a_pose():
    file = TextFile("arm.csv", "theta,d,a,alpha\n30,0.3,0,90\n0,0,0.45,0")
    assert_tip(robot := read_table_file(file), [-np.pi / 6, 0], LEVEL)
    assert any("read as offsets" in note for note in robot.notes)
    assert_tip(read_table(file, {"column:theta": "pose"}).robot, [0, 0], LEVEL)


def test_values_after_colons_are_no_rows():
    robot = read(TEXT.replace("0.3", "L1").replace("0.25", "L2") + "L1: 0.3 m\nL2: 0.25 m")
    assert_tip(robot, np.zeros(3), LEVEL)
    assert not any("not read" in note for note in robot.notes)


@pytest.mark.parametrize("name", ["stanford", "panda", "scorbot", "iiwa-on-rail", "ur5e"])
def test_all_of_an_export_is_used(name, tmp_path):
    kin.save_robot(robot := kin.load_robot(name), path := tmp_path / "arm.csv")
    for text in (path.read_text(encoding="utf-8"), latex_text(robot), numpy_text(robot)):
        assert not unused(read(text))


def test_pasted_screws_are_not_offered_as_a_dh_table():
    text = kin.formats.numpy_text(kin.load_robot("spatial-3r"))
    reading = kin.formats.read_table(kin.formats.TextFile("Pasted", text))
    assert reading.robot is None
