"""Chooses where lines break."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.look.typeset.boxes import ASCENT, DESCENT, Box, Placed, group, shrunk

_STRUT = Box(0.0, ASCENT, DESCENT)


@dataclass(frozen=True, eq=False, slots=True)
class Item:
    box: Box
    space: float = 0.0  # Before it, unless it begins a line.
    cost: float = (
        0.0  # Of a break before it, as the share of a line that may be wasted to avoid it.
    )
    lead: Box | None = None  # What comes before it if it begins a line: a product's dot.


def natural_width(items: Sequence[Item]) -> float:
    return sum(item.space + item.box.width for item in items) - (items[0].space if items else 0.0)


def unbroken(items: Sequence[Item]) -> Box:
    return group(_placed(items, 0.0))


def broken(items: Sequence[Item], width: float, indent: float = 0.0) -> list[Box]:
    """Lines no wider than ``width``, all but the first indented."""
    lines: list[Box] = []
    start = 0
    while start < len(items):
        first = items[start]
        lead = first.lead if lines else None
        left = (indent if lines else 0.0) + (lead.width if lead else 0.0)
        left = max(min(left, width - first.box.width), 0.0)
        end = _best_end(items, start, width - left)
        before = [(left - lead.width, 0.0, lead)] if lead and left >= lead.width else []
        line = group([(0.0, 0.0, _STRUT), *before, *_placed(items[start:end], left)])
        lines.append(shrunk(line, width / line.width) if line.width > width + 1e-6 else line)
        start = end
    return lines


def _best_end(items: Sequence[Item], start: int, room: float) -> int:
    used, best, least = items[start].box.width, start + 1, float("inf")
    for end in range(start + 1, len(items)):
        if (badness := items[end].cost + 1 - used / max(room, 1e-9)) <= least:
            best, least = end, badness
        used += items[end].space + items[end].box.width
        if used > room + 1e-6:
            return best
    return len(items)


def _placed(items: Sequence[Item], x: float) -> Iterator[Placed]:
    for index, item in enumerate(items):
        x += item.space if index else 0.0
        yield x, 0.0, item.box
        x += item.box.width
