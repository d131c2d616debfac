"""Tables of joint values as people save them, and what is found wrong with the motion."""

from dataclasses import replace

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, read_text
from kinematics.motion import DEGREE, contact_times, joint_findings, read_samples, samples_of
from tests.support import arm

Q = np.radians([[10, 20.5], [11, -21], [12.5, 22]])
ROWS = "0,10,20.5\n0.5,11,-21\n1,12.5,22\n"
BARE = "10,20.5\n11,-21\n12.5,22\n"
GERMAN = ROWS.replace(",", ";").replace(".", ",")


def read(text, robot="planar-2r"):
    return read_samples(TextFile("mine.csv", text), arm(robot))


@pytest.mark.parametrize(
    ("text", "asks", "timed"),
    [
        (ROWS, True, True),
        (BARE, True, False),
        (f"```csv\n{BARE}```", True, False),
        (GERMAN, True, True),
        (GERMAN.replace(";", "\t"), True, True),
        (GERMAN.replace(";", " "), True, True),
        (ROWS.replace(",", "   "), True, True),
        (ROWS.replace("\n", ";\n").replace(",", ", "), True, True),
        (ROWS.replace("\n", ",,\n") + ",,,,\n", True, True),
        ("[[10, 20.5],\n [11, -21],\n [12.5, 22]]", True, False),
        ('"10","20,5"\n"11","−21"\n"12,5","22"', True, False),
        ("10°,20.5°\n11°,-21°\n12.5°,22°", False, False),
        ("Time (s),Joint 1 (deg),Joint 2 (deg)\n" + ROWS, False, True),
        ("sep=;\nZeit;θ1 [°];θ2 [°]\n" + GERMAN, False, True),
        ("# t q1_deg q2_deg\n" + ROWS.replace(",", " "), False, True),
        ("Lab 3\n# angles in degrees\nt,shoulder,elbow\n" + ROWS + "# end", False, True),
        ("t,q1,q2\ns,deg,deg\n" + ROWS, False, True),
        ("q2,q1,t_ms,note\n20.5,10,2000,a\n-21,11,2500,\n22,12.5,3000,b", True, True),
        (",0,1\n0,10,20.5\n1,11,-21\n2,12.5,22", True, False),
        (",q0,q1\n0,10,20.5\n1,11,-21\n2,12.5,22", True, False),
        ("0,1,2\n0.0" + ROWS[1:], True, True),
        (ROWS.replace("0.5,11,-21\n", "0.5,11,-21\n" * 2), True, True),
    ],
)
def test_a_table_as_people_save_it(text, asks, timed):
    table = read(text)
    samples = table.samples(arm("planar-2r"), DEGREE if asks else np.nan)
    assert samples.q == pytest.approx(Q) and samples.timed == timed
    assert (table.largest_bare_angle is not None) == asks
    assert not timed or samples.time == pytest.approx([0, 0.5, 1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,q1,q2\n0,1,2\n1,l,2", "line 3, column 2: 'l' is not"),
        ("0,1,nan\n1,1,2", "line 1, column 3: 'nan' is not"),
        ("0,1,2\n\n1,1", "line 3, column 3: A value is missing"),
        ("0,1,2\n1,1,2,5\n2,1,2", "line 2: It has 4 values"),
        ("t,q1,q2\n0,1,2\n2,1,2\n1,1,2", "line 4: The time must rise"),
        ("t,q1,q2,q3\n0,1,2,3", "line 1: It has the joints q1, q2, q3"),
        ("q1,q2,q3\n0,1,2\n1,1,2", "line 1: It has the joints"),
        ("t,q1,q2\n#DIV/0!,#N/A,#N/A\n1,1,2", "line 2, column 1: '#DIV/0!' is not"),
        ("t,x,y\n0,1,2", "tool positions"),
        ("1,2,3,4,5\n1,2,3,4,5", "each time in a row"),
        ("q1 [mm],q2\n1,2", "line 1, column 1: Its unit cannot be 'mm'"),
        ("q1,q2", "no rows of numbers"),
        pytest.param("1,2\n" * 100_001, "line 100001: .* 100,000 rows", id="long"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(text, words):
    with pytest.raises(kin.RobotFileError, match=f"mine.csv.*{words}"):
        read(text).samples(arm("planar-2r"))


@pytest.mark.parametrize("timing", list(kin.Timing))
def test_an_exported_plan_comes_back_with_nothing_wrong(tmp_path, timing):
    robot = arm("stanford")
    ends = [robot.home, robot.home + 0.2]
    program = [kin.Waypoint(kin.forward(robot, q), name="a, b; c", q=q, speed=1) for q in ends]
    motion = kin.plan_motion(robot, program, timing=timing)
    kin.save_trajectory(motion, tmp_path / "plan.csv")
    samples = read_samples(read_text(tmp_path / "plan.csv"), robot).samples(robot, np.nan)
    assert samples.q == pytest.approx(motion.q, abs=1e-9) and not joint_findings(robot, samples)


def test_each_fault_is_found_where_it_is():
    robot = arm("planar-2r")
    joints = (kin.Joint("a", lower=-1, upper=1, speed=1, acceleration=1), kin.Joint("b"))
    robot, t = replace(robot, joints=joints, given_home=np.zeros(2)), np.linspace(0, 1, 101)
    q = np.column_stack([2 * t**2, (t + 2.5 + np.pi) % (2 * np.pi) - np.pi])
    found = joint_findings(robot, samples_of(robot, q, t, ""))
    assert [(f.fault, round(f.start, 2), round(f.end, 2)) for f in found] == [
        ("rate", 0, 1),
        ("rate", 0.25, 1),
        ("jump", 0.64, 0.65),
        ("limit", 0.71, 1),
    ]
    assert "229.18°/s²" in found[0].words and "whole turn" in found[2].words


def test_contacts_are_looked_for_between_the_rows():
    robot = arm("planar-2r")
    times = contact_times(robot, samples_of(robot, [[0, 0], [0, 0], [1, 0]], [0, 50, 51], ""))
    assert np.diff(np.interp(times, [50, 51], [0, 1])).max() <= 0.01 + 1e-9
