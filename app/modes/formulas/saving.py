"""Writing the sheet or the code to a file, of the kind that its name says."""

from collections.abc import Iterator
from pathlib import Path

import kinematics as kin
from kinematics import symbolic
from kinematics.formats import write_file

SHEET_KINDS = {".pdf": "PDF", ".tex": "LaTeX", ".md": "Markdown"}
CODE_KINDS = {".py": "Python", ".m": "MATLAB"}


def write_sheet(sheet: symbolic.Sheet, path: Path) -> None:
    if (suffix := path.suffix.lower()) == ".pdf":
        from app.look.sheet_pdf import write_pdf

        write_pdf(sheet, path)
    else:
        as_text = symbolic.sheet_as_latex if suffix == ".tex" else symbolic.sheet_as_markdown
        write_file(path, as_text(sheet).encode())


def write_code(robot: kin.Robot, path: Path) -> str:
    """Returns a warning, if there is reason for one."""
    language = CODE_KINDS[path.suffix.lower()].lower()
    write_file(path, kin.export_code(robot, language, file_name=path.stem).encode())
    if language == "matlab" and not symbolic.Matlab.can_be_called(path.stem):
        return f"MATLAB cannot call a file named {path.name}. A name like my_arm.m will do."
    return ""


def save(robot: kin.Robot, path: Path) -> Iterator[str | float]:
    """A job for the background, whose result is what to tell the user."""
    if path.suffix.lower() in CODE_KINDS:
        yield f"{write_code(robot, path)} Saved {path}".strip()
    elif path.suffix.lower() in SHEET_KINDS:
        for sheet in symbolic.growing_sheet(robot):
            yield len(sheet.parts) / len(symbolic.SheetPart)
        write_sheet(sheet, path)
        yield f"Saved {path}"
    else:
        known = ", ".join([*SHEET_KINDS, *CODE_KINDS])
        raise kin.KinematicsError(f"{path}: Its name must end in one of {known}.")
