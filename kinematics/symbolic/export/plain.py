"""A sheet as plain text, for a terminal. No SymPy."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence

from kinematics.formats.writing import printable
from kinematics.symbolic.blocks import Block, Formula, Math, Matrix, Paragraph, Term
from kinematics.symbolic.export.outline import Heading, outline
from kinematics.symbolic.export.tex import Rule, replaced, rewritten
from kinematics.symbolic.sheet import Sheet

WIDTH = 100
INDENT = "    "


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w.']+", text) else f"({text})"


_RULES: dict[str, Rule] = {
    "{": (1, str),
    "_": (1, lambda below: below if below[:1].isdigit() else f"_{below}"),
    "^": (1, lambda above: " deg" if above == r"\circ" else f"^{_bracketed(above)}"),
    r"\frac": (2, lambda above, below: f"{_bracketed(above)}/{_bracketed(below)}"),
    r"\sqrt": (1, "sqrt({})".format),
    r"\dot": (1, "{}_dot".format),
    **dict.fromkeys((r"\operatorname", r"\mathrm", r"\mathit", r"\text"), (1, str)),
    **replaced({r"\;": " ", r"\,": " ", "\\ ": " ", r"\quad": " ", r"\_": "_", r"\times": "x"}),
    **replaced({r"\ge": ">=", r"\le": "<=", r"\ne": "!=", r"\pm": "+-", r"\cdots": "..."}),
    **replaced({r"\leftarrow": "<-", r"\cdot": "*", r"\{": "{", r"\}": "}"}),
}


def sheet_as_text(sheet: Sheet) -> str:
    """Products are written side by side, as on the sheet: ``a2 c1 c23``."""
    pieces: list[str] = []
    after_formula = False
    for entry in outline(sheet):
        if isinstance(entry, Heading):
            title = printable(entry.text)
            lines = [title, "#=-"[entry.level] * min(len(title), WIDTH)]
        else:
            lines = _lines(entry)
        is_formula = isinstance(entry, Formula) and len(lines) == 1
        pieces += [""] * bool(pieces and not (is_formula and after_formula)) + lines
        after_formula = is_formula
    return "\n".join(line.rstrip() for line in pieces) + "\n"


def plain_math(latex: str) -> str:
    return re.sub(" +", " ", rewritten(latex, _RULES).replace("\\", "")).strip()


def plain_words(parts: Iterable[str | Math | Term]) -> str:
    text = "".join(part if isinstance(part, str) else plain_math(part.latex) for part in parts)
    return printable(text)


def _lines(block: Block) -> list[str]:
    if isinstance(block, Paragraph):
        return textwrap.wrap(plain_words(block.parts), WIDTH, break_on_hyphens=False)
    if isinstance(block, Formula):
        return [INDENT + line for line in _formula(block)]
    rows = [[plain_words([cell]) for cell in row] for row in (block.headers, *block.rows)]
    return [INDENT + line for line in _aligned(rows)]


def _formula(formula: Formula) -> list[str]:
    if not any(isinstance(part, Matrix) for part in formula.parts):
        text = plain_math(formula.latex)
        return textwrap.wrap(text, WIDTH - 4, subsequent_indent=INDENT, break_on_hyphens=False)
    pieces = [
        [f"[ {row} ]" for row in _aligned([[plain_math(t.latex) for t in r] for r in part.rows])]
        if isinstance(part, Matrix)
        else [plain_math(part if isinstance(part, str) else part.latex)]
        for part in formula.parts
    ]
    height = max(map(len, pieces))
    centred = [[""] * ((height - len(piece)) // 2) + piece + [""] * height for piece in pieces]
    return _aligned([[piece[i] for piece in centred] for i in range(height)], " ")


def _aligned(rows: Sequence[Sequence[str]], gap: str = "   ") -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [gap.join(map(str.ljust, row, widths)) for row in rows]
