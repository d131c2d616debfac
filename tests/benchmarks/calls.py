"""Single calls of ``solve_ik`` and ``forward``, in processor time, in turns with ssik and the release.

A time is the mean over random goals, so it includes those that are left to the pipeline.
"""

import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import kinematics as kin
from kinematics.model.task import task_space
from tests.benchmarks.peers import RELEASE, released_tree
from tests.benchmarks.timing import best_of, duration, row, seconds
from tests.support import ROOT, arm, is_at_hand, random_arm, random_q

GOALS, ROUNDS = 300, 9
SIX_JOINTS = ("puma560", "kr6", "irb120", "stanford", "ur5e", "ur5e.urdf")
SMALL = ("planar-2r", "planar-3r", "cobra600", "cuspidal-3r", "scorbot")


def solves(name, robot, peer, peers_arm):
    """ssik solves the arm of the same family that it has ready, with its limits and windings off."""
    q = random_q(robot, GOALS, limits=True)
    goals = kin.forward(robot, q)
    goals = list(goals[:, :3, 3] if task_space(robot.chain).position_only else goals)
    pairs = list(zip(goals, q, strict=True))
    theirs = [peer.fk(q) for q in random_q(arm(peers_arm), GOALS, limits=True)]

    def plain():
        for goal in goals:
            kin.solve_ik(robot, goal)

    def near_and_read():
        for goal, near in pairs:
            [(s.q, s.label, s.within_limits) for s in kin.solve_ik(robot, goal, near).solutions]

    def by_peer():
        for goal in theirs:
            peer.solve(goal, respect_limits=False, enumerate_windings=False)

    *ours, other = best_of(plain, near_and_read, by_peer, rounds=ROUNDS, clock=time.process_time)
    for what, total in zip(
        (f"One solve_ik, {name}", "    with near, and all read"), ours, strict=True
    ):
        row(what, total / GOALS, "ssik", other / GOALS, within=4)


def new_arm(name):
    goal, runs = kin.forward(arm(name), random_q(arm(name), 1)[0]), []
    for _ in range(5):
        robot = replace(arm(name))  # Nothing is cached for it.
        runs.append(
            [seconds(lambda r=robot: kin.solve_ik(r, goal), time.process_time) for _ in range(20)]
        )
    first, *later = map(min, zip(*runs, strict=True))
    print(
        f"A new {name}: first solve {duration(first)} (target 20 ms); "
        f"the one that compiles {duration(max(later))}"
    )


def forwards():
    def start(tree):
        return subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("one_forward.py")],
            env=os.environ | {"PYTHONPATH": str(tree)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(process, name):
        print(name, file=process.stdin, flush=True)
        return float(process.stdout.readline())

    with released_tree() as released, start(ROOT) as ours, start(released) as theirs:
        for name in ("puma560", "ur5e", "stanford", "panda", "planar-2r"):
            runs = [(ask(ours, name), ask(theirs, name)) for _ in range(3 * ROUNDS)]
            now, before = map(min, zip(*runs, strict=True))
            row(f"One forward, {name}", now, RELEASE, before, faster=5)


def main():
    from ssik.prebuilt.unimation import puma560_ik
    from ssik.prebuilt.universal_robots import ur5e_ik

    for name in filter(is_at_hand, (*SIX_JOINTS, *SMALL)):
        peer = (ur5e_ik, "ur5e") if name.startswith("ur5e") else (puma560_ik, "puma560")
        solves(name, arm(name), *peer)
    solves("a quartic", random_arm("spherical wrist, quartic", 1), puma560_ik, "puma560")
    for name in ("puma560", "ur5e", "stanford"):
        new_arm(name)
    forwards()
