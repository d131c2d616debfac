"""The ``formulas`` and ``code`` commands."""

import json
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

import kinematics as kin
from app.cli.inputs import print_notes, robot_of, warn


def formulas(options: Namespace) -> None:
    from app.modes.formulas.saving import SHEET_KINDS, write_sheet
    from kinematics import symbolic

    path = _checked(options.output, SHEET_KINDS)
    robot = robot_of(options)
    strings = symbolic.formulas_as_strings(robot) if options.json else None
    if path:
        write_sheet(symbolic.sheet_of(robot), path)
    print_notes(robot)
    if strings:
        print(json.dumps(strings, indent=2))
    elif path:
        print(f"Wrote {path}")
    else:
        print(symbolic.sheet_as_text(symbolic.sheet_of(robot)), end="")


def code(options: Namespace) -> None:
    from app.modes.formulas.saving import CODE_KINDS, write_code

    path = _checked(options.output, CODE_KINDS)
    robot = robot_of(options)
    if path is None:
        print(kin.export_code(robot, "python"), end="")
        return
    warning = write_code(robot, path)
    print_notes(robot)
    if warning:
        warn(warning)
    lacking = "" if kin.derive_ik(robot).closed_form else ", with no ik: the file says why"
    print(f"Wrote {path}{lacking}")


def _checked(output: str | None, suffixes: Collection[str]) -> Path | None:
    if output is None:
        return None
    path = Path(output)
    if path.suffix.lower() not in suffixes:
        *others, last = suffixes
        raise kin.KinematicsError(f"{path}: The name must end in {', '.join(others)} or {last}.")
    if not path.parent.is_dir():
        raise kin.KinematicsError(f"{path}: There is no such folder.")
    return path
