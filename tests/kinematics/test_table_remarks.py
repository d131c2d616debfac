"""Values under a table, inch marks, and remarks or calls that are not applied."""

import pytest

import kinematics as kin
from tests.support import read

NAMED = "i,theta,d,a,alpha\n1,q1,L1,0,90\n2,q2,0,L2,0\n3,q3,0,L3,0\n"
SPACED = NAMED.replace(",", " ")
CELLS = "i,theta,d,a,alpha\n1,q1,{},0,90\n2,q2,0,{},0\n3,q3,0,{},0\n"
PLAIN = CELLS.format(0.3, 0.25, 0.2)
VECTORS = "d=[0.3,0,0]\na=[0,0.25,0.2]\nalpha=[np.pi/2,0,0]\n"
INCH = 0.0254


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (SPACED + "L1 = 300 mm, L2 = 250 mm, L3 = 200 mm", 0.1),
        (SPACED + "L1 = 0.3 m; L2 = 0.25 m; L3 = 0.2 m", 0.1),
        (NAMED + "L1, L2, L3 = 0.3, 0.25, 0.2", 0.1),
        (NAMED + "\nL1, L2, L3 = 0.3, 0.25, 0.2", 0.1),
        (NAMED + '"L1 = 0.3","L2 = 0.25","L3 = 0.2"', 0.1),
        (NAMED + 'L1 = 3", L2 = 2.5", L3 = 2"', INCH),
        (SPACED + 'L1 = 3"\nL2 = 2.5"\nL3 = 2"', INCH),
        (SPACED + "L1 = 3”, L2 = 2.5”, L3 = 2”", INCH),
        (CELLS.format('3"', '2.5"', '2"'), INCH),
        (CELLS.format("3”", "2.5″", '"2"""'), INCH),
        (CELLS.format('"0.3"', '"0.25"', '"0.2"'), 0.1),
    ],
)
def test_lengths(text, unit):
    tip = kin.forward(read(text), [0, 0, 0])[:3, 3]
    assert tip == pytest.approx([4.5 * unit, 0, 3 * unit])


@pytest.mark.parametrize("angle", ["q2", "q2+np.pi/2", "theta2+np.pi/2", "-q2", "np.pi/2-q2"])
def test_a_changed_variable_in_a_call_gets_a_note(angle):
    notes = read(f"{VECTORS}T2=dh({angle},d[1],a[1],alpha[1])").notes
    assert any("What line 4 does" in note for note in notes) == (angle != "q2")


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "Gripper length = 100 mm",
        PLAIN + "The end effector is 0.1 m further along z3.",
        PLAIN + "Note: add 90° to the second joint.",
        PLAIN + "The third joint is prismatic.",
        "SCARA (RRP)\n" + PLAIN,
        VECTORS + "def fk(q):\n    return T@transl(0,0,0.1)",
    ],
)
def test_what_is_not_applied_gets_a_note(text):
    assert any(note.startswith("Not used") for note in read(text).notes)


def test_a_title_that_agrees_with_the_table_gets_none():
    text = "SCARA (RRP)\ntheta,d,a,alpha\nq1,0.3,0.25,0\nq2,0,0.2,180\n0,q3,0,0"
    assert not any(note.startswith("Not used") for note in read(text).notes)
