"""The project's own robot files; docs/robot-files.md describes them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from kinematics.formats.tables.arithmetic import TYPED_UNITS, Units
from kinematics.formats.tables.syntax import ANGLE_UNITS, LENGTH_UNITS, UNIT_WORDS, UNITS
from kinematics.formats.tables.toml_cells import TomlCells
from kinematics.formats.tables.toml_table import Table
from kinematics.formats.tables.variables import coupling_of, matrix_of
from kinematics.formats.text import TextFile
from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import as_rigid, pose
from kinematics.geometry.rotations import from_rpy
from kinematics.model.build import robot_from_dh, robot_from_screws, unit_screw
from kinematics.model.coupling import leading_joints, own_rows
from kinematics.model.descriptions import Convention, DhRow
from kinematics.model.expressions import Number, Quantity
from kinematics.model.parameters import with_symbols
from kinematics.model.parts import Joint, JointType
from kinematics.model.robot import Robot, check_count
from kinematics.model.symbols import DH_KEYS, RPY, SCREW_KEYS, XYZ, Cell

FORMAT = 2

_NEW_KEYS = ("notes", "parameters")  # In format 2.
_TOP_KEYS = (
    *("format", "name", "source", "convention", "length_unit", "angle_unit"),
    *("home", "base", "tool", "joint", "M", *_NEW_KEYS),
)
_OWN_KEYS = ("name", "limits", "speed", "acceleration")  # A passive row has none of them.
_CONVENTIONS = {
    **dict.fromkeys(("standard", "standard-dh", "classic", "classic-dh", "d-h"), "dh"),
    **dict.fromkeys(("modified", "mdh", "craig"), "modified-dh"),
}


def read_toml(file: TextFile) -> Robot:
    """The Markdown fence that it was copied with, if any, is left out."""
    fenced = re.fullmatch(r"(?s)(\s*)```\w*(\n.*\n)```\s*", file.text)
    return robot_of_table(
        Table.parse(replace(file, text=fenced[1] + fenced[2]) if fenced else file)
    )


def robot_of_table(top: Table) -> Robot:
    top.check_top(FORMAT, _TOP_KEYS)
    convention = Convention(_word(top, "convention", list(Convention), None, _CONVENTIONS))
    if "M" in top.values and convention.is_dh:
        raise top.error("M", f"'M' belongs in poe-space and poe-body files, not in {convention}.")
    units = {
        Quantity.LENGTH: UNITS[_word(top, "length_unit", list(LENGTH_UNITS), "m", UNIT_WORDS)],
        Quantity.ANGLE: UNITS[_word(top, "angle_unit", list(ANGLE_UNITS), "deg", UNIT_WORDS)],
    }
    tables, cells = top.tables("joint"), TomlCells(top, units)
    for key in (key for key in _NEW_KEYS if key in top.values):
        cells.needs_format_2(top, key, f"Format 1 cannot hold {key!r}.")
    with top.blaming("joint"):
        check_count(len(tables))
    for table in tables:
        table.allow(("type", *_OWN_KEYS, *(DH_KEYS if convention.is_dh else ("screw", "variable"))))
    types = [
        JointType(
            _word(table, "type", list(JointType), "revolute", {"r": "revolute", "p": "prismatic"})
        )
        for table in tables
    ]
    C = _coupling(cells, tables, types, convention)
    joints = _joints(tables, types, C, cells, convention)
    for end in ("base", "tool"):
        frame = top.table(end)
        frame.allow(("xyz", "rpy"))
        for key, keys in (("xyz", XYZ), ("rpy", RPY)):
            if key in frame.values:
                cells.add_array(frame, key, (3,), [Cell(end, axis) for axis in keys])
    with top.blaming("joint"):
        if convention.is_dh:
            robot = _dh_robot(cells, joints, C, convention is Convention.MODIFIED_DH)
        else:
            robot = _screw_robot(cells, tables, types, joints, C, convention is Convention.POE_BODY)
    home = None
    if "home" in top.values:
        home = top.numbers("home", (len(joints),)) * [_unit(joint, units) for joint in joints]
    written = top.texts("notes")
    with top.blaming("home"):
        return replace(
            robot,
            name=top.text("name", Path(top.file.name).stem),
            given_home=home,
            sources=top.texts("source"),
            notes=(*written, *top.file.notes, *cells.names.notes),
            written_notes=written,
        )


def _word(
    table: Table, key: str, choices: list[str], default: str | None, aliases: Mapping[str, str]
) -> str:
    """One of the choices, in any case, or another word for it."""
    word = re.sub(r"[\s_]+", "-", table.text(key, "").strip().lower())
    word = aliases.get(word, word)
    return word if word in choices else table.choice(key, choices, default)


def _unit(joint: Joint, units: Units) -> float:
    return units[Quantity.LENGTH if joint.prismatic else Quantity.ANGLE]


def _coupling(
    cells: TomlCells, tables: list[Table], types: list[JointType], convention: Convention
) -> Array:
    """Reads the DH cells on the way. A row that names no variable has the next joint's."""
    rows: list[dict[int, float]] = []
    for i, (table, kind) in enumerate(zip(tables, types, strict=True)):
        plain = all(row == {j: 1.0} for j, row in enumerate(rows))
        own = i if plain else int(np.linalg.matrix_rank(matrix_of(rows)[0]))
        moved, factors = "d" if kind is JointType.PRISMATIC else "theta", dict[int, float]()
        if convention.is_dh:
            for key in DH_KEYS:
                factors |= cells.add(table, Cell(i, key), moved, own)
        elif "variable" in table.values:
            text, quantity = table.text("variable", ""), Cell(i, moved).quantity
            factors, rest = cells.expression(table, "variable", text, quantity, moved, own)
            if not factors or rest != Number(0.0, quantity):
                raise table.error("variable", 'It must have only joints in it, as in "q3 - q2".')
        rows.append(factors or {own: 1.0})
    with cells.top.blaming("joint"):
        C, joints = coupling_of(rows)
    if skipped := set(range(len(joints))) - set(joints):
        row = next(i for i, factors in enumerate(rows) if joints[-1] in factors)
        raise tables[row].error(
            "", f"It has q{joints[-1] + 1}, but no row has q{min(skipped) + 1}. Count them from 1."
        )
    return C


def _joints(
    tables: list[Table], types: list[JointType], C: Array, cells: TomlCells, convention: Convention
) -> list[Joint]:
    own = own_rows(C)
    for i, (table, leading) in enumerate(zip(tables, leading_joints(C), strict=True)):
        if i not in own and (keys := [key for key in _OWN_KEYS if key in table.values]):
            raise table.error(
                keys[0], f"This row only follows other joints, so it cannot have {keys[0]!r}."
            )
        if convention.is_dh and types[i] is not types[own[leading]]:
            raise table.error("type", f"A {types[i]} row cannot follow a joint of the other type.")
    return [_joint(tables[row], Joint(f"q{j + 1}", types[row]), cells) for j, row in enumerate(own)]


def _joint(table: Table, plain: Joint, cells: TomlCells) -> Joint:
    joint = replace(plain, name=table.text("name", plain.name))
    if "limits" in table.values:
        lower, upper = cells.limits(table, Quantity.LENGTH if joint.prismatic else Quantity.ANGLE)
        with table.blaming("limits"):
            joint = replace(joint, lower=lower, upper=upper)
    elif joint.prismatic:
        raise table.error("limits", "A prismatic joint needs its travel: limits = [lower, upper]")
    if "speed" in table.values:
        with table.blaming("speed"):
            joint = replace(joint, speed=table.number("speed") * _unit(joint, cells.units))
    if "acceleration" in table.values:
        cells.needs_format_2(table, "acceleration", "Format 1 cannot hold 'acceleration'.")
        with table.blaming("acceleration"):
            highest = table.number("acceleration") * _unit(joint, cells.units)
            joint = replace(joint, acceleration=highest)
    return joint


def _ends(cells: TomlCells) -> list[Array]:
    return [
        pose(from_rpy(cells.numbers(end, RPY)), cells.numbers(end, XYZ)) for end in ("base", "tool")
    ]


def _dh_robot(cells: TomlCells, joints: list[Joint], C: Array, modified: bool) -> Robot:
    symbols = cells.settle()
    rows = [
        DhRow(**dict(zip(DH_KEYS, cells.numbers(i, DH_KEYS).tolist(), strict=True)))
        for i in range(len(C))
    ]
    base, tool = _ends(cells)
    robot = robot_from_dh(rows, joints, modified=modified, base=base, tool=tool, coupling=C)
    return with_symbols(robot, symbols)


def _screw_robot(
    cells: TomlCells,
    tables: list[Table],
    types: list[JointType],
    joints: list[Joint],
    C: Array,
    body: bool,
) -> Robot:
    top, screws = cells.top, []
    for i, (table, kind) in enumerate(zip(tables, types, strict=True)):
        # A prismatic joint's v is a direction, which has no unit.
        moment = [Cell(i, key) if kind is JointType.REVOLUTE else None for key in SCREW_KEYS[3:]]
        screws.append(cells.add_array(table, "screw", (6,), [None, None, None, *moment]))
    position = [entry for axis in XYZ for entry in (None, None, None, Cell("M", axis))]
    M = cells.add_array(top, "M", (4, 4), [*position, None, None, None, None])
    symbols, names = cells.settle(), dict(zip(own_rows(C), joints, strict=True))
    for i, (table, kind) in enumerate(zip(tables, types, strict=True)):
        with table.blaming("screw"):
            axis = names.get(i) or Joint(f"row {i + 1}", kind)
            screws[i] = unit_screw(screws[i] + cells.numbers(i, SCREW_KEYS), axis)
    M[:3, 3] = cells.numbers("M", XYZ)
    with top.blaming("M"):
        M = as_rigid(M, "M")
    base, tool = _ends(cells)
    robot = robot_from_screws(screws, M, joints, body=body, base=base, tool=tool, coupling=C)
    return with_symbols(robot, symbols)


def frame_of(table: Table) -> Array:
    """From ``xyz`` in metres and ``rpy`` in degrees."""
    xyz, rpy = (
        table.numbers(key, (3,)) if key in table.values else np.zeros(3) for key in ("xyz", "rpy")
    )
    return pose(from_rpy(rpy * TYPED_UNITS[Quantity.ANGLE]), xyz)
