"""The worked inverse solution: it equals the solver, and every line and word of it is true."""

import math
import pickle
import re
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.symbolic import Arc, Face, Formula, Grid, Matrix, Paragraph, Segment, Spot
from kinematics.symbolic.inverse.program import Angle, real_roots
from tests.effort import usually
from tests.formula_arms import read_latex
from tests.support import (
    FAMILIES,
    ROOT,
    arm,
    gap,
    miss,
    random_arm,
    random_pose,
    random_q,
    regular,
    shift,
    slides_of,
)

R = np.pi / 2
NO_CLOSED_FORM = ["general 6R", "5R1P", "4R2P", "4R2P, adjacent", "general 5R", "4R1P"]
SKEWED = usually(
    [
        *("spherical wrist, quartic", "spherical wrist, meeting", "axes 1-3 parallel"),
        *("axes 2-4 meet", "slide and wrist", "4R2P, parallel", "general 4R", "RRP", "PPP"),
    ],
    [family for family in FAMILIES if family not in NO_CLOSED_FORM],
)
# Joint types, and each row's (a, alpha, d), with 1 for any length.
TEXTBOOK = {
    "planar 2R": ("RR", [(1, 0, 0), (1, 0, 0)]),
    "planar 3R": ("RRR", [(1, 0, 0)] * 3),
    "planar RP": ("RP", [(0, R, 0), (0, 0, 0)]),
    "planar PRR": ("PRR", [(0, R, 0), (1, 0, 0), (1, 0, 0)]),
    "planar RRP": ("RRP", [(1, 0, 0), (0, R, 0), (0, 0, 0)]),
    "SCARA": ("RRPR", [(1, 0, 1), (1, 2 * R, 0), (0, 0, 0), (0, 0, 1)]),
    "Cartesian": ("PPP", [(0, R, 0), (0, R, 0), (0, 0, 0)]),
    "cylindrical": ("RPP", [(0, 0, 1), (1, -R, 0), (0, 0, 0)]),
    "polar": ("RRP", [(0, -R, 1), (0, R, 0), (0, 0, 0)]),
    "elbow": ("RRR", [(0, R, 1), (1, 0, 0), (1, 0, 0)]),
    "hobby 4R": ("RRRR", [(1, R, 1), (1, 0, 0), (1, 0, 0), (1, 0, 0)]),
    "hobby 5R": ("RRRRR", [(0, R, 1), (1, 0, 0), (1, 0, 0), (0, R, 0), (0, 0, 1)]),
    "Stanford": ("RRPRRR", [(0, -R, 1), (0, R, 1), (0, 0, 0), (0, -R, 0), (0, R, 0), (0, 0, 1)]),
    "offsets": ("RRRRRR", [(1, R, 1), (1, 0, 1), (1, R, 1), (0, -R, 1), (0, R, 0), (0, 0, 1)]),
    "quartic": ("RRRRRR", [(1, R, 1), (1, -R, 1), (1, R, 1), (0, -R, 1), (0, R, 0), (0, 0, 1)]),
    "parallel": ("RRRRRR", [(0, R, 1), (1, 0, 0), (1, 0, 0), (0, R, 1), (0, -R, 1), (0, 0, 1)]),
}
BUNDLED = ["puma560", "kr6", "ur5e", "stanford", "scorbot", "cobra600", "cylindrical", "planar-3r"]


def textbook_arm(kind, seed=0, offsets=False, frames=False, modified=False, coupling=None):
    letters, shape = TEXTBOOK[kind]
    random = np.random.default_rng(seed)
    if modified:
        before = [(0, 0, 0), *shape]
        shape = [(a, alpha, row[2]) for (a, alpha, _), row in zip(before, shape, strict=False)]
    rows = [
        kin.DhRow(
            a * random.uniform(0.1, 0.5),
            alpha,
            d * random.uniform(0.1, 0.5),
            random.choice([R, 2 * R, random.normal()]) * offsets if letter == "R" else 0.0,
        )
        for letter, (a, alpha, d) in zip(letters, shape, strict=True)
    ]
    if kind == "Cartesian":
        rows[1] = kin.DhRow(rows[1].a, rows[1].alpha, 0, R)
    joints = [
        kin.Joint(f"j{i}", "prismatic" if c == "P" else "revolute") for i, c in enumerate(letters)
    ]
    base = random_pose(random) if frames else None
    tool = random_pose(random) if frames and len(letters) > 3 else shift(0.2 * modified)
    return kin.robot_from_dh(
        rows, joints, modified=modified, base=base, tool=tool, coupling=coupling
    )


@cache
def robot_named(name):
    if name in TEXTBOOK:
        return textbook_arm(name)
    return random_arm(name[1:], 1) if name.startswith("*") else arm(name)


def goal_at(worked, q):
    T = kin.forward(worked.robot, q)
    return T[:3, 3] if worked.position_only else T


def assert_equals_solver(robot, count=3, within=1e-7):
    worked = kin.derive_ik(robot)
    for q in regular(robot, random_q(robot, 4 * count, 5), worked.position_only, 3e-3)[:count]:
        goal = goal_at(worked, q)
        ours, theirs = worked.solve(goal), kin.solve_ik(robot, goal, tolerance=0).solutions
        assert ours.shape == (len(theirs), robot.dof)
        assert gap(robot, ours, q).min() < within or robot.chain.turns is not None
        for solution in theirs:  # On the same winding, too.
            assert np.abs(ours - solution.q).max(axis=1).min() < within


@pytest.mark.parametrize("family", SKEWED)
def test_it_equals_the_solver_on_skewed_arms_with_offsets_base_and_tool(family):
    assert_equals_solver(robot_named("*" + family))


@pytest.mark.parametrize("kind", TEXTBOOK)
@settings(max_examples=usually(2, 25), deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from(list(kin.Convention)))
def test_it_equals_the_solver_on_the_textbooks_arms(kind, seed, offsets, frames, convention):
    robot = textbook_arm(kind, seed, offsets, frames, convention == "modified-dh")
    assert_equals_solver(kin.convert(robot, convention), 2)


@pytest.mark.parametrize(
    "name",
    [
        *("kuka_kr6r900sixx.urdf", "ur5e.urdf", "so101.urdf", "robotis_open_manipulator.urdf"),
        *("annin_ar3.urdf", "schunk_lwa4p.urdf", "fanuc_m900ia260l.urdf"),
    ],
)
def test_it_equals_the_solver_on_makers_files(name):
    assert_equals_solver(arm(name))


@pytest.mark.parametrize(
    "coupling", [np.diag([-1, 1, -1]), [[1, 0, 0], [0, 1, 0], [0, -1, 1]], np.diag([2, 1, 1])]
)
def test_it_undoes_couplings(coupling):
    assert_equals_solver(textbook_arm("elbow", coupling=coupling))


def test_a_palletisers_passive_axes_are_solved_too():
    rows = [(0.1, R, 0.3), (0.4, 0, 0), (0.5, 0, 0), (0.1, R, 0), (0, 0, 0.1)]
    C = [[1, 0, 0, 0], [0, 1, 0, 0], [0, -1, 1, 0], [0, 0, -1, 0], [0, 0, 0, 1]]
    assert_equals_solver(kin.robot_from_dh([kin.DhRow(*row) for row in rows], coupling=C))


def test_rounded_right_angles_are_worked_as_exact_and_then_corrected():
    rows = [kin.DhRow(row.a, round(row.alpha, 2), row.d) for row in arm("puma560").description.rows]
    worked, exact = kin.derive_ik(kin.robot_from_dh(rows)), kin.derive_ik(arm("puma560"))
    assert_equals_solver(worked.robot)
    assert 5e-4 < worked.deviation < 5e-3 and not exact.corrected
    assert [step.formulas for step in worked.steps[1:]] == [step.formulas for step in exact.steps]
    assert "Newton" in prose(worked) and "Newton" not in prose(exact)


@pytest.mark.parametrize("name", [*BUNDLED, "hobby 4R", "hobby 5R", "polar", "elbow", "quartic"])
def test_at_typed_right_angles_no_isolated_solution_is_lost(name):
    robot = robot_named(name)
    worked, random = kin.derive_ik(robot), np.random.default_rng(3)
    for q in random.integers(-1, 3, (usually(5, 80), robot.dof)) * np.where(
        slides_of(robot), 0.25, R
    ):
        goal = goal_at(worked, q)
        ours = worked.solve(goal)
        assert len(ours) and miss(robot, ours, goal).max() < 1e-6
        for solution in kin.solve_ik(robot, goal, tolerance=0).solutions:
            assert solution.singular or gap(robot, ours, solution.q).min() < 1e-6
        assert gap(robot, worked.solve(goal, near=q), q).min() < 1e-4


def test_a_free_angle_is_moved_until_the_rest_of_the_arm_can_follow():
    robot = arm("ur5e")
    q = np.array([0.3, -0.2, 0.2, -R, 0, np.pi])  # With q6 = 0 the elbow would have to stretch.
    found = [leaf for leaf in kin.derive_ik(robot).branches(kin.forward(robot, q)) if leaf.free]
    assert any(leaf.q is not None and abs(leaf.q[5]) > 1 for leaf in found)


def test_a_hobby_arms_wrist_on_the_first_axis_leaves_it_to_the_approach():
    rows = [(0, R, 0.1), (0.2, 0, 0), (0.2, 0, 0), (0, R, 0), (0, 0, 0.1)]
    robot = kin.robot_from_dh([kin.DhRow(*row) for row in rows])
    q = [0.4321, R - 0.5, 1.0, 0.3, 0.2]
    found = kin.derive_ik(robot).solve(kin.forward(robot, q))
    assert len(found) == 4 and gap(robot, found, q).min() < 1e-9


def test_a_goal_out_of_reach_fails_at_the_step_whose_condition_it_breaks():
    worked = kin.derive_ik(arm("puma560"))
    for point, title in (([0.05, 0, 1], "Joint 1"), ([3, 0, 0], "Joint 3")):
        goal = kin.geometry.pose(position=point)
        assert worked.solve(goal).shape == (0, 6)
        assert {worked.steps[b.failed_step].title[:7] for b in worked.branches(goal)} == {title}


def test_a_pose_keeps_only_the_branches_of_a_point_that_have_its_orientation():
    robot = robot_named("elbow")
    worked, T = kin.derive_ik(robot), kin.forward(robot, [0.3, 0.5, 0.9])
    assert len(worked.solve(T[:3, 3])) == 4 and np.allclose(worked.solve(T), [[0.3, 0.5, 0.9]])
    with pytest.raises(kin.KinematicsError, match="need a 4x4 pose"):
        kin.derive_ik(arm("puma560")).solve([0.3, 0, 0.5])


@pytest.mark.parametrize("roots", [(1, 2, 3, 4), (0.3, 0.3, -2, 5), (0.7,) * 4, (-1, -1, 1, 1)])
def test_repeated_roots_are_found_to_rounding(roots):
    assert np.allclose(real_roots(np.poly(roots), False), sorted(roots), rtol=0, atol=1e-10)
    assert np.allclose(real_roots([0, 1, 0, 1, 0], True), [0, np.pi])


def prose(worked):
    paragraphs = [b for step in worked.steps for b in step.blocks if isinstance(b, Paragraph)]
    return " ".join("".join(getattr(part, "latex", part) for part in p.parts) for p in paragraphs)


@pytest.mark.parametrize("name", [*BUNDLED, *TEXTBOOK, *("*" + family for family in SKEWED)])
def test_every_printed_equation_holds_on_every_branch(name):
    robot = robot_named(name)
    worked, checked = kin.derive_ik(robot), 0
    for leaf in worked.branches(goal_at(worked, random_q(robot, 1, 8)[0])):
        if leaf.q is None:
            continue
        values = dict(leaf.values)
        formulas = [b for step in worked.steps for b in step.blocks if isinstance(b, Formula)]
        for formula in formulas:
            if any(isinstance(part, Matrix) for part in formula.parts):
                continue
            line = formula.latex.split(r"\quad ")[-1]
            if re.match(r"[Tp]\(q\)|T_", line) or "root" in line:
                continue
            if tangent := re.search(r"^(\S+) = 2 \\arctan", line):
                assert math.isfinite(read_latex(tangent[1], values))
                continue
            if " t^" in line:
                (choice,) = (choice for choice in worked.choices if choice.count > 2)
                values["t"] = math.tan(read_latex(choice.symbol, values) / 2)
            if line.endswith(r"\ge 0"):
                assert read_latex(line.removesuffix(r"\ge 0"), values) > 0
                continue
            first, *others = (read_latex(side, values) for side in line.split(" = "))
            differences = np.subtract(others, first)
            if "atan2" in line:  # The second formula of a degenerate case may have the other sign.
                second = formula.parts == (line,)
                differences = np.sin(differences if second else differences / 2)
            assert np.abs(differences).max() < 1e-8 * (1 + values.get("t", 0) ** 4), line
            checked += 1
    assert checked >= 2 * robot.dof


def test_the_angles_that_are_run_are_the_ones_that_are_printed():
    worked = kin.derive_ik(arm("puma560"))
    assert [step.formulas[-1] for step in worked.steps[1:4]] == [  # Craig, section 4.7.
        r"q_{1} = \operatorname{atan2}(p_{y},\; p_{x}) + \operatorname{atan2}(d_{3},\; "
        r"\sigma_{1} \sqrt{p_{x}^{2} + p_{y}^{2} - d_{3}^{2}})",
        r"q_{3} = \operatorname{atan2}(a_{3},\; d_{4}) - \operatorname{atan2}(K,\; "
        r"\sigma_{3} \sqrt{a_{3}^{2} + d_{4}^{2} - K^{2}})",
        r"q_{2} = \operatorname{atan2}(u_{y},\; u_{x}) - \operatorname{atan2}(v_{y},\; v_{x})",
    ]
    angles = [i for step in worked.steps for i in step.instructions if isinstance(i, Angle)]
    assert [angle.name for angle in angles] == ["q1", "q3", "q2", "q5", "q4", "q6"]


@pytest.mark.parametrize("name", [*BUNDLED, "hobby 4R", "polar", "elbow", "offsets", "parallel"])
def test_each_sign_has_the_name_that_the_solver_gives_that_branch(name):
    robot = robot_named(name)
    worked = kin.derive_ik(robot)
    for q in random_q(robot, 4, 2):
        leaves = [leaf for leaf in worked.branches(goal_at(worked, q)) if leaf.q is not None]
        assert leaves and worked.choices
        for leaf in leaves:
            label = kin.posture(robot, leaf.q).label.split(", ")
            assert set(leaf.names) <= set(label)
            for choice, pick in zip(worked.choices, leaf.picks, strict=True):  # By the signs alone.
                turned = choice.mirrored and "back" in label
                assert (choice.name(pick, leaf.picks) in label) != turned
    for choice in worked.choices:
        assert all(word in prose(worked) for word in choice.words)


@pytest.mark.parametrize("name", ["kr6", "kuka_kr6r900sixx.urdf"])
def test_the_figures_lie_on_the_arm(name):
    robot = arm(name)
    worked, q = kin.derive_ik(robot), random_q(robot, 1, 4)[0]
    J = kin.jacobian(robot, q)
    axes, points = J[:3].T, np.cross(J[:3].T, J[3:].T)

    def shapes(title, kind):
        (step,) = (i for i, step in enumerate(worked.steps) if step.title.startswith(title))
        return [shape for shape in worked.figure(step, q) if isinstance(shape, kind)]

    def distance(point, joint):
        return np.linalg.norm(np.cross(point - points[joint - 1], axes[joint - 1]))

    centre = shapes("The wrist centre", Spot)[-1].at
    assert max(distance(centre, joint) for joint in (4, 5, 6)) < 1e-9
    (plane,), (triangle,) = shapes("Joint 1", Face), shapes("Joint 3", Face)
    assert np.abs((plane.corners - centre) @ axes[1]).max() < 1e-9
    shoulder, elbow, wrist = triangle.corners
    assert distance(shoulder, 2) + distance(elbow, 3) + np.linalg.norm(wrist - centre) < 1e-9
    sides = {
        side.label: np.linalg.norm(side.end - side.start) for side in shapes("Joint 3", Segment)
    }
    assert np.allclose([sides["a2"], sides["√(a3² + d4²)"]], [0.455, np.hypot(0.035, 0.42)])
    for joint in range(1, 7):
        (arc,) = (arc for arc in shapes(f"Joint {joint}", Arc) if not arc.guide)
        axis = axes[joint - 1]
        start, end = (np.cross(axis, point - points[joint - 1]) for point in arc.points[[0, -1]])
        swept = np.arctan2(axis @ np.cross(start, end), start @ end)
        assert arc.label == f"q{joint}" and np.isclose(swept, q[joint - 1])


@pytest.mark.parametrize(
    ("name", "why", "instead"),
    [
        ("general-6r", "degree 16", "eigenvalues"),
        ("*general 5R", "No three consecutive", "virtual joints"),
        ("iiwa14", "redundant", "swivel angle"),
        ("panda", "7 joints", "holds q7"),
        ("abb_irb5400.urdf", "follow other joints", "many starts"),
    ],
)
def test_an_arm_without_a_closed_form_says_why_and_what_is_done_instead(name, why, instead):
    worked = kin.derive_ik(robot_named(name))
    assert not worked.closed_form and why in prose(worked) and instead in prose(worked)
    assert all(step.title and step.formulas for step in worked.steps)
    with pytest.raises(kin.KinematicsError, match=why):
        worked.solve(np.eye(4))


def test_a_tables_own_names_are_kept_and_never_taken_for_something_else(tmp_path):
    path = tmp_path / "arm.csv"
    names = "D = 0.3\np_x = 0.4\nc1 = 0.2\nu_x = 0\n"
    path.write_text(names + "theta,d [m],a [m],alpha [deg]\nq1,c1,0,90\nq2,u_x,D,0\nq3,0,p_x,0\n")
    for robot in (kin.load_robot(path), kin.convert(kin.load_robot(path), "poe-space")):
        assert_equals_solver(robot)
        worked = kin.derive_ik(robot)
        assert worked.values["D"] == 0.3 and worked.values["p_x"] == 0.4
        assert "p'_{x}" in worked.steps[1].latex and "c_{2}" not in "".join(
            s.latex for s in worked.steps
        )
        assert any(isinstance(block, Grid) for block in worked.steps[0].blocks)


def test_it_can_be_run_in_a_process_without_sympy(tmp_path):
    (tmp_path / "worked").write_bytes(pickle.dumps(kin.derive_ik(arm("puma560"))))
    script = (
        "import pickle, sys, kinematics as kin; w = pickle.load(open(sys.argv[1], 'rb')); "
        "print(len(w.solve(kin.forward(w.robot, w.robot.home))), 'sympy' in sys.modules)"
    )
    command = [sys.executable, "-c", script, tmp_path / "worked"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "8 False\n"


def rounded_urdf(folder, right_angle):
    """Three parallel axes, written as makers do: the rounding is about the joints' axes too."""
    origins = [
        ("0 0 0.16", "0 0 0"),
        ("0 0 0", "R 0 0"),
        ("0 0.42 0", "0 0 R"),
        ("0.39 0 0.13", "0 0 -R"),
        ("0 -0.1 0", "R 0 0"),
        ("0 0.1 0", "-R 0 0"),
    ]
    joints = "".join(
        f'<link name="l{i}"/><joint name="j{i}" type="continuous"><parent link="l{i - 1}"/>'
        f'<child link="l{i}"/><origin xyz="{xyz}" rpy="{rpy.replace("R", right_angle)}"/>'
        '<axis xyz="0 0 1"/></joint>'
        for i, (xyz, rpy) in enumerate(origins, 1)
    )
    (folder / "arm.urdf").write_text(f'<robot name="arm"><link name="l0"/>{joints}</robot>')
    return kin.load_robot(folder / "arm.urdf")


@pytest.mark.parametrize("right_angle", ["1.57", "1.5708", "1.5707963"])
def test_a_rounded_file_gets_the_textbooks_steps_and_points_straight_down(tmp_path, right_angle):
    robot = rounded_urdf(tmp_path, right_angle)
    worked = kin.derive_ik(robot)
    down = kin.geometry.pose(np.diag([1.0, -1, -1]), [0.4, 0.2, 0.3])
    assert [choice.count for choice in worked.choices] == [2, 2, 2]
    assert len(worked.solve(down)) == len(kin.solve_ik(robot, down).solutions) == 8


@pytest.mark.parametrize("offset", [0.03, 0.001])
def test_a_sign_that_is_only_nearly_the_shoulders_does_not_take_its_name(offset):
    rows = [(0, R, 0.1), (0.2, 0, 0), (0.2, 0, 0), (offset, R, 0), (0, 0, 0.1)]
    worked = kin.derive_ik(kin.robot_from_dh([kin.DhRow(*row) for row in rows]))
    assert "front" not in worked.choices[0].words and "elbow-up" in worked.choices[1].words
    q = [0.3, R - 0.5 - 0.2 * offset, 1.0, 1.0, 0.2]  # The wrist is just in front of axis 1.
    for leaf in worked.branches(kin.forward(worked.robot, q)):
        assert leaf.names[1] in kin.posture(worked.robot, leaf.q).label


def test_a_rail_that_a_singularity_leaves_free_stays_where_it_is():
    rows = [(0, R, 0), (0, R, 0.3), (0.3, 0, 0), (0.3, 0, 0), (0, R, 0, R), (0, 0, 0.1)]
    joints = [kin.Joint("rail", "prismatic"), *(kin.Joint(f"j{i}") for i in range(5))]
    robot = kin.robot_from_dh([kin.DhRow(*row) for row in rows], joints)
    q = [0.6, -R, -R, 0, R, R]
    assert gap(robot, kin.derive_ik(robot).solve(kin.forward(robot, q), near=q), q).min() < 1e-6


def test_a_scaras_elbow_comes_from_the_law_of_cosines():
    first = next(step for step in kin.derive_ik(arm("cobra600")).steps if "Joint" in step.title)
    assert first.formulas[-2].startswith("c_{2} = D = ")


@pytest.mark.parametrize(
    ("name", "q"),
    [("planar-2r", [0.5, np.pi]), ("polar", [0.5, 0, 0.1]), ("cylindrical", [0.5, 0.2, 0])],
)
def test_a_poses_orientation_decides_the_angle_that_its_point_leaves_free(name, q):
    robot, code = robot_named(name), {}
    exec(kin.export_code(robot, "python"), code)
    for solve in (kin.derive_ik(robot).solve, code["ik"]):
        (found,) = solve(kin.forward(robot, q))
        assert gap(robot, found, q) < 1e-9


def test_a_hobby_arm_with_rounded_right_angles_keeps_its_names():
    rows = [(0.01, 1.5708, 0.1), (0.2, 0, 0), (0.2, 0, 0), (0, 1.5708, 0), (0, 0, 0.1)]
    worked = kin.derive_ik(kin.robot_from_dh([kin.DhRow(*row) for row in rows]))
    assert [set(choice.words) for choice in worked.choices] == [
        {"front", "back"},
        {"elbow-up", "elbow-down"},
    ]


@pytest.mark.parametrize("right_angle", [1.5707963, 1.57079633, 1.570796327])
def test_right_angles_with_many_digits_cost_no_branch_and_no_straight_elbow(right_angle):
    rows = [(0, right_angle, 0.1), (0.2, 0, 0), (0.25, 0, 0), (0, right_angle, 0), (0, 0, 0.1)]
    rows[1] = (0.2, round(np.pi, 7), 0)
    robot = kin.robot_from_dh([kin.DhRow(*row) for row in rows])
    worked, q = kin.derive_ik(robot), random_q(robot, 12, 6)  # Enough to reach the compiled solver.
    goals = kin.forward(robot, q)
    assert {len(kin.solve_ik(robot, goal).solutions) for goal in goals} == {4}
    assert set(kin.solve_ik_batch(robot, goals).valid.sum(axis=1)) == {4}
    assert {len(worked.solve(goal)) for goal in goals} == {4}
    assert all(len(worked.solve(goal)) for goal in kin.forward(robot, q * (1, 1, 0, 1, 1)))
