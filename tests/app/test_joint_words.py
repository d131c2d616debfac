"""What the sliders and the status line say about unusual solutions."""

import numpy as np

import kinematics as kin
from app.state.branches import branches_of
from app.state.moves import slider_ends, with_q
from app.state.scene import Scene
from app.state.status import status_of
from tests.support import arm


def test_a_sliders_ends_are_the_limits_while_its_joint_is_beyond_them():
    robot = arm("stanford")
    for value in (-0.75, 5.0):
        assert slider_ends(robot, 2, value) == (robot.lower[2], robot.upper[2])


def test_only_the_approximate_solutions_are_counted_as_such():
    rows = [kin.DhRow(0.3), kin.DhRow(0.2, 3.141593), kin.DhRow(), kin.DhRow(d=0.1)]
    joints = [kin.Joint(f"q{i}", "prismatic" if i == 3 else "revolute") for i in (1, 2, 3, 4)]
    scene = with_q(Scene.at_home(kin.robot_from_dh(rows, joints)), np.array([0.3, 0.9, 0.1, 0.2]))
    assert status_of(branches_of(scene, None), "m").text.startswith(
        "2 solutions, 1 of them approximate"
    )
