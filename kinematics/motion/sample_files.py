"""Reads a table of joint values, as spreadsheets, NumPy, pandas and MATLAB save one."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.formats.text import TextFile
from kinematics.geometry.arrays import TURN, Array
from kinematics.model.robot import Robot
from kinematics.motion.samples import SampleError, Samples, most_rows, samples_of

DEGREE, RADIAN = math.pi / 180, 1.0
_ANGLES = {
    **dict.fromkeys(("deg", "degs", "degree", "degrees", "grad", "°", "º"), DEGREE),
    **dict.fromkeys(("rad", "rads", "radian", "radians"), RADIAN),
}
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_TIMES = {**dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0), "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_UNITS = {**_ANGLES, **_LENGTHS, **_TIMES}
_TIME_NAMES = (
    "t",
    "time",
    "times",
    "timestamp",
    "timefromstart",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
)
_COUNTERS = ("", "i", "k", "n", "no", "index", "row", "step", "sample", "unnamed0")
_NUMBERED = re.compile(r"(q|j|joint|jointangle|theta|th|θ|axis|angle|pos|position|a|d)(\d{1,3})")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z][A-Z/0]*[!?]|#N/A|#NV|###+(?=[,;\t]\S)")
_COMMENT = re.compile(rf'"?(?!{_SPREADSHEET_ERROR.pattern})(#|%|//|sep=|```)')
_DECIMAL_COMMAS = re.compile(r"[-+−]?\d+(,\d+)?([eE][-+]?\d+)?")

_Row = tuple[int, list[str]]  # Its line, and its cells.


@dataclass(frozen=True, eq=False)
class SampleTable:
    """What a file says, which may leave the unit of its angles open."""

    file: str
    lines: Array  # Of each row.
    time: Array | None
    values: Array  # As written.
    units: Array  # For each joint, in radians or metres; NaN for an angle with none stated.
    notes: tuple[str, ...]

    @property
    def largest_bare_angle(self) -> float | None:
        """Of those with no unit; None if there are none to ask about."""
        return float(np.abs(self.values[:, np.isnan(self.units)]).max(initial=0)) or None

    @property
    def likely_unit(self) -> float:
        return DEGREE if (self.largest_bare_angle or 0) > TURN + 0.01 else RADIAN

    def samples(self, robot: Robot, bare_unit: float = RADIAN) -> Samples:
        q = self.values * np.nan_to_num(self.units, nan=bare_unit)
        file = TextFile(self.file, "")
        try:
            return samples_of(robot, q, self.time, Path(self.file).name)
        except SampleError as error:
            raise file.error(f"line {self.lines[error.row]}", error.cause) from error
        except KinematicsError as error:
            raise file.error("", str(error)) from error


def read_samples(file: TextFile, robot: Robot) -> SampleTable:
    above, rows, remarks = _rows(file, robot)
    titles = _titles(above)
    width = len(titles) or len(rows[0][1])

    def column(index: int) -> Array:
        numbers = np.array(
            [_number(cells[index]) if index < len(cells) else math.nan for _, cells in rows]
        )
        for row in np.flatnonzero(~np.isfinite(numbers))[:1].tolist():
            line, cells = rows[row]
            cell = cells[index] if index < len(cells) else ""
            cause = f"{cell[:40]!r} is not a finite number." if cell else "A value is missing."
            raise file.error(f"line {line}, column {index + 1}", cause)
        return numbers

    for line, cells in rows:
        if len(cells) > width:
            raise file.error(
                f"line {line}",
                f"It has {len(cells)} values, where {width} are expected. "
                "With decimal commas, separate the values by semicolons.",
            )
    titles = titles or [(f"#{i}", "") for i in range(width)]
    place = f"line {(above or rows)[-1 if above else 0][0]}"
    try:
        clock, joints = _columns([name for name, _ in titles], robot, column, len(rows))
    except _Mismatch as error:
        raise file.error(place, str(error)) from error

    stated = {_ANGLES[word] for word in re.findall(r"[a-z]+|°", remarks.lower()) if word in _ANGLES}
    bare = stated.pop() if len(stated) == 1 else math.nan
    units, notes = [], []

    def unit_of(index: int, known: dict[str, float], usual: float) -> float:
        marked = any(
            cells[index : index + 1] > [""] and cells[index][-1] in "°º" for _, cells in rows
        )
        word = "°" if marked else titles[index][1]
        if word and word not in known:
            choices = "deg or rad" if known is _ANGLES else ", ".join(known)
            raise file.error(
                f"{place}, column {index + 1}", f"Its unit cannot be {word[:20]!r}. Use {choices}."
            )
        return known.get(word, usual)

    for index, joint in zip(joints, robot.joints, strict=True):
        units.append(unit_of(index, *((_LENGTHS, 1.0) if joint.prismatic else (_ANGLES, bare))))
        if joint.prismatic and not titles[index][1]:
            notes.append(f"Column {index + 1} states no unit, and is read as metres.")
    if not math.isnan(bare) and any(not titles[index][1] for index in joints):
        notes.append(
            f"Angles are read as {'degrees' if bare == DEGREE else 'radians'}, as its comment says."
        )
    time = None if clock is None else column(clock) * unit_of(clock, _TIMES, 1.0)
    if clock is not None and titles[clock][0] not in _TIME_NAMES:
        notes.append(f"Column {clock + 1} is read as the time.")
    values = np.column_stack([column(index) for index in joints])
    lines = np.array([line for line, _ in rows])
    return SampleTable(file.name, lines, time, values, np.array(units), tuple(notes))


def samples_text(robot: Robot, samples: Samples) -> str:
    """As ``read_samples`` reads it, with every unit stated."""
    titles = [f"q{i} [{'m' if j.prismatic else 'rad'}]" for i, j in enumerate(robot.joints, 1)]
    numbers = np.column_stack([samples.time, samples.q]) if samples.timed else samples.q
    row = ",".join(["%r"] * samples.timed + ["%.10g"] * robot.dof) + "\n"
    header = ",".join(["time [s]"] * samples.timed + titles)
    return f"{header}\n" + row * len(numbers) % tuple(numbers.ravel().tolist())


def _number(cell: str) -> float:
    """NaN for anything else."""
    try:
        return float(cell.replace(",", ".").replace("−", "-").replace("_", "?").rstrip("°º"))
    except ValueError:
        return math.nan


def _rows(file: TextFile, robot: Robot) -> tuple[list[_Row], list[_Row], str]:
    """The rows above the numbers, those of numbers, and the words of any title or comments."""
    lines = [
        (i, text)
        for i, line in enumerate(file.text.split("\n"), 1)
        if (text := line.strip(" \xa0")).strip(',;\t "')
    ]
    plain = [line for line in lines if not _COMMENT.match(line[1])]
    split = _splitter([text for _, text in plain[-50:]])

    def row(line: int, text: str) -> _Row:
        try:
            cells = [cell.strip() for cell in split(text)]
        except csv.Error as error:
            raise file.error(f"line {line}", "It is not a row of a table.") from error
        while cells and not cells[-1]:
            cells.pop()
        return line, cells

    def is_numbers(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell]
        from_pandas = len(filled) > 1 and filled == [str(i) for i in range(len(filled))]
        count = sum(
            not math.isnan(_number(cell))
            or cell.lower() == "nan"
            or bool(_SPREADSHEET_ERROR.match(cell))
            for cell in filled
        )
        return 2 * count >= max(len(filled), min(len(cells), robot.dof), 1) and not (
            from_pandas and not cells[0]
        )

    first = next((i for i, line in enumerate(plain) if is_numbers(row(*line)[1])), None)
    if first is None:
        raise file.error("", f"It has no rows of numbers. Each row needs {robot.dof} joint values.")
    if len(plain) - first > most_rows(robot):
        place = f"line {plain[first + most_rows(robot)][0]}"
        raise file.error(place, f"A trajectory can have {most_rows(robot):,} rows. Leave some out.")
    rows = [row(*line) for line in plain[first:]]
    before = [(i, text.lstrip("#%/ ")) for i, text in lines if i < rows[0][0]]
    above = [row(*line) for line in before]
    headers = {line for line, _ in plain[:first]}
    width = len(rows[0][1])

    def is_header(line: int, cells: list[str]) -> bool:
        """A comment is one, as NumPy writes it, only if it names the columns."""
        names = [_title(cell)[0] for cell in cells]
        named = (
            any(_NUMBERED.fullmatch(name) for name in names)
            or _plain(robot.joints[0].name) in names
        )
        return len(cells) >= width if line in headers else named and len(cells) == width

    remarks = " ".join(" ".join(cells) for line, cells in above if not is_header(line, cells))
    above = [header for header in above if is_header(*header)]
    counted = [str(i) for i in range(width)]
    if (
        not above
        and width > 2
        and rows[0][1] == counted
        and len(rows) > 1
        and "." in "".join(rows[1][1])
    ):
        rows = rows[1:]  # As pandas numbers the columns of an array.
    return above, rows, remarks


def _splitter(texts: list[str]) -> Callable[[str], list[str]]:
    """By the separator that most of these lines have."""

    def separator(text: str) -> str:
        text = re.sub(r'"[^"]*"', "0", text).strip("[]; ")
        words = text.split()
        spaced = len(words) > 1 and all(map(_DECIMAL_COMMAS.fullmatch, words))
        return next((mark for mark in ";\t" + "," * (not spaced) if mark in text), " ")

    marks = [separator(text) for text in texts]
    mark = max(";\t, ", key=marks.count)

    def split(text: str) -> list[str]:
        text = text.rstrip("; ")
        if re.match(r"[\[(]+\s*[-+.\d]", text):  # A printed list or array.
            text = text.rstrip(",").strip("[]() ")
        if mark == " ":
            return re.split(r"\s+(?![\s\[(])", text.replace('"', "").strip())
        if '"' in text:
            return next(csv.reader([text], delimiter=mark, skipinitialspace=True))
        return text.split(mark)

    return split


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _title(cell: str) -> tuple[str, str]:
    """Its name and its unit, from such as "q1 [deg]", "q1_deg" and "t/ms"."""
    cell = cell.lower()[:200]
    if (found := re.fullmatch(r"(.*)[\[(]\s*([^\d\])][^\])]*?)\s*[\])]", cell)) and found[2] != "t":
        return _plain(found[1]), found[2]
    if (found := re.fullmatch(r"(.*?)(?: in |[ _/]|(?=°)|(?<=\d)|^)([a-z]+|°)", cell)) and found[
        2
    ] in _UNITS:
        return _plain(found[1]), found[2]
    return _plain(cell.removesuffix("(t)")), ""


def _titles(above: list[_Row]) -> list[tuple[str, str]]:
    """From the last header, or from the last two if the second holds only units."""
    if not above:
        return []
    titles = [_title(cell) for cell in above[-1][1]]
    if len(above) > 1 and not any(name for name, _ in titles):
        names = [_title(cell) for cell in above[-2][1]]
        titles = [
            (name, unit or own) for (name, own), (_, unit) in zip(names, titles, strict=False)
        ]
    return [
        ("t" if unit in _TIMES and not name else name or "#" * bool(unit), unit)
        for name, unit in titles
    ]


class _Mismatch(Exception):
    """The columns do not fit the robot."""


def _columns(
    names: list[str], robot: Robot, column: Callable[[int], Array], rows: int
) -> tuple[int | None, list[int]]:
    """The time's, and each joint's."""
    clock = next((i for i, name in enumerate(names) if name in _TIME_NAMES), None)
    joints = _named_joints(names, robot)
    others = [i for i, name in enumerate(names) if i != clock and name not in _COUNTERS]
    if joints is not None:
        spare = [i for i in others if i not in joints]
        if clock is None and spare == [0] and rows > 1 and (np.diff(column(0)) > 0).all():
            clock = 0
        return clock, joints
    if {"x", "y"} <= set(names):
        raise _Mismatch(
            "Its columns are tool positions. Give joint values, titled q1, q2 and so on."
        )
    if clock is None and len(others) == robot.dof + 1:
        for index in (others[0], others[-1]):
            steps = np.diff(column(index))
            if (steps >= 0).all() and (steps > 0).mean() > 0.5 if rows > 1 else True:
                return index, [i for i in others if i != index]
        if (np.diff(column(others[0])) > 0).mean() > 0.5:  # The line where it falls is named later.
            return others[0], others[1:]
        raise _Mismatch(
            f"It has {len(others)} columns for {robot.dof} joints, "
            "but neither the first nor the last rises as a time does."
        )
    if len(others) != robot.dof:
        advice = (
            "Put each time in a row, not a column."
            if rows in (robot.dof, robot.dof + 1) and len(others) > rows
            else "If it has other columns, title the joints' q1, q2 and so on."
        )
        raise _Mismatch(
            f"{robot.name} has {robot.dof} joints, but the columns here are for {len(others)}. {advice}"
        )
    return clock, others


def _named_joints(names: list[str], robot: Robot) -> list[int] | None:
    """By the robot's own names, or by numbers from 0 or 1, in any order."""
    groups: dict[str, list[tuple[int, int]]] = {}
    for index, name in enumerate(names):
        if found := _NUMBERED.fullmatch(name):
            groups.setdefault(found[1], []).append((int(found[2]), index))
    own = [_plain(joint.name) for joint in robot.joints]
    usual = own == [f"q{i + 1}" for i in range(robot.dof)]
    if not usual and len(set(own)) == len(own) and all(names.count(name) == 1 for name in own):
        return [names.index(name) for name in own]
    mixed = [pair for group in groups.values() for pair in group]  # Such as theta1, theta2, d3.
    for group in (*list(groups.values())[:1], mixed):
        if sorted(number for number, _ in group) in (
            list(range(robot.dof)),
            list(range(1, robot.dof + 1)),
        ):
            return [index for _, index in sorted(group)]
    if len(mixed) > 1:
        found_names = ", ".join(names[index] for _, index in mixed[:12])
        raise _Mismatch(f"It has the joints {found_names}, but {robot.name} has {robot.dof}.")
    return None
