"""The speed and the memory of the maps."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import kinematics as kin
from kinematics.workspace import envelope
from kinematics.workspace.colourings import colourings_for
from kinematics.workspace.request import MapRequest, default_plane, plane_of
from tests.benchmarks.peers import RELEASE, eaik_seconds_a_pose, released_tree
from tests.benchmarks.timing import best_of, duration, peak_megabytes, row, seconds
from tests.support import ROOT, arm, random_q

MAPS = dict.fromkeys(("puma560", "kr6", "irb120", "ur5e", "kr6 dextrous", "ur5e dextrous"), 3)
MAPS |= dict.fromkeys(("crx10ial", "general-6r", "iiwa14", "panda"), 1.5)


def one_map(tree, arguments):
    command = [sys.executable, "-P", Path(__file__).with_name("one_map.py"), *arguments.split()]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(tree)}, capture_output=True, check=True
    )
    return [float(word) for word in done.stdout.split()]


def request(name):
    robot = kin.load_robot(name)  # Anew, so that nothing is cached.
    return MapRequest(robot, colourings_for(robot)[0], plane_of(robot, *default_plane(robot)))


def main():
    for name in ("puma560", "kr6"):
        robot = arm(name)
        peer = eaik_seconds_a_pose(robot, kin.forward(robot, random_q(robot, 20_000)))
        r, z = np.meshgrid(np.linspace(0, 1.05, 64), np.linspace(-1.05, 1.05, 128))
        points = (
            np.column_stack([r.ravel(), 0 * r.ravel(), z.ravel()]) * robot.size
            + robot.chain.fixed[0, :3, 3]
        )
        for limits in (True, False):
            (ours,) = best_of(lambda r=robot, p=points, on=limits: kin.reach(r, p, on), rounds=3)
            row(
                f"reach, 64x128, {name}, limits {'on' if limits else 'off'}",
                ours,
                "EAIK",
                peer * 200 * len(points),
                faster=4,
            )

    with released_tree() as released:
        for arguments, faster in MAPS.items():
            runs = [[one_map(tree, arguments) for tree in (ROOT, released)] for _ in range(3)]
            (first, ours, used, peak), (_, theirs, *_) = np.median(runs, axis=0)
            row(f"Finished map, {arguments}", ours, RELEASE, theirs, faster=faster)
            print(f"    first picture {duration(first)}, {used / ours:.1f} cores, {peak:.0f} MB")

    usual, tenfold = (
        seconds(lambda cells=cells: list(envelope.envelopes(request("kr6"), cells)))
        for cells in (envelope.ENVELOPE_CELLS, round(envelope.ENVELOPE_CELLS * 10 ** (1 / 3)))
    )
    print(
        f"Envelope of kr6: {duration(usual)}; with ten times the cells, {tenfold / usual:.1f} times as long (target 10)"
    )
    _, peak = peak_megabytes(
        lambda: [None for _ in envelope.envelopes(request("kr6"), envelope.FINEST_ENVELOPE)]
    )
    print(
        f"The finest envelope, {envelope.FINEST_ENVELOPE} cells a side, peaks at {peak:.0f} MB (target 1000)"
    )
