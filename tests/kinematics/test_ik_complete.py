"""No solution is lost, and none is wrong."""

import dataclasses
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from tests.effort import usually
from tests.support import (
    FAMILIES,
    UP_TO_SIX,
    arm,
    differences,
    from_reference,
    gap,
    miss,
    random_arm,
    random_q,
    recovery,
    reference,
    regular,
    slides_of,
    unlike,
)

WITH_SOLUTIONS = [e for e in reference("robots") if "ik_solutions_ignoring_limits" in e["check"]]


def assert_exactly(robot, goal, expected, within):
    result = kin.solve_ik(robot, goal, last_resort=False)
    assert result.complete
    assert len(result.solutions) == len(expected)
    found = np.array([solution.q for solution in result.solutions])
    assert gap(robot, found[:, None], expected).min(axis=0).max() < within


@pytest.mark.parametrize("entry", reference("ik-examples"), ids=lambda e: e["name"])
def test_published_problems(entry):
    robot, units = from_reference(entry)
    assert_exactly(robot, entry["pose"], entry["computed_solutions"] * units, 2e-6)


@pytest.mark.parametrize(
    "entry",
    [e for e in reference("ik-examples") if "published_solutions" in e],
    ids=lambda e: e["name"],
)
def test_the_solutions_as_the_papers_print_them(entry):
    robot, units = from_reference(entry)
    within = entry["published_within"]
    allowed = np.where(slides_of(robot), within.get("length", 0), np.radians(within["degrees"]))
    found = np.array([s.q for s in kin.solve_ik(robot, entry["pose"], last_resort=False).solutions])
    matches = (
        differences(robot, found[:, None], entry["published_solutions"] * units) < allowed
    ).all(axis=2)
    assert matches.sum(axis=0).tolist() == matches.sum(axis=1).tolist() == [1] * len(found)


@pytest.mark.parametrize("entry", WITH_SOLUTIONS, ids=lambda entry: entry["name"])
def test_reference_arms(entry):
    robot, units = from_reference(entry)
    assert_exactly(
        robot, entry["check"]["pose"], entry["check"]["ik_solutions_ignoring_limits"] * units, 1e-6
    )


@pytest.mark.parametrize("name", UP_TO_SIX)
def test_the_generating_configuration_comes_back(name):
    robot = arm(name)
    lost, worst = recovery(robot, regular(robot, random_q(robot, 400)))
    assert (lost, worst < 1e-9) == (0, True)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(usually(1, 3)))
def test_random_arms_of_each_family(family, seed):
    robot = random_arm(family, seed)
    general = family.startswith(("general 6", "general 5", "5R1P", "4R2P", "4R1P"))
    assert kin.structure(robot).method == ("elimination" if general else "closed form")
    for position_only in (False, True)[: 1 + (robot.dof <= 3 and "planar" not in family)]:
        lost, worst = recovery(
            robot, regular(robot, random_q(robot, 80, seed), position_only), position_only
        )
        assert (lost, worst < 1e-9) == (0, True)


right_angled = st.builds(
    kin.DhRow,
    st.sampled_from([0.0, 0.43, 0.71]),
    st.sampled_from([0.0, np.pi / 2, -np.pi / 2]),
    st.sampled_from([0.0, 0.19, 0.57]),
    st.sampled_from([0.0, np.pi / 2]),
)


@settings(max_examples=80)
@given(st.lists(st.tuples(right_angled, st.sampled_from("RRRP")), min_size=1, max_size=6))
def test_any_homework_table(table):
    joints = [
        kin.Joint("j", "prismatic", -1, 1) if kind == "P" else kin.Joint("j") for _, kind in table
    ]
    robot = kin.robot_from_dh([row for row, _ in table], joints)
    configurations = random_q(robot, 2, limits=True)
    redundant = np.linalg.matrix_rank(kin.jacobian(robot, configurations), 1e-8).max() < robot.dof
    for q in configurations:
        # Iteration from q would return q whatever the solvers did. So there is no last resort, and
        # q is given only where it must pick one point of a self-motion.
        goal = kin.forward(robot, q)
        result = kin.solve_ik(robot, goal, q if redundant else None, last_resort=False)
        assert result.complete
        assert min(gap(robot, solution.q, q) for solution in result.solutions) < 1e-6
        assert max(miss(robot, solution.q, goal) for solution in result.solutions) < 2e-9


@pytest.mark.parametrize("name", unlike(UP_TO_SIX))
def test_right_angles_and_zeros(name):
    robot = arm(name)
    steps = np.array(list(itertools.product(range(-1, 3), repeat=robot.dof)))
    steps = np.vstack(
        [0 * steps[0], np.random.default_rng(0).permutation(steps)[: usually(20, 40)]]
    )
    goals = kin.forward(robot, steps * np.where(slides_of(robot), 0.3, np.pi / 2))
    batch = kin.solve_ik_batch(robot, goals, last_resort=False)
    assert batch.valid.any(axis=1).all()
    assert miss(robot, batch.q, goals[:, None])[batch.valid].max() < 2e-9


@pytest.mark.parametrize("degrees", [(180, 180, 0, 90, -90, 180), (-90, 180, 180, 180, -90, 180)])
def test_a_regular_solution_of_a_goal_that_is_degenerate_for_elimination(degrees):
    """Only solving the goals next to it finds this one."""
    lost, worst = recovery(arm("crx10ial"), np.radians([degrees]))
    assert (lost, worst < 1e-9) == (0, True)


@pytest.mark.parametrize("name", ["puma560", "ur5e", "stanford", "cobra600", "scorbot"])
@pytest.mark.parametrize("flaw", ["1.57", "calibrated"])
def test_imperfect_models_lose_no_branch(name, flaw):
    ideal, random = arm(name), np.random.default_rng(3)
    rows = np.array([dataclasses.astuple(row) for row in ideal.description.rows])
    if flaw == "1.57":
        rows[:, 1] = rows[:, 1].round(2)
    else:
        rows += random.normal(size=rows.shape) * (1e-3, 3e-3, 1e-3, 3e-3, 0)
    robot = kin.robot_from_dh([kin.DhRow(*row) for row in rows], ideal.joints)
    lost, worst = recovery(robot, regular(robot, random_q(robot, 300)))
    assert (lost, worst < 1e-9) == (0, True)


def test_a_coupled_arm_says_that_its_list_may_be_incomplete():
    robot = arm("abb_irb5400.urdf")
    for q in random_q(robot, 5, limits=True):
        result = kin.solve_ik(robot, kin.forward(robot, q))
        assert not result.complete
        assert "may be incomplete" in result.note
        assert min(gap(robot, solution.q, q) for solution in result.solutions) < 1e-7
    assert not kin.solve_ik(robot, kin.forward(robot, q), last_resort=False).solutions


@pytest.mark.parametrize(
    ("radius", "count"),
    [(0.08, 0), (0.09, 2), (1.66, 2), (1.67, 4), (2.91, 4), (2.92, 2), (4.66, 2), (4.67, 0)],
)
def test_the_cuspidal_arm_counts(radius, count):
    assert len(kin.solve_ik(arm("cuspidal-3r"), [radius, 0, 0]).solutions) == count


def test_batch_and_single_agree():
    robot = arm("kr6")
    goals, near = kin.forward(robot, random_q(robot, 20)), np.array([0, -1, 1, 3, 0, -6])
    batch = kin.solve_ik_batch(robot, goals, near)
    assert batch.complete
    for goal, q, valid in zip(goals, batch.q, batch.valid, strict=True):
        solutions = kin.solve_ik(robot, goal, near).solutions
        assert len(solutions) == valid.sum() >= 4
        for solution in solutions:
            same = q[valid][gap(robot, q[valid], solution.q).argmin()]
            assert gap(robot, same, solution.q) < 1e-9
            assert not solution.within_limits or same == pytest.approx(
                solution.q
            )  # And its winding.
        assert sum(s.within_limits for s in solutions) == robot.inside(q[valid]).all(axis=1).sum()
    assert kin.solve_ik_batch(robot, goals[:0]).q.shape == (0, 8, 6)


def test_a_coupled_arm_is_solved_by_iteration_and_no_list_claims_to_be_complete(tmp_path):
    """A planar 3R whose last joint follows the second."""
    path, third = tmp_path / "arm.urdf", '<joint name="q3" type="continuous">'
    kin.save_robot(arm("planar-3r"), path)
    path.write_text(path.read_text().replace(third, third + '<mimic joint="q2" multiplier="0.5"/>'))
    robot, q = kin.load_robot(path), np.array([0.4, 1.1])
    point = kin.forward(robot, q)[:3, 3]
    result, batch = kin.solve_ik(robot, point), kin.solve_ik_batch(robot, [point])
    assert (result.complete, batch.complete) == (False, False)
    assert min(gap(robot, solution.q, q) for solution in result.solutions) < 1e-7
    assert gap(robot, batch.q[batch.valid], q).min() < 1e-7
