"""A sheet as a LaTeX document that pdflatex compiles with amsmath alone. No SymPy."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator

from kinematics.model.expression_text import GREEK
from kinematics.symbolic.blocks import Block, Formula, Grid, Math, Matrix, Paragraph, Term
from kinematics.symbolic.export.outline import Heading, outline
from kinematics.symbolic.export.plain import plain_math
from kinematics.symbolic.export.tex import Rule, rewritten
from kinematics.symbolic.sheet import Sheet

# In characters, of which a line holds about 90.
LONGEST_UNBROKEN = 60  # A longer root or fraction is written so that a line can end within it.
LONGEST_WORD = 20
NUMBERED_WIDTH = 10  # Of a character that is shown by its number.
LONGEST_CELL = 30  # A column with a longer cell is set as paragraphs.
MOST_TABLE_LINES = 24  # A table cannot be broken across pages, so a long one becomes several.

_PREAMBLE = r"""% Written by Elbowroom. Compile it with pdflatex.
\documentclass[a4paper]{article}
\usepackage{amsmath}
\ifdefined\pdfpagewidth \pdfpagewidth=\paperwidth \pdfpageheight=\paperheight \fi
\setlength{\textwidth}{170mm}
\setlength{\oddsidemargin}{-5.4mm}
\setlength{\textheight}{245mm}
\setlength{\topmargin}{-15mm}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt plus 2pt}
\setcounter{secnumdepth}{0}
\setcounter{MaxMatrixCols}{64}
\raggedright
\raggedbottom

% A displayed formula that runs on to further lines if it must.
\newcommand{\formula}[1]{{\par\leftskip=1.5em \hangindent=2em \lineskiplimit=2pt \lineskip=4pt
  \noindent$\displaystyle #1$\par}}

% A matrix or a table, made smaller if it is wider than the page.
\makeatletter
\newsavebox{\fitbox}
\newlength{\fitwidth}
\setlength{\fitwidth}{155mm}
\newcommand{\fit}[1]{{\sbox{\fitbox}{#1}%
  \ifdim\wd\fitbox>\fitwidth \ifdefined\pdfsetmatrix
    \edef\fitscale{\strip@pt\dimexpr 1pt*\fitwidth/\wd\fitbox\relax}%
    \ht\fitbox=\fitscale\ht\fitbox \dp\fitbox=\fitscale\dp\fitbox
    \sbox{\fitbox}{\pdfsave\pdfsetmatrix{\fitscale\space 0 0 \fitscale}\rlap{\usebox{\fitbox}}%
      \pdfrestore\hspace{\fitwidth}}%
  \fi\fi\usebox{\fitbox}}}
\makeatother

\begin{document}
"""

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SYMBOLS = {
    **{letter: "o" if name == "omicron" else rf"\{name}" for letter, name in GREEK.items()},
    **{letter: rf"\{name}" for letter, name in zip("ΓΔΘΛΞΠΣΥΦΨΩ", _CAPITALS.split(), strict=True)},
    **{"°": r"{}^\circ", "×": r"\times", "−": "-", "±": r"\pm", "·": r"\cdot", "π": r"\pi"},
    **{"µ": r"\mu", "≤": r"\le", "≥": r"\ge", "²": "{}^2", "³": "{}^3", "→": r"\to"},
    **{"<": "<", ">": ">", "|": "|", "\\": r"\backslash", "{": r"\{", "}": r"\}"},
}
_LETTERS = {
    **{mark: rf"\{mark}" for mark in "#%&_"},
    **{mark: rf"\texttt{{\char{ord(mark)}}}" for mark in '$"^~`'},
    **{"[": "{[}", "]": "{]}", "*": "{*}", "–": "{--}", "—": "{---}"},
    **{"‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}"},
    **{
        letter: rf"{{\{name}}}"
        for letter, name in zip(
            "ßæÆœŒøØłŁı", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"], strict=True
        )
    },
}


def sheet_as_latex(sheet: Sheet) -> str:
    """A whole document, in ASCII. A character that pdflatex lacks is shown by its Unicode number."""
    return _PREAMBLE + "\n" + "\n\n".join(map(_written, outline(sheet))) + "\n\n\\end{document}\n"


def _written(entry: Heading | Block) -> str:
    if isinstance(entry, Heading):
        text = _text(entry.text)
        if entry.level == 0:
            return rf"{{\LARGE\bfseries {text}\par}}"
        return rf"\{'sub' * (entry.level - 1)}section{{\raggedright {text}}}"
    if isinstance(entry, Paragraph):
        return _words(entry.parts)
    if isinstance(entry, Formula):
        return rf"\formula{{{' '.join(map(_part, entry.parts))}}}"
    return "\n\n".join(_tables(entry))


def _part(part: str | Term | Matrix) -> str:
    if isinstance(part, Matrix):
        return rf"\fit{{${_in_ascii(part.latex)}$}}"
    return _math(part if isinstance(part, str) else part.latex)


def _words(parts: Iterable[str | Math | Term]) -> str:
    return "".join(_text(p) if isinstance(p, str) else f"${_math(p.latex)}$" for p in parts)


def _tables(grid: Grid) -> Iterator[str]:
    def length(cell: str | Math | Term) -> int:
        return _width(cell if isinstance(cell, str) else plain_math(cell.latex))

    def line(row: Iterable[str | Math | Term]) -> str:
        return " & ".join(_words([cell]) for cell in row) + r" \\"

    wide = [max(map(length, c)) > LONGEST_CELL for c in zip(grid.headers, *grid.rows, strict=True)]
    layout = "".join("p{60mm}" if is_wide else "l" for is_wide in wide)
    groups: list[list[str]] = [[]]
    height = 0
    for row in grid.rows:
        lines = 1 + max(map(length, row)) // LONGEST_CELL
        if groups[-1] and height + lines > MOST_TABLE_LINES:
            groups.append([])
            height = 0
        groups[-1].append(line(row))
        height += lines
    for rows in groups:
        opening = rf"\formula{{\fit{{\begin{{tabular}}{{{layout}}}"
        yield "\n".join([opening, line(grid.headers) + r" \hline", *rows, r"\end{tabular}}}"])


def _width(text: str) -> int:
    """In small letters, at most."""
    return sum(NUMBERED_WIDTH if "U+" in _letter(c) else 1 + c.isupper() for c in text)


def _is_long(*pieces: str) -> bool:
    return max(_width(plain_math(piece)) for piece in pieces) > LONGEST_UNBROKEN


def _long_name(name: str) -> str:
    pieces = [""]
    for letter in re.findall(r"\\?.", name):
        if _width(pieces[-1]) >= LONGEST_WORD:
            pieces.append("")
        pieces[-1] += letter
    return r"\allowbreak".join(rf"\mathit{{{piece}}}" for piece in pieces)


_BREAKABLE: dict[str, Rule] = {
    r"\mathit": (1, _long_name),
    r"\sqrt": (1, lambda x: f"({x})^{{1/2}}" if _is_long(x) else rf"\sqrt{{{x}}}"),
    r"\frac": (2, lambda a, b: f"(({a}) / ({b}))" if _is_long(a, b) else rf"\frac{{{a}}}{{{b}}}"),
}


def _math(latex: str) -> str:
    """TeX ends a line only after a sign, so a long product is given further places."""
    pieces, run = list[str](), 0
    for piece in rewritten(latex, _BREAKABLE).split(" "):
        run = 0 if piece in ("+", "-", "=") else run + _width(plain_math(piece))
        if run > LONGEST_CELL and pieces and not pieces[-1].endswith("\\"):
            pieces.append(r"\penalty900")
        pieces.append(piece)
    return _in_ascii(" ".join(pieces))


def _in_ascii(latex: str) -> str:
    """Only the letters of a user's names can be anything else."""
    return "".join(
        c if c.isascii() else f"{{{_SYMBOLS[c]}}}" if c in _SYMBOLS else rf"\text{{{_letter(c)}}}"
        for c in latex
    )


def _text(text: str) -> str:
    pieces, run = list[str](), 0
    for letter in unicodedata.normalize("NFC", text):
        written = _letter(letter)
        run = 0 if written == " " else run + _width(letter)
        if run > LONGEST_WORD:
            written, run = r"\allowbreak{}" + written, 0
        pieces.append(written)
    signed = re.sub(r"^-(?=\d)", "$-$", "".join(pieces))
    return re.sub(r"(?<!\{)-(?=-)(?!-*\})", "-{}", signed)  # Two hyphens are no dash.


def _letter(letter: str) -> str:
    if not letter.isprintable():
        return " "
    if letter in _SYMBOLS:
        return f"${_SYMBOLS[letter]}$"
    if letter in _LETTERS or letter.isascii():
        return _LETTERS.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(letter):04X}]}}"
