"""The commands that print."""

import json
import math
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict

import numpy as np

import kinematics as kin
from app.cli.goal import goal_of
from app.cli.inputs import joint_values, robot_of, warn, warn_of_unread_meshes
from app.modes.lessons.state.files import lesson_titles
from app.state.units import per_typed_unit
from kinematics.formats import (
    MODELS_ADVICE,
    bundled_titles,
    end_frames,
    maker_entries,
    models_folder,
    trimmed,
)
from kinematics.geometry import Array, to_rpy
from kinematics.ik import elbow_remark, unwound
from kinematics.model import DhTable, UrdfChain, row_variables

_IK_KEYS = (
    *("method", "complete", "approximate", "free", "redundancy"),
    *("closest", "reason", "limiting_joints", "limit_note"),
)


def list_robots(options: Namespace) -> None:
    if options.models:
        _list_models(options)
        return
    robots = {name: kin.load_robot(name) for name in bundled_titles()}
    if options.json:
        _print_json([{"id": name, "title": r.name, "dof": r.dof} for name, r in robots.items()])
    else:
        _print_table([(name, r.joint_letters, r.name) for name, r in robots.items()], left=3)


def _list_models(options: Namespace) -> None:
    models = maker_entries().values()
    if options.json:
        _print_json([{"id": m.name, "title": m.title, "dof": len(m.home_deg)} for m in models])
    else:
        _print_table([(m.name, m.title) for m in models], left=2)
    if not models_folder():
        warn(f"The makers' models are not installed. {MODELS_ADVICE}")


def list_lessons(options: Namespace) -> None:
    if options.json:
        _print_json([{"id": key, "title": title} for key, title in lesson_titles().items()])
    else:
        _print_table([(str(n), *row) for n, row in enumerate(lesson_titles().items(), 1)], left=3)


def info(options: Namespace) -> None:
    robot = robot_of(options)
    found, described = kin.structure(robot), robot.description
    tabled = robot
    if not isinstance(described, DhTable):
        with suppress(kin.KinematicsError):  # No table holds a lead screw's mimic joint.
            tabled = kin.convert(robot, "dh")
    table = tabled.description if isinstance(tabled.description, DhTable) else None
    if options.json:
        joints = [
            {
                key: None if value in (math.inf, -math.inf) else value
                for key, value in asdict(joint).items()
            }
            for joint in robot.joints
        ]
        _print_json(
            {
                "name": robot.name,
                "dof": robot.dof,
                "joints": joints,
                "home": robot.home,
                "structure": found.family,
                "method": found.method,
                "task": found.task,
                "dh": table
                and {"modified": table.modified, "rows": [asdict(row) for row in table.rows]},
                "coupling": robot.coupling,
                "screws": robot.screws,
                "M": robot.M,
                "notes": robot.notes,
                "sources": robot.sources,
            }
        )
        return
    print(f"{robot.name}: {robot.dof} joints, {robot.joint_letters}")
    if isinstance(described, UrdfChain):
        print(f"Chain: {described.base} to {described.tip}")
    print(f"Structure: {found.family}\nTask space: {found.task}")
    print(
        f"Inverse kinematics: {found.method}"
        + (
            f", at most {found.max_solutions} solutions"
            if found.complete
            else ", which may miss solutions"
        )
    )
    for line in (*robot.notes, *(f"Source: {source}" for source in robot.sources)):
        print(line)
    print("\nJoints (degrees and metres)")
    values = np.array([robot.lower, robot.upper, robot.home]) / per_typed_unit(robot)
    rows = [(j.name, j.type, *_cells(v)) for j, v in zip(robot.joints, values.T, strict=True)]
    _print_table([("name", "type", "lower", "upper", "home"), *rows], left=2)
    if robot.chain.coupling is not None:
        print("\nWhat moves each axis")
        moved = [
            (str(i), text + f" + {link.offset:g}".replace("+ -", "- ") * bool(link.offset))
            for i, (text, link) in enumerate(zip(row_variables(robot), robot.links, strict=True), 1)
        ]
        _print_table([("i", "variable (radians and metres)"), *moved], left=2)
    if table:
        print(
            f"\n{'Modified' if table.modified else 'Standard'} DH table{', derived' * (table is not described)}"
        )
        titles = ("i", "theta", "d", "a", "alpha", "beta")[
            : 5 + any(row.beta for row in table.rows)
        ]
        numbers = [
            (i, math.degrees(r.theta), r.d, r.a, math.degrees(r.alpha), math.degrees(r.beta))
            for i, r in enumerate(table.rows, 1)
        ]
        _print_table([titles, *(_cells(row[: len(titles)]) for row in numbers)])
        for key, frame in end_frames(tabled).items():
            print(
                f"{key}: xyz {', '.join(_cells(frame['xyz']))}; rpy {', '.join(_cells(frame['rpy']))}"
            )
    print("\nScrews in the world, with every joint at zero")
    screws = [(str(i), *_cells(screw)) for i, screw in enumerate(robot.screws, 1)]
    _print_table([("i", "wx", "wy", "wz", "vx", "vy", "vz"), *screws])
    print("\nM, the tool's pose there")
    _print_table([_cells(row) for row in robot.M])


def convert(options: Namespace) -> None:
    robot = robot_of(options)
    kin.save_robot(robot, options.output, options.to)
    if options.output.lower().endswith(".urdf"):
        warn_of_unread_meshes(robot)
    notes = (*robot.notes, *(kin.convert(robot, options.to).notes if options.to else ()))
    print(*dict.fromkeys(notes), f"Wrote {options.output}", sep="\n")


def fk(options: Namespace) -> None:
    robot = robot_of(options)
    q = joint_values(robot, options.q, "--q")
    T = kin.forward(robot, q)
    if options.json:
        _print_json(
            {"pose": T, "q": q, "within_limits": robot.inside(q).all(), "notes": robot.notes}
        )
        return
    _print_table([_cells(row) for row in T])
    print(
        f"xyz: {', '.join(_cells(T[:3, 3]))}\nrpy: {', '.join(_cells(np.degrees(to_rpy(T[:3, :3]))))}"
    )
    for line in (*robot.notes, *filter(None, [_beyond(robot, q)])):
        print(line)


def ik(options: Namespace) -> None:
    robot = robot_of(options)
    near = joint_values(robot, options.near, "--near")
    result = kin.solve_ik(
        robot, goal_of(options), near, tolerance=options.tolerance, free=options.free
    )
    if options.json:
        keys = ("q", "label", "within_limits", "singular", "continuum", "approximate", "error")
        report = {key: getattr(result, key) for key in _IK_KEYS}
        solutions = [{key: getattr(s, key) for key in keys} for s in result.solutions]
        _print_json({"solutions": solutions, **report, "notes": robot.notes})
        return
    for note in robot.notes:
        print(note)
    if result.closest is not None:
        print(f"No solution. {result.reason}")
        print(f"Nearest: --q {','.join(_cells(result.closest / per_typed_unit(robot)))}")
        return
    _print_table(
        [
            ("", *robot.joint_names),
            *(
                (s.label, *_cells(unwound(robot, s.q) / per_typed_unit(robot)))
                for s in result.solutions
            ),
        ],
        left=1,
        remarks=["", *(_remarks(robot, s) for s in result.solutions)],
    )
    count, usable = len(result.solutions), sum(s.within_limits for s in result.solutions)
    print(f"{count} solution{'s' * (count > 1)}, {usable} within limits. {result.note}")
    for note in filter(None, (result.approximation_note, result.limit_note)):
        print(note)


def _remarks(robot: kin.Robot, solution: kin.Solution) -> str:
    sentences = (
        f"Approximate: off by {solution.error:.1e}." * solution.approximate,
        _beyond(robot, solution.q),
        solution.continuum or "Singular." * solution.singular,
        elbow_remark(robot, solution.q, solution.posture),
    )
    return " ".join(filter(None, sentences))


def _beyond(robot: kin.Robot, q: Array) -> str:
    names = [name for name, ok in zip(robot.joint_names, robot.inside(q), strict=True) if not ok]
    return f"Beyond limits: {', '.join(names)}." if names else ""


def _cells(values: Iterable[float]) -> list[str]:
    return [trimmed(f"{value:z.6f}") if math.isfinite(value) else "none" for value in values]


def _print_table(rows: Sequence[Sequence[str]], left: int = 0, remarks: Sequence[str] = ()) -> None:
    """The first ``left`` columns are text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for index, row in enumerate(rows):
        cells = [
            (str.ljust if i < left else str.rjust)(cell, widths[i]) for i, cell in enumerate(row)
        ]
        print("  ".join([*cells, *remarks[index : index + 1]]).rstrip())


def _print_json(value: object) -> None:
    print(json.dumps(value, default=lambda array: array.tolist(), allow_nan=False))
