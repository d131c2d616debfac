"""How long planning takes. No peer does this job, so the yardstick is EAIK solving the same points."""

import kinematics as kin
from tests.benchmarks.peers import eaik_seconds_a_pose
from tests.benchmarks.timing import best_of, duration
from tests.support import arm, random_q, shift, turn

POINTS = 1000


def main():
    for name in ("puma560", "ur5e"):
        robot = arm(name)
        start = kin.forward(robot, robot.home)
        goal = shift(-0.2, -0.2, -0.1) @ start @ turn("z", 0.6)
        program = [kin.Waypoint(start, q=robot.home), kin.Waypoint(goal, "linear")]
        things = [
            kin.Floor(),
            kin.Box((0.2, 0.2, 0.2), shift(0.5, 0.4, 0.1)),
            kin.Sphere((-0.4, 0, 0.3), 0.1),
        ]
        assert kin.plan_motion(robot, program, obstacles=things).stopped is None
        times = best_of(
            lambda r=robot, g=goal: kin.move_linear(r, r.home, g, points=POINTS),
            lambda r=robot, p=program, t=things: kin.plan_motion(r, p, obstacles=t, points=POINTS),
        )
        peer = POINTS * eaik_seconds_a_pose(robot, kin.forward(robot, random_q(robot, 5000)))
        for what, ours in zip(("move_linear", "plan_motion among 3 obstacles"), times, strict=True):
            print(
                f"{what}, {name}, {POINTS} points: {duration(ours)} (target 100 ms), "
                f"{ours / peer:.1f}x EAIK's solves alone"
            )
