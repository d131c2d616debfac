import numpy as np
import pytest

import kinematics as kin
from tests.effort import usually
from tests.support import arm, miss, shift, turn

AXES = ["x", "y", "z", "rx", "ry", "rz"]


def mounted(name):
    return kin.with_frames(
        arm(name),
        shift(0.2, -0.1, 0.3) @ turn("z", 0.7) @ turn("x", 0.3),
        shift(0.03, 0.02, 0.1) @ turn("y", 0.5),
    )


def expected(T, frame, axis, amount):
    if axis == "radius":
        return shift(*amount * T[:2, 3] / np.hypot(*T[:2, 3])) @ T
    if axis == "azimuth":
        return turn("z", amount) @ T
    motion = turn(axis[1], amount) if axis[0] == "r" else shift(**{axis: amount})
    return T @ motion if frame == "tool" else shift(*T[:3, 3]) @ motion @ shift(*-T[:3, 3]) @ T


def test_base_and_tool_are_where_they_were_put():
    base, tool, plain = (
        shift(1, 2, 3) @ turn("x", 0.4),
        shift(0.1) @ turn("y", 0.2),
        arm("stanford"),
    )
    twice = kin.with_frames(kin.with_frames(plain, tool, base), base, tool)
    assert kin.forward(twice, plain.home) == pytest.approx(
        base @ kin.forward(plain, plain.home) @ tool
    )


@pytest.mark.parametrize("name", ["kr6", "ur5e", "stanford", "crx10ial", "panda"])
@pytest.mark.parametrize("frame", ["world", "tool", "cylindrical"])
def test_each_frame_moves_as_its_matrices_say(name, frame):
    robot = mounted(name)
    for axis in ["radius", "azimuth", *AXES[2:]] if frame == "cylindrical" else AXES:
        step = kin.jog(robot, robot.home, frame, axis, -0.05)
        assert step.stopped is None
        assert (
            miss(robot, step.q, expected(kin.forward(robot, robot.home), frame, axis, -0.05))
            < 1e-10
        )


def test_a_joint_stops_at_its_limit_and_comes_back():
    robot = arm("stanford")
    step = kin.jog(robot, robot.home, "joint", 2, 5.0)
    assert (step.q[2], step.stopped) == (
        pytest.approx(1.27, abs=1e-9),
        "Joint 3 is at its upper limit, 1.27 m.",
    )
    assert kin.jog(robot, step.q, "joint", 2, -0.1).stopped is None
    beyond = robot.home + [0, 0, 1, 0, 0, 0]
    assert [kin.jog(robot, beyond, "joint", 2, by).done for by in (0.01, -0.01)] == pytest.approx(
        [0, -0.01], abs=1e-9
    )


@pytest.mark.parametrize(
    ("name", "frame", "axis"),
    [("ur5e", "tool", "x"), ("kr6", "cylindrical", "azimuth"), ("iiwa14", "world", "y")],
)
def test_no_drift_over_many_small_steps_out_and_back(name, frame, axis):
    robot = mounted(name)
    q, steps = robot.home, usually(100, 500)
    allowed = 2e-11 * steps
    for amount, offset in ((2e-4, 2e-4 * steps), (-2e-4, 0.0)):
        for _ in range(steps):
            q = kin.jog(robot, q, frame, axis, amount).q
        assert (
            miss(robot, q, expected(kin.forward(robot, robot.home), frame, axis, offset)) < allowed
        )
    assert q == pytest.approx(robot.home, abs=allowed)


OF_EACH_KIND = ["puma560", "ur5e", "crx10ial", "iiwa14", "planar-2r", "cobra600"]


@pytest.mark.parametrize("name", OF_EACH_KIND + usually([], ["kr6", "planar-3r"]))
@pytest.mark.parametrize(("axis", "amount"), [("x", 5), ("x", -5), ("y", 5), ("z", -5)])
def test_a_long_jog_stops_on_its_line_with_a_reason_and_can_come_back(name, axis, amount):
    robot = arm(name)
    step = kin.jog(robot, robot.home, "world", axis, amount)
    goal = shift(**{axis: step.done}) @ kin.forward(robot, robot.home)
    assert (step.done / amount > 0.005) != (axis == "z" and "planar" in name)
    assert any(word in step.stopped for word in ("limit", "edge", "singularity", "plane"))
    assert miss(robot, step.q, goal[:3, 3] if robot.dof == 2 else goal) < 1e-9
    assert kin.posture(robot, step.q) == kin.posture(robot, robot.home)
    back = kin.jog(robot, step.q, "world", axis, -step.done)
    assert back.stopped is None
    if robot.dof <= 6:
        assert back.q == pytest.approx(robot.home, abs=1e-7)


def test_the_edge_of_the_workspace_is_reached():
    robot = arm("planar-2r")
    step = kin.jog(robot, robot.home, "cylindrical", "radius", 1)
    assert step.stopped == "The tool is at the edge of the workspace, at the elbow singularity."
    assert np.linalg.norm(kin.forward(robot, step.q)[:3, 3]) == pytest.approx(2, abs=1e-6)


def test_a_jog_halts_at_a_wrist_singularity_and_passes_when_pressed_again():
    robot, q = arm("irb120"), np.radians([0, 15, 0, 0, 20, 0])
    first = kin.jog(robot, q, "world", "ry", -0.8)
    assert "wrist singularity" in first.stopped
    assert 0 < first.q[4] < 2e-3
    second = kin.jog(robot, first.q, "world", "ry", -0.2)
    assert second.stopped is None
    assert second.q[4] < -0.1
    assert second.q[[3, 5]] == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize(
    "name", ["puma560", "irb120", "kr6", "ur5e", "iiwa14", "planar-2r", "planar-3r", "cobra600"]
)
def test_from_all_zeros_every_direction_with_a_solution_nearby_can_be_jogged(name):
    robot = arm(name)
    start, left = np.zeros(robot.dof), 0
    for axis in AXES[:3]:
        for amount in (0.005, -0.005):
            q, done = start, 0
            for _ in range(20):
                step = kin.jog(robot, q, "world", axis, amount)
                assert np.abs(step.q - q).max() < 0.6
                q, done = step.q, done + step.done
                if not step.swinging:
                    break
            goal = shift(**{axis: done}) @ kin.forward(robot, start)
            assert miss(robot, q, goal[:3, 3] if robot.dof == 2 else goal) < 1e-8
            left += step.stopped is None
            if name in ("irb120", "puma560"):
                assert step.stopped is None, (axis, amount)
    assert left >= 1


def test_arms_with_few_joints():
    robot = arm("scorbot")
    refused = kin.jog(robot, robot.home, "world", "y", 0.05)
    assert "position only" in refused.stopped
    assert refused.q.tolist() == robot.home.tolist()
    moved = kin.jog(robot, robot.home, "world", "y", 0.05, position_only=True)
    assert miss(robot, moved.q, kin.forward(robot, robot.home)[:3, 3] + (0, 0.05, 0)) < 1e-10
    assert kin.jog(robot, robot.home, "cylindrical", "azimuth", 0.3).q == pytest.approx(
        robot.home + [0.3, 0, 0, 0, 0]
    )
    assert "turn" in kin.jog(arm("cobra600"), arm("cobra600").home, "world", "rx", 0.1).stopped


def test_an_obstacle_stops_the_jog_at_its_surface():
    robot, wall = arm("planar-2r"), kin.Box((0.2, 4, 1), shift(1.9), "wall")
    step = kin.jog(robot, robot.home, "world", "x", 0.5, obstacles=[wall])
    assert step.stopped == "Link 2 hits the obstacle 'wall'."
    assert 1.7 < kin.forward(robot, step.q)[0, 3] < 1.8  # A finger's corner leads the tool point.
    assert not kin.contacts(robot, step.q, [wall])
    assert kin.contacts(robot, step.q, [kin.Box(wall.size, shift(1.9 - 1e-5))])
    assert not kin.contacts(robot, step.q, [wall])
    assert kin.jog(robot, step.q, "world", "x", -0.1, obstacles=[wall]).stopped is None
    assert (
        "wall"
        in kin.jog(
            robot,
            robot.home,
            "joint",
            0,
            -2.0,
            obstacles=[kin.Box((0.2, 0.2, 1), shift(1.5), "wall")],
        ).stopped
    )


@pytest.mark.parametrize(
    ("frame", "axis", "amount"),
    [
        ("wrld", "x", 1),
        ("world", "radius", 1),
        ("joint", 6, 1),
        ("joint", "x", 1),
        ("tool", "x", np.nan),
    ],
)
def test_bad_requests(frame, axis, amount):
    with pytest.raises(kin.KinematicsError):
        kin.jog(arm("ur5e"), arm("ur5e").home, frame, axis, amount)


def test_a_joint_stops_at_its_lower_limit_too():
    robot = arm("stanford")
    step = kin.jog(robot, robot.home, "joint", 0, -9.0)
    assert step.q[0] == pytest.approx(np.radians(-170), abs=1e-9)
    assert step.stopped == "Joint 1 is at its lower limit, -170°."


def test_an_arm_inside_an_obstacle_can_leave_it_but_not_go_deeper():
    robot, ball = arm("planar-2r"), [kin.Sphere((1.5, 0.1, 0), 0.15)]
    assert kin.contacts(robot, [0, 0], ball)
    out, deeper = (kin.jog(robot, [0, 0], "joint", 0, by, obstacles=ball) for by in (-0.3, 0.05))
    assert (out.done, deeper.done) == pytest.approx((-0.3, 0), abs=1e-6)


def test_an_upright_arm_does_not_creep_along_the_edge_of_its_workspace():
    upright = np.radians([0, -90, 0, -90, 0, 0])
    sideways = kin.jog(arm("ur5e"), upright, "world", "x", 0.01)
    assert (sideways.done, "edge of the workspace" in sideways.stopped) == (0, True)
    assert kin.jog(arm("ur5e"), upright, "world", "z", -0.01).done == pytest.approx(-0.01)
