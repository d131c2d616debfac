import csv

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics as kin
from tests.support import arm, planar, shift, turn


def tips(robot, q):
    return kin.forward(robot, q)[..., :3, 3]


def assert_straight_and_continuous(robot, path, start, end):
    points = tips(robot, path.q)
    assert np.linalg.norm(
        np.cross(points - start, end - start), axis=1
    ).max() < 1e-7 * np.linalg.norm(end - start)
    assert np.abs(np.diff(path.q, axis=0)).max() < 0.1
    assert path.stopped is None
    assert points[-1] == pytest.approx(end, abs=1e-7)


def solution(robot, point, label):
    return next(s.q for s in kin.solve_ik(robot, point).solutions if s.label == label)


@pytest.mark.parametrize(
    "name",
    [
        "puma560",
        "ur5e",
        "stanford",
        "crx10ial",
        "jaco2",
        "panda",
        "iiwa-on-rail",
        "cobra600",
        "planar-rpr",
        "scorbot",
        "cuspidal-3r",
    ],
)
def test_straight_lines(name):
    robot = arm(name)
    q = robot.home + 0.25 * np.resize([1, -1, 0.3], robot.dof)
    start, goal = kin.forward(robot, np.array([robot.home, q]))
    path = kin.move_linear(robot, robot.home, goal)
    assert_straight_and_continuous(robot, path, start[:3, 3], goal[:3, 3])
    if robot.dof >= 6:
        turned = Rotation.from_matrix(
            kin.forward(robot, path.q)[:, :3, :3] @ start[:3, :3].T
        ).as_rotvec()
        assert turned == pytest.approx(path.shares[:, None] * turned[-1], abs=1e-7)
    if robot.dof <= 6:
        assert path.q[-1] == pytest.approx(q, abs=1e-5)


@pytest.mark.parametrize("points", [None, 2, 100, 101])
def test_through_the_centre_of_the_2r_the_elbow_changes_side(points):
    robot, start = arm("planar-2r"), np.array([0.8, 0.6, 0])
    path = kin.move_linear(robot, solution(robot, start, "elbow-up"), -start, points=points)
    assert_straight_and_continuous(robot, path, start, -start)
    assert kin.posture(robot, path.q[-1]).label == "elbow-down"
    assert np.ptp(path.q[:, 0]) < 1.2


def test_just_past_the_centre_the_shoulder_swings_instead():
    robot, start, end = arm("planar-2r"), np.array([1, 1e-3, 0]), np.array([-1, 1e-3, 0])
    path = kin.move_linear(robot, solution(robot, start, "elbow-up"), end)
    assert_straight_and_continuous(robot, path, start, end)
    assert kin.posture(robot, path.q[-1]).label == "elbow-up"


def test_into_and_out_of_the_rim_and_the_centre():
    robot, q = arm("planar-2r"), arm("planar-2r").home
    for goal in np.array([(1.2, 1.6, 0), (0.5, 1, 0), (0, 0, 0), (1, -0.3, 0)]):
        path = kin.move_linear(robot, q, goal)
        assert_straight_and_continuous(robot, path, tips(robot, q), goal)
        q = path.q[-1]
    beyond = kin.move_linear(robot, q, [3, -0.9, 0])
    assert "edge of the workspace" in beyond.stopped
    assert np.linalg.norm(tips(robot, beyond.q[-1])) == pytest.approx(2, abs=1e-6)


def test_an_arc_that_touches_the_rim():
    robot = arm("planar-2r")
    path = kin.move_circular(
        robot, solution(robot, [1.5, -0.5, 0], "elbow-up"), [2, 0, 0], [1.5, 0.5, 0]
    )
    assert path.stopped is None
    assert np.linalg.norm(tips(robot, path.q) - (1.5, 0, 0), axis=1) == pytest.approx(0.5, abs=1e-7)
    assert np.abs(np.diff(path.q, axis=0)).max() < 0.1
    with pytest.raises(kin.KinematicsError, match="one line"):
        kin.move_circular(robot, [0, 0], [1, 0, 0], [0.5, 0, 0])


@pytest.mark.parametrize("name", ["irb120", "puma560", "ur5e"])
@pytest.mark.parametrize("direction", [(0, 0, 1), (0.3, 1, 0.2)])
def test_through_into_and_out_of_a_wrist_singularity(name, direction):
    robot = arm(name).without_limits
    singular = np.array([*robot.home[:3], robot.home[3] + 0.3, 0, 0.2])
    T, step = kin.forward(robot, singular), 0.06 * np.array(direction)
    out = kin.move_linear(robot, singular, shift(*step) @ T)
    assert_straight_and_continuous(robot, out, T[:3, 3], T[:3, 3] + step)
    through = kin.move_linear(robot, out.q[-1], shift(*-step) @ T)
    assert_straight_and_continuous(robot, through, T[:3, 3] + step, T[:3, 3] - step)
    assert np.abs(np.sin(through.q[:, 4])).min() < 1e-4


def near_the_wrist_singularity():
    robot = arm("kr6")
    T = kin.forward(robot, np.radians([0, -70, 70, 0, 2, 0]))
    ends = [shift(y=y) @ T for y in (-0.3, 0.3)]
    return robot, [kin.Waypoint(ends[0]), kin.Waypoint(ends[1], "linear")]


def test_near_a_wrist_singularity_the_wrist_races_within_its_speed():
    robot, program = near_the_wrist_singularity()
    motion = kin.plan_motion(robot, program)
    peaks = np.abs(motion.velocity).max(axis=0)
    assert motion.stopped is None
    assert peaks[3] > 8 * peaks[:3].max()
    assert (peaks <= [joint.speed for joint in robot.joints]).all()
    assert abs(motion.conditioning.argmin() - np.abs(motion.velocity[:, 3]).argmax()) <= 2
    assert np.ptp(tips(robot, motion.q)[:, [0, 2]], axis=0).max() < 1e-7


def test_a_program_of_all_three_moves_is_smooth_and_exports(tmp_path):
    robot = arm("ur5e")
    T = kin.forward(robot, robot.home)
    steps = [
        ((0, 0, 0), "joint"),
        ((0, 0, -0.2), "linear"),
        ((-0.1, 0.1, -0.2), "linear"),
        ((0, 0.2, -0.2), "circular"),
        ((0, 0.3, 0), "joint"),
    ]
    program = [
        kin.Waypoint(shift(*by) @ T, move, f"=P{i}", speed=1) for i, (by, move) in enumerate(steps)
    ]
    motion = kin.plan_motion(robot, program)
    assert motion.stopped is None
    assert np.unique(motion.heading_for).tolist() == [0, 1, 3, 4]
    on_arc = tips(robot, motion.q[motion.heading_for == 3]) - T[:3, 3]
    assert np.linalg.norm(on_arc - (0, 0.1, -0.2), axis=1) == pytest.approx(0.1, abs=1e-7)
    assert on_arc[:, 0].min() == pytest.approx(-0.1, abs=1e-3)
    assert np.trapezoid(motion.velocity, motion.time, axis=0) == pytest.approx(
        motion.q[-1] - motion.q[0], abs=1e-3
    )
    assert np.abs(motion.velocity).max() <= np.pi
    assert np.abs(np.diff(motion.velocity, axis=0)).max() < 0.25
    kin.save_trajectory(motion, tmp_path / "motion.csv")
    rows = list(csv.DictReader((tmp_path / "motion.csv").read_text().splitlines()))
    assert [float(row["q2 [rad]"]) for row in rows] == pytest.approx(motion.q[:, 1])
    pose = [float(rows[-1][key]) for key in ("x [m]", "y [m]", "z [m]", "qx", "qy", "qz", "qw")]
    assert pose[:3] == pytest.approx(program[-1].pose[:3, 3], abs=1e-8)
    assert Rotation.from_quat(pose[3:]).as_matrix() == pytest.approx(T[:3, :3], abs=1e-8)
    assert rows[-1]["waypoint"] == "'=P4"


def compared(robot, program, **more):
    return [kin.plan_motion(robot, program, look_ahead=ahead, **more) for ahead in (False, True)]


def test_looking_ahead_passes_over_a_start_that_meets_a_limit():
    robot = planar(1, 1, limits=[(-60, 100), (-170, 170)])
    start = [1.4, 0.3, 0]
    program = [
        kin.Waypoint(shift(*start), q=solution(robot, start, "elbow-up")),
        kin.Waypoint(shift(0, 1.2), "linear", "B"),
    ]
    nearest, ahead = compared(robot, program)
    assert nearest.stopped == "On the way to B: Joint 1 is at its upper limit, 100°."
    assert nearest.q[-1, 0] == pytest.approx(np.radians(100), abs=1e-6)
    assert (ahead.stopped, kin.posture(robot, ahead.q[0]).label) == (None, "elbow-down")


def test_looking_ahead_chooses_a_winding():
    robot = arm("ur5e")
    q = np.append(robot.home[:5], 5.5)
    T = kin.forward(robot, q)
    nearest, ahead = compared(
        robot, [kin.Waypoint(T, q=q), kin.Waypoint(T @ turn("z", 2), "linear")]
    )
    assert "Joint 6 is at its upper limit" in nearest.stopped
    assert ahead.stopped is None
    assert ahead.q[0] == pytest.approx(q - [0, 0, 0, 0, 0, 2 * np.pi])


def test_looking_ahead_avoids_an_obstacle_also_across_a_joint_move():
    robot, start = arm("planar-2r"), [1.5, -0.5, 0]
    post = kin.Sphere((0.2, 1.0, 0), 0.1, "post")
    for move in ("linear", "joint"):
        end = kin.Waypoint(shift(1.2, 0.8), move, q=solution(robot, [1.2, 0.8, 0], "elbow-up"))
        nearest, ahead = compared(
            robot,
            [kin.Waypoint(shift(*start), q=solution(robot, start, "elbow-up")), end],
            obstacles=[post],
        )
        assert "'post'" in nearest.stopped
        assert ahead.stopped is None
        assert not any(kin.contacts(robot, q, [post]) for q in ahead.q)


def test_an_unreachable_waypoint_is_named():
    motion = kin.plan_motion(
        arm("planar-2r"), [kin.Waypoint(shift(1)), kin.Waypoint(shift(3), name="far")]
    )
    assert motion.stopped == "On the way to far: The goal is out of reach by 1 m."


def test_an_arc_of_more_than_half_a_turn_goes_the_long_way():
    robot, centre = arm("planar-2r"), np.array([1.2, 0, 0])
    start, via, end = centre + 0.3 * np.array([(1, 0, 0), (-1, 0, 0), (0, -1, 0)])
    path = kin.move_circular(robot, solution(robot, start, "elbow-up"), via, end)
    x, y, _ = (tips(robot, path.q) - centre).T
    assert path.shares[-1] == 1
    assert np.unwrap(np.arctan2(y, x)) == pytest.approx(1.5 * np.pi * path.shares, abs=1e-7)


def test_a_gentle_line_has_as_many_points_as_asked_for():
    robot = arm("ur5e")
    goal = shift(z=0.02) @ kin.forward(robot, robot.home)
    assert kin.move_linear(robot, robot.home, goal, points=50).shares == pytest.approx(
        np.linspace(0, 1, 50)
    )


def test_lines_and_arcs_stop_at_an_obstacle():
    robot, wall = arm("planar-2r"), [kin.Box((0.2, 4, 1), shift(1.7), "wall")]
    start, end = solution(robot, [1.2, 0, 0], "elbow-up"), [1.9, 0, 0]
    for path in (
        kin.move_linear(robot, start, end, obstacles=wall),
        kin.move_circular(robot, start, [1.5, 0.1, 0], end, obstacles=wall),
    ):
        assert "'wall'" in path.stopped
        assert 1.5 < tips(robot, path.q[-1])[0] < 1.6  # A finger's corner leads the tool point.
        assert not kin.contacts(robot, path.q[-1], wall)
        assert kin.contacts(robot, path.q[-1], [kin.Box(wall[0].size, shift(1.7 - 1e-5))])
        assert not kin.contacts(robot, path.q[-1], wall)


@pytest.mark.parametrize("share", [0.25, 1])
def test_a_joint_move_cruises_at_its_share_of_the_joints_speed(share):
    robot = kin.robot_from_dh([kin.DhRow(a=1)], [kin.Joint("j", speed=0.8)])
    program = [kin.Waypoint(kin.forward(robot, [q]), speed=share) for q in (0, 2)]
    motion = kin.plan_motion(robot, program)
    assert (np.diff(motion.q[:, 0]) / np.diff(motion.time)).max() == pytest.approx(0.8 * share)
