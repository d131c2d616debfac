"""No branch is lost at any distance from a singularity, and a continuum is listed within limits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import kinematics as kin
from tests.singular import missing, on_a_singularity, roots
from tests.support import arm, gap, miss, random_arm, random_q, recovery, regular

DISTANCES = [*10.0 ** -np.arange(3, 13), 0.0]


def lost(robot, goal, expected):
    result = kin.solve_ik(robot, goal, last_resort=False)
    assert result.complete
    q = np.array([s.q for s in result.solutions])
    assert miss(robot, q, goal).max() < 2e-9
    return missing(
        robot, goal, expected, q, np.array([bool(s.continuum) for s in result.solutions])
    )


@pytest.mark.parametrize("distance", DISTANCES)
def test_both_sides_of_a_ur_stay_as_its_wrist_lines_up(distance):
    robot, q = arm("ur5e"), np.radians([-130, 80, -30, 170, 0, 150])
    q[4] = distance
    goal = kin.forward(robot, q)
    assert not len(lost(robot, goal, np.vstack([q, roots(robot, goal, 16)])))


@pytest.mark.parametrize("name", ["puma560", "irb120", "stanford", "ur5e"])
def test_a_wrist_that_is_not_quite_in_line_has_its_own_solutions(name):
    robot = arm(name)
    q = np.tile([0.3, -0.8, 0.9, 1.1, 0.0, -0.6], (4, 1))
    q[:, 4] = 1e-6, 1e-7, -1e-8, 4e-9
    batch = kin.solve_ik_batch(robot, kin.forward(robot, q))
    assert batch.complete
    assert np.where(batch.valid, gap(robot, batch.q, q[:, None]), 9).min(axis=1).max() < 1e-5
    assert not any(s.continuum for s in kin.solve_ik(robot, kin.forward(robot, q[2])).solutions)


@pytest.mark.parametrize(
    ("name", "degrees"),
    [
        ("ur5e", [20, -50, 0, 70, 0, 40]),  # Elbow and wrist.
        ("ur5e", [20, -90, 0, -90, 50, 40]),  # Elbow and shoulder.
        ("scorbot", [20, 90, 0, 90, 30]),
        ("planar-2r", [40, 180]),
    ],
)
@pytest.mark.parametrize("distance", [1e-4, 1e-7, 1e-8, 0.0])
def test_where_singularities_meet(name, degrees, distance):
    robot = arm(name)
    q = np.radians(degrees) + distance * np.random.default_rng(0).normal(size=robot.dof)
    goal = kin.forward(robot, q)
    assert not len(lost(robot, goal[:3, 3] if robot.dof == 2 else goal, q[None]))


@pytest.mark.parametrize(
    "family",
    ["spherical wrist, quartic", "axes 2-4 parallel", "general 6R", "5R1P", "SCARA at 3-6"],
)
def test_a_batch_across_a_singularity_of_any_family(family):
    robot, random = random_arm(family, 1), np.random.default_rng(0)
    while (singular := on_a_singularity(robot, random)) is None:
        pass
    q = singular + np.outer(DISTANCES, random.normal(size=6))
    goals = kin.forward(robot, q)
    batch = kin.solve_ik_batch(robot, goals, last_resort=False)
    assert batch.complete
    for one, goal, listed, valid in zip(q, goals, batch.q, batch.valid, strict=True):
        assert not len(missing(robot, goal, one[None], listed[valid], valid[valid]))


def test_a_straight_seven_joint_arm_does_not_claim_every_branch():
    robot = arm("iiwa14")
    goal = kin.forward(robot, [0.7, 0.6, 0.7, 0, -1.4, 0, 0.1])
    result = kin.solve_ik(robot, goal, redundancy=[0.3])
    assert result.solutions
    assert not result.complete


def test_nor_does_an_arm_with_its_wrist_centre_on_axis_two():
    robot = arm("stanford")
    goal = kin.forward(robot, [1.67, -1.18, 2e-6, 4.3, -1.7, 1.0])
    assert not kin.solve_ik(robot, goal).complete
    assert not kin.solve_ik_batch(robot, goal[None]).complete


def test_the_stanford_arm_has_a_point_within_its_limits():
    robot = arm("stanford")
    goal = kin.forward(robot, [np.pi / 2, 0, 0.5, 0, 0, -np.pi / 2])
    best = kin.solve_ik(robot, goal).solutions[0]
    assert best.within_limits
    assert best.continuum
    assert miss(robot, best.q, goal) < 1e-9


# For each arm, the joint values that put it on a continuum.
ON_A_CONTINUUM = [
    ("puma560", {4: 0.0}),
    ("ur5e", {4: 0.0}),
    ("stanford", {1: 0.0, 4: 0.0}),
    ("stanford", {2: 0.0, 4: np.pi}),  # Two curves that cross.
    ("planar-3r", {1: np.pi}),
]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sampled_from(ON_A_CONTINUUM), st.integers(0, 10**6), st.sampled_from([0.004, 0.1, 1.0]))
@example(ON_A_CONTINUUM[2], 15571, 0.004)  # It starts where the curve meets a fold.
def test_limits_about_any_point_of_a_continuum(case, seed, width):
    (name, values), random = case, np.random.default_rng(seed)
    q = random.uniform(0.3, 2.8, arm(name).dof) * random.choice([-1, 1], arm(name).dof)
    q[list(values)] = list(values.values())
    lower = q - width * random.random(len(q))
    joints = tuple(
        replace(joint, lower=low, upper=low + width)
        for joint, low in zip(arm(name).joints, lower, strict=True)
    )
    robot = replace(arm(name), joints=joints, given_home=lower)
    goal, near = kin.forward(robot, q), random.uniform(-3, 3, len(q))
    best = kin.solve_ik(robot, goal, near).solutions[0]
    assert best.within_limits
    assert miss(robot, best.q, goal) < 2e-9
    if 2 not in values:
        batch = kin.solve_ik_batch(robot, goal[None], near)
        assert robot.inside(batch.q[batch.valid]).all(axis=1).any()


def test_limits_on_a_shoulder_continuum():
    robot, goal = arm("kr6"), kin.geometry.pose(kin.geometry.from_rpy([0, 0.6, 0]), [0, 0, 1.1])
    goal[:3, 3] += 0.08 * goal[:3, 2]
    q = kin.solve_ik(robot, goal, [2.0, -1, 1, 0, 1, 0]).solutions[0].q
    joints = tuple(
        replace(joint, lower=value - 0.02, upper=value + 0.02)
        for joint, value in zip(robot.joints, q, strict=True)
    )
    best = kin.solve_ik(replace(robot, joints=joints, given_home=q), goal, np.zeros(6)).solutions[0]
    assert best.within_limits
    assert best.continuum.startswith("Shoulder singularity")


@pytest.mark.parametrize(
    "table",
    [
        [(43, 90, 0, 0), (0, -90, 19, 0), (0, -90, 57, 0), (71, 0, 57, 90), (0, -90, 57, 90), (71, 0, 57, 0)],
        [(71, 90, 0, 90), (71, 0, 0, 0), (71, -90, 57, 90), (43, -90, 57, 0), (71, -90, 0, 0), (0, 0, 19, 90)],
    ],
)  # fmt: skip
def test_parallel_axes_with_prismatic_joints_between_have_a_closed_form(table):
    rows = [kin.DhRow(a / 100, np.radians(al), d / 100, np.radians(t)) for a, al, d, t in table]
    joints = [kin.Joint("q", "prismatic" if letter == "P" else "revolute") for letter in "RRPPRR"]
    robot = kin.robot_from_dh(rows, joints)
    assert kin.structure(robot).family == "joints 2 to 5 move as a SCARA"
    q = regular(robot, random_q(robot, 100))
    assert recovery(robot, q)[0] == 0
    goal = kin.forward(robot, q[0])
    assert not len(lost(robot, goal, np.vstack([q[0], roots(robot, goal, 30)])))
