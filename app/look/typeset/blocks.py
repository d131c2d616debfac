"""A heading, a paragraph, a formula or a table as lines that fit a width, in ems."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.look.typeset.boxes import Box, Placed, Text, group, stacked, stroke_box, text_box
from app.look.typeset.breaking import Item, broken, natural_width
from app.look.typeset.entries import Heading
from app.look.typeset.face import text_width
from app.look.typeset.mathematics import INDENT, Setter
from app.look.typeset.matrices import runs_within, shared_width
from app.look.typeset.pieces import formula_pieces, pieces_of, term_pieces
from app.look.typeset.stamps import Stamps
from kinematics.symbolic import Block, Formula, Grid, Math, Paragraph, Term

LINE_GAP, BLOCK_GAP = 0.26, 0.6
FORMULA_INSET = 0.5
CELL_GAP, CELL_PAD, NARROWEST_CELL = 1.3, 0.16, 5.0
_WITHIN_A_WORD, _WITHIN_MATHEMATICS = 5.0, 0.25  # What a break costs.


def lines_of(
    block: Block | Heading, stamps: Stamps, width: float, numbers: bool = False
) -> list[Box]:
    """Each follows the last after ``LINE_GAP``. With ``numbers``, each term leaves room for its own."""
    match block:
        case Heading(text, size):
            return _prose(list(_words(text, width, size, bold=True)), width)
        case Paragraph(parts):
            return _prose(_sentence(parts, stamps, width), width)
        case Formula():
            room = width - FORMULA_INSET
            items = Setter(stamps).items(formula_pieces(block, numbers), room)
            return [group([(FORMULA_INSET, 0.0, line)]) for line in broken(items, room, INDENT)]
        case Grid():
            return list(_table(block, stamps, width, numbers))


def _words(text: str, width: float, size: float = 1.0, bold: bool = False) -> Iterator[Item]:
    space = size * text_width(" ", bold)
    for before, word in re.findall(r"([ \t\r\n]*)([^ \t\r\n]+)", text):
        whole = text_box(word, size, bold)
        parts = [whole] if whole.width <= width else [text_box(part, size, bold) for part in word]
        for index, box in enumerate(parts):
            spaced = before and not index
            yield Item(box, space, 0.0) if spaced else Item(box, 0.0, _WITHIN_A_WORD)


def _sentence(parts: Sequence[str | Math], stamps: Stamps, width: float) -> list[Item]:
    items: list[Item] = []
    spaced = False
    for part in parts:
        if isinstance(part, str):
            items += _words(" " * spaced + part, width)
            spaced = part[-1:].isspace()
        elif within := Setter(stamps, inline=True).items(pieces_of(part.latex), width):
            items.append(
                Item(within[0].box, spaced * text_width(" "), _WITHIN_A_WORD * (not spaced))
            )
            items += (replace(i, cost=max(i.cost, 0) + _WITHIN_MATHEMATICS) for i in within[1:])
            spaced = False
    return items


def _prose(items: Sequence[Item], width: float) -> list[Box]:
    return [replace(line, inner=tuple(_runs(line.inner))) for line in broken(items, width)]


def _runs(placed: Sequence[Placed]) -> list[Placed]:
    """Words in a row as one text, which is quicker to paint, and which a PDF reader can search."""
    runs: list[Placed] = []
    for x, y, box in placed:
        start, _, last = runs[-1] if runs else (0.0, 0.0, Box(0.0))
        if isinstance(box.ink, Text) and isinstance(last.ink, Text) and box.size == last.size:
            space = " " * (x - start - last.width > 1e-6)
            ink = replace(last.ink, text=last.ink.text + space + box.ink.text)
            runs[-1] = start, y, replace(last, width=x + box.width - start, ink=ink)
        else:
            runs.append((x, y, box))
    return runs


def _table(grid: Grid, stamps: Stamps, width: float, numbers: bool) -> Iterator[Box]:
    """One that is too wide comes a few columns at a time, each time with its first."""

    def items(cell: str | Math | Term, room: float) -> list[Item]:
        if isinstance(cell, Term):
            return Setter(stamps).items(term_pieces(cell, numbers), room)
        return _sentence([cell], stamps, room)

    rows = [row for row in (grid.headers, *grid.rows) if row]
    natural = [
        max(natural_width(items(cell, width)) for cell in column)
        for column in zip(*rows, strict=False)
    ]
    least = [min(each, NARROWEST_CELL) for each in natural]
    others = runs_within(least[1:], width - least[0] - CELL_GAP, CELL_GAP) if natural else ()
    for run in others:
        columns = [0, *(j + 1 for j in run)]
        cap = shared_width([natural[j] for j in columns], width - CELL_GAP * len(columns))
        widths = {j: min(natural[j], cap) for j in columns}
        total = sum(widths.values()) + CELL_GAP * len(columns)
        for row in rows:
            placed, x = [], CELL_GAP / 2
            for j, room in widths.items():
                cell = stacked(_prose(items(row[j], room), room), 0.1)
                placed.append((x + (room - cell.width) / 2, 0.0, cell))
                x += room + CELL_GAP
            if row is grid.headers or row is rows[-1]:
                y = group(placed).descent + CELL_PAD
                placed.append((0.0, 0.0, stroke_box((0.0, y), (total, y), faint=True)))
            yield group(placed)
