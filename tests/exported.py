"""Arms with awkward names, and goals of every kind, for the tests of what is exported."""

import json
import shutil
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import kinematics as kin
from kinematics.formats import TextFile
from kinematics.formats.tables.toml_robot import read_toml
from tests.support import random_q, slides_of

AWKWARD_TEXT = (
    'coding: utf-7\n"""\'\'\'\n%{\nerror("x")\r\\end{document} \\input{x} $x$ <b>*a* _b_ [c](d) '
    "`e` | # & ^^M ~ -- \0 \u2028 Größe é ж 腕 θ 🦾 ... \\"
)
# Six each: keywords, the names that code and sheet use themselves, and those that SymPy does.
AWKWARD_NAMES = [
    ("lambda", "end", "np", "math", "T", "fk"),
    ("c1", "s23", "K", "r11", "u_x", "sigma1"),
    ("E", "S", "N", "I", "beta", "gamma"),
    ("α", "Ω", "длина", "长", "ﬁ", "fi"),
    ("a_b_c", "é_1", "a__", "Symbol", "given", "abs"),
    ("picks", "free", "shift", "vanish", "range", "root1_squared"),
    tuple(letter * 39 + "W" for letter in "ABCDжW"),
]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@cache
def named_arm(names, text="Arm"):
    """An elbow arm with offsets and a spherical wrist, whose six lengths have those names."""
    values = zip(names, (0.4, 0.07, 0.36, 0.05, 0.38, 0.09), strict=True)
    d1, a1, a2, a3, d4, d6 = map(json.dumps, names)
    rows = [(a1, 90, d1), (a2, 0, 0), (a3, 90, 0), (0, -90, d4), (0, 90, 0), (0, 0, d6)]
    lines = ["format = 2", 'convention = "dh"', "[parameters]"]
    lines += [f"{json.dumps(name)} = {value}" for name, value in values]
    lines += [f"[[joint]]\na = {a}\nalpha = {alpha}\nd = {d}" for a, alpha, d in rows]
    robot = read_toml(TextFile("arm.toml", "\n".join(lines)))
    return renamed(robot, text)


def renamed(robot, text):
    joints = tuple(replace(joint, name=f"{text}{i}") for i, joint in enumerate(robot.joints))
    return replace(robot, name=text, joints=joints)


@cache
def long_arm(count):
    random = np.random.default_rng(count)
    return kin.robot_from_dh([kin.DhRow(*random.uniform(0.1, 1, 4)) for _ in range(count)])


def goals_for(robot, count):
    """Poses: regular, at typed right angles (many of them singular), and out of reach."""
    typed = np.random.default_rng(1).integers(-1, 3, (count, robot.dof))
    typed[0] = 0
    typed = typed * np.where(slides_of(robot), 0.25, np.pi / 2)
    poses = kin.forward(robot, np.concatenate([random_q(robot, count), typed]))
    far, origin = poses[0].copy(), np.eye(4)
    far[:3, 3] += 5 * robot.size
    return [*poses, far, origin]


def assert_same_solutions(robot, found, expected):
    """At a singularity, Newton's steps along the lost direction are led by rounding."""
    assert found.shape == expected.shape
    if len(found):
        apart = np.abs(robot.chain.difference(found[:, None], expected[None])).max(axis=-1)
        singular = np.linalg.svd(kin.jacobian(robot, expected), compute_uv=False)[:, -1] < 1e-6
        loose = singular & kin.derive_ik(robot).corrected
        assert (apart.min(axis=0) < np.where(loose, 1e-2, 1e-6)).all()
