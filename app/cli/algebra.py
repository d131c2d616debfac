"""The ``formulas`` and ``code`` commands."""

import json
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

import kinematics as kin
from app.cli.inputs import print_notes, robot_of, warn
from kinematics.formats import write_file

_LANGUAGES = {".py": "python", ".m": "matlab"}


def formulas(options: Namespace) -> None:
    from kinematics import symbolic

    path = _checked(options.output, (".pdf", ".tex", ".md"))
    robot = robot_of(options)
    strings = symbolic.formulas_as_strings(robot) if options.json else None
    if path:
        sheet, kind = symbolic.sheet_of(robot), path.suffix.lower()
        if kind == ".pdf":
            from app.look.sheet_pdf import write_pdf

            write_pdf(sheet, path)
        else:
            write = symbolic.sheet_as_latex if kind == ".tex" else symbolic.sheet_as_markdown
            write_file(path, write(sheet).encode())
    print_notes(robot)
    if strings:
        print(json.dumps(strings, indent=2))
    elif path:
        print(f"Wrote {path}")
    else:
        print(symbolic.sheet_as_text(symbolic.sheet_of(robot)), end="")


def code(options: Namespace) -> None:
    from kinematics import symbolic

    path = _checked(options.output, _LANGUAGES)
    robot = robot_of(options)
    if path is None:
        print(kin.export_code(robot, "python"), end="")
        return
    language = _LANGUAGES[path.suffix.lower()]
    write_file(path, kin.export_code(robot, language, file_name=path.stem).encode())
    print_notes(robot)
    if language == "matlab" and not symbolic.Matlab.can_be_called(path.stem):
        warn(f"MATLAB cannot call a file named {path.name}. A name like my_arm.m will do.")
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
