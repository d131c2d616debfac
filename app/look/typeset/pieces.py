"""Splits LaTeX into symbols, and the fractions, roots and matrices that hold them. No Qt."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import TypeAlias

from kinematics.model import Number
from kinematics.symbolic import Block, Formula, Grid, Math, Matrix, Paragraph, Term


class Role(Enum):
    """TeX's classes, which decide the spaces and where a line may break."""

    ORDINARY = auto()
    FUNCTION = auto()
    SIGN = auto()
    RELATION = auto()
    OPEN = auto()
    CLOSE = auto()
    COMMA = auto()


@dataclass(frozen=True)
class Symbol:
    """With its subscript and superscript."""

    latex: str
    role: Role = Role.ORDINARY


@dataclass(frozen=True)
class Words:
    text: str


@dataclass(frozen=True)
class Gap:
    em: float


@dataclass(frozen=True)
class Fraction:
    above: Pieces
    below: Pieces


@dataclass(frozen=True)
class Root:
    inner: Pieces


@dataclass(frozen=True)
class Bracketed:
    rows: tuple[tuple[Pieces, ...], ...]


@dataclass(frozen=True, eq=False)
class Value:
    """The place of a term's present number."""

    term: Term
    tabular: bool = False  # In a matrix or a table, where every number has the same decimals.


Piece: TypeAlias = Symbol | Words | Gap | Fraction | Root | Bracketed | Value
Pieces: TypeAlias = tuple[Piece, ...]
_Token: TypeAlias = str | Value | Bracketed

OPEN, CLOSE = Symbol("(", Role.OPEN), Symbol(")", Role.CLOSE)
SLASH, TIMES = Symbol("/"), Symbol(r"\cdot", Role.SIGN)
CLOSE_ROOT = Symbol(")^{1/2}", Role.CLOSE)
_FOR_BREAKING = (OPEN, CLOSE, SLASH, TIMES, CLOSE_ROOT)

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[a-zA-Z]+|\\.|\d+(?:\.\d+)?|.", re.DOTALL)
_ROLES = {
    name: role
    for role, names in (
        (Role.SIGN, r"+ - \pm \mp \times \cdot"),
        (
            Role.RELATION,
            r"= < > : \le \ge \leq \geq \ne \neq \approx \in \to \equiv \Rightarrow \implies \iff"
            r" \Leftrightarrow \rightarrow \leftarrow \parallel \perp \propto",
        ),
        (Role.OPEN, r"( [ \{ \lVert \lvert"),
        (Role.CLOSE, r") ] \} \rVert \rvert"),
        (Role.COMMA, ", ;"),
        (
            Role.FUNCTION,
            r"\sin \cos \tan \arcsin \arccos \arctan \det \exp \log \min \max \operatorname",
        ),
    )
    for name in names.split()
}
_GAPS = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, "\\ ": 0.3, "~": 0.3, r"\!": 0.0}
_GAPS |= {r"\quad": 1.0, r"\qquad": 2.0}
_WITH_ARGUMENT = re.compile(
    r"\\(math\w+|operatorname|boldsymbol|hat|widehat|bar|vec|d?dot|tilde|overline|text\w*)"
)
_UNSEEN = (r"\left", r"\right", r"\displaystyle", r"\big", r"\bigl", r"\bigr", "}")


@lru_cache(maxsize=4096)
def pieces_of(latex: str) -> Pieces:
    return tuple(_read(deque(_TOKEN.findall(latex))))


def term_pieces(term: Term, numbers: bool, tabular: bool = True) -> Pieces:
    """A zero or a one is the same in numbers as in symbols."""
    tree = term.tree
    plain = isinstance(tree, Number) and tree.value in ((0,) if term.quantity else (0, 1, -1))
    return (Value(term, tabular),) if numbers and not plain else pieces_of(term.latex)


def formula_pieces(formula: Formula, numbers: bool) -> Pieces:
    tokens: deque[_Token] = deque()
    for part in formula.parts:
        if isinstance(part, Matrix):
            rows = (tuple(term_pieces(term, numbers) for term in row) for row in part.rows)
            tokens.append(Bracketed(tuple(rows)))
        elif isinstance(part, Term) and numbers:
            first, *_ = *term_pieces(part, numbers, tabular=False), None
            tokens.extend([first] if isinstance(first, Value) else _TOKEN.findall(part.latex))
        else:
            tokens.extend(_TOKEN.findall(part if isinstance(part, str) else part.latex))
    return tuple(_read(tokens))


def symbols_in(blocks: Iterable[Block]) -> list[str]:
    """The LaTeX of every symbol that these may need, in symbols or in numbers, each once."""
    found = [symbol.latex for symbol in _FOR_BREAKING]
    for block in blocks:
        match block:
            case Formula():
                runs = [formula_pieces(block, numbers) for numbers in (False, True)]
            case Paragraph(parts):
                runs = [pieces_of(part.latex) for part in parts if isinstance(part, Math)]
            case Grid(headers, rows):
                cells = (cell for row in (headers, *rows) for cell in row)
                runs = [pieces_of(cell.latex) for cell in cells if not isinstance(cell, str)]
        found += (latex for run in runs for latex in _symbols(run))
    return list(dict.fromkeys(found))


def _symbols(pieces: Pieces) -> Iterator[str]:
    for piece in pieces:
        match piece:
            case Symbol(latex):
                yield latex
            case Fraction(above, below):
                yield from _symbols(above + below)
            case Root(inner):
                yield from _symbols(inner)
            case Bracketed(rows):
                yield from (latex for row in rows for cell in row for latex in _symbols(cell))


def _read(tokens: deque[_Token]) -> Iterator[Piece]:
    while tokens:
        token = tokens.popleft()
        if not isinstance(token, str):
            yield token
        elif token.isspace() or token in _UNSEEN:
            continue
        elif token in _GAPS:
            yield Gap(_GAPS[token])
        elif token in (r"\frac", r"\dfrac", r"\tfrac"):
            yield Fraction(tuple(_read(_argument(tokens))), tuple(_read(_argument(tokens))))
        elif token == r"\sqrt":
            yield Root(tuple(_read(_argument(tokens))))
        elif token == r"\text":
            yield Words(re.sub(r"\\(\W|_)", r"\1", _joined(_argument(tokens), "")))
        elif token.startswith(r"\begin{"):
            yield _environment(token, tokens)
        elif token == "{":
            tokens.appendleft(token)
            inner = _argument(tokens)
            if scripts := _scripts(tokens):
                yield Symbol(f"{{{_joined(inner)}}}{scripts}")
            else:
                yield from _read(inner)
        elif token in "^_":
            tokens.appendleft(token)
            yield Symbol("{}" + _scripts(tokens))
        else:
            given = f"{{{_joined(_argument(tokens))}}}" if _WITH_ARGUMENT.fullmatch(token) else ""
            yield Symbol(token + given + _scripts(tokens), _ROLES.get(token, Role.ORDINARY))


def _argument(tokens: deque[_Token]) -> deque[_Token]:
    """The next token, or what the next braces hold."""
    while tokens and tokens[0] == " ":
        tokens.popleft()
    taken: deque[_Token] = deque()
    if tokens and tokens[0] != "{":
        taken.append(tokens.popleft())
        return taken
    depth = 0
    while tokens:
        token = tokens.popleft()
        depth += (token == "{") - (token == "}")
        if depth == 0:
            break
        taken.append(token)
    if taken:
        taken.popleft()
    return taken


def _scripts(tokens: deque[_Token]) -> str:
    text = ""
    while tokens and tokens[0] in ("^", "_", "'"):
        mark = str(tokens.popleft())
        text += mark if mark == "'" else f"{mark}{{{_joined(_argument(tokens))}}}"
    return text


def _joined(tokens: Iterable[_Token], after_command: str = " ") -> str:
    texts = [
        t.term.latex if isinstance(t, Value) else t for t in tokens if isinstance(t, str | Value)
    ]
    pairs = zip(texts, [*texts[1:], ""], strict=False)
    return "".join(a + after_command * (a[1:].isalpha() and b[:1].isalpha()) for a, b in pairs)


def _environment(begin: str, tokens: deque[_Token]) -> Piece:
    end, depth = begin.replace("begin", "end", 1), 0
    body: list[_Token] = []
    rows: list[list[deque[_Token]]] = [[deque()]]
    while tokens and ((token := tokens.popleft()) != end or depth):
        body.append(token)
        depth += str(token).startswith(r"\begin{") - str(token).startswith(r"\end{")
        if token == "&" and not depth:
            rows[-1].append(deque())
        elif token == "\\\\" and not depth:
            rows.append([deque()])
        else:
            rows[-1][-1].append(token)
    if begin != r"\begin{bmatrix}" or len({len(row) for row in rows}) > 1:
        return Symbol(begin + _joined(body) + end)
    return Bracketed(tuple(tuple(tuple(_read(cell)) for cell in row) for row in rows))
