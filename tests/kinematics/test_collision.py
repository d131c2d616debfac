import numpy as np
import pytest
from scipy.optimize import linprog

import kinematics as kin
from kinematics.collision.distances import clearances
from tests.support import arm, miss, planar, random_pose, shift, turn


def test_a_carried_box_meets_a_box_exactly_when_they_share_a_point():
    robot, random, hits = planar(1), np.random.default_rng(0), 0
    for _ in range(120):
        carried = kin.Box(random.uniform(0.05, 0.6, 3), random_pose(random, 0.15), carried=True)
        other = kin.Box(random.uniform(0.05, 0.6, 3), shift(1) @ random_pose(random, 0.15))
        rows, bounds = [], []
        for box, T in ((carried, shift(1) @ carried.pose), (other, other.pose)):
            for sign in (1, -1):
                rows.append(sign * T[:3, :3].T)
                bounds.append(box.size / 2 + rows[-1] @ T[:3, 3])
        shared = linprog(
            np.zeros(3), np.vstack(rows), np.concatenate(bounds), bounds=(None, None)
        ).success
        assert (clearances(robot, np.zeros(1), [carried, other])[-1, 1] < 0) == shared
        hits += shared
    assert 30 < hits < 90


@pytest.mark.parametrize(
    "name", ["puma560", "ur5e", "kr6", "panda", "iiwa-on-rail", "scorbot", "cylindrical"]
)
def test_an_arm_at_home_stands_on_the_floor_without_hitting_it(name):
    assert not kin.contacts(arm(name), arm(name).home, [kin.Floor()])


def test_colliding_solutions_are_marked_and_come_last():
    robot = arm("ur5e")
    solutions = kin.solve_ik(
        robot, shift(z=-0.25) @ kin.forward(robot, robot.home), obstacles=[kin.Floor()]
    ).solutions
    flags = [solution.collides for solution in solutions]
    assert flags == [False] * 4 + [True] * 4
    assert flags == [solution.posture.elbow < 0 for solution in solutions]


@pytest.mark.parametrize("name", ["iiwa14", "panda"])
def test_self_motion_clears_an_obstacle(name):
    robot = arm(name)
    ball = [kin.Sphere(kin.link_poses(robot, robot.home)[4, :3, 3] + (0, 0.08, 0.03), 0.06)]
    assert kin.contacts(robot, robot.home, ball)
    path = kin.clear_obstacles(robot, robot.home, ball)
    assert (path.stopped, kin.contacts(robot, path.q[-1], ball)) == (None, ())
    assert miss(robot, path.q, kin.forward(robot, robot.home)).max() < 1e-9


@pytest.mark.parametrize(("gap", "touches"), [(1e-3, False), (-1e-3, True)])
def test_a_carried_box_touches_a_floor_and_a_sphere_where_it_should(gap, touches):
    edge_down = kin.Box((0.2, 0.4, 0.4), shift(0.5) @ turn("x", np.pi / 4), carried=True)
    for thing in (kin.Floor(-0.2 * 2**0.5 - gap), kin.Sphere((1.7 + gap, 0, 0), 0.1)):
        found = kin.contacts(planar(1), [0], [edge_down, thing])
        assert [(contact.link, contact.obstacle) for contact in found] == [(2, 1)] * touches


def test_a_floor_is_at_its_height():
    robot = arm("ur5e")
    tool = kin.forward(robot, robot.home)[2, 3]
    assert kin.contacts(robot, robot.home, [kin.Floor(tool + 0.01)])
    assert not kin.contacts(kin.with_frames(robot, shift(z=-2)), robot.home, [kin.Floor(-2)])


def test_contacts_count_links_from_one_and_the_deepest_comes_first():
    things = [kin.Sphere((0.5, 0.1, 0), 0.1), kin.Sphere((1.5, 0, 0), 0.1)]
    found = kin.contacts(planar(1, 1), [0, 0], things)
    assert [(contact.link, contact.obstacle) for contact in found] == [(2, 1), (1, 0)]
