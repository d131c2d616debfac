"""Cubic, quintic and trapezoidal timing, against the books' formulas and by finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.motion import joint_accelerations, joint_speeds
from tests.effort import usually
from tests.support import arm

TIMINGS = ["cubic", "quintic", "trapezoid"]


def limited(speed, acceleration):
    robot = arm("planar-2r").without_limits
    joints = tuple(replace(j, speed=speed, acceleration=acceleration) for j in robot.joints)
    return replace(robot, joints=joints)


def program(robot, qs, moves="joint", speed=1.0):
    return [kin.Waypoint(kin.forward(robot, q), moves, q=q, speed=speed) for q in qs]


def load(motion):
    """The greatest shares of the speed and acceleration limits, at rest before and after."""
    step = motion.time[1]
    assert np.allclose(np.diff(motion.time), step)
    q = np.pad(motion.q, ((1, 1), (0, 0)), "edge")
    return (
        np.abs(np.diff(q, axis=0) / step / joint_speeds(motion.robot)).max(),
        np.abs(np.diff(q, 2, axis=0) / step**2 / joint_accelerations(motion.robot)).max(),
    )


@pytest.mark.parametrize(
    ("timing", "speed", "s"), [("cubic", 0.75, 0.216), ("quintic", 0.9375, 0.16308)]
)
def test_the_values_printed_in_modern_robotics(timing, speed, s):
    """CubicTimeScaling(2, 0.6) and QuinticTimeScaling(2, 0.6)."""
    robot = limited(speed, 100)
    motion = kin.plan_motion(robot, program(robot, [[0, 1], [1, 1]]), timing=timing)
    assert motion.time[-1] == pytest.approx(2)
    assert motion.at(0.6) == pytest.approx([s, 1])


def test_spongs_lspb_of_40_degrees_in_a_second():
    robot = limited(np.radians(60), np.radians(180))
    ends = [[0, 1], [np.radians(40), 1]]
    motion = kin.plan_motion(robot, program(robot, ends), timing="trapezoid")
    t = motion.time
    book = np.select([t < 1 / 3, t < 2 / 3], [90 * t**2, -10 + 60 * t], 40 - 90 * (1 - t) ** 2)
    assert t[-1] == pytest.approx(1) and np.degrees(motion.q[:, 0]) == pytest.approx(book)
    assert np.degrees(motion.acceleration[[0, 5, 25, 45, -1], 0]) == pytest.approx(
        [180, 180, 0, -180, -180], abs=1e-6
    )


@settings(max_examples=usually(15, 200), deadline=None, derandomize=True)
@given(st.sampled_from(TIMINGS), st.floats(0.2, 3), st.floats(0.1, 3), st.floats(0.3, 2.5))
def test_a_joint_move_meets_one_limit_and_breaks_none(timing, speed, acceleration, change):
    robot = limited(speed, acceleration)
    ends = [[0, 1], [change, 1.2]]
    shares = load(kin.plan_motion(robot, program(robot, ends), timing=timing))
    assert 0.9 < max(shares) <= 1 + 1e-9


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("name", usually(["kr6", "panda"], ["kr6", "panda", "stanford", "ur5e"]))
def test_lines_and_arcs_stay_on_their_curve_within_the_limits(name, timing):
    robot = arm(name)
    T = kin.forward(robot, robot.home)
    offsets = np.array([[0, 0, 0], [-0.05, 0.1, -0.05], [-0.1, 0, -0.05], [-0.05, -0.1, -0.05]])
    moves = ["joint", "linear", "linear", "circular"]
    waypoints = [
        kin.Waypoint(kin.geometry.pose(T[:3, :3], T[:3, 3] + offset), move, q=robot.home, speed=1)
        for offset, move in zip(offsets, moves, strict=True)
    ]
    motion = kin.plan_motion(robot, waypoints, timing=timing)
    assert motion.stopped is None and max(load(motion)) <= 1 + 1e-9
    tool = np.linalg.norm(np.diff(kin.forward(robot, motion.q)[:, :3, 3], axis=0), axis=1) / 0.02
    assert 0.4 < tool.max() / (robot.size / 2) <= 1
    on_line = motion.heading_for <= 1
    moved = kin.forward(robot, motion.q[on_line])[:, :3, 3] - T[:3, 3]
    s, u = moved[:, 1] / 0.1, np.linspace(0, 1, on_line.sum())
    assert np.abs(moved - s[:, None] * offsets[1]).max() < 1e-6
    laws = {"cubic": 3 * u**2 - 2 * u**3, "quintic": 10 * u**3 - 15 * u**4 + 6 * u**5}
    if timing in laws:
        assert s == pytest.approx(laws[timing], abs=1e-5)
    else:
        assert (np.abs(np.diff(s, 3)) > 1e-5).sum() <= 6  # Three at each of two blends.


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize(
    ("name", "ends"),
    [
        ("planar-2r", [[0, 0], [0.2, 1.5], [0.5, 0]]),  # Stretched out at both ends.
        ("kr6", [[0, -1.2, 1.4, 0.7, 0, 0], [0.3, -1.1, 1.2, 0.1, 0.5, 0]]),  # The wrist swings.
        ("kr6", [[-0.3, -1.2, 1.4, 1.5, 0.3, -1.5], [0.3, -1.2, 1.4, -1.5, 0.3, 1.5]]),  # It races.
    ],
)
def test_the_limits_hold_at_singularities(name, ends, timing):
    robot = arm(name)
    waypoints = program(robot, ends, "linear")
    usual, motion = (kin.plan_motion(robot, waypoints, timing=t) for t in ("smooth", timing))
    assert max(load(motion)) <= 1 + 1e-9 and motion.q[-1] == pytest.approx(usual.q[-1])
    assert motion.time[-1] < 4 * usual.time[-1]


def test_an_unknown_timing_is_refused():
    with pytest.raises(kin.KinematicsError, match="trapezoid"):
        kin.plan_motion(arm("planar-2r"), program(arm("planar-2r"), [[0, 1]]), timing="trapezium")


@pytest.mark.parametrize("suffix", [".toml", ".urdf"])
def test_a_robot_file_keeps_acceleration_limits(tmp_path, suffix):
    kin.save_robot(limited(1.0, 0.25), tmp_path / f"arm{suffix}")
    assert joint_accelerations(kin.load_robot(tmp_path / f"arm{suffix}")) == pytest.approx(0.25)
    assert joint_accelerations(limited(1.0, None)) == pytest.approx(2)
