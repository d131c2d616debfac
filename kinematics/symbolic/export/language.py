"""What the writers of code need to know of a language, and how expressions are written in it."""

from __future__ import annotations

import math
import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from kinematics.formats.writing import printable
from kinematics.model.expressions import (
    Expression,
    Name,
    Number,
    Operation,
    Operator,
    Quantity,
    Variable,
)

WIDTH = 92  # Of a line, before it is indented.
INDENT = "    "
_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # How tightly each binds.

Lines = list[str]


@dataclass(frozen=True)
class Constant:
    name: str
    value: float
    remark: str


@dataclass(frozen=True)
class Function:
    """``constants`` are the parameters that its body uses."""

    name: str
    arguments: tuple[str, ...]
    results: tuple[str, ...]
    summary: str
    constants: tuple[str, ...]
    body: Lines


class Language(ABC):
    """Its syntax. ``helpers`` are the parts of ``ik`` that are alike for all arms, as templates."""

    reserved: frozenset[str]
    helpers: Mapping[str, str]
    comment_mark: str
    power: str
    true: str
    false: str

    def comment(self, text: str) -> Lines:
        """Any text at all."""
        lines = textwrap.wrap(printable(text), WIDTH - 2, break_on_hyphens=False)
        return [f"{self.comment_mark} {line}" for line in lines] or [self.comment_mark]

    def expression(self, tree: Expression, names: Mapping[str, str]) -> str:
        """With the tree's own order of operations, so that it rounds in the same way."""

        def bound(node: Expression, least: int) -> str:
            text, binding = written(node)
            return text if binding >= least else f"({text})"

        def written(node: Expression) -> tuple[str, int]:
            match node:
                case Number(value, quantity):
                    text = angle(value) if quantity is Quantity.ANGLE else number(value)
                    return text, _SUM if value < 0 else _PRODUCT if "pi" in text else _ATOM
                case Name(name):
                    return names[name], _ATOM
                case Variable(joint):
                    return names[f"q{joint + 1}"], _ATOM
                case Operation(Operator.ADD | Operator.SUBTRACT as sign, (left, right)):
                    return f"{bound(left, _SUM)} {sign} {bound(right, _PRODUCT)}", _SUM
                case Operation(Operator.NEGATE, (inner,)):
                    return f"-{bound(inner, _PRODUCT)}", _SUM
                case Operation(Operator.MULTIPLY | Operator.DIVIDE as mark, (left, right)):
                    return f"{bound(left, _PRODUCT)}{mark}{bound(right, _POWER)}", _PRODUCT
                case Operation(Operator.POWER, (base, exponent)):
                    return f"{bound(base, _ATOM)}{self.power}{bound(exponent, _ATOM)}", _POWER
                case Operation(function, operands):
                    return f"{function}({', '.join(bound(x, _SUM) for x in operands)})", _ATOM

        return bound(tree, _SUM)

    @abstractmethod
    def assign(self, name: str, value: str) -> Lines: ...

    @abstractmethod
    def entry(self, array: str, *index: int) -> str:
        """``index`` counts from 0."""

    @abstractmethod
    def row(self, entries: Iterable[str]) -> str: ...

    @abstractmethod
    def matrix(self, name: str, rows: Sequence[Sequence[str]]) -> Lines: ...

    @abstractmethod
    def columns(self, name: str, columns: Sequence[Sequence[str]]) -> Lines:
        """A matrix, one column after another."""

    @abstractmethod
    def unpack(self, names: Sequence[str], vector: str) -> Lines: ...

    @abstractmethod
    def cases(self, cases: Sequence[tuple[str | None, Lines]]) -> Lines:
        """If, else if, and for the condition None, else."""

    @abstractmethod
    def negated(self, call: str) -> str: ...

    @abstractmethod
    def give_up(self, results: Sequence[str]) -> str:
        """Leave the function, with nothing as its first result."""

    @abstractmethod
    def too_few(self, vector: str, pick: str) -> str:
        """The condition that ``vector`` has no entry number ``pick``, counted from 1."""

    @abstractmethod
    def picked(self, vector: str, pick: str) -> str: ...

    @abstractmethod
    def function(self, function: Function) -> str: ...

    @abstractmethod
    def file(
        self, about: Lines, constants: Sequence[Constant], parts: Sequence[str], has_ik: bool
    ) -> str: ...


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def angle(radians: float) -> str:
    quarters = round(radians / (math.pi / 2))
    if not quarters or radians != quarters * math.pi / 2:
        return number(radians)
    times, below = (quarters, "/2") if quarters % 2 else (quarters // 2, "")
    return {1: "", -1: "-"}.get(times, f"{times}*") + f"pi{below}"


def indented(lines: Iterable[str]) -> Lines:
    return [INDENT + line if line else line for line in lines]


def broken(code: str, width: int = WIDTH - 8) -> Lines:
    """In lines that end after a comma, or before a sign between terms."""
    lines: Lines = []
    for piece in re.split(r" (?=[-+] )|(?<=,) ", code):
        if lines and len(lines[-1]) + len(piece) < width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines
