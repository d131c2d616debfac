"""A robot's table as TOML values and as CSV."""

import csv
import io
import math
from typing import Any

import numpy as np

from kinematics.formats.writing import as_cell, printable, tidy
from kinematics.geometry.arrays import Array
from kinematics.geometry.rotations import to_rpy
from kinematics.model.cells import cell_expression, variable_expression
from kinematics.model.convert import convention_of
from kinematics.model.coupling import own_rows
from kinematics.model.descriptions import DhTable, ScrewTable
from kinematics.model.expression_text import text_of
from kinematics.model.expressions import Expression, Number, Quantity
from kinematics.model.robot import Robot
from kinematics.model.symbols import DH_KEYS, RPY, SCREW_KEYS, XYZ, Cell


def typed(robot: Robot, index: int, value: float) -> float:
    """A joint's value in degrees or metres."""
    return tidy(value if robot.joints[index].prismatic else math.degrees(value))


def typed_all(robot: Robot, q: Array) -> list[float]:
    return [typed(robot, index, value) for index, value in enumerate(q.tolist())]


def frame_values(T: Array) -> dict[str, list[float]]:
    return {
        "xyz": [tidy(v) for v in T[:3, 3].tolist()],
        "rpy": [tidy(v) for v in np.degrees(to_rpy(T[:3, :3])).tolist()],
    }


def end_frames(robot: Robot) -> dict[str, dict[str, list[float]]]:
    """The base and the tool, where they are not the identity."""
    frames = {"base": robot.T_world_base, "tool": robot.description.T_flange_tool}
    return {
        key: frame_values(T) for key, T in frames.items() if np.abs(T - np.eye(4)).max() > 1e-15
    }


def in_degrees(number: Number) -> float:
    """In metres and degrees."""
    per_si = math.degrees(1) ** number.power if number.quantity is Quantity.ANGLE else 1.0
    return tidy(number.value * per_si)


def _written(expression: Expression) -> float | str:
    if isinstance(expression, Number):
        return in_degrees(expression)
    return text_of(expression, lambda number: repr(in_degrees(number)))


def _named(
    robot: Robot, part: int | str, keys: tuple[str, ...], values: list[float]
) -> list[float | str]:
    """Each value, or its expression if it has one."""
    cells = robot.description.symbols.cells
    return [
        _written(cells[Cell(part, key)]) if Cell(part, key) in cells else tidy(value)
        for key, value in zip(keys, values, strict=True)
    ]


def _named_frames(robot: Robot) -> dict[str, dict[str, list[float | str]]]:
    moved, named = end_frames(robot), {cell.part for cell in robot.description.symbols.cells}
    return {
        end: {
            key: _named(robot, end, keys, moved.get(end, frame_values(np.eye(4)))[key])
            for key, keys in (("xyz", XYZ), ("rpy", RPY))
        }
        for end in ("base", "tool")
        if end in moved or end in named
    }


def _is_coupled(robot: Robot) -> bool:
    return not np.array_equal(robot.coupling, np.eye(robot.dof))


def _format_of(robot: Robot) -> int:
    """The oldest that holds it."""
    accelerations = any(joint.acceleration for joint in robot.joints)
    return (
        2 if accelerations or robot.written_notes or robot.parameters or _is_coupled(robot) else 1
    )


def _row_values(robot: Robot, table: DhTable, row: int, variables: bool) -> dict[str, float | str]:
    if variables:
        return {key: _written(cell_expression(robot, row, key)) for key in DH_KEYS}
    return {
        key: _written(Number(getattr(table.rows[row], key), Cell(row, key).quantity))
        for key in DH_KEYS
    }


def _limits(robot: Robot, index: int) -> list[float] | None:
    """A file needs both limits, and a prismatic joint's always."""
    joint = robot.joints[index]
    endless = not joint.prismatic and math.isinf(joint.lower) and math.isinf(joint.upper)
    return None if endless else [typed(robot, index, float(end[index])) for end in robot.span]


def _joint_of_row(robot: Robot) -> dict[int, int]:
    return {row: joint for joint, row in enumerate(own_rows(robot.coupling))}


def toml_values(robot: Robot) -> dict[str, Any]:
    """For a robot that has a table."""
    table, rows, owners = robot.description, [], _joint_of_row(robot)
    values: dict[str, Any] = {
        "format": _format_of(robot),
        "name": printable(robot.name),
        "source": [*map(printable, robot.sources)],
        "notes": [*map(printable, robot.written_notes)],
        "convention": str(convention_of(robot) or ""),
        "home": typed_all(robot, robot.home),
    }
    if isinstance(table, ScrewTable):
        M: list[list[float | str]] = [
            [tidy(v) for v in row] for row in table.T_base_flange.tolist()
        ]
        for row, entry in zip(
            M, _named(robot, "M", XYZ, table.T_base_flange[:3, 3].tolist()), strict=False
        ):
            row[3] = entry
        values["M"] = M
    values["parameters"] = {
        p.name: in_degrees(Number(p.value, p.quantity)) for p in table.symbols.parameters
    }
    for i, prismatic in enumerate(robot.chain.prismatic):
        index = owners.get(i)
        name = (
            ""
            if index is None or robot.joints[index].name == f"q{index + 1}"
            else robot.joints[index].name
        )
        keys: dict[str, Any] = {
            "name": printable(name),
            "type": "prismatic" if prismatic else "revolute",
        }
        if isinstance(table, DhTable):
            keys |= _row_values(robot, table, i, _is_coupled(robot) or bool(robot.parameters))
        elif isinstance(table, ScrewTable):
            keys["screw"] = _named(robot, i, SCREW_KEYS, table.screws[i].tolist())
            if _is_coupled(robot):
                keys["variable"] = _written(
                    variable_expression(robot.coupling[i], robot.links[i].joint)
                )
        if index is not None:
            speed = robot.joints[index].speed
            keys |= {"limits": _limits(robot, index), "speed": speed and typed(robot, index, speed)}
            if acceleration := robot.joints[index].acceleration:
                keys["acceleration"] = typed(robot, index, acceleration)
        rows.append({key: value for key, value in keys.items() if value})
    return {
        **{key: value for key, value in values.items() if value},
        **_named_frames(robot),
        "joint": rows,
    }


def csv_text(robot: Robot, table: DhTable) -> str:
    def in_one_cell(words: str) -> str:
        return printable(words).translate(dict.fromkeys(b",;", " "))

    lines = [f"# format: {_format_of(robot)}", f"# name: {in_one_cell(robot.name)}"]
    lines += [f"# note: {printable(note)}" for note in robot.written_notes]
    for end, frame in _named_frames(robot).items():
        entries = (str(entry).replace(" ", "") for entry in frame["xyz"] + frame["rpy"])
        lines.append(f"# {end} xyz [m] and rpy [deg]: {' '.join(entries)}")
    for p in table.symbols.parameters:
        unit = "deg" if p.quantity is Quantity.ANGLE else "m"
        lines.append(f"{p.name} = {in_degrees(Number(p.value, p.quantity))} {unit}")
    text = io.StringIO()
    text.write("".join(f"{line}\r\n" for line in lines))
    at, tilted = "(i-1)" * table.modified, table.has_beta
    titles = [
        "theta [deg]",
        "d [m]",
        f"a{at} [m]",
        f"alpha{at} [deg]",
        *[f"beta{at} [deg]"] * tilted,
    ]
    writer, owners = csv.writer(text), _joint_of_row(robot)
    writer.writerow(["i", "type", *titles, "min", "max", "home", "speed", "name"])
    for i, prismatic in enumerate(robot.chain.prismatic):
        written = _row_values(robot, table, i, _format_of(robot) > 1).values()
        cells: list[Any] = [as_cell(v) if isinstance(v, str) else v for v in written][: len(titles)]
        if (index := owners.get(i)) is not None:
            joint = robot.joints[index]
            cells += [
                *(_limits(robot, index) or ("", "")),
                typed(robot, index, float(robot.home[index])),
                joint.speed and typed(robot, index, joint.speed),
                as_cell(printable(joint.name)),
            ]
        writer.writerow([i + 1, "prismatic" if prismatic else "revolute", *cells])
    return text.getvalue()
