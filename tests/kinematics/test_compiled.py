"""An arm that is solved often gets a compiled closed form, which must change nothing but the time."""

import copy
import dataclasses
import gc
import pickle
import re
import weakref
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.ik import compiled, solve
from kinematics.ik.compiled.branches import traced_branches
from kinematics.ik.compiled.real_roots import real_roots
from kinematics.ik.solver_choice import choose_solver
from kinematics.model.task import task_space
from tests.support import FAMILIES, arm, dh_product, random_arm, random_pose, random_q, slides_of

BY_ELIMINATION = {"4R2P, parallel", "general 6R", "5R1P", "4R2P", "4R2P, adjacent"}
BY_ELIMINATION |= {"general 5R", "4R1P"}
CLOSED_FORMS = [family for family in FAMILIES if family not in BY_ELIMINATION]
BUNDLED = ["puma560", "kr6", "ur5e", "stanford", "scorbot", "cobra600", "planar-2r", "planar-3r"]


def by_pipeline(robot, goal, near=None):
    with mock.patch.object(solve, "solve_if_regular", return_value=None):
        return kin.solve_ik(robot, goal, near)


def without_pipeline(robot, goal, near=None):
    """What ``solve_ik`` gives once the arm is in use; None where it would go on to the pipeline."""
    with (
        mock.patch.object(compiled, "SOLVES_BEFORE_COMPILING", 0),
        mock.patch.object(solve, "list_branches", side_effect=LookupError),
    ):
        try:
            return kin.solve_ik(robot, goal, near)
        except LookupError as error:
            if type(error) is not LookupError:
                raise
            return None


def goal_of(robot, q):
    T = kin.forward(robot, q)
    return T[:3, 3] if task_space(robot.chain).position_only else T


def assert_same(ours, theirs):
    assert len(ours.solutions) == len(theirs.solutions)
    for a, b in [(ours, theirs), *zip(ours.solutions, theirs.solutions, strict=True)]:
        assert type(a) is type(b)
        for name in {field.name for field in dataclasses.fields(b)} - {"solutions"}:
            x, y = getattr(a, name), getattr(b, name)
            assert type(x) is type(y), name
            if isinstance(y, np.ndarray):
                assert (x.shape, x.dtype, x.flags.writeable) == (y.shape, y.dtype, False), name
            if isinstance(y, np.ndarray | float):
                assert np.abs(x - y).max() < (2e-12 if name == "error" else 1e-8), name
            else:
                assert x == y, name


def share_compiled(robot, configurations):
    """Checks each goal that the compiled function takes, with three kinds of ``near``."""
    taken, elsewhere = 0, 3 * random_q(robot, len(configurations), seed=5)
    for i, q in enumerate(configurations):
        goal, near = goal_of(robot, q), (None, q, elsewhere[i])[i % 3]
        if result := without_pipeline(robot, goal, near):
            assert_same(result, by_pipeline(robot, goal, near))
            taken += 1
    return taken / len(configurations)


def awkward(robot, count, seed=0):
    """Some joints at right angles, at limits, or from 1e-9 to 1e-2 away from those."""
    random, shape = np.random.default_rng(seed), (count, robot.dof)
    right = random.integers(-2, 3, shape) * np.where(slides_of(robot), 0.25, np.pi / 2)
    special = np.choose(random.integers(0, 4, shape), [right, right, *robot.span])
    off = random.choice([-1, 0, 0, 1], shape) * 10 ** random.uniform(-8.5, -2, shape)
    usual = random_q(robot, count, seed, limits=True)
    return np.where(random.random(shape) < random.random((count, 1)), special + off, usual)


def with_limits(robot, seed):
    """Narrow, wide, one-sided and absent."""
    random, joints = np.random.default_rng(seed), []
    for joint in robot.joints:
        lower = random.uniform(-4, 0)
        upper = lower + random.choice([2.5, 5, 2 * np.pi, 11, np.inf])
        free = joint.prismatic or random.random() < 0.2
        joints.append(joint if free else dataclasses.replace(joint, lower=lower, upper=upper))
    return dataclasses.replace(robot, joints=tuple(joints))


def rewritten(name, decimals=None, **options):
    """A bundled table, with its angles rounded."""
    robot = arm(name)
    rows = [
        dataclasses.replace(r, alpha=round(r.alpha, decimals), theta=round(r.theta, decimals))
        if decimals
        else r
        for r in robot.description.rows
    ]
    return kin.robot_from_dh(rows, robot.joints, **options)


@pytest.mark.parametrize("family", CLOSED_FORMS)
def test_random_arms_of_every_family_with_a_closed_form(family):
    robot = with_limits(random_arm(family, 2), 2)
    assert share_compiled(robot, random_q(robot, 12)) > 0.8
    share_compiled(robot, awkward(robot, 6))


@pytest.mark.parametrize("name", [*BUNDLED, "ur5e.urdf", "abb_irb120.urdf"])
def test_real_arms_at_right_angles_limits_and_singularities(name):
    robot = dataclasses.replace(arm(name))
    assert share_compiled(robot, random_q(robot, 12, limits=True)) > 0.9
    assert share_compiled(robot, awkward(robot, 45)) > 0.1


@pytest.mark.parametrize("name", ["kr6", "stanford", "ur5e"])
@pytest.mark.parametrize("decimals", [9, 7])
def test_rounded_right_angles(name, decimals):
    robot = rewritten(name, decimals)
    assert share_compiled(robot, random_q(robot, 12, limits=True)) > 0.6


def bent_wrist(by):
    rows = list(arm("puma560").description.rows)
    rows[3] = dataclasses.replace(rows[3], a=by)
    return kin.robot_from_dh(rows, tool=random_pose(np.random.default_rng(0)))


@pytest.mark.parametrize("by", [1e-10, 3e-9, 2e-6])
def test_a_wrist_that_is_nearly_spherical_is_polished(by):
    robot = bent_wrist(by)
    assert share_compiled(robot, random_q(robot, 12)) > 0.5


@pytest.mark.parametrize("name", ["puma560", "ur5e", "cuspidal-3r"])
def test_goals_out_of_reach(name):
    robot, counts = dataclasses.replace(arm(name)), set()
    for q, factor in zip(random_q(robot, 12), np.geomspace(1, 9, 12), strict=True):
        goal = goal_of(robot, q)
        (goal if goal.ndim == 1 else goal[:3, 3])[:] *= factor
        assert_same(result := without_pipeline(robot, goal), by_pipeline(robot, goal))
        counts.add(len(result.solutions))
    assert min(counts) == 0 < max(counts)


def test_reversed_and_coupled_joints():
    C = np.diag([-1.0, 1, 1, 1, -1, 1])
    C[2, 1] = -1
    robot = rewritten("puma560", coupling=C)
    assert share_compiled(robot, random_q(robot, 24, limits=True)) > 0.9


def test_arms_that_cannot_be_compiled_are_still_solved():
    for robot in (rewritten("planar-2r", coupling=np.diag([2.0, 0.5])), bent_wrist(3e-3)):
        goal = goal_of(robot, random_q(robot, 1)[0])
        assert without_pipeline(robot, goal) is None
        assert kin.solve_ik(robot, goal).solutions


@pytest.mark.parametrize("name", ["planar-2r-unequal", "planar-3r", "cobra600", "scorbot"])
def test_typed_goals_of_arms_that_lack_degrees_of_freedom(name):
    robot = dataclasses.replace(arm(name))
    for q in awkward(robot, 12):
        goal = goal_of(robot, q)
        point = goal if goal.ndim == 1 else goal[:3, 3]
        point[:] = point.round(4)
        if result := without_pipeline(robot, goal):
            assert_same(result, by_pipeline(robot, goal))


def test_a_solution_that_typing_put_beyond_a_limit_comes_back_onto_it():
    joints = [kin.Joint("a", "revolute", -1, 1), kin.Joint("b", "revolute", 0, 2)]
    robot = kin.robot_from_dh([kin.DhRow(a=1.0), kin.DhRow(a=0.7)], joints)
    goal = kin.forward(robot, [1 + 1e-4, 1])[:3, 3].round(5)
    for _ in range(compiled.SOLVES_BEFORE_COMPILING + 2):
        assert kin.solve_ik(robot, goal).solutions[0].within_limits


def test_only_an_arm_that_is_solved_often_is_compiled_and_then_needs_no_pipeline():
    robot = kin.load_robot("puma560")
    q = np.array([0.3, 0.5, -1.0, 0.2, 0.7, -0.4])
    with mock.patch.object(solve, "list_branches", wraps=solve.list_branches) as pipeline:
        results = [kin.solve_ik(robot, kin.forward(robot, q), near=q) for _ in range(20)]
    assert 2 < pipeline.call_count == compiled.SOLVES_BEFORE_COMPILING < 20
    assert_same(results[-1], results[0])


def test_a_winding_half_a_turn_from_near_is_the_one_nearer_to_zero():
    robot = kin.load_robot("puma560").without_limits
    for q in random_q(robot, 12):
        for solution in kin.solve_ik(robot, kin.forward(robot, q), near=q).solutions:
            tied = np.abs(np.abs(solution.q - q) - np.pi) < 1e-10
            assert (np.abs(solution.q[tied]) <= np.pi).all()


def test_results_are_ordinary_values_and_robots_are_still_pickled_and_freed():
    robot = kin.load_robot("ur5e")
    goal = kin.forward(robot, [0.3, -1.0, 1.2, 0.2, 0.7, -0.4])
    result = without_pipeline(robot, goal)
    best = result.solutions[0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        best.label = ""
    assert dataclasses.replace(best, collides=True).collides
    assert str(result) == str(by_pipeline(robot, goal))
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert str(twin) == str(result) == str(without_pipeline(twin.robot, goal))
    goal[:3, 3] = 0
    assert result.goal[:3, 3].any()
    alive = weakref.ref(robot)
    del robot, result
    gc.collect()
    assert alive() is None


def test_bad_input_is_refused_as_before():
    robot = kin.load_robot("puma560")
    goal = kin.forward(robot, [0.3, 0.5, -1.0, 0.2, 0.7, -0.4])
    assert without_pipeline(robot, goal)
    for entry in np.ndindex(4, 4):
        for value in (np.nan, np.inf, 1e13):
            spoilt = goal.copy()
            spoilt[entry] = value
            with pytest.raises(kin.KinematicsError):
                kin.solve_ik(robot, spoilt)
    for near in ([0.0] * 5, [np.nan] * 6, [np.inf, -np.inf, 0, 0, 0, 0]):
        with pytest.raises(kin.KinematicsError, match="near"):
            kin.solve_ik(robot, goal, near)


def test_the_source_has_none_of_the_users_words():
    joints = [kin.Joint("import os"), kin.Joint("quit()")]
    robot = kin.robot_from_dh([kin.DhRow(a=1.0), kin.DhRow(a=0.5)], joints, name="print")
    source = traced_branches(robot, choose_solver(robot.chain, True), True, 0).source()
    own = "def function found append for in if else not or continue return None False"
    calls = "abs max sqrt sin cos atan2"
    assert set(re.findall(r"\b(?!x\d)[A-Za-z_]\w*", source)) <= {*own.split(), *calls.split()}


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1.57, 1.57), min_size=4, max_size=4), st.integers(0, 2))
def test_a_quartic_gives_all_of_its_real_roots_or_gives_up(angles, pairs):
    roots = np.tan(angles).astype(complex)
    for i in range(0, 2 * pairs, 2):
        roots[i : i + 2] = roots[i] + np.array([1j, -1j]) * (abs(roots[i + 1]) + 1e-2)
    try:
        found = real_roots(1e-3, *np.poly(roots).real[::-1].tolist())
    except (ArithmeticError, ValueError):
        return
    assert np.sort(np.arctan(found).ravel()) == pytest.approx(sorted(angles[2 * pairs :]), abs=1e-7)


@pytest.mark.parametrize("family", ["general 6R", "3R3P", "RP"])
def test_one_forward_is_the_tables_product(family):
    bare = random_arm(family, 0)
    rows, random = bare.description.rows, np.random.default_rng(0)
    base, tool = random_pose(random), random_pose(random)
    ratios = random.normal(size=bare.dof)
    for coupling in (np.eye(bare.dof), np.diag(ratios)):
        robot = kin.robot_from_dh(rows, bare.joints, base=base, tool=tool, coupling=coupling)
        for q in random_q(robot, 3):
            T = kin.forward(robot, q.tolist())
            expected = base @ dh_product(rows, slides_of(robot), coupling @ q) @ tool
            assert np.abs(T - expected).max() < 1e-13
            assert T[3].tolist() == [0, 0, 0, 1]
            assert T.flags.writeable


@pytest.mark.parametrize("position_only", [False, True])
def test_an_arm_whose_labels_cannot_be_traced_is_still_solved_every_time(position_only):
    rows = [(0, np.pi / 2, 0.1), (0.3, 0, 0), (0.1, 0, 0), (0.25, 0, 0)]
    coupling = [[1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1]]
    robot = kin.robot_from_dh([kin.DhRow(*row) for row in rows], coupling=coupling)
    T = kin.forward(robot, [0.3, 0.5, -0.7])
    counts = {
        len(kin.solve_ik(robot, T[:3, 3] if position_only else T).solutions) for _ in range(12)
    }
    assert len(counts) == 1 and 0 not in counts
