"""What is drawn for a formula says what the formula says: figures, lost motions and units."""

from itertools import combinations

import numpy as np
import pytest

import kinematics as kin
from kinematics.model import task_space
from kinematics.symbolic import Arc, Arrow, Formula, Segment, Shortfall, Spot, Term, lost_motions
from tests.effort import usually
from tests.formula_arms import made, sheet
from tests.support import ALL_ARMS, arm, random_q

BUNDLED = [name for name in ALL_ARMS if not name.endswith(".urdf")]


def of_kind(shapes, kind):
    return [shape for shape in shapes if isinstance(shape, kind)]


@pytest.mark.parametrize("q", [[0.3, 0.0], [0.9, 1.0]])
def test_a_triangle_that_cannot_close_shows_by_how_much(q):
    worked, goal = kin.derive_ik(arm("planar-2r")), np.array([2.5, 0.819, 0])
    for step in (1, 2):
        shapes = worked.figure(step, q, worked.branches(goal)[0])
        (short,) = of_kind(shapes, Shortfall)
        assert short.start == pytest.approx(2 * goal / np.linalg.norm(goal), abs=1e-3)
        assert short.end == pytest.approx(goal) == of_kind(shapes, Spot)[-1].at
        assert not of_kind(shapes, Arc)


@pytest.mark.parametrize("name", usually(["puma560", "ur5e", "cobra600"], BUNDLED))
def test_a_failed_branch_s_figures_have_only_its_own_numbers(name):
    robot = arm(name)
    worked, failures = kin.derive_ik(robot), 0
    if not worked.closed_form:
        return
    for q, stretch in zip(random_q(robot, 3, 2), (4, 4, 0.02), strict=True):
        goal = kin.forward(robot, q).copy()
        goal[:2, 3] *= stretch
        for branch in worked.branches(goal, q)[::3]:
            failures += branch.q is None
            for index, step in enumerate(worked.steps):
                shapes = worked.figure(index, q, branch)
                for shape in of_kind(shapes, Arc | Arrow):
                    unknown = shape.label.replace("θ", "theta")
                    if unknown in worked.unknown_names:
                        value = branch.values[unknown]
                        assert isinstance(shape, Arrow) or shape.angle == value
                if index == branch.failed_step and shapes and "from a" in step.title:
                    assert of_kind(shapes, Shortfall), step.title
                assert branch.q is None or not of_kind(shapes, Shortfall)
                for spot in of_kind(shapes, Spot):
                    if spot.label == "w":
                        listed = [branch.values.get(f"w_{axis}") for axis in "xyz"]
                        if None not in listed and name in ("puma560", "ur5e"):
                            assert spot.at == pytest.approx(listed)
    assert failures or robot.chain.prismatic.any()


@pytest.mark.parametrize("name", usually(["planar-3r", "puma560"], BUNDLED))
def test_a_difference_of_atan2s_is_drawn_with_both_and_every_angle_from_a_named_line(name):
    robot = arm(name)
    worked, q, drawn = kin.derive_ik(robot), random_q(robot, 1, 5)[0], 0
    for branch in worked.branches(kin.forward(robot, q), q) if worked.closed_form else ():
        for index, step in enumerate(worked.steps if branch.q is not None else ()):
            shapes = worked.figure(index, q, branch)
            arcs = [arc for arc in of_kind(shapes, Arc) if arc.label]
            for arc in (arc for arc in arcs if not arc.guide):
                spoke = arc.points[0] - arc.centre
                assert any(
                    line.label and np.allclose(np.cross(line.end - arc.centre, spoke), 0)
                    for line in of_kind(shapes, Segment)
                )
            if parts := [arc.angle for arc in arcs if arc.guide]:
                (angle,) = (i for i in step.instructions if i.name in worked.unknown_names)
                printed = [Term("", tree).value(branch.values) for tree in angle.value.operands]
                assert sorted(np.cos(parts)) == pytest.approx(sorted(np.cos(printed)))
                assert sorted(np.sin(parts)) == pytest.approx(sorted(np.sin(printed)))
                drawn += 1
    assert drawn or name not in ("planar-3r", "puma560")


@pytest.mark.parametrize("name", usually(["ur5e", "puma560", "stanford"], BUNDLED))
def test_as_many_motions_are_lost_as_the_rank_has_dropped(name):
    robot, factors = made(name), sheet(name).factors
    task = task_space(robot.chain)
    rows, usual = slice(3 * task.position_only, 6), task.rank(task.position_only)
    groups = [group for count in (1, 2, 3) for group in combinations(factors, count)]
    for group, q in (
        (g, q) for g in groups for q in (robot.home, *random_q(robot, usually(1, 6), 3))
    ):
        found = q[None]
        for factor in group * 12:
            found = factor.zeros.projected(found)
        zero = [f for f in factors if len(found) and abs(f.zeros.values(found[0])) < 1e-9]
        if not set(group) <= set(zero):
            continue
        J, tool = kin.jacobian(robot, found[0], "world"), kin.forward(robot, found[0])[:3, 3]
        U, values, _ = np.linalg.svd(J[rows])
        rank, motions = int((values > 1e-6).sum()), lost_motions(zero, found[0])
        assert len(motions) == usual - rank, [f.name for f in zero]
        twists = [
            np.r_[m.direction, np.cross(m.direction, tool - m.point)]
            if m.rotation
            else np.r_[0, 0, 0, m.direction]
            for m in motions
        ]
        assert np.linalg.svd(np.array(twists)[:, rows] @ U[:, rank:])[1].min() > 1e-3
        joints = robot.chain.frames(found[0])[:, :3, 3]
        for motion in motions:
            assert np.linalg.norm(joints - motion.point, axis=1).min() < 0.1 * robot.size
            velocities = J[3:].T + np.cross(J[:3].T, motion.point - tool)
            assert not motion.pinned or np.abs(velocities @ motion.direction).max() < 0.02
        assert all(any(f.name in m.name for m in motions) for f in zero)


def test_a_squared_length_and_a_factor_know_their_units():
    assert [factor.term.power for factor in sheet("puma560").factors] == [1, 1, 0]
    blocks = [block for step in kin.derive_ik(arm("planar-2r")).steps for block in step.blocks]
    parts = [part for block in of_kind(blocks, Formula) for part in block.parts]
    squares = [term.latex for term in of_kind(parts, Term) if term.power]
    assert squares == ["p_{x}^{2} + p_{y}^{2}"]
    assert {term.power for term in of_kind(parts, Term)} == {0, 2}
