"""What stands beside a table: units in comments, poses, other tables and limits."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.formats import DoubtKind, TextFile, read_table
from tests.support import read

LINKS = "\nL(1)=Link([0 {} 0 pi/2]);\nL(2)=Link([0 0 {} 0]);"
CSV = "i,theta,d,a,alpha\n1,q1,0.3,0,90\n2,q2,0,0.25,0\n"
NAMED = CSV.replace("0.3", "L1").replace("0.25", "L2")
SPACED = CSV.replace(",", " ")
VECTORS = "\nalpha = [pi/2, 0]\na = [0, 0.25]\nd = [0.3, 0]"
TIP = (0.25, 0, 0.3)


def tip(robot):
    return kin.forward(robot, np.zeros(robot.dof))[:3, 3]


def markdown(text):
    head, *rows = (f"| {line.replace(',', ' | ')} |\n" for line in text.splitlines())
    return head + "|---" * (head.count("|") - 1) + "|\n" + "".join(rows)


def latex(text):
    rows = (line.replace(",", " & ") + " \\\\\n\\hline\n" for line in text.splitlines())
    return "\\begin{tabular}{ccccc}\n" + "".join(rows) + "\\end{tabular}\n"


FORMS = [str, markdown, latex, lambda t: t.replace(",", "\t"), lambda t: t.replace(",", "   ")]


@pytest.mark.parametrize(
    "text",
    [
        "L1 = 300; % mm\nL2 = 250; % mm" + LINKS.format("L1/1000", "L2*1e-3"),
        "L1 = 300; % mm\nL2 = 25; % cm" + LINKS.format("L1", "L2"),
        "L1 = 300; % mm\nL2 = 25; % cm" + LINKS.format("0.001*L1", "L2/100"),
        "L1 = 300; % mm\nL2 = 250; % mm" + LINKS.format("(L1 + 300)/2000", "(2*L2 - 250)/1000"),
        "L1 = 300e-3; % [mm]\nL2 = 250e-3;" + LINKS.format("L1", "L2"),
        "L1 = 0.3; % mm\nL2 = 0.25; % mm" + LINKS.format("L1", "L2"),
        "L1 = 300; % mm\nL2 = 250; % mm" + LINKS.format("L1/10", "L2/10"),
        "L1 = 300; L2 = 250; s = 1/1000;" + LINKS.format("L1*s", "L2/1000"),
        "L1 = 300 # mm\nL2 = 250 # mm\nd = np.array([L1, 0])/1000\na = [0, L2/1000]\nalpha = [pi/2, 0]",
        NAMED + "\\begin{align*}\nL1 &= 0.3 \\\\\nL2 &= 0.25\n\\end{align*}",
        NAMED + "\\begin{align}\nL_1 &= 30\\,\\text{cm} & L_2 &= 0.25\\,\\text{m}\n\\end{align}",
        NAMED + "\\begin{eqnarray}\nL_1 & = & 0.3 \\\\\nL_2 &=& 0.25\n\\end{eqnarray}",
    ],
)
def test_names_have_their_values_in_metres(text):
    robot = read(text)
    assert tip(robot) == pytest.approx(TIP)
    assert robot.parameters == pytest.approx(dict(zip(robot.parameters, (0.3, 0.25), strict=True)))
    assert not any("Check the unit" in note for note in robot.notes)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.integers(30, 900),
    st.sampled_from([("mm", "/1000", 1e-3), ("mm", "*1e-3", 1e-3), ("cm", "/100", 0.01)]),
    st.sampled_from(["", " % {}", " % [{}]", " % in {}"]),
    st.booleans(),
)
def test_a_comment_does_not_change_what_a_script_computes(size, way, comment, in_vectors):
    unit, conversion, factor = way
    remark = comment.format(unit)
    text = (
        f"d = [{size} 0]{conversion};{remark}\na = [0 40]{conversion};{remark}\nalpha = [pi/2 0];"
        if in_vectors
        else f"h = {size};{remark}\nr = 40;{remark}"
        + LINKS.format("h" + conversion, "r" + conversion)
    )
    assert tip(read(text)) == pytest.approx((40 * factor, 0, size * factor))


@pytest.mark.parametrize(
    ("header", "d", "a", "unit"),
    [
        ("d [mm],a [mm]", 0.3, 0.25, "m"),
        ("d [m],a [m]", 300, 250, "mm"),
        ("d,a", 0.3, "0.25 mm", "m"),
    ],
)
def test_an_arm_of_an_unlikely_size_is_a_doubt(header, d, a, unit):
    file = TextFile("arm.csv", f"theta,{header},alpha\nq1,{d},0,90\nq2,0,{a},0")
    first = read_table(file)
    assert any("Check the unit of length" in note for note in first.robot.notes)
    key = [doubt.key for doubt in first.doubts if doubt.kind is DoubtKind.LENGTH_UNIT][-1]
    second = read_table(file, {key: unit})
    assert tip(second.robot) == pytest.approx(TIP)
    assert key in [doubt.key for doubt in second.doubts]
    assert not any("Check the unit" in note for note in second.robot.notes)


@pytest.mark.parametrize(
    ("theta", "degrees", "default"),
    [
        ("np.deg2rad([30, 45])", [30, 45], "pose"),
        ("[30 90]*pi/180", [30, 90], "pose"),
        ("[30, 45]", [30, 45], "pose"),
        ("np.radians([0, -90])", [0, -90], "offset"),
        ("[0, pi/2]", [0, 90], "offset"),
        ("[0, 80]  # offsets", [0, 80], "offset"),
    ],
)
def test_numbers_of_theta_are_a_pose_or_offsets(theta, degrees, default):
    file = TextFile("arm.py", f"theta = {theta}{VECTORS}")
    doubt = next(d for d in read_table(file).doubts if "pose" in d.choices)
    assert doubt.chosen == default
    for answer, offsets in (("pose", [0, 0]), ("offset", degrees)):
        rows = read_table(file, {doubt.key: answer}).robot.description.rows
        assert np.degrees([row.theta for row in rows]) == pytest.approx(offsets)


def test_a_pose_leaves_a_prismatic_joint_its_theta():
    robot = read(f"theta = [30, 45]{VECTORS}\ntypes = 'RP'")
    assert [joint.prismatic for joint in robot.joints] == [False, True]
    assert np.degrees([row.theta for row in robot.description.rows]) == pytest.approx([0, 45])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "values",
    [
        "Parameter,Value,Unit\nL1,30,cm\nL2,25,cm\n",
        "Symbol,Description,Value\nL1,Base height,300 mm\nL2,Upper arm,250 mm\n",
        "Part,Symbol,Value (cm)\nBase,L1,30\nArm,L2,25\n",
        "L1,L2\n300,250\n",
        "Name,L1,L2\nValue (cm),30,25\n",
    ],
)
def test_values_in_another_table(form, values):
    for parts in ((NAMED, values), (values, NAMED)):
        robot = read("\n".join(map(form, parts)))
        assert tip(robot) == pytest.approx(TIP)
        assert not any("not read" in note for note in robot.notes)


def test_a_table_of_values_as_wide_as_the_table_is_no_rows():
    text = "theta d a alpha\nq1 L1 L2 0\nq2 L3 L4 0\n\nL1 L2 L3 L4\n100 50 200 200"
    assert tip(read(text)) == pytest.approx(TIP)
    assert read("theta,d,a,alpha\nq1,0.3,0,90\n\nq2,d2,a2,al2\nq3,0,0.2,0").dof == 3


def test_a_name_may_be_converted_only_in_the_tool_or_a_limit():
    robot = read(
        "t = 250; % mm\ns = 200; % mm\nL(1)=Link([0 0.3 0 0]);\nL(2)=Link([0 0 0 0 1]);\n"
        "L(2).qlim = [0 s]/1000;\nR = SerialLink(L);\nR.tool = transl(t/1000, 0, 0);"
    )
    assert tip(robot) == pytest.approx(TIP)
    assert robot.joints[1].upper == pytest.approx(0.2)


def limits(robot):
    return np.degrees([end for joint in robot.joints for end in (joint.lower, joint.upper)])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "table",
    [
        "Joint,Min,Max\n1,-170,170\n2,-60,90\n",
        "Axis,Max (deg),Min (deg),Speed,Torque\nJ2,90,-60,100,5\nJ1,170,-170,100,5\n",
        "Max,Min,Joint\n170,-170,1\n90,-60,2\n",
        "Variable,Range\nq1,±170°\nq2,-60..90\n",
        "Joint,1,2\nMin,-170,-60\nMax,170,90\n",
    ],
)
def test_limits_in_another_table(form, table):
    for parts, gap in (((CSV, table), "\n"), ((CSV, table), ""), ((table, CSV), "\n## Arm\n")):
        robot = read(gap.join(map(form, parts)))
        assert limits(robot) == pytest.approx([-170, 170, -60, 90])
        assert tip(robot) == pytest.approx(TIP)


@pytest.mark.parametrize(
    "words",
    [
        "q1: -170° to 170°\nq2 = ±90°\n",
        "Joint limits: q1: -170..170, q2: ±90\n",
        "Joint 1: -170° to 170°\nJoint 2: +90° to -90°\n",
        "q1: -170°–170°\nq2: -90 - 90\n",
        "θ1 = ±170°, θ2: [-90, 90]\n",
        "Axis 1 turns from -170 to 170 degrees, and axis 2 is between -90 and 90.\n",
    ],
)
def test_limits_in_words(words):
    for text in (CSV + words, words + CSV, SPACED + words, CSV.replace("q", "θ") + words):
        assert limits(read(text)) == pytest.approx([-170, 170, -90, 90])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("\nLink,Mass,x,y,z\n1,3.7,0,0.1,0\n2,8.1,0.2,0,0.1", "table on line 5 was not read"),
        ("\nJoint,Offset\nJ1,0\nJ2,-90", "table on line 5 was not read"),
        ("\nq1,-170,170\nq2,-90,90", "Line 5 has numbers"),
        ("Every joint turns ±170°.", "limits on line 4 were not read"),
        ("Limits\nshoulder: -170 / 170 or -90..90", "limits on line 5 were not read"),
        ("q1: -170 170", "limits on line 4 were not read"),
        ("Joint 3: ±90°", "range of joint 3 on line 4 was left out"),
        ("Joint 2: 0 to 200 mm", "range of joint 2 on line 4 was left out"),
    ],
)
def test_what_is_not_read_gets_a_note(text, note):
    robot = read(CSV + text)
    assert tip(robot) == pytest.approx(TIP)
    assert np.isinf(limits(robot)).all()
    assert any(note in each for each in robot.notes), robot.notes


@pytest.mark.parametrize(
    "text",
    [
        "Revolute(std):  theta=q1  d=0.3  a=0  alpha=1.571  offset=0\n"
        "Revolute(std):  theta=q2  d= 0  a= 0.25  alpha=0  offset=0",
        "Joint  1  2\na (m)  0  0.25\nd (mm)  300  0\nα (rad)  π/2  0\nθ (rad)  θ1  θ2",
        "du = pi/180;\nL(1)=Link('d',300,'alpha',90*du);\nL(2)=Link('d',0,'a',250);",
    ],
)
def test_other_forms(text):
    robot = read(text)
    assert tip(robot) == pytest.approx(TIP)
    assert robot.description.rows[0].alpha == pytest.approx(np.pi / 2, abs=1e-3)
    assert not robot.parameters


def test_a_range_with_the_dash_of_latex():
    text = latex("theta,d,a,alpha,Range\nq1,0.3,0,90,$-60$--$120$\nq2,0,0.25,0,0--90")
    assert limits(read(text)) == pytest.approx([-60, 120, 0, 90])


def test_limits_in_toml_may_be_expressions(tmp_path):
    (path := tmp_path / "arm.toml").write_text(
        'format = 2\nconvention = "dh"\nlength_unit = "mm"\n[parameters]\nstroke = 200\n'
        '[[joint]]\na = 300\nlimits = ["-pi/2", 120]\n'
        '[[joint]]\ntype = "prismatic"\nlimits = [10, "stroke"]\n'
    )
    ends = [end for joint in kin.load_robot(path).joints for end in (joint.lower, joint.upper)]
    assert ends == pytest.approx([-np.pi / 2, 2 * np.pi / 3, 0.01, 0.2])


@pytest.mark.parametrize(
    ("values", "noted"), [("L1 = 30, L2 = 20 cm", True), ("L1 = 30, L2 = 200 mm", False)]
)
def test_a_value_in_another_unit_than_the_headers_is_noted(values, noted, tmp_path):
    (tmp_path / "arm.txt").write_text(
        f"a (mm)  alpha  d (mm)  theta\n0  90  L1  q1\nL2  0  0  q2\n{values}"
    )
    robot = kin.load_robot(tmp_path / "arm.txt")
    assert robot.parameters == pytest.approx({"L1": 0.03, "L2": 0.2})
    assert any("given in cm" in note for note in robot.notes) == noted
