"""Every equals sign in the sheet's first three parts, and every word about a singularity."""

import pickle
import re

import numpy as np
import pytest
from scipy.linalg import expm

import kinematics as kin
from kinematics.geometry.rotations import skew
from kinematics.ik.branches.anatomy import anatomy_of, point_of
from kinematics.model.task import task_space
from kinematics.symbolic import Formula, Grid, Matrix, Paragraph, SheetPart, Term
from tests.effort import usually
from tests.formula_arms import ARMS, made, read_latex, sheet
from tests.support import random_q

FORCE = np.array([1.0, -2.0, 0.5])


def sections(name, part):
    return [section for section in sheet(name).sections if section.part is part]


def words(name):
    blocks = [block for section in sheet(name).sections for block in section.blocks]
    parts = [part for block in blocks if isinstance(block, Paragraph) for part in block.parts]
    return "".join(part if isinstance(part, str) else part.latex for part in parts)


def is_rounded(name):
    return "are read here as that multiple" in words(name) or "only nearly" in words(name)


def value(shown, values):
    if isinstance(shown, Matrix):
        return np.array([[term.value(values) for term in row] for row in shown.rows])
    return shown.value(values)


def terms_in(block):
    rows = block.rows if isinstance(block, Grid) else [block.parts]
    for part in (part for row in rows for part in row):
        if isinstance(part, Matrix):
            yield from (term for row in part.rows for term in row)
        elif isinstance(part, Term):
            yield part


def factors_of_T(robot, q):
    table = robot.description
    if not hasattr(table, "screws"):
        poses = kin.link_poses(robot, q)
        return np.linalg.inv(poses[:-1]) @ poses[1:]
    twists = table.screws * robot.chain.axis_values(q)[:, None]
    return [expm(np.block([[skew(t[:3]), t[3:, None]], [np.zeros((1, 4))]])) for t in twists]


def pose_called(label, robot, q):
    table, factors = robot.description, factors_of_T(robot, q)
    if found := re.fullmatch(r"A_\{(\d+)\}|e\^\{\[[SB]_\{(\d+)\}.*", label):
        return factors[int(found[1] or found[2]) - 1]
    if found := re.fullmatch(r"T_\{(?:(\d)(\d)|(\d+),(\d+))\}", label):
        first, stop = (int(number) for number in found.groups() if number)
        return np.linalg.multi_dot(list(factors[first:stop]))
    T, tool = kin.forward(robot, q), table.T_flange_tool
    tip = np.linalg.inv(kin.link_poses(robot, q)[-1]) @ T @ np.linalg.inv(tool)
    known = {"T": T, "T_{b}": robot.T_world_base, "T_{t}": tool, "T_{e}": tip}
    return table.T_base_flange if label == "M" else known[label]


@pytest.fixture(params=ARMS)
def case(request):
    name = request.param
    robot = made(name)
    q = np.random.default_rng(3).uniform(*robot.working_range)
    return name, robot, q, sheet(name).values_at(q, FORCE), 0.02 if is_rounded(name) else 1e-8


def test_each_pose_is_what_its_label_says(case):
    name, robot, q, values, within = case
    seen = set()
    for block in (b for s in sections(name, SheetPart.FORWARD) for b in s.blocks):
        if isinstance(block, Formula):
            label, shown = block.parts[0].split(" =")[0], block.parts[1]
            if isinstance(shown, Matrix):
                right = pose_called(label, robot, q)
            elif entry := re.fullmatch(r"\((.*)\)_\{(\d)(\d)\}", label):
                label = entry[1]
                right = pose_called(label, robot, q)[int(entry[2]) - 1, int(entry[3]) - 1]
            else:
                right = read_latex(label, values)
            assert value(shown, values) == pytest.approx(right, abs=within), label
            seen.add(label)
    assert "T" in seen
    assert sum(label[0] in "Ae" for label in seen) == len(robot.links)


def test_each_column_and_torque_is_that_of_its_joint(case):
    name, robot, q, values, within = case
    *jacobians, statics = sections(name, SheetPart.JACOBIAN)
    assert {section.frame for section in jacobians} == set(kin.JacobianFrame)
    for section in jacobians:
        columns = [[] for _ in q]
        for joints, block in zip(section.columns, section.blocks, strict=True):
            if joints and isinstance(block, Formula):
                for joint, column in zip(
                    joints, np.atleast_2d(value(block.parts[1], values)).T, strict=True
                ):
                    columns[joint] += list(column)
        assert np.transpose(columns) == pytest.approx(
            kin.jacobian(robot, q, section.frame), abs=within
        )
    torques = kin.joint_torques(robot, q, [0, 0, 0, *FORCE], "world")
    lines = [(j[0], b) for j, b in zip(statics.columns, statics.blocks, strict=True) if j]
    assert {joint for joint, _ in lines} == set(range(robot.dof))
    for joint, block in lines:
        assert value(block.parts[1], values) == pytest.approx(torques[joint], abs=3 * within)


def test_each_determinant_is_that_of_the_rows_named(case):
    name, robot, q, values, within = case
    J = kin.jacobian(robot, q, "world")
    if named := re.search(r"only the rows \((.*?)\) of the world form(, along)?", words(name)):
        rows = ["xyz".index(row[-2]) + 3 * (row[0] == "v") for row in named[1].split(", ")]
        if named[2]:
            J = np.kron(np.eye(2), robot.T_world_base[:3, :3].T) @ J
        J = J[rows]
    for block in (b for s in sections(name, SheetPart.SINGULARITIES) for b in s.blocks):
        if isinstance(block, Formula) and len(block.parts) == 2:
            label, square = block.parts[0], J
            if column := re.match(r"D_\{(\d+)", label):
                square = np.delete(J, int(column[1]) - 1, axis=1)
            elif "J_{a}" in label:
                square = J[:, -6:]
            elif "J_{w}" in label:
                frames = robot.chain.frames(q)
                square = robot.chain.jacobian(
                    frames, point_of(frames, anatomy_of(robot).wrist_centre)
                )[3:, :3]
            right = np.linalg.det(square)
            assert value(block.parts[1], values) == pytest.approx(right, abs=within * robot.size**3)


def test_the_latex_reads_as_the_tree_and_no_line_is_long(case):
    name, _, _, values, _ = case
    blocks = [b for s in sheet(name).sections if s.part != "inverse" for b in s.blocks]
    for term in {term.latex: term for block in blocks for term in terms_in(block)}.values():
        assert read_latex(term.latex, values) == pytest.approx(term.value(values), abs=1e-5), (
            term.latex
        )
        assert len(term.latex) < 2500


def test_a_factor_vanishes_where_the_arm_loses_the_motion_that_it_names(case):
    name, robot, q, _, within = case
    task = task_space(robot.chain)
    for factor in sheet(name).factors:
        zero = factor.nearest_zero(q)
        assert (zero is None) == factor.meaning.startswith("No configuration")
        if zero is None:
            continue
        assert factor.term.value(sheet(name).values_at(zero.q)) == pytest.approx(0, abs=1e-9)
        assert zero.within_limits == robot.inside(zero.q).all()
        found = kin.singularity(robot, zero.q)
        assert found.min_singular_value < max(within, 1e-5)
        if factor.part:
            assert {n.part: n.distance for n in found.named}[factor.part] < max(within, 1e-5)
        lost, tool = factor.lost_motion(zero.q), kin.forward(robot, zero.q)[:3, 3]
        twist = np.r_[0, 0, 0, lost.direction]
        if lost.rotation:
            twist = np.r_[lost.direction, np.cross(lost.direction, tool - lost.point) / robot.size]
        J = robot.chain.scaled_jacobian(robot.chain.frames(zero.q))[3 * task.position_only :]
        reached = np.linalg.svd(J)[0][:, : task.rank(task.position_only) - 1]
        twist = twist[3 * task.position_only :]
        assert np.linalg.norm(twist - reached @ (reached.T @ twist)) > 0.01


NAMED = {
    "puma560": ["shoulder", "elbow", "wrist"],
    "bent screws": ["shoulder", "elbow", "wrist"],
    "body screws": ["shoulder", "prismatic joint", "wrist"],
    "never over its base": ["shoulder", "elbow"],
    "awkward names": ["shoulder", "elbow"],
    "wrist that just misses": ["shoulder", "elbow", "wrist"],
    "spherical wrist, parallel": ["shoulder", "elbow", "wrist"],
    "level tool": ["shoulder", "elbow"],
    "scorbot": ["elbow"],
    "rounded scara": ["elbow"],
    "on a slope": ["elbow"],
    "pan and tilt": ["joint 2"],
    "planar 4R": [],
}
NAMED |= usually(
    {}, dict.fromkeys(["with a tool", "rounded puma", "kr6", "ur5e.urdf"], NAMED["puma560"])
)


@pytest.mark.parametrize("name", NAMED)
def test_the_factors_have_the_names_of_the_arm_s_parts(name):
    assert [factor.name for factor in sheet(name).factors] == NAMED[name]


def test_the_puma_s_determinant_is_printed_as_in_a_textbook():
    (line,) = (
        b for b in sections("puma560", SheetPart.SINGULARITIES)[0].blocks if isinstance(b, Formula)
    )
    assert (
        re.sub("[_{}]", "", line.latex)
        == r"\det J = -a2 s5 (a2 c2 + a3 c23 - d4 s23) (a3 s3 + d4 c3)"
    )


def test_the_lost_motions_of_a_puma_are_the_textbook_s_even_when_two_coincide():
    robot, (shoulder, elbow, wrist) = made("puma560"), sheet("puma560").factors
    q = np.radians([20, 40, -70, 30, 0, 10])
    for factor in (elbow, shoulder):
        q = factor.nearest_zero(q).q
    q = elbow.nearest_zero(q).q
    frames = kin.link_poses(robot, q)
    z, centre = frames[:, :3, 2], frames[4, :3, 3]
    turning = wrist.lost_motion(q)
    assert turning.rotation
    assert turning.point == pytest.approx(centre)
    assert z[3:5] @ turning.direction == pytest.approx([0, 0], abs=1e-3)
    stretching = elbow.lost_motion(q)
    assert not stretching.rotation
    assert np.cross(z[2], centre - frames[2, :3, 3]) @ stretching.direction == pytest.approx(
        0, abs=1e-3
    )
    sideways = shoulder.lost_motion(shoulder.nearest_zero(np.radians([20, 80, -70, 30, 0, 10])).q)
    assert abs(sideways.direction @ z[1]) == pytest.approx(1, abs=1e-3)


def test_the_nearest_zero_is_nearest_and_keeps_to_the_limits_if_it_can():
    robot, shoulder = made("puma560"), sheet("puma560").factors[0]
    grid = np.stack(np.meshgrid(*np.linspace(robot.lower, robot.upper, 400).T[1:3]), axis=-1)
    reach = 0.4318 * (np.cos(grid[..., 0]) - np.sin(grid.sum(-1))) + 0.0203 * np.cos(grid.sum(-1))
    zeros = grid[:-1][reach[:-1] * reach[1:] < 0]
    for q in random_q(robot, 4, limits=True):
        zero = shoulder.nearest_zero(q)
        assert zero.within_limits
        nearest = np.linalg.norm(zeros - q[1:3], axis=1).min()
        assert np.linalg.norm(zero.q - q) == pytest.approx(nearest, abs=0.015)


def test_a_zero_beyond_the_limits_is_said_to_be_so():
    joints = [kin.Joint("q1"), kin.Joint("q2", "revolute", 0.5, 2.0)]
    robot = kin.robot_from_dh([kin.DhRow(a=1.0)] * 2, joints)
    zero = kin.symbolic.sheet_of(robot).factors[0].nearest_zero([0.2, 1.9])
    assert not zero.within_limits
    assert zero.q == pytest.approx([0.2, np.pi])


def test_a_rounded_arm_s_sheet_says_how_far_off_it_is():
    name = "rounded scara"
    robot, stated = made(name), float(re.search(r"about (\S+) mm", words(name))[1])
    T = sections(name, SheetPart.FORWARD)[-1].blocks[1].parts[1]
    errors = [
        np.linalg.norm((value(T, sheet(name).values_at(q)) - kin.forward(robot, q))[:3, 3])
        for q in random_q(robot, 50, limits=True)
    ]
    assert 1000 * max(errors) == pytest.approx(stated, rel=0.2)
    assert not is_rounded("puma560")


def test_a_sheet_travels_without_sympy():
    sent = pickle.dumps(sheet("puma560"))
    assert b"sympy" not in sent
    assert pickle.loads(sent).factors[2].nearest_zero(made("puma560").home).q[4] == pytest.approx(0)
