"""Reference data, random arms, and matrix algebra that shares no code with the core."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinematics as kin
from kinematics.formats import TextFile
from kinematics.formats.tables.reader import read_table_file
from tests.effort import usually

ROOT = Path(__file__).parent.parent
URDF = ROOT.parent / "shared" / "urdf"  # Others' files; see tests/reference/README.md.

needs_shared = pytest.mark.skipif(not URDF.is_dir(), reason="../shared/urdf is absent")


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text(encoding="utf-8"))


def is_at_hand(name):
    return not name.endswith(".urdf") or (URDF / name).is_file()


def urdf_path(name):
    """Skips the test that asks for a file which is absent."""
    if not is_at_hand(name):
        pytest.skip(f"../shared/urdf/{name} is absent")
    return URDF / name


@cache
def arm(name):
    return kin.load_robot(urdf_path(name) if name.endswith(".urdf") else name)


def read(text):
    """The robot in the text of a table."""
    return read_table_file(TextFile("arm.txt", text))


# Independent joints and moving joints, known without opening a URDF file. A mimic only moves.
JOINT_COUNTS = {name: (arm(name).dof,) * 2 for name in kin.bundled_robots()} | {
    entry["file"]: (entry["independent_joints"], entry["moving_joints"])
    for entry in reference("urdf")
}
ALL_ARMS = list(JOINT_COUNTS)
# Lab arms of a kind that another bundled arm has too.
_ALIKE = {"crs93", "irb140", "kr210", "openmanipulator-x", "sawyer", "ur3", "ur5", "youbot"}
UP_TO_SIX = [name for name, (_, moving) in JOINT_COUNTS.items() if moving <= 6]
REDUNDANT = [name for name, (independent, _) in JOINT_COUNTS.items() if independent > 6]


def unlike(names):
    """For a slow test: without the arms that repeat a kind, unless the run is thorough."""
    return usually([name for name in names if name not in _ALIKE], list(names))


def turn(axis, angle):
    T = np.eye(4)
    T[:3, :3] = Rotation.from_euler(axis, angle).as_matrix()
    return T


def shift(x=0.0, y=0.0, z=0.0):
    T = np.eye(4)
    T[:3, 3] = x, y, z
    return T


def random_pose(random, spread=0.3):
    T = shift(*random.normal(size=3) * spread)
    T[:3, :3] = Rotation.from_quat(random.normal(size=4)).as_matrix()
    return T


def dh_product(rows, slides, q, modified=False):
    T = np.eye(4)
    for row, slide, value in zip(rows, slides, q, strict=True):
        z = turn("z", row.theta + value * (not slide)) @ shift(z=row.d + value * slide)
        x = shift(x=row.a) @ turn("x", row.alpha)
        T = T @ (x @ z if modified else z @ x)
    return T


def from_reference(entry):
    """A robot from a table in tests/reference, and the factor from its units to the core's."""
    rows = [
        kin.DhRow(j["a"], np.radians(j["alpha_deg"]), j["d"], np.radians(j["theta_offset_deg"]))
        for j in entry["joints"]
    ]
    joints = [kin.Joint(f"q{i}", j["type"]) for i, j in enumerate(entry["joints"])]
    robot = kin.robot_from_dh(rows, joints, modified=entry["convention"] == "modified")
    return robot, np.where(slides_of(robot), 1, np.pi / 180)


def slides_of(robot):
    return np.array([joint.prismatic for joint in robot.joints])


def differences(robot, a, b):
    """How far apart each joint is, up to whole turns."""
    change = np.asarray(a) - np.asarray(b)
    return np.abs(np.where(slides_of(robot), change, np.angle(np.exp(1j * change))))


def gap(robot, a, b):
    return differences(robot, a, b).max(axis=-1)


def miss(robot, q, goal):
    """The largest error in any entry, with lengths in arm sizes."""
    T, goal = kin.forward(robot, q), np.asarray(goal)
    if goal.shape[-1] == 3:
        return np.abs(T[..., :3, 3] - goal).max(axis=-1) / robot.size
    return np.abs((T - goal) / (1, 1, 1, robot.size)).max(axis=(-1, -2))


def random_q(robot, count, seed=0, limits=False):
    random = np.random.default_rng(seed)
    if limits:
        return random.uniform(*robot.span, (count, robot.dof))
    return random.uniform(-1, 1, (count, robot.dof)) * np.where(slides_of(robot), robot.size, np.pi)


def regular(robot, q, position_only=False, above=1e-4):
    J = kin.jacobian(robot, q, "world") * np.where(slides_of(robot), robot.size, 1)
    J[..., 3:, :] /= robot.size
    return q[np.linalg.svd(J[..., 3:, :] if position_only else J, compute_uv=False)[:, -1] > above]


def recovery(robot, q, position_only=False, last_resort=False):
    """How many of the configurations do not come back, and the worst miss of any solution."""
    goals = kin.forward(robot, q)
    goals = goals[:, :3, 3] if position_only else goals
    batch = kin.solve_ik_batch(robot, goals, last_resort=last_resort)
    nearest = np.where(batch.valid, gap(robot, batch.q, q[:, None]), np.inf).min(axis=1)
    return int((nearest > 1e-7).sum()), miss(robot, batch.q, goals[:, None])[batch.valid].max()


# Joint types, and the entries of a random table that are set to zero: (column, joint from 1).
FAMILIES = {
    "spherical wrist, quartic": ("RRRRRR", "a4 a5 d5"),
    "spherical wrist, parallel": ("RRRRRR", "a4 a5 d5 alpha2"),
    "spherical wrist, meeting": ("RRRRRR", "a4 a5 d5 a1"),
    "axes 1-3 meet": ("RRRRRR", "a1 a2 d2"),
    "axes 2-4 meet": ("RRRRRR", "a2 a3 d3"),
    "axes 3-5 meet": ("RRRRRR", "a3 a4 d4"),
    "axes 1-3 parallel": ("RRRRRR", "alpha1 alpha2"),
    "axes 2-4 parallel": ("RRRRRR", "alpha2 alpha3"),
    "axes 2-4 parallel, meeting": ("RRRRRR", "alpha2 alpha3 a5"),
    "axes 3-5 parallel": ("RRRRRR", "alpha3 alpha4"),
    "axes 4-6 parallel": ("RRRRRR", "alpha4 alpha5"),
    "slide and wrist": ("RRPRRR", "a4 a5 d5"),
    "two slides and wrist": ("RPPRRR", "a4 a5 d5"),
    "4R2P, parallel": ("PRRPRR", "alpha2"),
    "SCARA at 1-4": ("RPRRRR", "alpha1 alpha2 alpha3"),
    "SCARA at 3-6": ("RRPPRR", "alpha5"),
    "general 6R": ("RRRRRR", ""),
    "5R1P": ("RRRPRR", ""),
    "4R2P": ("RPRRPR", ""),
    "4R2P, adjacent": ("PPRRRR", ""),
    "3R3P": ("PRPRRP", ""),
    "general 5R": ("RRRRR", ""),
    "4R1P": ("RRPRR", ""),
    "general 4R": ("RRRR", ""),
    "SCARA": ("RRPR", "alpha1 alpha2 alpha3"),
    "planar 3R": ("RRR", "alpha1 alpha2"),
    "spatial 3R": ("RRR", ""),
    "RRP": ("RRP", ""),
    "PRR": ("PRR", ""),
    "RPP": ("RPP", ""),
    "PPP": ("PPP", ""),
    "2R": ("RR", ""),
    "RP": ("RP", ""),
}


def random_arm(family, seed):
    """With a random base and tool."""
    letters, zeros = FAMILIES[family]
    random, rows = np.random.default_rng(seed), []
    for i in range(1, len(letters) + 1):
        entries = {
            "a": random.uniform(0.2, 1),
            "alpha": random.uniform(0.4, 2.7) * random.choice([-1, 1]),
            "d": random.uniform(-0.6, 0.6),
            "theta": random.uniform(-3, 3),
        }
        rows.append(
            kin.DhRow(**{k: 0.0 if f"{k}{i}" in zeros.split() else v for k, v in entries.items()})
        )
    joints = [
        kin.Joint("slide", "prismatic", -1, 1) if c == "P" else kin.Joint("turn") for c in letters
    ]
    return kin.robot_from_dh(rows, joints, base=random_pose(random), tool=random_pose(random))


def planar(*lengths, limits=None):
    joints = limits and [
        kin.Joint(f"q{i + 1}", "revolute", *np.radians(ends)) for i, ends in enumerate(limits)
    ]
    return kin.robot_from_dh([kin.DhRow(a=length) for length in lengths], joints)


def elbow_arm(upper, fore, tool):
    """No limits, a spherical wrist, and the shoulder at the origin."""
    right = np.pi / 2
    rows = [
        (0, right, 0),
        (upper, 0, 0),
        (0, right, 0),
        (0, -right, fore),
        (0, right, 0),
        (0, 0, 0),
    ]
    return kin.robot_from_dh([kin.DhRow(*row) for row in rows], tool=shift(*tool))
