"""Statements that change a script's table, thousands separators, and words about the convention."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.formats import TextFile, numpy_text, read_table
from tests.support import read

LINKS = "L(1)=Link([0 0.3 0 pi/2]);\nL(2)=Link([0 0 0.25 0]);\nL(3)=Link([0 0 0.2 0]);\n"
ROBOT = LINKS + "R = SerialLink(L);\n"
LIST = "L = [RevoluteDH(d=0.3, alpha=pi/2), RevoluteDH(a=0.25), RevoluteDH(a=0.2)]\n"
VECTORS = "a = [0 0.25 0.2];\nd = [0.3 0 0];\nalpha = [pi/2 0 0];\n"
ARRAYS = "a = np.array([0, 0.25, 0.2])\nd = np.array([0.3, 0, 0])\nalpha = [np.pi/2, 0, 0]\n"
MATRIX = "% theta d a alpha\ndh = [0 0.3 0 pi/2; 0 0 0.25 0; 0 0 0.2 0];\n"
NUMPY = "# theta d a alpha\ndh = np.array([[0, 0.3, 0, pi/2], [0, 0, 0.25, 0], [0, 0, 0.2, 0]])\n"
CSV = "theta (deg),d (m),a (m),alpha (deg)\nq1,0.3,0,90\nq2,0,0.45,0\n"
LEVEL, UP, DOUBLED = (0.45, 0, 0.3), (0, 0, 0.75), (0.9, 0, 0.3)


def tip(robot):
    return kin.forward(robot, np.zeros(robot.dof))[:3, 3]


def last_line(value):
    return value.strip().rpartition("\n")[2][:40] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("text", "position"),
    [
        (LIST + "L[1].offset = pi/2\nrobot = DHRobot(L)", UP),
        (LIST + "robot = DHRobot(L)\nrobot[1].offset = pi/2\nrobot[1].m = 2", UP),
        (LIST + "for link in L:\n    link.a *= 2", DOUBLED),
        (LIST + "L.append(RevoluteDH(a=0.45))\nrobot = DHRobot(L)", DOUBLED),
        ("L = []\nA = RevoluteDH(a=1)\nB = RevoluteDH(a=2)\nL.append(A)\nL.append(B)", (3, 0, 0)),
        (ROBOT + "R.offset(2) = pi/2;", UP),
        (ROBOT + "R.offset = R.offset + [0 pi/2 0];", UP),
        (ROBOT + "R.tool = transl(0.2,0,0);\nR.tool = R.tool*transl(0.25,0,0);", DOUBLED),
        (ROBOT + "R.plot([0 0 0]); T = R.fkine(q); R.name = 'x'; a = 3;", LEVEL),
        (LINKS + "for i = 1:length(L), L(i).a = 2*L(i).a; end", DOUBLED),
        (LINKS + "%{\nL(4)=Link([0 0 1 0]);\n%}", LEVEL),
        ("l = 0.3; h = 2*l; l = 1;\nL(1) = Link([0 h l 0]); l = 5;", (1, 0, 0.6)),
        (VECTORS + "theta = [q1 q2 q3];\ntheta(2) = theta(2) - pi/2;", (0, 0, -0.15)),
        (VECTORS + "d(3) = 0.1;", (0.45, -0.1, 0.3)),
        (VECTORS + "alpha = -alpha; d(end) = 0.1;", (0.45, 0.1, 0.3)),
        (VECTORS + "a = a*1e-1; d = d/10;", (0.045, 0, 0.03)),
        (VECTORS + "a = [a 0.45]; d(end+1) = 0; alpha(4) = 0;", DOUBLED),
        (
            VECTORS + "for i=1:3\n L(i) = Link([0 d(i) a(i) alpha(i)]);\nend\nL(2).offset = pi/2;",
            UP,
        ),
        (
            "a = zeros(1,3); d = zeros(1,3); alpha = [pi/2 0 0];\na(2:3) = [.25 .2]; d(1) = .3;",
            LEVEL,
        ),
        ("a_mm = [0 450]; d = [0.3 0]; alpha = [pi/2 0];\na = a_mm/1000;", LEVEL),
        (ARRAYS + "a[1:] *= 2", DOUBLED),
        (ARRAYS + "theta = q + np.array([0, np.pi/2, 0])", UP),
        (MATRIX + "dh(:,2:3) = dh(:,2:3)/10;\ndh(3,2) = 0.1;", (0.045, -0.1, 0.03)),
        (MATRIX + "dh(2,3) = 0.7;\nR = SerialLink(dh);\ndh(2,3) = 9;", DOUBLED),
        (MATRIX + "R = SerialLink(dh);\nR.offset = [0 pi/2 0];", UP),
        ("dh = [0 0.3 0 0; 0 0.1 0.2 pi/2];\nR = SerialLink(dh, 'modified');", (0.2, -0.1, 0.3)),
        (NUMPY + "dh[2, 1] = 0.1", (0.45, -0.1, 0.3)),
        (NUMPY + "for row in dh:\n    row[2] *= 2", DOUBLED),
        (
            "s = {alpha0: 0, a0: 0, d1: 0.75, q1: q1,\n alpha1: -pi/2, a1: 0.35, d2: 0.1, q2: q2}",
            (0.35, 0.1, 0.75),
        ),
        ("θ,d,a,α\nq1,L1,0,90\nq2,0,L2+L3,0\nwhere L1, L2, L3 = 0.3, 0.25, 0.2", LEVEL),
        ("θ,d,a,α\nq1,L1,0,90\nq2,0,L2,0\nwith L1 and L2 = 30 and 45 cm, respectively.", LEVEL),
        ("i αi−1 ai−1 di φi\n1 0 0 0.3 θ1\n2 90◦ 0.45 0 θ2 − 90◦", LEVEL),
        ("α/(°)\ta/mm\td/mm\tθ/(°)\n90\t450\t300\tθ1", LEVEL),
    ],
    ids=last_line,
)
def test_what_is_written_is_applied(text, position):
    robot = read(text)
    assert tip(robot) == pytest.approx(position)
    assert not [note for note in robot.notes if "not run" in note]


@pytest.mark.parametrize(
    "text",
    [
        MATRIX + "R = SerialLink(dh);\nR.qlim(2,1:2) = [-1, 2];",
        MATRIX + "R = SerialLink(dh);\nR.qlim = [-3 3; -1 2; -3 3];",
        MATRIX + "R = SerialLink(dh, 'qlim', [-3 3; -1 2; -3 3]);",
        LINKS + "L(2).qlim(1) = -1; L(2).qlim(2) = 2;",
        ROBOT + "R.qlim(:,1) = -1; R.qlim(:,2) = 2;",
        LIST + "robot = DHRobot(L)\nrobot.qlim[:, 1] = [-1, 2]",
        "r = DHRobot([RevoluteDH(a=1), RevoluteDH(a=1)])\nr.qlim = np.array([[-3, -1], [3, 2]])",
    ],
    ids=last_line,
)
def test_limits_that_are_set_afterwards(text):
    robot = read(text)
    assert (robot.lower[1], robot.upper[1]) == pytest.approx((-1, 2))


@pytest.mark.parametrize(
    ("before", "statement"),
    [
        *((LINKS, s) for s in ("L(3) = [];", "R = SerialLink(L(1:2));", "SerialLink(L, 'x', 1)")),
        *((LIST, s) for s in ("L.pop()", "del L[2]", "L = L[::-1]", "L.append(L[1])")),
        *((VECTORS, s) for s in ("a = fliplr(a);", "a(a > 0.2) = 1;", "[a, d] = deal(d, a);")),
        (VECTORS, "for i=1:2, L(i) = Link([0 d(i) a(i) alpha(i)]); end"),
        (ARRAYS, "alpha = alpha * 2"),
        (NUMPY, "dh = np.vstack([dh, [0, 0, 1, 0]])"),
        ("", "r = DHRobot([RevoluteDH(a=1)] * 3)"),
    ],
    ids=last_line,
)
def test_a_change_that_cannot_be_followed_is_refused_with_its_line(before, statement):
    with pytest.raises(kin.RobotFileError) as caught:
        read(before + statement)
    assert caught.value.place == f"line {before.count(chr(10)) + 1}"


@pytest.mark.parametrize(
    "text",
    [
        LINKS + "if long, L(2).a = 1; end",
        LINKS + "k = L(2); k.a = 1;",
        ROBOT + "R.base(3,4) = 0.2;",
        ROBOT + "R = rotx(1);",
        LIST + "setattr(L[1], 'a', 1)",
        ARRAYS + "def scaled(a):\n    a = a * 2",
        VECTORS + "alpha = 0.1;",
        NUMPY + "row = dh[1]\nrow[2] = 1",
    ],
    ids=last_line,
)
def test_a_possible_change_is_noted_with_its_line(text):
    robot = read(text)
    assert tip(robot) == pytest.approx(LEVEL)
    assert f"on line {text.count(chr(10)) + 1} was left out" in " ".join(robot.notes)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 2), st.integers(1, 3), st.sampled_from("=+-*/"), st.integers(1, 2)
        ),
        max_size=4,
    ),
    st.booleans(),
)
def test_changes_to_slices_agree_with_numpy(changes, python):
    a, text = np.array([0, 0.25, 0.2]), ARRAYS if python else VECTORS
    for start, count, sign, x in changes:
        end = min(start + count, 3)
        part = a[start:end]
        a[start:end] = {"=": x, "+": part + x, "-": part - x, "*": part * x, "/": part / x}[sign]
        target, sign = f"a[{start}:{end}]" if python else f"a({start + 1}:{end})", sign.strip("=")
        text += (
            f"{target} {sign}= {x}\n" if python or not sign else f"{target} = {target} {sign} {x}\n"
        )
    assert [row.a for row in read(text).description.rows] == pytest.approx(a)


@pytest.mark.parametrize("delimiter", ["\t", ";", " ", " | "])
@pytest.mark.parametrize("number", ["1,150", "1.150", "1 150", "1,150 mm"])
def test_a_thousands_separator_among_hundreds(number, delimiter):
    rows = [("θ", "d", "a", "α"), ("θ1", "675", "350", "-90"), ("θ2", "0", number, "0")]
    robot = read("\n".join(map(delimiter.join, rows)))
    assert tip(robot) == pytest.approx((1.5, 0, 0.675))
    assert number == "1 150" or "was read as 1150" in " ".join(robot.notes)


def test_a_separator_is_a_doubt_that_can_be_answered():
    file = TextFile("", "θ;d;a;α\nq1;55,5;1.150;90")
    assert tip(read_table(file).robot)[0] == pytest.approx(1.15)
    answered = read_table(file, {"separator:point": "decimals"}).robot
    assert tip(answered)[0] == pytest.approx(0.00115)
    assert tip(read("θ;d;a;α\nq1;1;1,150;90")) == pytest.approx((1.15, 0, 1))
    assert not [note for note in read("θ;d;a;α\nq1;0,35;1,150;90").notes if "1150" in note]


@pytest.mark.parametrize(
    ("words", "modified"),
    [
        ("Last modified: 3 March", False),
        ("Exercise by Craig Smith", False),
        ("DH table: Craig Smith", False),
        ("DH table modified 3 March", False),
        ("Not modified DH", False),
        ("In Craig's convention", True),
        ("DH parameters (modified)", True),
    ],
)
def test_only_words_about_the_convention_count(words, modified):
    assert read(f"{words}\n{CSV}").description.modified == modified


def test_round_limits_beside_degrees_are_degrees():
    robot = read("theta,d,a,alpha,min,max\nq1,0.3,0,90,-7.5,7.5\nq2,0,0.2,0,-2.5,12.5")
    assert np.degrees(robot.upper) == pytest.approx([7.5, 12.5])


def test_a_coupled_arms_numpy_copy_can_be_pasted():
    robot = read("theta,d,a,alpha\nq1,0.3,0,90\n10-q2,0,0.25,0\nq3+q2/2,0,0.2,90\n0,q4+0.1,0,0")
    q = [0.3, -0.7, 0.2, 0.15]
    assert kin.forward(read(numpy_text(robot)), q) == pytest.approx(kin.forward(robot, q))


def test_a_robot_made_of_a_header_alone_is_refused():
    with pytest.raises(kin.RobotFileError):
        read("dh = [theta d a alpha];\nR = SerialLink(dh);")
