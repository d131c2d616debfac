"""The one place where files are written."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from kinematics.errors import KinematicsError


def write_file(path: Path, data: bytes) -> None:
    """All or nothing: if writing fails, whatever was at ``path`` is still there."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        with scratch.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        with suppress(OSError):
            scratch.unlink()
        raise KinematicsError(f"{path}: It cannot be written: {error.strerror}.") from error


def as_cell(text: str) -> str:
    """A name for a CSV file, which a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text


def printable(text: str) -> str:
    """Without the control characters that no file format can carry."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def tidy(value: float) -> float:
    """The shortest number that differs only by rounding: 90, not 90.00000000000001."""
    for digits in (12, 13, 14, 15):
        short = float(f"{value:.{digits}g}") if abs(value) > 1e-15 else 0.0
        if abs(short - value) <= 2e-15 * max(abs(value), 1):
            return int(short) if short.is_integer() else short
    return float(value)


def trimmed(number: str) -> str:
    """Without the zeros at the end of its decimals."""
    return number.rstrip("0").rstrip(".") if "." in number else number
