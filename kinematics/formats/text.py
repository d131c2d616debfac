"""The one place where the bytes of a file become text."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from kinematics.errors import RobotFileError

LARGEST_FILE_BYTES = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030"]


@dataclass(frozen=True)
class TextFile:
    name: str
    text: str
    notes: tuple[str, ...] = ()

    def error(self, place: str, cause: str) -> RobotFileError:
        return RobotFileError(self.name, place, cause)


def read_text(path: Path) -> TextFile:
    """The file's text with plain newlines, and a note if its encoding had to be guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise RobotFileError(str(path), "", f"It cannot be read: {error.strerror}.") from error
    if len(data) > LARGEST_FILE_BYTES:
        limit = f"{LARGEST_FILE_BYTES // 1_000_000} MB"
        raise RobotFileError(str(path), "", f"It is larger than the limit of {limit}.")
    encoding = _marked_encoding(data)
    notes: tuple[str, ...] = ()
    if encoding is None:
        encoding = _guessed_encoding(data)
        notes = (f"The file is not UTF-8; its names were read as {encoding}.",)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        cause = f"It is not text in {encoding}. Save it as UTF-8."
        raise RobotFileError(str(path), "", cause) from error
    if not text.strip():
        raise RobotFileError(str(path), "", "It is empty.")
    return TextFile(str(path), re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff"), notes)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode()
        return None
    return "utf-8"


def _guessed_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    if {b"\xe8", b"\xe1"} <= set(re.findall(rb"[A-Za-z\xc0-\xff]+", data[:5000])):
        return "cp1253"  # A lone theta and a lone alpha: too little Greek for statistics.
    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
