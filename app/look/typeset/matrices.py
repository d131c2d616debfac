"""A matrix in its brackets. One that is too wide wraps its entries, or comes a few columns at a time."""

from collections.abc import Callable, Iterator, Sequence

from app.look.typeset.boxes import AXIS, Box, Column, Placed, group, stacked, stroke_box, text_box
from app.look.typeset.breaking import Item, broken, natural_width
from app.look.typeset.pieces import Pieces

COLUMN_GAP, TIGHT_GAP, ROW_GAP, WRAPPED_ROW_GAP = 0.95, 0.4, 0.2, 0.55
EDGE, DOTS = 0.46, 1.3  # The room for a bracket, and for the dots that stand for other columns.
HANGING = 0.8  # The indent of an entry's further lines.
NARROWEST_WRAPPED, MOST_LINES = 10.0, 2.2  # An entry is wrapped in place only within these.
CAPTION_SIZE = 0.72


def matrix_parts(
    rows: Sequence[Sequence[Pieces]], items_of: Callable[[Pieces, float], list[Item]], width: float
) -> Iterator[Box]:
    """None is wider than ``width``."""
    count, alone = len(rows[0]), width - 2 * DOTS
    cells = [[items_of(cell, alone) for cell in row] for row in rows]
    widths = [max(natural_width(row[j]) for row in cells) for j in range(count)]
    spare = width - 2 * EDGE - sum(widths)
    if spare >= TIGHT_GAP * (count - 1):
        yield _part(cells, range(count), widths, min(COLUMN_GAP, spare / max(count - 1, 1)))
        return
    cap = shared_width(widths, width - 2 * EDGE - COLUMN_GAP * (count - 1))
    if count == 1 or (cap >= NARROWEST_WRAPPED and max(widths) <= MOST_LINES * cap):
        cells = [[items_of(cell, cap) for cell in row] for row in rows]
        yield _part(cells, range(count), [min(each, cap) for each in widths], COLUMN_GAP)
        return
    widths = [min(each, alone) for each in widths]
    for columns in runs_within(widths, alone, COLUMN_GAP):
        part = _part(cells, columns, widths, COLUMN_GAP)
        yield Box(
            width, part.ascent, part.descent, inner=((min(width - part.width, 1.6), 0, part),)
        )


def shared_width(widths: Sequence[float], room: float) -> float:
    """What the widest columns may have each, if the narrow ones keep their widths."""
    for index, width in enumerate(sorted(widths)):
        if width > (share := room / (len(widths) - index)):
            return share
        room -= width
    return max(widths)


def runs_within(widths: Sequence[float], room: float, gap: float) -> Iterator[range]:
    start, used = 0, -gap
    for index, width in enumerate(widths):
        used += gap + width
        if used > room and index > start:
            yield range(start, index)
            start, used = index, width
    yield range(start, len(widths))


def _part(
    cells: Sequence[Sequence[list[Item]]], columns: range, widths: Sequence[float], gap: float
) -> Box:
    lines = [{j: broken(row[j], widths[j], HANGING) for j in columns} for row in cells]
    wrapped = {j for row in lines for j in columns if len(row[j]) > 1}
    boxes = [{j: stacked(row[j], 0.1) for j in columns} for row in lines]
    widths = {j: max(row[j].width for row in boxes) for j in columns}  # type: ignore[assignment]
    opens, closes = columns[0] == 0, columns[-1] == len(cells[0]) - 1
    lefts, x = {}, EDGE if opens else DOTS
    for j in columns:
        lefts[j], x = x, x + widths[j] + gap
    right, row_gap = x - gap, WRAPPED_ROW_GAP if wrapped else ROW_GAP
    placed: list[Placed] = []
    y = 0.1
    for row in boxes:
        y += max(box.ascent for box in row.values())
        for j, box in row.items():
            placed.append((lefts[j] + (j not in wrapped) * (widths[j] - box.width) / 2, y, box))
        y += max(box.descent for box in row.values()) + row_gap
    height = y - row_gap + 0.1
    for j in columns:
        pad = min(gap, 2 * EDGE) / 2 if len(cells[0]) == 1 else min(gap / 2, EDGE - 0.1)
        placed.append((lefts[j] - pad, 0.0, Box(widths[j] + 2 * pad, 0.0, height, Column(j))))
    for shown, edge, serif, dots in (
        (opens, 0.1, 0.32, 0.0),
        (closes, right + EDGE - 0.1, right + EDGE - 0.32, right + 0.25),
    ):
        bracket = stroke_box((serif, 0.0), (edge, 0.0), (edge, height), (serif, height))
        more = text_box("⋯", faint=True)
        placed.append((0.0, 0.0, bracket) if shown else (dots, height / 2 + AXIS, more))
    if not (opens and closes):
        first, last = columns[0] + 1, columns[-1] + 1
        words = f"column {first}" if first == last else f"columns {first} to {last}"
        placed.append((lefts[columns[0]], -0.25, text_box(words, CAPTION_SIZE, faint=True)))
    whole = group((x, y - height / 2 - AXIS, box) for x, y, box in placed)
    return Box(right + (EDGE if closes else DOTS), whole.ascent, whole.descent, inner=whole.inner)
