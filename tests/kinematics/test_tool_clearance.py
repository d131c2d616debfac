"""How near the tool point can come to things, and that no obstacle is overlooked."""

import numpy as np
import pytest

import kinematics as kin
from tests.support import arm, shift


@pytest.mark.parametrize("name", ["puma560", "cobra600"])
def test_a_gripper_beyond_the_tool_point_counts_only_among_parts(name):
    robot = arm(name)
    plate = kin.Box([0.3, 0.3, 0.02], kin.forward(robot, robot.home) @ shift(z=0.065))
    part = kin.Box([0.04] * 3, shift(9), part=True)
    assert not kin.contacts(robot, robot.home, [plate])
    assert kin.contacts(robot, robot.home, [plate, part])


def test_obstacles_from_an_iterator_are_all_checked():
    robot, floor = arm("ur5e"), kin.Floor(0.1)
    assert kin.contacts(robot, robot.home, iter([kin.Floor(0.5)]))
    listed, iterated = (
        kin.jog(robot, robot.home, "world", "z", -0.6, obstacles=obstacles)
        for obstacles in ([floor], iter([floor]))
    )
    assert np.array_equal(listed.q, iterated.q) and kin.forward(robot, listed.q)[2, 3] > 0.09
