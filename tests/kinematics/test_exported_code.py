import ast
import json
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinematics as kin
from kinematics.symbolic.export.identifiers import Identifiers
from kinematics.symbolic.export.matlab import Matlab
from kinematics.symbolic.export.python import Python
from tests import coupled
from tests.effort import usually
from tests.exported import (
    AWKWARD_NAMES,
    AWKWARD_TEXT,
    assert_same_solutions,
    goals_for,
    long_arm,
    named_arm,
    needs,
    renamed,
)
from tests.support import ALL_ARMS, FAMILIES, arm, miss, random_arm, random_q


def rounded_puma():
    rows = [kin.DhRow(a=a, alpha=round(alpha, 2), d=d) for a, alpha, d in coupled.PUMA]
    return kin.robot_from_dh(rows)


ARMS = {
    **{name: lambda name=name: arm(name) for name in ALL_ARMS},
    **{name: lambda name=name: random_arm(name, 3) for name in FAMILIES},
    **{f"coupled {name}": made.robot for name, made in coupled.ARMS.items()},
    **{f"names {i}": lambda n=n: named_arm(n, AWKWARD_TEXT) for i, n in enumerate(AWKWARD_NAMES)},
    "screws": lambda: kin.convert(arm("kr6"), "poe-body"),
    "modified": lambda: kin.convert(arm("ur5e"), "modified-dh"),
    "URDF": lambda: kin.load_robot(coupled.PALLETISER_URDF),
    "1.57": rounded_puma,
    "one joint": lambda: long_arm(1),
    "64 joints": lambda: long_arm(64),
}
EACH_KIND = ["planar-2r", "cuspidal-3r", "ur5e", "1.57", "coupled geared", "names 0", "names 5"]
MORE_KINDS = ["cartesian", "panda", "SCARA", "screws", "URDF", "names 1"]


PIECES = [*AWKWARD_TEXT, "end", "if", "_", "1", "a" * 30]


def run(code):
    names = {}
    exec(code, names)
    return names


def goals_of(robot, count):
    worked = kin.derive_ik(robot)
    poses = goals_for(robot, count) * worked.closed_form
    return poses + [T[:3, 3] for T in poses] * worked.position_only


@pytest.mark.parametrize("name", usually([*EACH_KIND, *MORE_KINDS, "64 joints"], ARMS))
def test_python_computes_what_the_program_does(name):
    robot = ARMS[name]()
    code, worked = run(kin.export_code(robot, "python")), kin.derive_ik(robot)
    for q in random_q(robot, 2):
        assert np.allclose(code["fk"](list(q)), kin.forward(robot, q), rtol=0, atol=1e-8)
        assert np.allclose(code["jacobian"](q), kin.jacobian(robot, q, "world"), rtol=0, atol=1e-8)
    assert ("ik" in code) == worked.closed_form
    for goal in goals_of(robot, usually(3, 12)):
        found = code["ik"](goal)
        assert_same_solutions(robot, found, worked.solve(goal))
        assert all(miss(robot, q, goal) < 2e-6 for q in found)


@pytest.mark.parametrize("name", ["ur5e", "stanford", "1.57"])
def test_a_rounded_goal_has_the_solutions_of_solve_ik(name):
    robot = ARMS[name]()
    ik = run(kin.export_code(robot, "python"))["ik"]
    for goal in kin.forward(robot, random_q(robot, 3)).round(4):
        expected = np.array([s.q for s in kin.solve_ik(robot, goal).solutions])
        assert len(expected)
        assert_same_solutions(robot, ik(goal.tolist()), expected)


def test_the_boundary_and_beyond():
    ik = run(kin.export_code(arm("planar-2r"), "python"))["ik"]
    assert ik([0, 2 + 1e-12, 0]) == pytest.approx(np.array([[np.pi / 2, 0]]))
    assert ik([0, 0, 0])[:, 1] == pytest.approx([np.pi])
    for goal in ([0, 2.001, 0], [1, 1, 0.1], [1e300, 0, 0]):
        assert ik(goal).shape == (0, 2)
    for bad in ([np.nan, 0, 0], np.eye(3), 2 * np.eye(4), np.diag([1, 1, -1, 1])):
        with pytest.raises(ValueError, match="The goal must"):
            ik(bad)


def test_a_repeated_root_is_not_lost():
    real_roots = run(kin.export_code(arm("cuspidal-3r"), "python"))["real_roots"]
    assert real_roots(np.poly([0.3] * 4), False) == pytest.approx([0.3] * 4, abs=1e-9)
    assert real_roots([0, 0, 1, 0, -1], True) == pytest.approx(np.pi / 2 * np.array([-1, 1, 2, 2]))


def test_the_code_reads_like_the_sheet_and_has_only_what_it_needs():
    code = kin.export_code(arm("planar-2r"), "python")
    assert "p_x = a1*c1 + a2*c12" in code and "+1 is elbow-down" in code
    assert kin.derive_ik(arm("planar-2r")).steps[1].title in code
    assert "real_roots" not in code and "newton" not in kin.export_code(arm("puma560"), "python")
    imports = [n for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Import | ast.ImportFrom)]
    assert {getattr(n, "module", n.names[0].name) for n in imports} == {"math", "numpy"}
    code = kin.export_code(arm("panda"), "matlab")
    assert "no ik" in code and "redundant" in code
    with pytest.raises(kin.KinematicsError, match="matlab"):
        kin.export_code(arm("panda"), "matlob")


def test_names_change_only_comments():
    plain, awkward = (renamed(arm("planar-2r"), text) for text in ("Arm", AWKWARD_TEXT))
    trees = [ast.parse(kin.export_code(robot, "python").encode()) for robot in (plain, awkward)]
    assert ast.dump(trees[0]) == ast.dump(trees[1])
    first, second = (
        [line for line in kin.export_code(r, "matlab").splitlines() if not line.startswith("% ")]
        for r in (plain, awkward)
    )
    assert first == second


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES)).map("".join), max_size=6))
def test_any_names_become_different_identifiers(names):
    for reserved in (Python.reserved, Matlab.reserved):
        made = list(map(Identifiers(reserved).fresh, names * 2))
        assert len(set(made) - reserved) == len(made)
        assert all(n.isascii() and n.isidentifier() and n[0] != "_" and len(n) < 64 for n in made)


def octave(folder, script):
    """What the script gives to ``show``."""
    start = "show = @(x) printf('[%d, %d, [%s0]]\\n', size(x), sprintf('%.17g, ', [0; x(:)]));"
    (folder / "check.m").write_text(f"{start}\n{script}\n")
    command = ["octave", "--no-gui", "--no-window-system", "--norc", "--quiet", "check.m"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    shown = map(json.loads, done.stdout.splitlines())
    return [np.reshape(values[1:-1], (m, n), order="F") for m, n, values in shown]


def literal(array):
    return "[" + "; ".join(" ".join(map(repr, row)) for row in np.atleast_2d(array).tolist()) + "]"


@needs("octave")
@pytest.mark.parametrize(
    "names", usually([EACH_KIND[1:-1]], [[name] for name in ARMS]), ids="+".join
)
def test_matlab_computes_what_the_program_does(names, tmp_path):
    robots, lines = [ARMS[name]() for name in names], []
    for i, robot in enumerate(robots):
        code = kin.export_code(robot, "matlab", file_name=f"arm{i}")
        (tmp_path / f"arm{i}.m").write_text(code, encoding="utf-8")
        q = literal(random_q(robot, 1))
        lines += [f"a = arm{i}(); show(a.fk({q})); show(a.jacobian({q}'));"]
        lines += [f"show(a.ik({literal(goal)}));" for goal in goals_of(robot, usually(1, 4))]
    shown = iter(octave(tmp_path, "\n".join(lines)))
    for robot in robots:
        q = random_q(robot, 1)[0]
        assert np.allclose(next(shown), kin.forward(robot, q), rtol=0, atol=1e-8)
        assert np.allclose(next(shown), kin.jacobian(robot, q, "world"), rtol=0, atol=1e-8)
        for goal in goals_of(robot, usually(1, 4)):
            assert_same_solutions(robot, next(shown), kin.derive_ik(robot).solve(goal))


@needs("octave")
def test_every_way_to_call_the_matlab_file(tmp_path):
    code = kin.export_code(arm("planar-2r"), "matlab")
    for name in ("mine.m", "2 links.m"):
        (tmp_path / name).write_text(code)
    uses = "show(fk([0 pi/2])); show(jacobian([0 0])); show(ik([1 1 0])); clear fk jacobian ik"
    ways = ["mine", "run('mine.m')", "source('mine.m')", "source('2 links.m')"]
    lines = ["show(mine('ik', [1 1 0]))", *(f"{way}; {uses}" for way in ways)]
    by_name, *shown = octave(tmp_path, "\n".join(lines))
    assert by_name == pytest.approx(np.pi / 2 * np.array([[0, 1], [1, -1]]))
    assert len(shown) == 3 * len(ways)
    for T, J, Q in zip(shown[::3], shown[1::3], shown[2::3], strict=True):
        assert (*T[:2, 3], *J[4]) == pytest.approx((1, 1, 2, 1)) and np.array_equal(Q, by_name)
