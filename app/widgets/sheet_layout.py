"""Where each entry of a scrolling sheet is. One is typeset only when it is asked for."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from PySide6.QtCore import QRectF

from app.look.typeset.blocks import BLOCK_GAP, LINE_GAP, lines_of
from app.look.typeset.boxes import Box, Column
from app.look.typeset.entries import Entry, Heading
from app.look.typeset.stamps import Stamps

GUESSED_HEIGHT, ABOVE_HEADING = 3.0, 0.55  # Ems.


@dataclass(frozen=True, eq=False)
class Typeset:
    """An entry's lines, each with its distance from the entry's top, in ems."""

    block: object  # Kept alive, since its identity is the key.
    lines: tuple[tuple[float, Box], ...]
    height: float

    @cached_property
    def columns(self) -> list[tuple[int, QRectF]]:
        return [
            (box.ink.index, QRectF(x, y, box.width, box.height))
            for top, line in self.lines
            for x, y, box in line.inked(0.0, top + line.ascent)
            if isinstance(box.ink, Column)
        ]


class SheetLayout:
    def __init__(self) -> None:
        self.entries: Sequence[Entry] = ()
        self.stamps: Stamps = {}
        self.width = 0.0
        self._done: dict[object, Typeset] = {}
        self._tops: list[float] | None = None

    def show(self, entries: Sequence[Entry], stamps: Stamps, width: float) -> None:
        if width != self.width or stamps is not self.stamps:
            self._done = {}
        self.entries, self.stamps, self.width, self._tops = entries, stamps, width, None

    def _key(self, index: int) -> object:
        entry = self.entries[index]
        return entry.block if isinstance(entry.block, Heading) else (id(entry.block), entry.numbers)

    def waiting(self) -> list[int]:
        return [index for index in range(len(self.entries)) if self._key(index) not in self._done]

    def typeset(self, index: int) -> Typeset:
        if (key := self._key(index)) not in self._done:
            entry, lines = self.entries[index], []
            y = BLOCK_GAP / 2 + ABOVE_HEADING * isinstance(entry.block, Heading)
            for line in lines_of(entry.block, self.stamps, self.width, entry.numbers):
                lines.append((y, line))
                y += line.height + LINE_GAP
            self._done[key] = Typeset(entry.block, tuple(lines), y - LINE_GAP + BLOCK_GAP / 2)
            self._tops = None
        return self._done[key]

    @property
    def tops(self) -> list[float]:
        """Of each entry, and then the bottom of the last."""
        if self._tops is None:
            known = (self._done.get(self._key(index)) for index in range(len(self.entries)))
            self._tops = [0.0, *accumulate(k.height if k else GUESSED_HEIGHT for k in known)]
        return self._tops

    def index_at(self, y: float) -> int:
        """The number of entries, below the last."""
        return max(bisect_right(self.tops, y) - 1, 0)
