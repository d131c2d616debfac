"""Arms of every kind that formulas are written for, and a reader of the sheet's LaTeX."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy as np

import kinematics as kin
from kinematics.formats import TextFile
from kinematics.formats.ros.urdf import read_urdf
from kinematics.formats.tables.toml_robot import read_toml
from kinematics.model.expression_text import name_key
from kinematics.symbolic import growing_sheet
from tests import coupled
from tests.effort import usually
from tests.support import ALL_ARMS, FAMILIES, arm, random_arm, shift, turn

AWKWARD_NAMES = """format = 2
convention = "dh"
[parameters]
E = 0.3
S = 0.25
beta = 20
lambda = 0.1
c1 = 0.2
"φ" = 35
L_2 = 0.05
r11 = 0.07
u1 = 0.02
[tool]
xyz = ["r11", 0, "u1"]
rpy = [0, 0, "φ"]
[[joint]]
d = "E"
alpha = 90
theta = "-q1"
[[joint]]
a = "sqrt(S^2 + lambda^2)"
theta = "q2 + beta"
[[joint]]
a = "c1/2 + L_2 * cos(φ) + 0.05"
theta = "q3 - q2 - 90"
"""
NAMED_SCREWS = """format = 2
convention = "poe-space"
M = [[1, 0, 0, "L1 + 0.2"], [0, 1, 0, 0.1], [0, 0, 1, "H"], [0, 0, 0, 1]]
[parameters]
L1 = 0.3
H = 0.4
[[joint]]
screw = [0, 0, 1, 0, -0.05, 0]
[[joint]]
screw = [0, 0.707, 0.707, "-H", 0, 0]
[[joint]]
screw = [0, 1, 0, "-H", 0, "L1"]
"""


def _joint(name, kind, xyz, rpy, axis, more=""):
    return (
        f'<link name="{name + 1}"/><joint name="j_{name}" type="{kind}"><parent link="{name}"/>'
        f'<child link="{name + 1}"/><origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/>'
        f'<limit lower="-2" upper="2"/>{more}</joint>'
    )


CROOKED_URDF = (
    '<robot name="$x_1$ &amp; co"><link name="0"/>'
    + _joint(0, "revolute", "0 0 0.2", "0 0 0.3", "0 0 -1")
    + _joint(1, "fixed", "0.1 0 0", "1.5707963267948966 0 0", "1 0 0")
    + _joint(2, "revolute", "0 0.1 0", "0 1.5707963267948966 0.4", "1 2 -2")
    + _joint(3, "prismatic", "0.2 0 0", "0 0 0", "0 -1 0")
    + _joint(
        4,
        "revolute",
        "0 0 0.1",
        "0 0 0",
        "1 0 0",
        '<mimic joint="j_0" multiplier="-0.5" offset="0.2"/>',
    )
    + _joint(5, "fixed", "0 0.05 0", "0.1 0 0", "1 0 0")
    + "</robot>"
)


def read(text):
    return read_toml(TextFile("arm.toml", text))


def _urdf(base, tip):
    return read_urdf(TextFile("arm.urdf", CROOKED_URDF), base, tip)


def _table(rows, **more):
    return kin.robot_from_dh([kin.DhRow(*row) for row in rows], **more)


def _rounded(name, decimals):
    robot = arm(name)
    rows = [replace(row, alpha=round(row.alpha, decimals)) for row in robot.description.rows]
    return kin.robot_from_dh(rows, robot.joints)


def _bent(name):
    """As screws, from a configuration in which no axis after the first is along x, y or z."""
    robot = arm(name)
    q = robot.chain.generic(1)[0]
    return kin.robot_from_screws(kin.jacobian(robot, q).T, kin.forward(robot, q))


MADE = {
    "awkward names": lambda: read(AWKWARD_NAMES),
    "named screws": lambda: read(NAMED_SCREWS),
    "crooked urdf": lambda: _urdf("0", "6"),
    "urdf from its tip": lambda: _urdf("6", "0"),
    "palletiser": lambda: kin.load_robot(coupled.PALLETISER_URDF),
    "level tool": lambda: _table(coupled.PALLETISER, coupling=coupled.LEVEL),
    "geared": lambda: _table(coupled.ELBOW, coupling=coupled.identity_with(3, c11=-2, c32=0.5)),
    "beta": lambda: _table([(0.1, 1.0, 0.2), (0.3, 0, 0, 0.2, 0.01), (0.2,)], modified=True),
    "wrist that just misses": lambda: _table(
        [*coupled.PUMA[:4], (0, -math.pi / 2, 0.002), (0, 0, 0.1)]
    ),
    "on a rail": lambda: _table(
        [(0, math.pi / 2), *coupled.PUMA],
        joints=[kin.Joint("x", "prismatic", 0, 1), *[kin.Joint("q")] * 6],
    ),
    "one joint": lambda: _table([(0.4,)]),
    "pan and tilt": lambda: _table([(0, math.pi / 2, 0.2), (0.3,)]),
    "planar 4R": lambda: _table([(0.4,), (0.3,), (0.2,), (0.1,)]),
    "planar 6R": lambda: _table([(0.1,)] * 6),
    "on a slope": lambda: _table(coupled.PLANAR, base=shift(z=0.1) @ turn("x", 0.4)),
    "on a wall": lambda: _table(
        coupled.PLANAR, base=turn("z", math.pi / 2) @ turn("x", math.pi / 2)
    ),
    "never over its base": lambda: _table([(0.6, math.pi / 2, 0.3), (0.25,), (0.2,)]),
    "with a tool": lambda: kin.with_frames(
        arm("ur5e"), turn("z", 0.3), shift(0.1, 0, 0.2) @ turn("y", 0.5)
    ),
    "rounded puma": lambda: _rounded("puma560", 2),
    "rounded scara": lambda: _rounded("cobra600", 4),
    "bent screws": lambda: _bent("irb120"),
    "body screws": lambda: kin.convert(arm("stanford"), "poe-body"),
    "snake": lambda: _table([(0.1, (-1) ** i * math.pi / 2, 0.02) for i in range(64)]),
}
CONVERTED = [f"{name}, {c}" for name in kin.bundled_robots() for c in list(kin.Convention)[1:]]
SAMPLE = ["awkward names", "named screws", "urdf from its tip", "level tool", "beta", "on a rail"]
SAMPLE += ["on a slope", "rounded scara", "bent screws", "body screws", "puma560", "scorbot"]
ARMS = usually(SAMPLE, [*MADE, *ALL_ARMS, *CONVERTED, *FAMILIES])


@cache
def made(name):
    if name in MADE:
        return MADE[name]()
    if name in FAMILIES:
        return random_arm(name, 1)
    name, _, convention = name.partition(", ")
    return kin.convert(arm(name), convention) if convention else arm(name)


@cache
def sheet(name):
    """Without its last part, the worked inverse."""
    return next(s for s in growing_sheet(made(name)) if "singularities" in s.parts)


def numbers(matrix, values):
    """Of SymPy expressions whose parts may be shared many times over."""
    known = {}
    joined = {"Add": lambda *x: sum(x), "Mul": lambda *x: math.prod(x), "Pow": pow}

    def value(node):
        if not node.args:
            return float(values.get(node, node))
        if id(node) not in known:
            function = joined.get(node.func.__name__) or getattr(math, node.func.__name__)
            known[id(node)] = function(*map(value, node.args))
        return known[id(node)]

    return np.array([[value(entry) for entry in row] for row in matrix])


_TOKEN = re.compile(
    r"(?P<number>[\d.]+(?: \\times 10\^\{-?\d+\})?)(?P<degrees>\^\{\\circ\})?"
    r"|\\(?:operatorname\{)?(?P<function>cos|sin|sqrt|frac|atan2)(?:(?<=2)\})?"
    r"|(?P<name>(?:\\mathit\{\w+\}|\\[a-z]+|[A-Za-z])(?P<primes>'*)(?:_\{[^}]*\})?)|\S"
)


def read_latex(latex, values):
    """What a reader would make of it, with c23 for a cosine unless a parameter is so named."""
    named, python = {name_key(name): value for name, value in values.items()}, ""
    for token in _TOKEN.finditer(latex.replace("}{", "}/{").replace(r"\;", "")):
        word = token[0].replace("{", "(").replace("}", ")").replace("^", "**")
        if token["number"]:
            word = re.sub(r" \\times 10\^\{(.*)\}", r"e\1", token["number"])
            word = f"({word}{' * math.pi / 180' * bool(token['degrees'])})"
        elif token["function"]:
            word = "(1)" if token["function"] == "frac" else f"math.{token['function']}"
        elif token["name"]:
            key = re.sub(r"\\mathit|[\\_{}']", "", token["name"]) + "p" * len(token["primes"])
            if key in named:
                word = f"({named[key]})"
            else:
                angle = sum(named.get(f"theta{i}", named.get(f"q{i}")) for i in key[1:])
                word = f"({ {'c': math.cos, 's': math.sin}[key[0].lower()](angle) })"
        python += " * " * (python.endswith(")") and word[0] in "(m") + word
    return eval(python)
