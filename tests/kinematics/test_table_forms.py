"""Tables as they come from books, papers and scripts, against plain products of matrices."""

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile, latex_text, numpy_text, read_table
from tests.support import ROOT, dh_product, read, shift, turn

CASES = ROOT / "tests" / "cases" / "tables"
RIGHT = np.pi / 2
ROWS = [kin.DhRow(0.025, -RIGHT, 0.4, 0), kin.DhRow(0.455, 0, 0, -RIGHT), kin.DhRow(0, RIGHT, 0, 0)]
Q = [0.3, -0.7, 0.2]


def product(q=Q, modified=False):
    return dh_product(ROWS, [0, 0, 1], q, modified=modified)


@pytest.mark.parametrize(
    ("name", "degrees", "position"),
    [
        ("offset_column", (0, 0, 0), (0, 0, 0.75)),
        ("offset_only", (0, 0, 0), (0, 0, 0.75)),
        ("mixed_angles", (0, 0, 0), (0, 0, 0.75)),
        ("coupled_minus", (0, 30, 50), (0.3451, 0, 0.5782)),
        ("coupled_plus", (0, 30, 50), (0.1481, 0, 0.6129)),
        ("reversed_joint", (20, 30, 50), (0.0532, -0.0194, 0.7044)),
        ("symbolic_lengths", (0, 0, 0), (0.45, 0, 0.3)),
        *((path.stem, (0, 30, 50), (0.2512, 0, 0.622)) for path in sorted(CASES.glob("form_*"))),
    ],
)
def test_the_known_cases(name, degrees, position):
    robot = kin.load_robot(CASES / f"{name}.csv")
    assert kin.forward(robot, np.radians(degrees))[:3, 3] == pytest.approx(position, abs=6e-5)


STANDARD = {
    "units row": "theta,d,a,alpha\ndeg,mm,mm,deg\nq1,400,25,-90\nq2-90,0,455,0\n0,q3,0,90",
    "units row in spaces": """i theta d a alpha
  [rad] [cm] [cm] [deg]
1 q1 40 2.5 -90
2 q2 - pi/2 0 45.5 0
3 0 q3 0 90""",
    "fence and prose": """# My arm

The table has d, a and alpha for 3 joints, where:

```text
| Joint $i$ | $\\theta_i$ | $d_i$ (mm) | $a_i$ (mm) | $\\alpha_i$ |
|:-:|:-:|:-:|:-:|:-:|
| 1 | $\\theta_1$ | $d_1$ | $a_{1}$ | $-90^\\circ$ |
| 2 | $\\theta_2 - 90^{\\circ}$ | 0 | $a_2$ | 0 |
| 3 | 0 | $d_3$ | 0 | $+90°$ |
```
Here $d_1 = 400$ mm, $a_1 = 25$ mm and $a_2=455$ mm.
""",
    "second table of values": """| θ | d | a | α |
|---|---|---|---|
| q1 | l_1 | l2 | −π/2 |
| q2 − π/2 | 0 | l₃ | 0 |
| 0 | q3 | 0 | π/2 |

|    | length (cm) |
| -- | --- |
| l1 | 40 |
| l2 | 2.5 |
| l3 | 45.5 |
""",
    "tabular": r"""\begin{table}[h]\centering
\caption{DH parameters, with $L_1 = 0.4$ m}
\begin{tabular}{|c|c|c|c|c|} \hline
\textbf{Link} & $a_i$ & $\alpha_i$ & $d_i$ & $\vartheta_i$ \\ \hline\hline
1 & $0{,}025$ & $-\frac{\pi}{2}$ & $L_1$ & $\vartheta_1^{*}$ \\ % the waist
2 & \SI{455}{\milli\metre} & 0 &
   0 & $\vartheta_2^*-\dfrac\pi2$ \\[2pt]
3 & 0 & $\pi/2$ & $d_3^\ast$ & 0 \\ \bottomrule
\end{tabular}\end{table}""",
    "one line of LaTeX": r"\begin{bmatrix}\theta & d & a & \alpha\\q_1&0.4&0.025&-\pi/2\\"
    r"q_2-\pi/2&0&0.455&0\\0&q_3&0&\pi/2\end{bmatrix}",
    "values in cells": """i;θ;d;a;α
1;θ1;d1 = 0,4;a1=0,025;-90
2;θ2-90;-;a2 = 0,455;0
3;θ3 = 0;d3;0;90""",
    "long titles": """Joint  Joint angle  Link offset  Link length  Link twist
Joint 1  q1  0.4  0.025  -90
Joint 2  q2 - 90  0  0.455  0
Joint 3  0  q3  0  90""",
    "single spaces": """Link θi di (m) ai (m) αi (deg)
1 θ1 0.4 0.025 −90
2 θ2 − 90 0 0.455 0
3 0 d3 0 90""",
    "savetxt": """# sigma theta d a alpha
0 0 0.4 0.025 -1.5708
0 -1.5708 0 0.455 0
1 0 0 0 1.5708""",
    "on its side": """Joint,1,2,3
theta,q1,q2-90,0
d [mm],400,0,q3
a [mm],25,455,0
alpha,-90,0,90""",
    "definitions after": """theta,d,a,alpha
q1,H,R,-90
q2+phi,0,L-R,0
0,q3,0,90

H = 400 mm; R = 25mm
L = 2*240 mm,,,
phi = -pi/2""",
    "matlab print": """robot =

Arm:: 3 axis, RRP, stdDH, slowRNE
+---+-----------+-----------+-----------+-----------+-----------+
| j |     theta |         d |         a |     alpha |    offset |
+---+-----------+-----------+-----------+-----------+-----------+
|  1|         q1|        0.4|      0.025|    -1.5708|          0|
|  2|         q2|          0|      0.455|          0|    -1.5708|
|  3|          0|         q3|          0|     1.5708|          0|
+---+-----------+-----------+-----------+-----------+-----------+
""",
    "print in a comment": """% +---+-------+-----+-------+--------+--------+
% | j | theta |   d |     a |  alpha | offset |
% +---+-------+-----+-------+--------+--------+
% |  1|     q1|  0.4|  0.025| -1.5708|       0|
% |  2|     q2|    0|  0.455|       0| -1.5708|
% |  3|      0|   q3|      0|  1.5708|       0|
x = 1;
""",
    "python print": """DHRobot: Arm, 3 joints (RRP), dynamics, standard DH parameters
┌───────────┬─────┬───────┬────────┬─────────┬────────┐
│    θⱼ     │ dⱼ  │  aⱼ   │   ⍺ⱼ   │   q⁻    │   q⁺   │
├───────────┼─────┼───────┼────────┼─────────┼────────┤
│  q1       │ 0.4 │ 0.025 │ -90.0° │ -170.0° │ 170.0° │
│  q2 - 90° │   0 │ 0.455 │   0.0° │ -170.0° │ 170.0° │
│      0.0° │  q3 │     0 │  90.0° │     0.1 │    0.5 │
└───────────┴─────┴───────┴────────┴─────────┴────────┘

┌──────┬─────┬────────┬─────┐
│ name │ q0  │ q1     │ q2  │
├──────┼─────┼────────┼─────┤
│   qr │  0° │ -17.2° │  0  │
└──────┴─────┴────────┴─────┘
""",
    "link vectors": """clear; l1 = 0.4; l2 = 0.455;  % metres
% l2 = 9;
%            theta d   a     alpha
L(1) = Link([0     l1  0.025 -pi/2]);
L(3) = Link([0, 0, 0, pi/2, 1], 'standard');
L(2) = Link([0     0   l2    0     0 -pi/2]);
% L(4) = Link([0 0 1 0]);
robot = SerialLink(L, 'name', 'Arm');
""",
    "link names": """deg = pi/180;
L2 = Link('a', 0.455, 'd', 0, 'alpha', 0); L2.offset = -90*deg;
L1 = Revolute('d', 0.4, ...  the base
     'a', 0.025, 'alpha', -pi/2, 'I', [0, 0.35, 0, 0, 0, 0], 'qlim', [-170 170]*deg);
L3 = Link('theta', 0, 'a', 0, 'alpha', deg2rad(90), 'qlim', [0.1 0.5]);
bot = SerialLink([L1 L2 L3]);
""",
    "old link": """L{1} = link([-pi/2 0.025 0 0.4 0]);
L{2} = link([0 0.455 0 0 0 -pi/2]);
L{3} = link([pi/2 0 0 0 1]);""",
    "python links": '''import numpy as np
from roboticstoolbox import DHRobot, RevoluteDH, PrismaticDH

class Arm(DHRobot):
    """An arm's model."""
    def __init__(self):
        d1, a1 = 0.4, 0.025
        lengths = [0.455, 0]
        super().__init__([
            rtb.RevoluteDH(
                d=d1,  # the base
                a=a1,
                alpha=-np.pi / 2,
                qlim=np.radians([-170, 170]),
            ),
            RevoluteDH(0, lengths[0], 0, -math.pi/2, m=2.0),
            PrismaticDH(alpha=90 * np.pi / 180, qlim=[0.1, 0.5])
        ], name="Arm")
''',
    "a loop": """a = [0.025, 0.455, 0]
d = [0.4, 0, 0]
alpha = np.array([-90, 0, 90]) * pi / 180
o = [0, -pi/2, 0]
s = [0, 0, 1]
for j in range(3):
    links.append(DHLink(d=d[j], a=a[j], alpha=alpha[j], offset=o[j], sigma=s[j]))""",
    "vectors": """robot.DH.theta = '[q(1) q(2)-pi/2 0]';
robot.DH.d = '[0.4 0 q(3)]';
robot.DH.a = '[0.025 0.455 0]';
robot.DH.alpha = '[-pi/2 0 pi/2]';""",
    "python vectors": """a_mm = np.array([25, 455,
   0])
d_mm = (400, 0, 0)
alpha = np.deg2rad([-90, 0, 90])
offset = [0, -np.pi/2, 0]
types = ['R', 'R', 'P']""",
    "matlab matrix": """syms q1 q2 q3
%     a     alpha  d   theta
DH = [0.025 -pi/2  0.4 q1;
 0.455 0 0 q2-pi/2
 0 pi/2 q3 0];""",
    "python matrix": """dh = np.array([
    # d, theta, a, alpha
    [0.4, q[0], 0.025, -pi/2],
    [0, q[1] - pi/2, 0.455, 0],
    [q[2], 0, 0, pi/2],
])""",
    "printed links": """L =
Revolute(std): theta=q1, d=0.4, a=0.025, alpha=-1.5708, offset=0
Revolute(std): theta=q2, d=0, a=0.455, alpha=0, offset=-1.5708
Prismatic(std): theta=0, d=q3, a=0, alpha=1.5708, offset=0""",
    "a column of variables": """variable theta d a alpha
q1 0 0.4 0.025 -90
q2 -90 0 0.455 0
d3 0 0 0 90
Table 3.1 shows these links""",
    "dictionaries": """rows = [
  {"d": 0.4, "a": 0.025, "alpha": -90, "type": "R"},
  {"theta": -90, "d": 0, "a": 0.455, "alpha": 0, "type": "R"},
  {"d": 0, "a": 0, "alpha": 90, "type": "P"},
]""",
    "r for a": "alpha,d,theta,r\n-90,0.4,q1,0.025\n0,0,q2-90,0.455\n90,q3,0,0",
    "serial link matrix": """dh = [0 0.4 0.025 -pi/2 0 0; 0 0 0.455 0 0 -pi/2; 0 0 0 pi/2 1 0];
r = SerialLink(dh);""",
}
MODIFIED = {
    "craig": """i  α_{i−1}  a_{i−1}  d_i  θ_i
1  −90°  0.025  0.4  θ1
2  0  0.455  0  θ2−90°
3  90°  0  d3  0""",
    "banner": STANDARD["matlab print"].replace("stdDH", "modDH"),
    "links": STANDARD["link vectors"]
    .replace("]);", "], 'modified');")
    .replace("standard", "modified"),
    "python": STANDARD["python links"].replace("DH(", "MDH("),
    "stated": 'convention = "modified"\n' + STANDARD["units row"],
    "caption": "Table 2: Modified Denavit-Hartenberg parameters\n" + STANDARD["units row"],
    "khalil": "j σj αj dj θj rj\n1 0 -90 0.025 q1 0.4\n2 0 0 0.455 q2-90 0\n3 1 90 0 0 r3",
}


@pytest.mark.parametrize("text", STANDARD.values(), ids=STANDARD)
def test_every_form_gives_the_same_arm(text):
    robot = read(text)
    assert robot.joint_letters == "RRP"
    assert kin.forward(robot, Q) == pytest.approx(product(), abs=2e-5)
    assert not [note for note in robot.notes if "No value" in note or "not read" in note]


@pytest.mark.parametrize("text", MODIFIED.values(), ids=MODIFIED)
def test_every_way_to_say_modified(text):
    robot = read(text)
    assert kin.forward(robot, Q) == pytest.approx(product(modified=True), abs=2e-5)
    assert not robot.parameters.keys() - {"l1", "l2", "d1", "a1", "lengths0"}


@pytest.mark.parametrize("form", ["python print", "link names", "python links"])
def test_the_toolboxs_limits(form):
    robot = read(STANDARD[form])
    assert (robot.upper[0], robot.lower[2], robot.upper[2]) == pytest.approx(
        (np.radians(170), 0.1, 0.5)
    )


@pytest.mark.parametrize("suffix", [".txt", ".md", ".tex", ".m", ".py"])
def test_a_script_is_read_and_never_run(tmp_path, suffix):
    path, trace = tmp_path / f"arm{suffix}", tmp_path / "ran"
    path.write_text(f"open({str(trace)!r}, 'w')\n" + STANDARD["python links"])
    assert (kin.load_robot(path).name, trace.exists()) == ("Arm", False)


@pytest.mark.parametrize(
    "text",
    [
        STANDARD["python links"].replace("m=2.0", "flip=True"),
        STANDARD["link names"].replace("'d', 0, 'alpha', 0", "'d', 0, 'flip', 'alpha', 0"),
        STANDARD["python print"].replace(" q2 - 90°", "-q2 - 90°"),
        "theta,d,a,alpha,sign,type\n0,0.4,0.025,-90,1,R\n-90,0,0.455,0,-1,R\n0,0,0,90,+1,P",
    ],
)
def test_a_flipped_joint_keeps_its_offset(text):
    assert kin.forward(read(text), Q) == pytest.approx(product(np.multiply(Q, [1, -1, 1])))


@pytest.mark.parametrize(
    ("form", "more"),
    [
        ("python print", "│ tool │ t = 0, 0.02, 0.1; rpy/xyz = -45°, 0°, 30° │"),
        ("matlab print", "tool:    t = (0, 0.02, 0.1), RPY/xyz = (-45, 0, 30) deg"),
        ("link names", "bot.tool = transl(0, 0.02, 0.1) * trotx(pi/6) * trotz(-45, 'deg');"),
        (
            "python links",
            "T = SE3(0, 0.02, 0.1) @ SE3.Rx(30, 'deg') @ SE3.Rz(-pi/4)\nrobot.tool = T",
        ),
    ],
)
def test_a_tool_beside_the_table(form, more):
    tool = shift(0, 0.02, 0.1) @ turn("x", np.pi / 6) @ turn("z", -np.pi / 4)
    assert kin.forward(read(STANDARD[form] + more), Q) == pytest.approx(product() @ tool, abs=2e-5)


def test_a_tool_that_cannot_be_read_is_not_dropped_in_silence():
    robot = read(STANDARD["link names"] + "bot.tool = gripper(3);")
    assert "The tool on line 7 cannot be read, and was left out." in robot.notes


def test_the_toolbox_ignores_theta_of_a_revolute_link_and_the_note_says_so():
    file = TextFile("arm.m", "L = Link([pi/2 0 1 0]);")
    assert kin.forward(read_table(file).robot, [0])[:2, 3] == pytest.approx([1, 0])
    assert "ignores theta" in read_table(file).robot.notes[0]
    answered = read_table(file, {"column:theta": "offset"}).robot
    assert kin.forward(answered, [0])[:2, 3] == pytest.approx([0, 1])


def test_a_textbooks_symbols_become_parameters_with_a_note():
    robot = read("θ d a α\nθ1 d1 0 -90\nθ2 d2 0 90\n0 d3 0 0\nθ4 d4 a4 α4")
    assert robot.joint_letters == "RRPR"
    assert robot.parameters == {"d1": 0.3, "d2": 0.3, "d4": 0.3, "a4": 0.3, "alpha4": RIGHT}
    assert any("No value is given for d1, d2, d4, a4, alpha4" in note for note in robot.notes)


@pytest.mark.parametrize(
    ("header", "limits", "degrees"),
    [
        ("alpha", "-60,60", 60),
        ("alpha [rad]", "-170,170", 170),
        ("alpha", "-2.967,2.967", 169.997),
        ("alpha [deg]", "-2.967,2.967", 169.997),
        ("alpha", "-pi,pi", 180),
        ("alpha", "-3°,3°", 3),
    ],
)
def test_the_unit_of_limits_is_judged_apart_from_the_tables(header, limits, degrees):
    robot = read(f"theta,d,a,{header},min,max\nq1,0,1,pi/2,{limits}")
    assert np.degrees(robot.upper) == pytest.approx([degrees], abs=1e-3)
    assert any("limits" in note for note in robot.notes) == (limits[-1].isdigit())


def test_each_doubt_has_a_note_until_it_is_answered_and_each_answer_counts():
    file = TextFile("arm.csv", "theta,d,a,alpha,min,max,x\nq1,0,12,3,-3,3,20\nq2+1,0,0,90,-3,3,0")
    first = read_table(file)
    assert {doubt.key: doubt.chosen for doubt in first.doubts} == {
        "column:x": "left-out",
        "convention": "dh",
        "length-unit": "m",
        "angle-unit:theta": "deg",
        "angle-unit:alpha": "deg",
        "limits-unit:revolute": "deg",
    }
    assert len(first.robot.notes) == len(first.doubts)
    answers = {
        "column:x": "offset",
        "convention": "modified-dh",
        "length-unit": "in",
        "angle-unit:theta": "rad",
        "angle-unit:alpha": "deg",
        "angle-unit:offset": "deg",
        "limits-unit:revolute": "rad",
    }
    robot = read_table(file, answers).robot
    rows = [kin.DhRow(0.3048, np.radians(3), 0, np.radians(20)), kin.DhRow(0, RIGHT, 0, 1)]
    assert kin.forward(robot, Q[:2]) == pytest.approx(
        dh_product(rows, [0, 0], Q[:2], modified=True)
    )
    assert (robot.upper.tolist(), robot.notes) == ([3, 3], ())


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ((CASES / "bare_cells_to_paste.txt").read_text(), "theta d a alpha"),
        ("1 0 90 0.3 θ1\n2 0.25 0 0 θ2", "a alpha d theta"),
        (
            r"\begin{bmatrix} 0 & 0 & 0.3 & q_1 \\ \pi/2 & 0.2 & 0 & q_2 \end{bmatrix}",
            "alpha a d theta",
        ),
    ],
)
def test_the_order_of_bare_columns_is_a_question(text, order):
    assert read_table(TextFile("", text)).doubts[0].chosen == order
    with pytest.raises(kin.RobotFileError, match="Add a header"):
        read(text)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("theta,d,a,alpha\nq1,0,1,90\nq2,0,1,1.5708", "line 1, column 'alpha'", "like radians"),
        ("theta,d,a,alpha,zero pos\nq1,0,1,90,45", "line 1", "may change the arm"),
        ("theta d a alpha offset\nq1 0 1 90 0\nq2 1 90 0", "line 3", "leave none empty"),
        ("theta d a alpha\nq1 0 1 90\nq2 1 90", "line 3", "ends before column"),
        ("theta,d,a,alpha\nq1,0,300 ft,90", "line 2, column 'a'", "'ft' was not expected"),
        ("theta,d,a,alpha\nq1,0,q2,90", "line 2, column 'a'", "belongs under theta or d"),
        ("theta,d,a,alpha\nq1+q2,0,1,90", "line 1, column 'theta'", "2 joint variables"),
        ("theta,d,a,alpha\nq1-q1,0,1,90", "line 2, column 'theta'", "cancel"),
        ("theta,d,a,alpha\nq1,0,x,x", "line 2, column 'alpha'", "both as a length and as an angle"),
        ("L = 1\nL = 2\ntheta,d,a,alpha\nq1,0,L,0", "line 4, column 'a'", "on lines 1 and 2"),
        ("L = 3 ft\ntheta,d,a,alpha\nq1,0,L,0", "line 3, column 'a'", "L on line 1 cannot be read"),
        ("L = K\nK = 2*L\ntheta,d,a,alpha\nq1,0,L,0", "line 4, column 'a'", "in terms of itself"),
        ("L = 1,250\ntheta;d;a;alpha\nq1;0.5;L;0", "line 1", "thousands"),
        ("a = [1 2]\nd = [0 0 0]\nalpha = [0 0]", "line 2", "'d' has 3 values"),
        ("a = [1 2]\nd = [0 1/0]\nalpha = [0 0]", "line 2, value 2", "division by zero"),
        ("\nRevoluteDH(a=1, twist=2)", "line 2", "no 'twist'"),
        ("RevoluteDH(a=1)\nRevoluteMDH(a=1)", "line 2", "standard and some modified"),
        ("RevoluteDH(a=system('ls'))", "line 1, column 'a'", "no function 'system'"),
        ("L(1) = Link([0 0 1 0]\n", "line 1", "not closed"),
        ("for i = 1:9\n  L(i) = Link([0 0 1 0]);\nend", "line 2", "in a loop"),
        ("L = [RevoluteDH(a=1) for _ in range(9)]", "line 1", "in a loop"),
        ("r = DHRobot([RevoluteDH(a=1)])\ns = DHRobot([RevoluteDH(a=2)])", "line 2", "Another arm"),
        ("L = Link([0 0 1 0 kind]);", "line 1", "sigma cannot be 'kind'"),
        ("L(1) = Lnk([0 0 1 0]);\nL(2) = Link([0 0 1 0]);", "line 1", "L(1) is missing"),
        ("theta,d,a,alpha\nq1,0,1,0\ntool,0,1,0", "line 3, column 'theta'", "'tool' has no value"),
        ("x\n" * 4000, "", "at most 3000 lines"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_safely_is_refused_with_its_place(text, place, cause):
    with pytest.raises(kin.RobotFileError) as caught:
        read(text)
    assert (caught.value.place, cause in caught.value.cause) == (place, True), caught.value


def test_a_passive_row_keeps_a_palletisers_tool_level():
    robot = read(
        "theta,d,a,alpha,limits\nq1,1,0,90,±170\nq2,0,1,0,±40\nq3-q2,0,1,0,±60\n-q3,0,0.2,90,\nq4,0,0,0,±300"
    )
    assert np.degrees(robot.upper) == pytest.approx([170, 40, 60, 300])
    assert kin.forward(robot, [0.2, 0.5, -0.9, 1.0])[:3, 2] == pytest.approx([0, 0, -1])
    assert "Line 5 has no joint of its own: it follows -q3." in robot.notes


def test_a_spreadsheets_total_a_terminals_colours_and_wide_letters_change_nothing():
    robot = read("theta,d,a,alpha\n\x1b[31mq1\x1b[0m，0，（1+1），0\nTotal,0,2,0")
    assert (robot.dof, robot.M[0, 3]) == (1, 2)
    assert "Line 3 has numbers, but was not read as a row of the table." in robot.notes


def test_of_two_tables_either_can_be_chosen():
    file = TextFile("", "theta,d,a,alpha\nq1,0,1,0\n\nAnd longer:\ntheta,d,a,alpha\nq1,0,2,0")
    assert read_table(file).robot.M[0, 3] == 1
    assert "There are 2 tables" in " ".join(read_table(file).robot.notes)
    assert read_table(file, {"table": "the table on line 5"}).robot.M[0, 3] == 2


def test_what_is_copied_can_be_pasted():
    named = kin.with_frames(read(STANDARD["definitions after"]), tool=shift(0.1) @ turn("x", RIGHT))
    again = read(latex_text(named))
    assert again.parameters == pytest.approx(named.parameters)
    assert kin.forward(again, Q) == pytest.approx(kin.forward(named, Q))
    for name in ("stanford", "panda"):
        robot = kin.load_robot(name)
        again = read(numpy_text(robot))
        assert kin.forward(again, robot.home) == pytest.approx(kin.forward(robot, robot.home))
