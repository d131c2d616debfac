"""Gripping, carrying and releasing parts, against positions worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.formats import finger_motions, gripper_of
from kinematics.geometry import from_rpy, inverse, pose
from kinematics.model import Bar, body_parts, boom_extension, link_motions
from kinematics.motion import finger_faces, rest_of
from tests.support import arm

ROBOT = arm("irb120")  # Its fingertips are at its tool point, and open 41 mm along the tool's y.
EDGE = 0.024
TABLE = kin.Box([0.3, 0.5, 0.1], pose(position=[0.4, 0, 0.05]), "table")


def block(x=0.4, y=0.0, z=0.1 + EDGE / 2, rpy=(0, 0, 0), name="A", size=(EDGE,) * 3):
    return kin.Box(size, pose(from_rpy(rpy), [x, y, z]), name, part=True)


def down(x=0.4, y=0.0, z=0.1 + EDGE / 2, yaw=0.0):
    return pose(from_rpy([0, np.pi, yaw]), [x, y, z])


def q_at(T):
    return kin.solve_ik(ROBOT, T, ROBOT.home).solutions[0].q


def test_a_straddled_held_or_resting_part_is_no_collision():
    q, things = q_at(down()), [TABLE, block()]
    step = kin.move_gripper(ROBOT, q, "close", things)
    assert step.part == 1 and step.obstacles[1].carried and not step.failed
    assert not kin.contacts(ROBOT, q, things) and not kin.contacts(ROBOT, q, step.obstacles)
    for axis, amount, free in (("z", 0.05, True), ("y", 0.05, True), ("z", -0.002, False)):
        stopped = kin.jog(ROBOT, q, "world", axis, amount, obstacles=step.obstacles).stopped
        assert (stopped is None) == free
    assert kin.contacts(ROBOT, q_at(down(y=0.015)), things)  # A finger is in it.


@pytest.mark.parametrize(
    ("things", "words"),
    [
        ([block(x=0.5)], "Nothing is between the fingers: the centre of 'A' is 100 mm from"),
        ([block(size=(EDGE, 0.06, EDGE))], "'A' is too wide: 60 mm"),
        ([block(rpy=(0, 0, np.radians(30)))], "'A' is too skew: 30°"),
        ([block(y=0.015)], "'A' is 15 mm off centre"),
        ([block(), block(z=0.1 + 1.5 * EDGE, name="B", size=(0.09, 0.01, EDGE))], "'B' is on top"),
        ([replace(block(), part=False)], "'A' is a fixed obstacle"),
        (
            [block(y=y, name=n, size=(EDGE, 0.01, EDGE)) for n, y in (("A", -0.01), ("B", 0.01))],
            "Both",
        ),
    ],
)
def test_a_failed_grasp_says_why_and_moves_nothing(things, words):
    step = kin.move_gripper(ROBOT, q_at(down()), "close", things)
    assert step.failed and words in step.words and step.obstacles == tuple(things)


def test_the_fingers_close_on_the_faces_of_a_part_that_is_off_centre():
    held = kin.move_gripper(ROBOT, q_at(down()), "close", [block(y=0.004)]).obstacles
    gripper = gripper_of(ROBOT)
    side = (down() @ gripper.T_tool_grip)[1, 0]
    assert np.allclose(sorted(side * finger_faces(gripper, held, 1)), [-0.008, 0.016])
    assert np.allclose(finger_faces(gripper, (), 1), 0)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(-0.011, 0.011), st.floats(0.16, 1), st.tuples(*[st.floats(-0.4, 0.4)] * 3))
def test_a_part_drops_straight_down_and_lies_level(x, z, rpy):
    rest = rest_of(block(0.4 + x, 0, z, rpy, "B"), [TABLE, block()], 0.0)
    assert rest.refusal is None and rest.support == "'A'"
    assert np.allclose(rest.part.pose[:3, 2:], [[0, 0.4 + x], [0, 0], [1, 0.1 + 1.5 * EDGE]])


@pytest.mark.parametrize(
    ("part", "others", "outcome"),
    [
        (block(0.413, z=0.3), [TABLE, block()], "would topple"),
        (block(0.4 + EDGE, z=0.3), [TABLE, block()], 0.1),  # Just beside it.
        (block(1, z=0.3), [TABLE], 0.0),
        (block(1, z=0.3), [TABLE, kin.Floor(-0.2)], -0.2),
        (block(z=0.3, size=(EDGE, 0.1, EDGE)), [block(y=0.04), block(y=-0.04)], 0.1 + EDGE),
        (block(z=0.3), [block(rpy=(0.3, 0, 0))], "would slide"),
        (block(z=0.3), [kin.Sphere([0.4, 0, 0.1], 0.05)], "would slide"),
        (block(z=0.09), [TABLE], "inside 'table'"),
        (block(z=0.3), [block(z=0.5)], 0.0),  # What is over it does not hold it up.
        (block(z=-0.3), [], "nothing under it"),
    ],
)
def test_where_a_part_rests_or_why_it_would_not(part, others, outcome):
    rest = rest_of(part, others, 0.0)
    if isinstance(outcome, str):
        assert outcome in rest.refusal
    else:
        assert rest.refusal is None and np.isclose(rest.part.pose[2, 3], outcome + EDGE / 2)


def pick_and_place(pick_y=-0.1, travel_z=0.2):
    steps = [
        (down(y=pick_y, z=0.2), None),
        (down(y=pick_y), "close"),
        (down(y=pick_y, z=travel_z), None),
        (down(z=travel_z, yaw=0.5), None),
        (down(z=0.1 + 1.5 * EDGE, yaw=0.5), "open"),
        (down(z=0.2, yaw=0.5), None),
    ]
    return [kin.Waypoint(T, "linear", gripper=action) for T, action in steps]


CELL = (TABLE, block(), block(y=-0.1, name="B"))


@pytest.mark.parametrize("timing", ["smooth", "trapezoid"])
def test_a_program_carries_a_part_without_a_jump_and_waits_for_the_fingers(timing):
    motion = kin.plan_motion(ROBOT, pick_and_place(), obstacles=CELL, timing=timing)
    assert motion.stopped is None and motion.obstacles_at(0) == CELL
    assert (np.diff(motion.time) > 0).all()
    places = []
    for time, T in zip(motion.time, kin.forward(ROBOT, motion.q), strict=True):
        part = motion.obstacles_at(time)[2]
        places.append(T @ part.pose if part.carried else part.pose)
    assert np.abs(np.diff(np.array(places)[:, :3, 3], axis=0)).max() < 0.006
    assert np.allclose(places[-1], block(z=0.1 + 1.5 * EDGE, rpy=(0, 0, 0.5)).pose, atol=1e-6)
    moving = np.diff([motion.closure_at(time) for time in motion.time]) != 0
    assert np.isclose(np.diff(motion.time)[moving].sum(), 0.8)
    assert not np.diff(motion.q, axis=0)[moving].any()


def test_a_program_stops_at_a_failed_grasp_and_where_the_held_part_hits_another():
    missed = kin.plan_motion(ROBOT, pick_and_place(pick_y=-0.2), obstacles=CELL)
    assert missed.stopped.startswith("At waypoint 2: Nothing is between the fingers")
    low = kin.plan_motion(ROBOT, pick_and_place(travel_z=0.13), obstacles=CELL)
    assert low.stopped.startswith("On the way to waypoint 4") and "'A'" in low.stopped
    assert kin.plan_motion(ROBOT, pick_and_place()).stopped is None  # Nothing to miss.


def test_an_arm_that_arrives_turned_otherwise_holds_the_part_as_it_really_does():
    robot, q = arm("planar-2r"), [0.3, 1.0]
    T = kin.forward(robot, q)
    part = kin.Box([0.08] * 3, T, part=True)
    program = [kin.Waypoint(pose(position=T[:3, 3]), q=q, gripper="close")]
    motion = kin.plan_motion(robot, program, obstacles=[part])
    assert motion.stopped is None and np.allclose(motion.obstacles_at(1)[0].pose, np.eye(4))


def test_bad_actions_are_refused():
    with pytest.raises(kin.KinematicsError, match="gripper action"):
        kin.Waypoint(np.eye(4), gripper="shut")
    program = pick_and_place()[:2] + [kin.Waypoint(down(y=0.1), "circular")]
    with pytest.raises(kin.KinematicsError, match="does not stop on an arc"):
        kin.plan_motion(ROBOT, program)


def test_a_files_own_fingers_open_as_far_as_its_limits_say():
    robot = arm("franka_panda_hand.urdf")
    gripper = gripper_of(robot)
    assert gripper.own and np.isclose(gripper.stroke, 0.08)
    moved = finger_motions(robot, 0.05)
    to_tool = inverse(robot.M)[:3, :3]
    assert np.allclose(to_tool @ moved["panda_leftfinger"][:3, 3], [0, 0.025, 0])
    assert np.allclose(to_tool @ moved["panda_rightfinger"][:3, 3], [0, -0.025, 0])


def test_a_bare_flange_gets_a_gripper_that_stands_out_from_it():
    gripper = gripper_of(arm("kuka_kr6r900sixx.urdf"))
    assert gripper.added
    assert np.allclose(gripper.T_tool_grip[:3, 3], [0, 0, gripper.length + gripper.stem])


def test_half_a_turn_of_the_last_joint_shows():
    centres = np.array([(part.start + part.end) / 2 for part in body_parts(ROBOT)[-1]])
    motion = link_motions(ROBOT, np.array([0, 0, 0, 0, 0, np.pi]))[-1]
    turned = centres @ motion[:3, :3].T + motion[:3, 3]
    assert np.linalg.norm(turned[:, None] - centres, axis=-1).min(axis=1).max() > 0.005


@pytest.mark.parametrize("value", [-0.75, 0.0, 0.6, 2.5])
def test_a_boom_reaches_from_its_sleeve_to_the_wrist_wherever_it_is_driven(value):
    robot = arm("stanford")
    parts, axis = body_parts(robot), robot.links[2].screw[3:]
    spans = [(p.start @ axis, p.end @ axis) for p in parts[2] if isinstance(p, Bar)]
    spans += [(p.start @ axis + value, p.end @ axis + value) for p in parts[3]]
    if bar := boom_extension(robot, 2, value):
        spans.append((bar.start @ axis, bar.end @ axis))
    low, high = np.array(sorted(map(sorted, spans))).T
    assert (low[1:] <= np.maximum.accumulate(high)[:-1] + 1e-9).all()
