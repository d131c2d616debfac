"""The speed of forward and inverse kinematics, beside EAIK, ssik and Pinocchio."""

import os
import tempfile
from pathlib import Path

import numpy as np

import kinematics as kin
from tests.benchmarks.peers import as_urdf, eaik_seconds_a_pose
from tests.benchmarks.timing import best_of, peak_megabytes, row, seconds
from tests.support import arm, random_arm, random_q


def goals_of(robot, count):
    return kin.forward(robot, random_q(robot, count, limits=True))


def batches():
    for name in ("puma560", "ur5e"):
        robot, goals = arm(name), goals_of(arm(name), 20_000)
        (ours,) = best_of(lambda robot=robot, goals=goals: kin.solve_ik_batch(robot, goals))
        row(
            f"solve_ik_batch, {name}",
            ours / len(goals),
            "EAIK",
            eaik_seconds_a_pose(robot, goals),
            faster=1.5,
        )
    goals = goals_of(robot, 1_000_000)
    batch, peak = peak_megabytes(lambda: kin.solve_ik_batch(robot, goals))
    extra = peak - (batch.q.nbytes + batch.valid.nbytes) / 1e6
    print(f"A million goals need {extra:.0f} MB beyond the result (target 300)")


def against_ssik(name, peer, within):
    robot, goals = arm(name), goals_of(arm(name), 300)
    theirs = [peer.fk(q) for q in random_q(robot, len(goals), limits=True)]
    single, batch, other = best_of(
        lambda: [kin.solve_ik(robot, goal) for goal in goals],
        lambda: kin.solve_ik_batch(robot, goals),
        lambda: [
            peer.solve(goal, respect_limits=False, enumerate_windings=False) for goal in theirs
        ],
    )
    row(f"One solve_ik, {name}", single / len(goals), "ssik", other / len(goals), within=within)
    row(f"solve_ik_batch, {name}", batch / len(goals), "ssik", other / len(goals), faster=1.5)


def new_arm():
    import ssik

    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        path, source = Path(folder) / "arm.urdf", random_arm("general 6R", 11)
        path.write_text(as_urdf(source))
        goal = kin.forward(source, source.home)
        ours = min(
            seconds(lambda: kin.solve_ik(kin.load_robot(path), goal).solutions[0]) for _ in range(3)
        )
        theirs = seconds(lambda: ssik.Manipulator.from_urdf(path).solve(goal))
    row("New general 6R file to first solutions", ours, "ssik", theirs, faster=500)


def forward():
    import pinocchio as pin

    robot = arm("ur5e")
    limited = 'type="revolute"><limit lower="-9" upper="9" effort="1" velocity="1"/>'
    model = pin.buildModelFromXML(as_urdf(robot).replace('type="continuous">', limited))
    data, q = model.createData(), random_q(robot, 20_000)
    rows = list(q)
    pin.framesForwardKinematics(model, data, q[0])
    assert np.allclose(data.oMf[-1].homogeneous, kin.forward(robot, q[0]))
    ours, theirs = best_of(
        lambda: kin.forward(robot, q), lambda: [pin.forwardKinematics(model, data, x) for x in rows]
    )
    row("Batched forward, 6 joints", ours / len(q), "Pinocchio", theirs / len(q), faster=2)


def main():
    from ssik.prebuilt.fanuc import crx10ial_ik

    batches()
    against_ssik("crx10ial", crx10ial_ik, 6)
    forward()
    new_arm()
