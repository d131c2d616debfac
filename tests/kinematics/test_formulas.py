"""``formulas`` and ``joint_torques``, against textbooks and against the numeric core."""

import re

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.model.expressions import value_of
from kinematics.symbolic import straight_line
from tests.effort import usually
from tests.formula_arms import ARMS, made, numbers, read
from tests.support import arm, random_q, reference

TEXTBOOK = {entry["id"]: entry for entry in reference("formulas")["results"]}
LENGTHS = {"l0": 0.19, "l1": 0.41, "l2": 0.29, "a1": 0.37, "a2": 0.43, "a3": 0.11, "d1": 0.31}
LENGTHS |= {"d2": 0.13, "d3": 0.17, "d4": 0.47, "d5": 0.09, "d6": 0.07}
PRINTED = {
    "T": lambda f: f.T[:3, :],
    "p": lambda f: f.T[:3, 3],
    "Jv": lambda f: f.jacobian("world")[3:, :],
    "Jxy": lambda f: f.jacobian("world")[3:5, :],
    "J_space_rows_v_then_omega": lambda f: f.jacobian().extract([3, 4, 5, 0, 1, 2], range(4)),
    "det_J": lambda f: sympy.Matrix([-f.det]),  # The books put v first.
    "tau_tool_frame_force": lambda f: (
        f.jacobian("body")[3:5, :].T * sympy.Matrix(sympy.symbols("fx fy"))
    ),
}


def textbook_arm(entry, named):
    def cell(text):
        return (
            f'"{text}"'
            if named and re.search(r"[adl]\d", text)
            else repr(float(sympy.sympify(text).subs(LENGTHS)))
        )

    text = f'format = 2\nconvention = "{entry["convention"]}"\nangle_unit = "rad"\n'
    if "M" in entry:
        text += f"M = [{', '.join('[' + ', '.join(map(cell, row)) + ']' for row in entry['M'])}]\n"
    for row in entry.get("dh", []):
        text += "[[joint]]\n" + "".join(f"{k} = {cell(v)}\n" for k, v in row.items() if v[0] != "q")
        text += 'type = "prismatic"\nlimits = [0, 1]\n' * (row["d"][0] == "q")
    for screw in entry.get("screws_omega_v", []):
        text += f"[[joint]]\nscrew = [{', '.join(map(cell, screw))}]\n"
        text += 'type = "prismatic"\nlimits = [0, 1]\n' * (screw[2] == "0")
    used = [f"{name} = {value}\n" for name, value in LENGTHS.items() if name in text]
    return read(text + "[parameters]\n" * named + "".join(used))


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("name", [name for name in TEXTBOOK if "formulas" in TEXTBOOK[name]])
def test_formulas_equal_the_textbook_s_and_are_no_longer(name, named):
    robot = textbook_arm(TEXTBOOK[name], named)
    f = kin.formulas(robot)
    at = dict(
        zip((*f.q, *sympy.symbols("fx fy")), np.linspace(0.3, 2.5, robot.dof + 2), strict=True)
    )
    lengths = {sympy.Symbol(name): value for name, value in LENGTHS.items()}
    assert sorted(f.values.values()) == pytest.approx(
        sorted(
            v
            for k, v in LENGTHS.items()
            if re.search(rf"\b{k}\b", str(TEXTBOOK[name].get("dh") or TEXTBOOK[name]["M"]))
        )
    )
    if named:
        assert f.values.items() <= lengths.items()
    for key, printed in TEXTBOOK[name]["formulas"].items():
        theirs = sympy.Matrix(sympy.sympify(printed if isinstance(printed, list) else [printed]))
        ours = PRINTED.get(key, lambda f: sympy.Matrix([f.det]))(f)
        assert numbers(ours.tolist(), f.values | at) == pytest.approx(
            numbers(theirs.tolist(), lengths | at)
        )
        for mine, book in zip(ours, theirs, strict=True):
            assert sympy.count_ops(mine) <= 1.3 * sympy.count_ops(book), (key, mine)
            assert len(str(mine)) <= 1.3 * len(str(book)), (key, mine)


def check_against_the_core(robot):
    f, q = kin.formulas(robot), random_q(robot, 1)[0]
    values = f.values | dict(zip(f.q, q, strict=True))
    assert np.abs(numbers(f.T.tolist(), values) - kin.forward(robot, q)).max() < 1e-9
    for frame in kin.JacobianFrame:
        J = numbers(f.jacobian(frame).tolist(), values)
        assert np.abs(J - kin.jacobian(robot, q, frame)).max() < 1e-9
    if f.det is not None:
        det, J = numbers([[f.det]], values)[0, 0], kin.jacobian(robot, q, "world")
        if 1e-3 < abs(robot.T_world_base[2, 2]) < 1 - 1e-9:  # On a slope, the rows are the base's.
            J = np.kron(np.eye(2), robot.T_world_base[:3, :3].T) @ J
        rows = [row for row in (3, 4, 5, 0, 1, 2) if np.abs(J[row]).max() > 1e-3][: robot.dof]
        assert det == pytest.approx(np.linalg.det(J if robot.dof == 6 else J[rows]), abs=1e-9)
    return f, q, values


@pytest.mark.parametrize("name", dict.fromkeys([*ARMS, "snake"]))
def test_formulas_and_straight_line_code_equal_the_numeric_core(name):
    robot = made(name)
    f, q, values = check_against_the_core(robot)
    if not hasattr(robot.description, "screws"):
        poses = kin.link_poses(robot, q)
        links = [numbers(link.tolist(), values) for link in f.links]
        assert links == pytest.approx(np.linalg.inv(poses[:-1]) @ poses[1:], abs=1e-9)
    code = straight_line(robot)
    known = code.values | dict(zip(code.joint_names, q, strict=True))
    for line in (line for stage in code.stages for line in stage.assignments):
        assert line.name not in known
        known[line.name] = value_of(line.value, known)
    for rows, right in ((code.T, kin.forward(robot, q)), (code.J, kin.jacobian(robot, q, "world"))):
        assert np.abs([[value_of(e, known) for e in row] for row in rows] - right).max() < 1e-9


_LENGTH = st.sampled_from([0.0, 0.0, 0.2, -0.2, 0.35])
_ANGLE = st.sampled_from([0.0, 0.0, np.pi / 2, -np.pi / 2, np.pi, 0.7])


@settings(max_examples=usually(8, 400))
@given(
    st.lists(
        st.tuples(_LENGTH, _ANGLE, _LENGTH, _ANGLE, st.sampled_from("RRRP")), min_size=1, max_size=6
    ),
    st.sampled_from(list(kin.Convention)),
)
def test_any_table_in_any_convention_equals_the_numeric_core(rows, convention):
    joints = [kin.Joint("j", "prismatic" if row[4] == "P" else "revolute", -1, 1) for row in rows]
    robot = kin.robot_from_dh([kin.DhRow(*row[:4]) for row in rows], joints)
    check_against_the_core(kin.convert(robot, convention))


@pytest.mark.parametrize(
    ("name", "change"),
    [("awkward names", {"E": 0.5, "phi": 1.0, "S": 0.1}), ("named screws", {"L1": 0.7, "H": 0.1})],
)
def test_formulas_hold_for_other_values_of_the_table_s_parameters(name, change):
    f, other = kin.formulas(made(name)), kin.with_parameters(made(name), **change)
    q = [0.3, -0.8, 1.1]
    values = (
        f.values | {sympy.Symbol(k): v for k, v in change.items()} | dict(zip(f.q, q, strict=True))
    )
    assert np.array(f.T.subs(values), float) == pytest.approx(kin.forward(other, q))
    assert float(f.det.subs(values)) == pytest.approx(
        np.linalg.det(kin.jacobian(other, q, "world")[3:])
    )


@pytest.mark.parametrize("name", ["one joint", "scorbot", "general-6r"])
def test_there_is_no_determinant_unless_it_is_square_and_short(name):
    assert kin.formulas(made(name)).det is None


def test_six_joints_in_a_plane_have_a_determinant_of_zero():
    assert kin.formulas(made("planar 6R")).det == 0


def test_joint_torques_are_those_of_lynch_and_park():
    entry = TEXTBOOK["iiwa-statics"]
    robot, q = (
        kin.robot_from_screws(entry["screws_omega_v"], entry["M"]),
        np.arange(1, 8) * np.pi / 16,
    )
    wrench, printed = entry["wrench_moment_force"], entry["printed"]
    assert kin.joint_torques(robot, q, wrench) == pytest.approx(printed["tau_space"], abs=0.006)
    assert kin.joint_torques(robot, q, wrench, "body") == pytest.approx(
        printed["tau_body"], abs=0.006
    )


def test_joint_torques_do_the_force_s_work_for_whole_batches():
    robot = arm("stanford")
    q, force = random_q(robot, 4)[:, None], np.random.default_rng(0).normal(size=(5, 3))
    torques = kin.joint_torques(robot, q, np.hstack([0 * force, force]), "world")
    ahead, behind = (kin.forward(robot, q + s * np.eye(6))[..., :3, 3] for s in (1e-6, -1e-6))
    assert torques == pytest.approx(force @ (ahead - behind).mT / 2e-6, abs=1e-7)


@pytest.mark.parametrize(
    ("wrench", "words"),
    [([1, 2, 3], "6 numbers"), ([np.nan] * 6, "finite"), (np.ones((3, 6)), "does not fit")],
)
def test_a_bad_wrench_is_refused(wrench, words):
    with pytest.raises(kin.KinematicsError, match=words):
        kin.joint_torques(arm("planar-2r"), np.zeros((2, 2)), wrench)
