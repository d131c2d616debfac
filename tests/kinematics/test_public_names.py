"""Every public name documents itself, and every public value prints as a short table."""

import inspect
import io
import pydoc
import re
import typing
from contextlib import redirect_stdout
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache, cached_property
from xml.etree import ElementTree

import numpy as np
import pytest

import kinematics as kin

PUBLIC = {name: getattr(home, name) for home in (kin, kin.geometry) for name in home.__all__}
VALUE_TYPES = [
    name
    for name, thing in PUBLIC.items()
    if inspect.isclass(thing) and not issubclass(thing, Enum | Exception)
]
MARKUP = "<i>θ & 腕"  # A name that HTML would obey, and that cp1252 cannot write.


def members(thing):
    """The functions behind a class's public methods and properties."""
    for owner in thing.__mro__ if inspect.isclass(thing) else ():
        for name, member in vars(owner).items() if "kinematics" in owner.__module__ else ():
            if isinstance(member, property | cached_property):
                member = member.fget if isinstance(member, property) else member.func
            member = getattr(member, "__func__", member)
            if inspect.isfunction(member) and not name.startswith("_"):
                yield member


def callables(thing):
    """Each function that a user calls, with the docstring that should explain it."""
    if not inspect.isclass(thing):
        yield thing, thing.__doc__
    elif inspect.isfunction(thing.__init__) and not issubclass(thing, Enum):
        yield thing.__init__, thing.__doc__
    yield from ((member, member.__doc__) for member in members(thing))


def unmentioned(names, docstring):
    """Use in an example explains nothing, so only the prose counts."""
    prose = re.sub(r"^ *(>>>|\.\.\.) .*$", "", docstring, flags=re.MULTILINE)
    names = [name for name in names if name != "self" and not name.startswith("_")]
    return [name for name in names if not re.search(rf"\b{name}\b", prose)]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_a_docstring_with_an_example(name):
    docstring = PUBLIC[name].__doc__ or ""
    assert ">>> " in docstring
    assert len(docstring.split(">>> ")[0].split()) > 5


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_field_and_member_is_explained(name):
    thing = PUBLIC[name]
    for function, docstring in callables(thing):
        assert docstring, function.__qualname__
        assert not unmentioned(inspect.signature(function).parameters, docstring), function
    if is_dataclass(thing):
        assert not unmentioned([field.name for field in fields(thing)], thing.__doc__)


@pytest.mark.parametrize("name", PUBLIC)
def test_help_shows_signatures_that_can_be_read(name):
    thing = PUBLIC[name]
    for function, _ in callables(thing):
        signature = inspect.signature(function)
        assert not re.search(r"numpy\.|kinematics\.|typing\.|<| at 0x", str(signature)), function
        assert all(len(str(parameter)) < 100 for parameter in signature.parameters.values())
        assert set(signature.parameters) - {"self"} <= set(typing.get_type_hints(function))
    typing.get_type_hints(thing)
    assert not re.search(r"numpy\._|numpy\.dtype|_Supports", pydoc.render_doc(thing))


@pytest.mark.parametrize("package", [kin, kin.geometry])
def test_the_tour_names_every_function(package):
    functions = [name for name in package.__all__ if not inspect.isclass(getattr(package, name))]
    stems = [re.sub(r"^(from|to)_", "", name) for name in functions]
    assert ">>> " in package.__doc__ and not unmentioned(stems, package.__doc__)


@cache
def values():
    """Of every public type, among them large and empty ones."""
    puma, iiwa = kin.load_robot("puma560"), kin.load_robot("iiwa14")
    joints = [kin.Joint(f"{MARKUP}{i}") for i in range(64)]
    snake = kin.robot_from_dh([kin.DhRow(a=0.1, alpha=1)] * 64, joints, name=MARKUP)
    planar = kin.robot_from_dh([kin.DhRow(a=1)] * 3, joints[:3], name=MARKUP)
    q = np.radians([10, 30, -100, 20, 40, 0])
    goal = kin.forward(puma, q)
    lower, far = (kin.geometry.pose(position=[0, 0, z]) @ goal for z in (-0.2, 9))
    ball = kin.Sphere(goal[:3, 3], 0.1, MARKUP)
    program = [kin.Waypoint(goal, q=q), kin.Waypoint(lower, "linear", name=MARKUP)]
    solved, unsolved = kin.solve_ik(puma, goal), kin.solve_ik(puma, far)
    run = kin.newton_ik(puma, far, q)
    return [
        *(puma, snake, kin.convert(snake, "poe-body"), joints[0], kin.DhRow(a=-1e-9)),
        *(ball, kin.Box([1, 2, 3], name=MARKUP), kin.Floor(name=MARKUP)),
        *kin.contacts(puma, q, [ball]),
        kin.move_gripper(puma, q, "close", [kin.Box([1, 2, 3], name=MARKUP, part=True)]),
        *kin.self_contacts(kin.load_robot("ur5e"), [0, 0, np.pi, 0, 0, 0]),
        *(solved, solved.solutions[0], unsolved, unsolved.compromise),
        kin.solve_ik(planar, kin.forward(planar, [0.1, 0.2, 0.3])),
        kin.solve_ik(iiwa, kin.forward(iiwa, iiwa.home)),
        *(kin.solve_ik_batch(puma, [goal, far] * 100), kin.lookup_table(planar, 5)),
        *(run, run.steps[0], kin.newton_ik(snake, goal, np.full(64, 0.1))),
        *(kin.structure(robot) for robot in (planar, iiwa)),
        *(kin.posture(puma, q), kin.singularity(puma, q), kin.singularity(puma, 0 * q)),
        kin.velocity_ellipsoid(puma, q),
        *map(kin.formulas, (planar, snake, kin.load_robot("jaco2"), kin.load_robot("cartesian"))),
        *(kin.derive_ik(robot) for robot in (planar, puma, snake)),
        *kin.derive_ik(puma).steps,
        kin.reach(planar, np.linspace([0, 0, 0], [4, 0, 0], 200)),
        *(kin.workspace_envelope(robot, cells=16) for robot in (planar, puma)),
        kin.workspace_section(planar, cells=16),
        kin.jog(puma, q, "tool", "z", 0.01),
        kin.jog(puma, q, "tool", "z", 0.01, obstacles=[ball]),
        *(kin.move_linear(puma, q, end) for end in (lower, far)),
        *(*program, kin.plan_motion(puma, program)),
        kin.plan_motion(puma, [program[0], kin.Waypoint(far, name=MARKUP)]),
    ]


@pytest.mark.parametrize("name", VALUE_TYPES)
def test_it_prints_briefly_in_a_terminal_and_in_a_notebook(name):
    samples = [value for value in values() if isinstance(value, PUBLIC[name])]
    assert samples, f"Add a {name} to values()."
    for value in samples:
        for text in (str(value), repr(value)):
            lines = text.splitlines()
            assert len(lines) <= 25 and max(map(len, lines)) <= 160, text
            assert not re.search(r" at 0x|-0\.0+\b|np\.float", text), text
        page = ElementTree.fromstring(value._repr_html_())
        assert len(page.findall(".//tr")) <= 25 and page.find(".//i") is None
        assert len("".join(page.itertext())) > 10
        with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")) as console:
            print(value, flush=True)
        assert console.buffer.getvalue()
