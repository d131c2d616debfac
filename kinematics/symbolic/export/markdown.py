"""A sheet as Markdown, with mathematics that both GitHub and Jupyter render. No SymPy."""

from __future__ import annotations

import re
from collections.abc import Iterable

from kinematics.symbolic.blocks import Block, Formula, Math, Paragraph, Term
from kinematics.symbolic.export.outline import Heading, outline
from kinematics.symbolic.export.tex import Rule, replaced, rewritten
from kinematics.symbolic.sheet import Sheet

# GitHub reads Markdown within mathematics first, so none of Markdown's marks may be left there.
# It also refuses \operatorname.
_MATH: dict[str, Rule] = {
    **replaced({"\\\\": r"\cr ", r"\;": "\\ ", r"\,": "\\ ", r"\_": r"\underline{\ }"}),
    **replaced({r"\{": r"\lbrace ", r"\}": r"\rbrace ", "|": r"\vert ", r"\|": r"\Vert "}),
    **replaced({"*": r"\ast ", "<": r"\lt ", ">": r"\gt ", r"\operatorname": r"\mathrm"}),
}
# In Jupyter a backslash before a bracket opens mathematics, as a dollar sign does everywhere.
_TEXT = {"$": r"<span>\$</span>", **{mark: f"&#{ord(mark)};" for mark in "\\[]<>&|"}}
_MARKS = re.compile(r"[$\\\[\]<>&|`*_~#@]|:(?=\S)|(?<=www)\.")


def sheet_as_markdown(sheet: Sheet) -> str:
    """Names stay text, whatever marks they have."""
    return "\n\n".join(map(_written, outline(sheet))) + "\n"


def _written(entry: Heading | Block) -> str:
    if isinstance(entry, Heading):
        return f"{'#' * (entry.level + 1)} {_words([entry.text])}"
    if isinstance(entry, Paragraph):
        return re.sub(r"^(\d*)([-+=.)])(?=\D|$)", r"\1\\\2", _words(entry.parts))  # Not a list.
    if isinstance(entry, Formula):
        return "$$\n" + re.sub(r"^([-+]) ", r"{}\1 ", _math(entry.latex)) + "\n$$"
    rows = [[_words([cell]) for cell in row] for row in (entry.headers, *entry.rows)]
    rows.insert(1, ["---"] * len(entry.headers))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _words(parts: Iterable[str | Math | Term]) -> str:
    pieces = (_text(part) if isinstance(part, str) else f"${_math(part.latex)}$" for part in parts)
    return "".join(pieces).strip()


def _text(text: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    return _MARKS.sub(lambda mark: _TEXT.get(mark[0], f"\\{mark[0]}"), shown)


def _math(latex: str) -> str:
    """An underscore after a bracket would open emphasis, but between spaces it cannot."""
    spaced = re.sub(r"(?<=[^\w\s])_", " _ ", rewritten(latex, _MATH)).replace("](", "] (")
    return re.sub(" +", " ", spaced).strip()
