"""Newton-Raphson, the look-up table, velocity kinematics, and following a goal."""

import numpy as np
import pytest
from scipy.linalg import null_space

import kinematics as kin
from kinematics.ik.numeric.follow import follow
from tests.effort import usually
from tests.support import arm, miss, planar, random_q, shift


def test_newton_reproduces_the_textbook_steps():
    robot = arm("planar-2r")
    run = kin.newton_ik(robot, kin.forward(robot, np.radians([30, 90])), np.radians([0, 30]))
    assert run.converged
    expected = [(0, 30), (34.23, 79.18), (29.98, 90.22), (30, 90)]
    assert np.degrees([step.q for step in run.steps[:4]]) == pytest.approx(
        np.array(expected), abs=6e-3
    )
    assert run.steps[0].twist == pytest.approx([0, 0, 1.571, 0.498, 1.858, 0], abs=5e-4)


def test_the_three_updates_at_and_near_a_singularity():
    robot, goal = arm("planar-2r"), [1.0, 0.5, 0]
    assert "singular" in kin.newton_ik(robot, goal, [0, 0], update="inverse").reason
    assert kin.newton_ik(robot, goal, [0, 0], update="pseudo-inverse").converged
    plain, damped = (
        kin.newton_ik(robot, goal, [0, 1e-3], update=update) for update in ("inverse", "damped")
    )
    assert np.abs(plain.steps[1].q).max() > 100
    J, twist = damped.steps[0].jacobian[3:], damped.steps[0].twist[3:]
    assert damped.steps[1].q - damped.steps[0].q == pytest.approx(
        J.T @ np.linalg.solve(J @ J.T + 0.01 * np.eye(3), twist)
    )
    assert "not square" in kin.newton_ik(arm("panda"), np.eye(4), update="inverse").reason
    assert not kin.newton_ik(robot, [5, 0, 0], [0.2, 0.3]).converged


@pytest.mark.parametrize("damping", [0.03, 0.7])
def test_the_damping_is_the_one_given(damping):
    run = kin.newton_ik(arm("planar-2r"), [1, 0.5, 0], [0, 0.4], update="damped", damping=damping)
    J, twist = run.steps[0].jacobian[3:], run.steps[0].twist[3:]
    assert run.steps[1].q - run.steps[0].q == pytest.approx(
        J.T @ np.linalg.solve(J @ J.T + damping**2 * np.eye(3), twist)
    )


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5])
def test_newton_stops_at_the_first_step_within_its_tolerance(tolerance):
    robot, goal = arm("planar-2r"), np.array([1, 0.5, 0])
    run = kin.newton_ik(robot, goal, [0, 1], update="damped", damping=0.5, tolerance=tolerance)
    before, last = (
        np.linalg.norm(kin.forward(robot, step.q)[:3, 3] - goal) for step in run.steps[-2:]
    )
    assert last <= tolerance * robot.size < before


def test_table_error_falls_with_its_cell_size():
    robot = arm("planar-2r")
    points = kin.forward(robot, random_q(robot, 60))[:, :3, 3]
    errors = []
    for cells in (10, 40, 160):
        table = kin.lookup_table(robot, cells, position_only=True)
        errors.append(np.mean([miss(robot, table.look_up(point)[0], point) for point in points]))
        assert errors[-1] < table.cell_size[0] / 2
    assert errors[0] > 3 * errors[1] > 9 * errors[2]


@pytest.mark.parametrize(
    ("method", "title"), [("newton", "Newton-Raphson"), ("table", "look-up table")]
)
def test_methods_can_be_selected(method, title):
    robot = arm("ur5e")
    goal = kin.forward(robot, robot.home + 0.2)
    result = kin.solve_ik(robot, goal, method=method)
    assert (result.method, result.complete) == (title, False)
    assert max(miss(robot, s.q, goal) for s in result.solutions) < 2e-9


@pytest.mark.parametrize("weight", [None, "mass", [1, 2, 3, 4, 5, 6, 7]])
def test_weighted_rates_give_the_twist_with_the_least_cost(weight):
    robot, twist = arm("panda"), np.array([0.1, -0.2, 0.3, 0.2, 0.1, -0.1])
    q = robot.home + 0.1
    W = kin.mass_matrix(robot, q) if weight == "mass" else np.diag(weight or np.ones(7))
    rates, J = kin.velocity_ik(robot, q, twist, weight=weight), kin.jacobian(robot, q)
    assert J @ rates == pytest.approx(twist)
    assert rates @ W @ null_space(J) == pytest.approx([0], abs=1e-10)  # No self-motion lowers it.


@pytest.mark.parametrize(
    ("objective", "cost"),
    [
        ("potential-energy", kin.potential_energy),
        (
            "joint-limits",
            lambda r, q: (((q - (r.lower + r.upper) / 2) / (r.upper - r.lower)) ** 2).sum(),
        ),
        ("manipulability", lambda r, q: -np.linalg.det(kin.jacobian(r, q) @ kin.jacobian(r, q).T)),
    ],
)
@pytest.mark.parametrize("weight", [None, "mass"])
def test_null_space_objectives_improve_without_moving_the_tool(objective, cost, weight):
    robot = arm("iiwa14")
    q = robot.home + 0.3
    rates = kin.velocity_ik(robot, q, np.zeros(6), weight=weight, objective=objective)
    rates /= np.linalg.norm(rates)
    assert kin.jacobian(robot, q) @ rates == pytest.approx(np.zeros(6), abs=1e-9)
    assert cost(robot, q + 1e-4 * rates) < cost(robot, q - 1e-4 * rates)


@pytest.mark.parametrize("frame", ["space", "body", "world"])
def test_a_twist_is_read_in_its_frame(frame):
    robot, rates = arm("ur5e"), np.array([0.1, -0.2, 0.3, 0.2, 0.1, -0.1])
    twist = kin.jacobian(robot, robot.home, frame) @ rates
    assert kin.velocity_ik(robot, robot.home, twist, frame) == pytest.approx(rates)


def test_three_numbers_are_the_velocity_of_the_tool_point():
    robot, velocity = arm("ur5e"), [0.1, -0.2, 0.3]
    step = 1e-6 * kin.velocity_ik(robot, robot.home, velocity)
    ahead, behind = kin.forward(robot, [robot.home + step, robot.home - step])[:, :3, 3]
    assert (ahead - behind) / 2e-6 == pytest.approx(velocity)


def test_the_gain_scales_only_the_self_motion():
    robot, twist = arm("iiwa14"), [0.1, -0.2, 0.3, 0.2, 0.1, -0.1]
    q = robot.home + 0.3
    plain = kin.velocity_ik(robot, q, twist)
    once, thrice = (
        kin.velocity_ik(robot, q, twist, objective="joint-limits", gain=gain) - plain
        for gain in (1, 3)
    )
    assert np.linalg.norm(once) > 1e-3
    assert thrice == pytest.approx(3 * once)


def test_the_ellipsoid_and_manipulability_of_a_2r():
    robot, q = arm("planar-2r-unequal"), [0.4, 1.1]
    found = kin.velocity_ellipsoid(robot, q)
    assert found.radii[:2].prod() == pytest.approx(2 * np.sin(1.1))
    assert kin.manipulability(robot, q) == pytest.approx(2 * np.sin(1.1))
    velocity = kin.jacobian(robot, q, "world")[3:] @ (0.6, 0.8)
    assert np.linalg.norm((velocity @ found.axes)[:2] / found.radii[:2]) == pytest.approx(1)


def followed(robot, q, goals):
    branch, path, left_at = kin.posture(robot, q), [], None
    for goal in goals:
        step = follow(robot, q, goal, branch, left_at)
        left_at = None if step.short is None else q if left_at is None else left_at
        q = step.q
        path.append(step)
    return path


@pytest.mark.parametrize(
    "name", ["planar-2r", "kr6", "ur5e", "crx10ial", "iiwa14", "scorbot", "cuspidal-3r"]
)
def test_out_of_reach_and_back_holds_the_branch(name):
    robot = arm(name)
    start = kin.forward(robot, robot.home)
    away = np.append(start[:2, 3], 0) / np.linalg.norm(start[:2, 3]) * robot.size
    shares = np.sin(np.linspace(0, np.pi, usually(80, 240)))
    goals = np.array([shift(*away * share) @ start for share in shares])
    path = followed(robot, robot.home, goals[:, :3, 3] if robot.dof <= 3 else goals)
    assert "out of reach" in path[len(path) // 2].short.reason
    assert path[-1].short is None
    assert np.abs(np.diff([step.q for step in path], axis=0)).max() < 0.8
    if robot.dof <= 6:
        assert path[-1].q == pytest.approx(robot.home, abs=1e-6)


def test_circling_the_base_never_jumps_a_turn():
    angles = np.linspace(0, 7, 80)
    path = followed(
        arm("planar-2r"),
        np.array([-0.7, 1.4]),
        1.5 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]),
    )
    assert [step.q[0] for step in path] == pytest.approx(angles - np.arccos(0.75))


def test_following_stops_at_a_limit():
    robot, angles = planar(1, 1, limits=[(-60, 30), (-170, 170)]), np.linspace(0, 2, 30)
    goals = 1.5 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    path = followed(robot, np.array([-0.7, 1.4]), goals)
    assert max(step.q[0] for step in path) == pytest.approx(np.radians(30))
    assert (path[0].short, path[-1].short.at_limits) == (None, (0,))
