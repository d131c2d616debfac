"""Frames from three points, and jogging in them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import kinematics as kin
from tests.support import arm

TILTED = kin.geometry.pose(Rotation.from_rotvec([0.3, -0.5, 0.9]).as_matrix(), [0.4, 0.1, 0.2])


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0.01, 2), st.floats(-2, 2), st.floats(0.01, 2))
def test_three_points_of_a_frame_give_it_back(along, x, y):
    points = (TILTED @ np.array([[0, 0, 0, 1], [along, 0, 0, 1], [x, y, 0, 1]]).T).T[:, :3]
    assert kin.frame_from_points(*points) == pytest.approx(TILTED)


@pytest.mark.parametrize("third", [[2, 2, 2], [-1, -1, -1.00001], [0, 0, 0], [1, 1, 1]])
def test_collinear_points_are_refused(third):
    with pytest.raises(kin.KinematicsError, match="collinear"):
        kin.frame_from_points([0, 0, 0], [1, 1, 1], third)


@pytest.mark.parametrize("index", range(3))
def test_a_jog_follows_the_frames_axis(index):
    robot, axis = arm("kr6"), "xyz"[index]
    T, direction = kin.forward(robot, robot.home), TILTED[:3, index]
    moved, turned = (
        kin.forward(robot, kin.jog(robot, robot.home, "user", key, 0.05, user_frame=TILTED).q)
        for key in (axis, f"r{axis}")
    )
    assert moved == pytest.approx(kin.geometry.pose(T[:3, :3], T[:3, 3] + 0.05 * direction))
    R = Rotation.from_rotvec(0.05 * direction).as_matrix()
    assert turned == pytest.approx(kin.geometry.pose(R @ T[:3, :3], T[:3, 3]), abs=1e-8)


def test_a_planar_arm_cannot_follow_a_tilted_frame():
    step = kin.jog(arm("planar-2r"), [0, 1], "user", "x", 0.01, user_frame=TILTED)
    assert step.done == 0 and "plane" in step.stopped


@pytest.mark.parametrize("frame", [None, np.eye(3), 2 * np.eye(4)])
def test_a_missing_or_bent_frame_is_refused(frame):
    with pytest.raises(kin.KinematicsError, match="user frame"):
        kin.jog(arm("kr6"), arm("kr6").home, "user", "x", 0.01, user_frame=frame)
