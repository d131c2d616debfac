import numpy as np
import pytest

import kinematics as kin
from kinematics.workspace.feasibility import feasibility_of
from kinematics.workspace.orientations import orientations_of
from tests.effort import usually
from tests.support import arm, elbow_arm, planar, random_q, shift, unlike


def ray(radii, direction=(0.6, 0.8, 0.0)):
    return np.outer(radii, direction)


def assert_verdicts(robot, radii, direction, inner, outer, tool, share):
    """The wrist reaches from ``inner`` to ``outer``; ``share`` maps a cosine to a share of orientations."""
    found = kin.reach(robot, ray(radii, direction))
    bounds = [
        np.clip((radius**2 - radii**2 - tool**2) / (2 * radii * tool), -1, 1)
        for radius in (inner, outer)
    ]
    assert np.abs(found.dexterity - (share(bounds[1]) - share(bounds[0]))).max() < 0.03
    edges = np.abs([outer + tool, outer - tool, inner + tool, inner - tool])
    clear = np.abs(radii[:, None] - edges).min(axis=1) > 0.01 * (outer + tool)
    assert (found.reachable == ((np.abs(radii - tool) <= outer) & (radii + tool >= inner)))[
        clear
    ].all()
    assert (found.dextrous == ((radii + tool <= outer) & (np.abs(radii - tool) >= inner)))[
        clear
    ].all()


@pytest.mark.parametrize("links", [(2, 1, 0.5), (1, 0.8, 0.5), (1, 0.96, 0.9), (1, 0.3, 1.1)])
def test_planar_3r_against_the_closed_form(links):
    radii = np.linspace(0.004, 1.1 * sum(links), 300)
    inner, outer = abs(links[0] - links[1]), links[0] + links[1]
    assert_verdicts(
        planar(*links),
        radii,
        (0.6, 0.8, 0),
        inner,
        outer,
        links[2],
        lambda c: 1 - np.arccos(c) / np.pi,
    )


@pytest.mark.parametrize(
    ("upper", "fore", "tool"),
    [
        (0.5, 0.4, (0, 0, 0.15)),
        (0.5, 0.47, (0, 0, 0.45)),
        (0.6, 0.3, (0.1, 0.2, 0.1)),
        (0.5, 0.46, (0.3, 0, 0.3)),
    ],
)
@pytest.mark.parametrize("direction", [(1, 0, 0), (0.36, -0.48, 0.8), (0, 0, 1)])
def test_elbow_arm_against_the_closed_form(upper, fore, tool, direction):
    length = np.linalg.norm(tool)
    radii = np.linspace(0.004, 1.1 * (upper + fore + length), 120)
    assert_verdicts(
        elbow_arm(upper, fore, tool),
        radii,
        direction,
        upper - fore,
        upper + fore,
        length,
        lambda c: c / 2,
    )


def test_only_the_centre_of_an_equal_2r_is_dextrous():
    found = kin.reach(arm("planar-2r"), [*ray([0, 0.05, 1, 1.99, 2.01]), (1, 0, 0.1)])
    assert found.reachable.tolist() == [True] * 4 + [False] * 2
    assert found.dexterity.tolist() == [1, 0, 0, 0, 0, 0]
    assert found.dextrous.tolist() == [True] + [False] * 5
    assert not kin.reach(arm("planar-2r-unequal"), ray([0, 1, 2, 3])).dextrous.any()


@pytest.mark.parametrize("name", unlike(kin.bundled_robots()))
def test_every_configuration_within_limits_is_reachable(name):
    robot = arm(name)
    count = usually(12, 40) * (1 if kin.reach(robot, np.zeros((0, 3))).lower_bound else 10)
    points = kin.forward(robot, random_q(robot, count, 9, limits=True))[:, :3, 3]
    found = kin.reach(robot, points)
    assert found.reachable.all()
    assert found.lower_bound == (robot.dof > 6 or kin.structure(robot).method == "elimination")
    if robot.dof < 6 and "planar" not in name and name not in ("cobra600", "bosch-sr450"):
        # On the first axis, joint 1 is spare, and five joints can give every orientation.
        off_axis = np.hypot(*points[:, :2].T) > 1e-3 * robot.size
        assert not found.dexterity[off_axis].any()


def test_a_limit_of_the_base_tells_apart_the_points_of_one_circle():
    robot, circle = planar(2, 1, limits=[(-45, 45), (-180, 180)]), [[2, 0, 0], [-2, 0, 0]]
    assert kin.reach(robot, circle).reachable.tolist() == [True, False]


def test_limits_on_and_off():
    robot, behind = arm("cobra600"), [[-0.55, 0, 0.3]]
    assert not kin.reach(robot, behind).reachable[0]
    assert kin.reach(robot, behind, limits=False).dextrous[0]
    assert not kin.reach(robot, [[0.5, 0, 0.5]]).reachable[0]


@pytest.mark.parametrize("name", ["kr6", "stanford", "crx10ial"])
def test_dexterity_with_limits_agrees_with_counting_solutions(name):
    from scipy.spatial.transform import Rotation

    robot = arm(name)
    point = kin.forward(robot, robot.home)[:3, 3] * (1.4, 1.4, 1)
    goals = np.tile(shift(*point), (3000, 1, 1))
    goals[:, :3, :3] = Rotation.from_quat(
        np.random.default_rng(0).normal(size=(3000, 4))
    ).as_matrix()
    batch = kin.solve_ik_batch(robot, goals)
    share = (batch.valid & robot.inside(batch.q).all(axis=2)).any(axis=1).mean()
    assert kin.reach(robot, [point]).dexterity[0] == pytest.approx(share, abs=0.04)


@pytest.mark.parametrize(
    "name", ["puma560", "kr6", "irb120", "ur5e", "stanford", "cobra600", "planar-3r"]
)
@pytest.mark.parametrize("limits", [True, False])
def test_single_precision_changes_hardly_a_verdict(name, limits):
    robot = arm(name) if limits else arm(name).without_limits
    reached = kin.forward(robot, random_q(arm(name), 40, limits=True))[:, :3, 3]
    points = np.vstack([reached, reached * (0, 0, 1)])  # And on the first axis, where it is free.
    feasible, sample = feasibility_of(robot), orientations_of(robot).sample(300)
    rotations = np.broadcast_to(sample, (len(points), 300, 3, 3))
    exact = feasible.surely(points, rotations)
    assert exact.any()
    assert ((feasible(points, rotations) >= 0) != exact).sum() <= 2
