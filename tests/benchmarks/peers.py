import os
import subprocess
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import numpy as np

from tests.benchmarks.timing import best_of
from tests.support import ROOT

RELEASE = "61888c6"


@contextmanager
def released_tree():
    """A folder with the last release in it."""
    with TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield folder


def eaik_seconds_a_pose(robot, goals):
    """At its best thread count."""
    from eaik.IK_DH import DhRobot

    peer = DhRobot(
        *(
            np.array([getattr(r, key) for r in robot.description.rows])
            for key in ("alpha", "a", "d")
        )
    )
    threads = range(1, 2 * os.cpu_count() + 1)
    return min(best_of(*(lambda n=n: peer.IK_batched(goals, n) for n in threads), rounds=4)) / len(
        goals
    )


def as_urdf(robot):
    """A chain of turns, for peers that read only URDF."""
    from kinematics.geometry import to_rpy

    parts = ['<robot name="arm"><link name="l0"/>']
    for i, T in enumerate(robot.chain.fixed):
        xyz, rpy = (
            " ".join(map(repr, values.tolist())) for values in (T[:3, 3], to_rpy(T[:3, :3]))
        )
        parts.append(
            f'<link name="l{i + 1}"/><joint name="j{i}" type="{"continuous" if i < robot.dof else "fixed"}">'
            f'<parent link="l{i}"/><child link="l{i + 1}"/><origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="0 0 1"/></joint>'
        )
    return "".join(parts) + "</robot>"
