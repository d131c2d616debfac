"""Writing the sheet or the code to a file, which the background process does."""

from collections.abc import Iterator
from pathlib import Path

import kinematics as kin
from kinematics import symbolic
from kinematics.formats import write_file

SHEET_KINDS = {".pdf": "PDF", ".tex": "LaTeX", ".md": "Markdown"}
CODE_KINDS = {".py": "Python", ".m": "MATLAB"}


def save(robot: kin.Robot, path: Path) -> Iterator[str | float]:
    """Its result is what to tell the user."""
    suffix = path.suffix.lower()
    if suffix in CODE_KINDS:
        code = kin.export_code(robot, CODE_KINDS[suffix].lower(), file_name=path.stem)
        write_file(path, code.encode())
    elif suffix in SHEET_KINDS:
        for sheet in symbolic.growing_sheet(robot):
            yield len(sheet.parts) / len(symbolic.SheetPart)
        if suffix == ".pdf":
            from app.look.sheet_pdf import write_pdf

            write_pdf(sheet, path)
        else:
            as_text = symbolic.sheet_as_latex if suffix == ".tex" else symbolic.sheet_as_markdown
            write_file(path, as_text(sheet).encode())
    else:
        known = ", ".join([*SHEET_KINDS, *CODE_KINDS])
        raise kin.KinematicsError(f"{path}: Its name must end in one of {known}.")
    yield f"Saved {path}"
